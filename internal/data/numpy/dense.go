// Package numpy reads NumPy's .npy and .npz files, and SciPy's sparse .npz files.
// Arrays whose type suits the solver are used where they lie, without a copy.
package numpy

import (
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Read reads a .npy file.
func Read(src *source.Source) (*content.File, error) {
	a, err := parse(src.Bytes)
	if err != nil {
		return nil, err
	}
	return a.dense(src)
}

func (a *array) dense(src *source.Source) (*content.File, error) {
	if a.fields != nil {
		return a.records(src)
	}
	if !a.numeric() {
		return nil, errors.New("the array's type is text; save it with astype(float)")
	}
	if len(a.shape) > 2 {
		return nil, fmt.Errorf("the array has %d dimensions, and a matrix has two", len(a.shape))
	}
	shape := append(a.shape, 1, 1)
	rows, cols, vector := shape[0], shape[1], len(a.shape) < 2
	if err := source.CheckShape(rows, cols); err != nil {
		return nil, err
	}
	size := fmt.Sprintf("%d x %d", rows, cols)
	if vector {
		size = source.Plural(rows, "entry")
	}
	flipped := a.fortran && rows > 1 && cols > 1
	if flipped {
		rows, cols = cols, rows
	}
	result, err := a.storage(src, rows, cols)
	if bad := (*source.NonFinite)(nil); errors.As(err, &bad) {
		return nil, nonFiniteAt(a.first, bad.Index/cols, bad.Index%cols, flipped, bad.Value)
	} else if err != nil {
		return nil, err
	}
	if result.Vector = vector; flipped {
		result.Matrix = matrix.Transpose(result.Matrix)
	}
	return &content.File{Content: result, Account: fmt.Sprintf("NumPy %v, %s", a.dtype, size)}, nil
}

// storage returns the entries in the file's order. A float32 matrix stays as it is where a
// converted copy would take more than half of the memory left, which the solver needs too.
func (a *array) storage(src *source.Source, rows, cols int) (*content.Array, error) {
	if a.native('f', 4) && cols > 1 && 8*float64(a.len()) > src.Left()/2 {
		src.Retain(a.data)
		singles := memory.View[float32](a.data)
		peak, err := source.MaxAbs(src, singles)
		return &content.Array{Matrix: &matrix.Dense32{Rows: rows, Cols: cols, Data: singles}, MaxAbs: peak}, err
	}
	values, err := a.floats(src)
	if err != nil {
		return nil, err
	}
	peak, err := source.MaxAbs(src, values)
	return &content.Array{Matrix: &matrix.Dense{Rows: rows, Cols: cols, Data: values}, MaxAbs: peak}, err
}

func nonFiniteAt(first, i, j int, flipped bool, value float64) error {
	if flipped {
		i, j = j, i
	}
	return fmt.Errorf("the entry in row %d, column %d is %v, not a finite number", first+i+1, j+1, value)
}
