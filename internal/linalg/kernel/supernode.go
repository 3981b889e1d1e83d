package kernel

import (
	"math/bits"
	"unsafe"
)

// The kernels of the sparse factor work on matrices that are stored by columns, which lie a stride apart.

// BlockRows is how many rows a Block spans.
const BlockRows = 8

// Block picks some of BlockRows rows. Its low byte has a bit for each, and the rest is the number of the first.
type Block = uint32

// AppendBlocks adds the fewest blocks that pick the places of the rows, which must ascend.
func AppendBlocks(blocks []Block, rows, place []int32) []Block {
	first, mask := place[rows[0]], Block(0)
	for _, i := range rows {
		if place[i]-first >= BlockRows {
			blocks = append(blocks, Block(first)<<BlockRows|mask)
			first, mask = place[i], 0
		}
		mask |= 1 << uint(place[i]-first)
	}
	return append(blocks, Block(first)<<BlockRows|mask)
}

// picks has a row for each choice of AVX2's lanes: the permutation that spreads the lowest lanes over them, and their mask.
var picks = func() (table [16][16]int32) {
	for choice := range table {
		for from, rest := int32(0), uint(choice); rest != 0; from, rest = from+2, rest&(rest-1) {
			to := 2 * bits.TrailingZeros(rest)
			table[choice][to], table[choice][to+1], table[choice][8+to], table[choice][9+to] = from, from+1, -1, -1
		}
	}
	return table
}()

// Target is a matrix whose columns are numbered from First.
type Target struct {
	Data          []float64
	Stride, First int
	Scratch       []float64 // room for a product's depth times its columns, rounded up to BlockRows
}

// SubSquare takes the leading columns of A D A' off the listed columns of t, in the rows that the blocks pick.
// Entries above the product's diagonal may or may not be taken off. Nothing may be empty. The caller vouches that
// all these lie within t, and that BlockRows numbers can be read past each column of A: the vector forms do not check.
func (t *Target) SubSquare(columns []int32, blocks []Block, a []float64, stride int, d []float64) {
	if level == Plain {
		t.subSquare(columns, blocks, a, stride, d)
		return
	}
	_, _ = blocks[0], t.Scratch[len(d)*((len(columns)+BlockRows-1)&^(BlockRows-1))-1]
	subSquareVector(&t.Data[0], columns, blocks, &a[0], &d[0], &t.Scratch[0], len(d), 8*stride, 8*t.Stride, t.First, &picks)
}

func (t *Target) subSquare(columns []int32, blocks []Block, a []float64, stride int, d []float64) {
	depth := len(d)
	for k, pivot := range d {
		for j, v := range a[k*stride:][:len(columns)] {
			t.Scratch[j*depth+k] = v * pivot
		}
	}
	for top, n := 0, 0; n < len(blocks); n++ {
		count := bits.OnesCount8(uint8(blocks[n]))
		for j, column := range columns[:min(len(columns), top+count)] {
			sums := blockProduct(a[top:], count, stride, t.Scratch[j*depth:][:depth])
			dst := t.Data[(int(column)-t.First)*t.Stride+int(blocks[n]>>BlockRows):]
			for i, mask := 0, uint8(blocks[n]); mask != 0; i, mask = i+1, mask&(mask-1) {
				dst[bits.TrailingZeros8(mask)] -= sums[i]
			}
		}
		top += count
	}
}

func blockProduct(a []float64, rows, stride int, weights []float64) (sums [BlockRows]float64) {
	if rows < BlockRows {
		for k, w := range weights {
			for i, v := range a[k*stride:][:rows] {
				sums[i] += w * v
			}
		}
		return sums
	}
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for k, w := range weights {
		v := (*[BlockRows]float64)(a[k*stride:])
		s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
		s4, s5, s6, s7 = s4+w*v[4], s5+w*v[5], s6+w*v[6], s7+w*v[7]
	}
	return [...]float64{s0, s1, s2, s3, s4, s5, s6, s7}
}

// SubColumns sets dst to (dst - A weights) scale.
func SubColumns(dst, a []float64, stride int, weights []float64, scale float64) {
	a = a[:max(len(weights)-1, 0)*stride+len(dst)]
	if level != Plain {
		subColumnsVector(dst, unsafe.SliceData(a), weights, 8*stride, scale, &picks)
		return
	}
	for k, weight := range weights {
		Axpy(dst, -weight, a[k*stride:][:len(dst)])
	}
	for i := 0; i < len(dst) && scale != 1; i++ {
		dst[i] *= scale
	}
}
