package numpy

import (
	"errors"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// triplets collects the entries of the formats that store zeros to fill their diagonals or blocks.
type triplets struct {
	row, col []int32
	value    []float64
}

func newTriplets(src *source.Source, most int) (*triplets, error) {
	if err := src.Borrow(16*float64(most), "the matrix"); err != nil {
		return nil, err
	}
	return &triplets{make([]int32, 0, most), make([]int32, 0, most), make([]float64, 0, most)}, nil
}

func (t *triplets) add(i, j int, value float64) {
	if value != 0 {
		t.row, t.col, t.value = append(t.row, int32(i)), append(t.col, int32(j)), append(t.value, value)
	}
}

// strides returns how far apart the neighbours lie along each axis.
func (a *array) strides() []int {
	strides, step := make([]int, len(a.shape)), 1
	for k := range strides {
		if !a.fortran {
			k = len(strides) - 1 - k
		}
		strides[k], step = step, step*a.shape[k]
	}
	return strides
}

// diagonals reads the DIA format, in which data[k, j] lies in column j on the diagonal offsets[k].
func (z archive) diagonals(rows, cols int, data *array, values []float64) (*matrix.Sparse, error) {
	if len(data.shape) != 2 {
		return nil, errors.New(`array "data" should have a row for each diagonal`)
	}
	stored, err := z.numbers("offsets", data.shape[0])
	if err != nil {
		return nil, err
	}
	if stored.kind != 'i' {
		return nil, errors.New(`array "offsets" should hold integers`)
	}
	t, err := newTriplets(z.src, len(values))
	if err != nil {
		return nil, err
	}
	strides := data.strides()
	for k := range data.shape[0] {
		var offset [1]float64
		stored.convert(offset[:], k)
		shift := int(max(min(offset[0], matrix.MaxDim), -matrix.MaxDim))
		for j := max(0, shift); j < min(cols, data.shape[1], rows+shift); j++ {
			t.add(j-shift, j, values[k*strides[0]+j*strides[1]])
		}
	}
	return z.src.FromTriplets(rows, cols, t.row, t.col, t.value)
}

// blocks reads the BSR format, which is CSR with a small dense matrix for each entry.
func (z archive) blocks(rows, cols int, data *array, values []float64) (*matrix.Sparse, error) {
	if len(data.shape) != 3 || slices.Contains(data.shape[1:], 0) || rows%data.shape[1] != 0 || cols%data.shape[2] != 0 {
		return nil, errors.New(`array "data" should be a list of blocks that tile the matrix`)
	}
	count, height, width := data.shape[0], data.shape[1], data.shape[2]
	start, err := z.starts(rows/height, count)
	if err != nil {
		return nil, err
	}
	stored, err := z.numbers("indices", count)
	if err != nil {
		return nil, err
	}
	index, err := integers[int](z.src, stored, cols/width, "index")
	if err != nil {
		return nil, err
	}
	t, err := newTriplets(z.src, len(values))
	if err != nil {
		return nil, err
	}
	strides := data.strides()
	for i := range rows {
		for k := start[i/height]; k < start[i/height+1]; k++ {
			for j := range width {
				t.add(i, index[k]*width+j, values[k*strides[0]+i%height*strides[1]+j*strides[2]])
			}
		}
	}
	return z.src.FromTriplets(rows, cols, t.row, t.col, t.value)
}
