package mgsolve

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Value is a constant of the language: a number, a text, a vector or a matrix. The zero Value is the number 0.
// A Value may share the storage that it was made from, which must not change while a Model uses it.
// Arguments that make no sense are reported by Compile.
type Value struct {
	value   compiler.Value
	mistake error
}

// Number returns a number.
func Number(v float64) Value { return Value{value: engine.Number(v)} }

// Text returns a string, such as a path for load.
func Text(s string) Value { return Value{value: engine.Text(s)} }

// Vector returns a vector that shares the slice.
func Vector(entries []float64) Value {
	if len(entries) == 0 {
		return Value{mistake: errors.New("the vector is empty")}
	}
	return Value{value: compiler.Value{Kind: compiler.Vector, Vector: entries}}
}

// Dense returns a matrix that shares the slice, which holds one row after another.
func Dense(rows, cols int, entries []float64) Value {
	if err := checkSize(rows, cols); err != nil {
		return Value{mistake: err}
	}
	if len(entries)/cols != rows || len(entries)%cols != 0 {
		return Value{mistake: fmt.Errorf("a %d x %d matrix cannot have %d entries", rows, cols, len(entries))}
	}
	return matrixValue(&matrix.Dense{Rows: rows, Cols: cols, Data: entries})
}

// Sparse returns a matrix with value[k] in row[k] and col[k], counted from 0. Entries at the same place add up.
func Sparse(rows, cols int, row, col []int, value []float64) Value {
	if err := checkSize(rows, cols); err != nil {
		return Value{mistake: err}
	}
	if len(row) != len(value) || len(col) != len(value) {
		return Value{mistake: fmt.Errorf("%d rows and %d columns do not fit %d values", len(row), len(col), len(value))}
	}
	is, js := make([]int32, len(value)), make([]int32, len(value))
	for k := range value {
		if row[k] < 0 || row[k] >= rows || col[k] < 0 || col[k] >= cols {
			return Value{mistake: fmt.Errorf("the place (%d, %d) lies outside a %d x %d matrix", row[k], col[k], rows, cols)}
		}
		is[k], js[k] = int32(row[k]), int32(col[k])
	}
	return matrixValue(matrix.FromTriplets(rows, cols, is, js, value))
}

// Matrix returns a gonum matrix. It shares the storage of a whole *mat.Dense or its transpose, and copies any other.
// One that can list its nonzeros, as a [mat.NonZeroDoer], stays sparse.
func Matrix(m mat.Matrix) Value {
	if v := reflect.ValueOf(m); m == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return Value{mistake: errors.New("the matrix is nil")}
	}
	rows, cols := m.Dims()
	if err := checkSize(rows, cols); err != nil {
		return Value{mistake: err}
	}
	switch m := m.(type) {
	case mat.Transpose:
		v := Matrix(m.Matrix)
		return matrixValue(matrix.Transpose(v.value.Matrix))
	case *mat.Dense:
		if raw := m.RawMatrix(); raw.Stride == cols {
			return Dense(rows, cols, raw.Data[:rows*cols])
		}
	case mat.NonZeroDoer:
		var row, col []int
		var value []float64
		m.DoNonZero(func(i, j int, v float64) { row, col, value = append(row, i), append(col, j), append(value, v) })
		return Sparse(rows, cols, row, col, value)
	}
	return Dense(rows, cols, mat.DenseCopyOf(m).RawMatrix().Data)
}

func matrixValue(a matrix.Matrix) Value {
	return Value{value: compiler.Value{Kind: compiler.Matrix, Matrix: a}}
}

func checkSize(rows, cols int) error {
	if min(rows, cols) < 1 || max(rows, cols) > matrix.MaxDim {
		return fmt.Errorf("a matrix cannot have %d rows and %d columns", rows, cols)
	}
	return nil
}

// Number returns the value if it is a number.
func (v Value) Number() (float64, bool) { return v.value.Number, v.value.Kind == compiler.Number }

// Text returns the value if it is a string.
func (v Value) Text() (string, bool) { return v.value.Text, v.value.Kind == compiler.Text }

// Vector returns the value if it is a vector.
func (v Value) Vector() ([]float64, bool) { return v.value.Vector, v.value.Kind == compiler.Vector }

// Matrix returns the value if it is a matrix.
func (v Value) Matrix() (mat.Matrix, bool) {
	if v.value.Kind != compiler.Matrix {
		return nil, false
	}
	return gonumView{v.value.Matrix}, true
}

// gonumView shows a matrix to gonum without a copy.
type gonumView struct{ matrix.Matrix }

func (g gonumView) T() mat.Matrix { return mat.Transpose{Matrix: g} }

// detached copies a report, which may lie in a file's mapping, so that it outlives the model.
func detached(v compiler.Value) compiler.Value {
	v.Vector = slices.Clone(v.Vector)
	if v.Kind != compiler.Matrix {
		return v
	}
	if matrix.IsSparse(v.Matrix) {
		s := matrix.ToSparse(v.Matrix)
		v.Matrix = &matrix.Sparse{Rows: s.Rows, Cols: s.Cols, Start: slices.Clone(s.Start), Index: slices.Clone(s.Index), Value: slices.Clone(s.Value)}
	} else {
		v.Matrix = matrix.Block(v.Matrix, nil, nil)
	}
	return v
}
