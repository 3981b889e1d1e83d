package kernel

import "math"

// SparseDot returns the inner product of a sparse vector with x.
func SparseDot(index []int32, value, x []float64) float64 {
	var even, odd float64
	value = value[:len(index)]
	for k := 1; k < len(index); k += 2 {
		even += value[k-1] * x[uint32(index[k-1])]
		odd += value[k] * x[uint32(index[k])]
	}
	if last := len(index) - 1; last&1 == 0 {
		even += value[last] * x[uint32(index[last])]
	}
	return even + odd
}

// SparseAxpy adds s times a sparse vector to dst.
func SparseAxpy(dst []float64, s float64, index []int32, value []float64) {
	value = value[:len(index)]
	for k, j := range index {
		dst[uint32(j)] += s * value[k]
	}
}

// MulSparseRows sets dst to the products with x of compressed rows.
func MulSparseRows(dst []float64, start []int, index []int32, value, x []float64) {
	for i := range dst {
		dst[i] = SparseDot(index[start[i]:start[i+1]], value[start[i]:], x)
	}
}

// SliceHeight is how many sparse rows MulSlices takes abreast.
const SliceHeight = 16

// MulSlices multiplies x by sparse rows that are stored in slices, or with abs by their magnitudes.
// A slice holds the first entry of each of its rows, then the second of each, up to its width.
// The caller vouches that every index lies within x: the vector forms do not check.
func MulSlices(dst []float32, widths, index []int32, value, x []float32, abs bool) {
	keep := uint32(math.MaxUint32)
	if abs {
		keep = math.MaxInt32
	}
	dst = dst[:len(widths)*SliceHeight]
	if level != Plain {
		mulSlicesVector(dst, widths, index, value, x, keep)
		return
	}
	for slice, width := range widths {
		var sums [SliceHeight]float32
		for range width {
			for r, j := range index[:SliceHeight] {
				sums[r] += math.Float32frombits(math.Float32bits(value[r])&keep) * x[j]
			}
			index, value = index[SliceHeight:], value[SliceHeight:]
		}
		copy(dst[slice*SliceHeight:], sums[:])
	}
}
