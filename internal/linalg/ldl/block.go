package ldl

import (
	"math/bits"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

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

// Target is a matrix whose columns lie Stride apart and are numbered from First.
type Target struct {
	Data          []float64
	Stride, First int
}

// Subtract takes the leading columns of A D A' off the listed columns of t.
func (t *Target) Subtract(columns []int32, blocks []Block, a []float64, stride int, d, _ []float64) {
	i := 0
	for _, block := range blocks {
		for mask := uint8(block); mask != 0; mask &= mask - 1 {
			row := int(block>>BlockRows) + bits.TrailingZeros8(mask)
			for j, column := range columns[:min(len(columns), i+1)] {
				sum := 0.0
				for k, pivot := range d {
					sum += a[k*stride+i] * (a[k*stride+j] * pivot)
				}
				t.Data[(int(column)-t.First)*t.Stride+row] -= sum
			}
			i++
		}
	}
}

// SubColumns sets dst to (dst - A weights) scale. The columns of A lie stride apart.
func SubColumns(dst, a []float64, stride int, weights []float64, scale float64) {
	for k, weight := range weights {
		kernel.Axpy(dst, -weight, a[k*stride:][:len(dst)])
	}
	for i := range dst {
		dst[i] *= scale
	}
}

// SubDots takes A'x off dst. The columns of A lie stride apart.
func SubDots(dst, a []float64, stride int, x []float64) {
	for k := range dst {
		dst[k] -= kernel.Dot(x, a[k*stride:])
	}
}
