package source

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// CheckShape refuses a matrix without entries, or with more rows or columns than can be indexed.
func CheckShape(rows, cols int) error {
	switch {
	case rows == 0 || cols == 0:
		return fmt.Errorf("the matrix is empty: it is %d x %d", rows, cols)
	case rows > matrix.MaxDim || cols > matrix.MaxDim:
		return fmt.Errorf("the matrix is too large: it is %d x %d, and the limit is %d rows or columns", rows, cols, matrix.MaxDim)
	}
	return nil
}

// NewDense returns a matrix of zeros, if it fits.
func (s *Source) NewDense(rows, cols int) (*matrix.Dense, error) {
	if err := s.Keep(8*float64(rows)*float64(cols), fmt.Sprintf("a %d x %d matrix", rows, cols)); err != nil {
		return nil, err
	}
	return matrix.NewDense(rows, cols), nil
}

// KeepSparseShape reserves the starts of a sparse matrix's rows or columns. A few bytes can claim any
// shape, so this also refuses one that leaves no room for the vectors that any use of it needs.
func (s *Source) KeepSparseShape(rows, cols int) error {
	const vectors = 6
	if err := CheckShape(rows, cols); err != nil {
		return err
	}
	what, room := fmt.Sprintf("a sparse %d x %d matrix", rows, cols), 8*vectors*float64(rows+cols)
	if err := s.Borrow(room, what); err != nil {
		return err
	}
	s.Return(room)
	return s.Keep(8*float64(max(rows, cols)+1), what)
}

// FromTriplets builds a sparse matrix whose shape has been reserved, adding up entries that share
// a place. It may take over col and value, which must be borrowed memory.
func (s *Source) FromTriplets(rows, cols int, row, col []int32, value []float64) (*matrix.Sparse, error) {
	a := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: col, Value: value}
	for _, i := range row {
		a.Start[i+1]++
	}
	for i := range rows {
		a.Start[i+1] += a.Start[i]
	}
	if slices.IsSorted(row) {
		s.Retain(memory.Bytes(col))
		s.Retain(memory.Bytes(value))
		return a, s.SortRows(a)
	}
	if err := s.Keep(12*float64(len(value)), "a matrix of "+Plural(len(value), "entry")); err != nil {
		return nil, err
	}
	a.Index, a.Value = memory.Make[int32](len(value)), memory.Make[float64](len(value))
	next := slices.Clone(a.Start)
	for k, i := range row {
		a.Index[next[i]], a.Value[next[i]] = col[k], value[k]
		next[i]++
	}
	return a, s.SortRows(a)
}

// Block is how many entries of an array one task handles.
const Block = 1 << 18

// Blocks calls do on all threads for the spans of Block entries that cover 0..n.
func (s *Source) Blocks(n int, do func(lo, hi int) error) error {
	return s.Spread((n+Block-1)/Block, func(k int) error { return do(k*Block, min(n, (k+1)*Block)) })
}

// NonFinite is the place of a NaN or an infinity among a matrix's stored values.
type NonFinite struct {
	Index int
	Value float64
}

func (e *NonFinite) Error() string {
	return fmt.Sprintf("an entry is %v, not a finite number", e.Value)
}

// MaxAbs returns the largest magnitude among values, or a *NonFinite. It reads them once, on all threads.
func MaxAbs[T kernel.Float](s *Source, values []T) (float64, error) {
	peaks := make([]float64, len(values)/Block+1)
	err := s.Blocks(len(values), func(lo, hi int) error {
		if peaks[lo/Block] = peak(values[lo:hi]); number.Finite(peaks[lo/Block]) {
			return nil
		}
		for k, v := range values[lo:hi] {
			if !number.Finite(float64(v)) {
				return &NonFinite{lo + k, float64(v)}
			}
		}
		return errors.New("the file changed while it was read")
	})
	return slices.Max(peaks), err
}

func peak[T kernel.Float](values []T) (largest float64) {
	if doubles, ok := any(values).([]float64); ok {
		return kernel.MaxAbs(doubles)
	}
	var wide [1024]float64
	for singles := range slices.Chunk(any(values).([]float32), len(wide)) {
		kernel.Widen(wide[:len(singles)], singles)
		largest = max(largest, kernel.MaxAbs(wide[:len(singles)]))
	}
	return largest
}
