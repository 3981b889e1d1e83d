package numpy

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func (z archive) sparse() (*content.File, error) {
	layout, rows, cols, err := z.describe()
	if err != nil {
		return nil, err
	}
	// Compressed columns are the compressed rows of the transpose.
	flipped := layout == "csc"
	if flipped {
		rows, cols = cols, rows
	}
	stored, err := z.entries(layout, rows, cols)
	if err != nil {
		return nil, err
	}
	result := &content.Array{Matrix: stored}
	result.MaxAbs, err = source.MaxAbs(z.src, stored.Value)
	if bad := (*source.NonFinite)(nil); errors.As(err, &bad) {
		return nil, nonFiniteAt(0, sort.SearchInts(stored.Start, bad.Index+1)-1, int(stored.Index[bad.Index]), flipped, bad.Value)
	}
	if flipped {
		result.Matrix, rows, cols = matrix.Transpose(stored), cols, rows
	}
	account := fmt.Sprintf("SciPy %s, %d x %d, %s", strings.ToUpper(layout), rows, cols, source.Plural(len(stored.Value), "entry"))
	return &content.File{Content: result, Account: account}, err
}

func (z archive) describe() (layout string, rows, cols int, err error) {
	format, err := z.array("format")
	if err != nil {
		return "", 0, 0, err
	}
	layout = strings.ReplaceAll(string(format.data[:min(len(format.data), 64)]), "\x00", "")
	if !slices.Contains([]string{"csr", "csc", "coo", "dia", "bsr"}, layout) {
		return "", 0, 0, fmt.Errorf("the sparse format %s is not supported; save the matrix with tocsr()", source.Quote(layout))
	}
	shape, err := z.numbers("shape", 2)
	if err != nil {
		return "", 0, 0, err
	}
	sizes, err := integers[int](z.src, shape, number.MaxCount, "size")
	if err != nil {
		return "", 0, 0, err
	}
	return layout, sizes[0], sizes[1], nil
}

func (z archive) entries(layout string, rows, cols int) (*matrix.Sparse, error) {
	if err := z.src.KeepSparseShape(rows, cols); err != nil {
		return nil, err
	}
	data, err := z.array("data")
	if err != nil {
		return nil, err
	}
	if !data.numeric() {
		return nil, errors.New("the matrix's entries are text, not numbers")
	}
	values, err := data.floats(z.src)
	if err != nil {
		return nil, err
	}
	var a *matrix.Sparse
	switch layout {
	case "coo":
		a, err = z.coordinates(rows, cols, values)
	case "dia":
		a, err = z.diagonals(rows, cols, data, values)
	case "bsr":
		a, err = z.blocks(rows, cols, data, values)
	default:
		a, err = z.compressed(&matrix.Sparse{Rows: rows, Cols: cols, Value: values})
	}
	if err == nil && data.kind == 'b' {
		for k, v := range a.Value {
			a.Value[k] = min(v, 1) // in SciPy, true and true add up to true
		}
	}
	return a, err
}

func (z archive) coordinates(rows, cols int, values []float64) (*matrix.Sparse, error) {
	var places [2][]int32
	for axis, limit := range []int{rows, cols} {
		a, err := z.axis(axis, len(values))
		if err != nil {
			return nil, err
		}
		if places[axis], err = integers[int32](z.src, a, limit, "index"); err != nil {
			return nil, err
		}
	}
	values, err := writable(z.src, values)
	if err != nil {
		return nil, err
	}
	return z.src.FromTriplets(rows, cols, places[0], places[1], values)
}

// axis returns the row or the column of each entry, which lie in arrays of their own or together in "coords".
func (z archive) axis(axis, count int) (*array, error) {
	if !z.Has("coords.npy") {
		return z.numbers([]string{"row", "col"}[axis], count)
	}
	a, err := z.numbers("coords", 2*count)
	if err != nil {
		return nil, err
	}
	if a.fortran {
		return nil, errors.New(`array "coords" is in Fortran order; save the matrix with tocsr()`)
	}
	a.data = a.data[axis*count*a.size:][:count*a.size]
	return a, nil
}

// starts returns where each row's entries start.
func (z archive) starts(rows, entries int) ([]int, error) {
	stored, err := z.numbers("indptr", rows+1)
	if err != nil {
		return nil, err
	}
	start, err := integers[int](z.src, stored, entries+1, "index pointer")
	if err == nil && (start[0] != 0 || !slices.IsSorted(start)) {
		return nil, errors.New(`array "indptr" must rise from 0`)
	}
	return start, err
}

// compressed completes a matrix that has its values.
func (z archive) compressed(a *matrix.Sparse) (_ *matrix.Sparse, err error) {
	if a.Start, err = z.starts(a.Rows, len(a.Value)); err != nil {
		return nil, err
	}
	indices, err := z.numbers("indices", len(a.Value))
	if err != nil {
		return nil, err
	}
	if indices.native('i', 4) {
		a.Index = memory.View[int32](indices.data)
	} else if a.Index, err = integers[int32](z.src, indices, a.Cols, "index"); err != nil {
		return nil, err
	}
	z.src.Retain(memory.Bytes(a.Index))
	a.Index, a.Value = a.Index[:a.Start[a.Rows]], a.Value[:a.Start[a.Rows]]
	if err := checkOrder(z.src, a); !errors.Is(err, errDisorder) {
		return a, err
	}
	if err := z.src.SortRows(a); err != nil {
		return nil, err
	}
	return a, checkEnds(a)
}

// writable copies values that lie in the read-only mapping.
func writable(src *source.Source, values []float64) ([]float64, error) {
	if !src.Mapped(memory.Bytes(values)) {
		return values, nil
	}
	if err := src.Keep(8*float64(len(values)), "a sorted copy of the matrix"); err != nil {
		return nil, err
	}
	return append(memory.Make[float64](len(values))[:0], values...), nil
}
