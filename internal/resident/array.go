package resident

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// array is a number, a vector or a matrix as a request describes it. With Starts it is sparse.
type array struct {
	Shape       []int           `json:"shape"`
	ByColumns   bool            `json:"by_columns"`
	Entries     json.RawMessage `json:"entries"`
	Starts      json.RawMessage `json:"starts"`
	Indices     json.RawMessage `json:"indices"`
	Names       []string        `json:"names"`
	ColumnNames []string        `json:"column_names"`
	Flaws       []string        `json:"flaws"`
}

// content checks all that the compiler takes on trust from a file's reader.
func (a *array) content(ctx context.Context, s *store, name string) (data.Content, error) {
	rows, cols, err := a.dims()
	if err != nil {
		return nil, err
	}
	flipped := a.ByColumns && len(a.Shape) == 2
	if flipped {
		rows, cols = cols, rows
	}
	src := source.New(ctx, s.budget, nil)
	result := data.Array{Vector: len(a.Shape) == 1, RowNames: a.Names, ColNames: a.ColumnNames}
	var entries []float64
	if a.Starts != nil || a.Indices != nil {
		sparse, err := a.sparse(src, s, rows, cols)
		if err != nil {
			return nil, err
		}
		result.Matrix, entries = sparse, sparse.Value
	} else if entries, err = numbers[float64, number](s, "entries", a.Entries, rows*cols); err != nil {
		return nil, err
	} else {
		result.Matrix = &matrix.Dense{Rows: rows, Cols: cols, Data: entries}
	}
	if flipped {
		result.Matrix = matrix.Transpose(result.Matrix)
	}
	peak, err := source.MaxAbs(src, entries)
	if _, odd := errors.AsType[*source.NonFinite](err); !odd {
		result.MaxAbs = peak
		return &result, err
	}
	if !slices.ContainsFunc(entries, math.IsNaN) {
		result.MaxAbs = math.Inf(1) // as a bound that is fine, and the compiler refuses it elsewhere
		return &result, nil
	}
	table := &data.Mixed{Array: result, Flaws: a.gaps(result.Matrix, name)}
	if result.Vector || matrix.IsSparse(result.Matrix) {
		return nil, errors.Unwrap(table.Err())
	}
	table.Array.Matrix = matrix.ToDense(result.Matrix)
	return table, nil
}

func (a *array) dims() (rows, cols int, err error) {
	if len(a.Shape) == 0 || len(a.Shape) > 2 || slices.Min(a.Shape) < 0 {
		return 0, 0, errors.New(`"shape" must list a vector's length, or a matrix's rows and columns`)
	}
	rows, cols = a.Shape[0], append(a.Shape, 1)[1]
	switch {
	case len(a.Shape) == 1 && (a.ColumnNames != nil || a.Starts != nil):
		return 0, 0, errors.New(`a vector has no "column_names" and no "starts"`)
	case a.Names != nil && len(a.Names) != rows:
		return 0, 0, fmt.Errorf(`"names" has %d, but the shape needs %d`, len(a.Names), rows)
	case a.ColumnNames != nil && len(a.ColumnNames) != cols, a.Flaws != nil && len(a.Flaws) != cols:
		return 0, 0, fmt.Errorf(`"column_names" and "flaws" need a text for each of %d columns`, cols)
	}
	return rows, cols, source.CheckShape(rows, cols)
}

// sparse uses compressed rows where they lie, unless they must be sorted or have repeats to add up.
func (a *array) sparse(src *source.Source, s *store, rows, cols int) (m *matrix.Sparse, err error) {
	if err := src.KeepSparseShape(rows, cols); err != nil {
		return nil, err
	}
	m = &matrix.Sparse{Rows: rows, Cols: cols}
	if m.Start, err = numbers[int, int](s, "starts", a.Starts, rows+1); err != nil {
		return nil, err
	}
	if m.Start = slices.Clone(m.Start); m.Start[0] != 0 || !slices.IsSorted(m.Start) {
		return nil, errors.New(`"starts" must rise from 0`)
	}
	if m.Index, err = numbers[int32, int32](s, "indices", a.Indices, m.Start[rows]); err != nil {
		return nil, err
	}
	if m.Value, err = numbers[float64, number](s, "entries", a.Entries, m.Start[rows]); err != nil {
		return nil, err
	}
	sorted := true
	for i := range rows {
		last := int32(-1)
		for _, j := range m.Index[m.Start[i]:m.Start[i+1]] {
			if j < 0 || int(j) >= cols {
				return nil, fmt.Errorf(`"indices" has %d, which is out of the range 0..%d`, j, cols-1)
			}
			sorted, last = sorted && j > last, j
		}
	}
	if sorted {
		return m, nil
	}
	if err := src.Keep(12*float64(len(m.Value)), "a sorted copy of the matrix"); err != nil {
		return nil, err
	}
	m.Index, m.Value = slices.Clone(m.Index), slices.Clone(m.Value)
	return m, src.SortRows(m)
}

// gaps describes the first missing entry of each column that has one.
func (a *array) gaps(m matrix.Matrix, name string) []error {
	rows, cols := m.Dims()
	flaws := make([]error, cols)
	var buf matrix.Buffer
	for i := range rows {
		row := m.Row(i, &buf)
		for k, v := range row.Value {
			if j := row.Position(k); math.IsNaN(v) && flaws[j] == nil {
				flaws[j] = fmt.Errorf("the data %s: %w", name, a.gap(i, j))
			}
		}
	}
	return flaws
}

func (a *array) gap(i, j int) error {
	place := func(kind string, k int, names []string) string {
		if names != nil {
			return fmt.Sprintf("%s %d (%.40q)", kind, k+1, names[k])
		}
		return fmt.Sprintf("%s %d", kind, k+1)
	}
	switch {
	case a.Flaws != nil && a.Flaws[j] != "":
		return fmt.Errorf("%s: %s", place("column", j, a.ColumnNames), a.Flaws[j])
	case len(a.Shape) == 1:
		return fmt.Errorf("%s is missing or NaN", place("entry", i, a.Names))
	}
	return fmt.Errorf("the entry in %s, %s is missing or NaN", place("row", i, a.Names), place("column", j, a.ColumnNames))
}
