package constant

import (
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Place checks an index, and counts it from 0.
func (c *Calculator) Place(at syntax.Span, index float64, size int, what string) int {
	switch {
	case index != math.Floor(index):
		c.run.Fail(at, "the index %s is not a whole number", formula.Format(index))
	case index == 0:
		c.run.Fail(at, "the index 0 is out of the range 1..%d; the first %s is 1", size, what)
	case index < 0 || index > float64(size):
		c.run.Fail(at, "the index %s is out of the range 1..%d", formula.Format(index), size)
	}
	return int(index) - 1
}

// FindName returns the place of the one row, column or entry that a text names.
func (c *Calculator) FindName(v value.Value, names []string, what string) int {
	if len(names) > fewNames {
		if place := c.placesOf(names)[v.Text] - 1; place >= 0 {
			return int(place)
		}
	}
	place := slices.Index(names, v.Text)
	if bare, marked := strings.CutPrefix(v.Text, "#"); place < 0 && marked && len(names) > 0 && names[0] == strings.TrimSpace(bare) {
		return 0 // the first name of a header that starts with "#"
	}
	switch {
	case names == nil:
		c.run.Fail(v.At, "no %s has a name here, so the index must be a number", what)
	case place < 0:
		c.run.Fail(v.At, "no %s is named %q%s", what, v.Text, syntax.SuggestionOrList(v.Text, names))
	case slices.Contains(names[place+1:], v.Text):
		c.run.Fail(v.At, "more than one %s is named %q, so the index must be a number", what, v.Text)
	}
	return place
}

// FindNames is FindName for a list.
func (c *Calculator) FindNames(v value.Value, names []string, what string) []int32 {
	c.run.Reserve(v.At, 4*float64(len(v.RowNames)))
	places := make([]int32, len(v.RowNames))
	for k, name := range v.RowNames {
		places[k] = int32(c.FindName(value.OfText(name).Placed(v.At), names, what))
	}
	return places
}

// fewNames is how many names are searched sooner than they are indexed, and also how many lists keep their indexes.
const fewNames = 32

// A nameList identifies a list of names, which is never changed.
type nameList struct {
	first *string
	count int
}

// placesOf returns the place of each name, counted from 1, and -1 for one that is repeated.
func (c *Calculator) placesOf(names []string) map[string]int32 {
	key := nameList{&names[0], len(names)}
	if known := c.places[key]; known != nil {
		return known
	}
	if c.places == nil || len(c.places) >= fewNames {
		c.places = map[nameList]map[string]int32{}
	}
	known := make(map[string]int32, len(names))
	for k, name := range names {
		if known[name] == 0 {
			known[name] = int32(k + 1)
		} else {
			known[name] = -1
		}
	}
	c.places[key] = known
	return known
}

// SelectEntries subscripts a vector.
func (c *Calculator) SelectEntries(at syntax.Span, entries []float64, s value.Selection) value.Value {
	if s.Single {
		return value.OfNumber(entries[s.At(0)])
	}
	result := value.OfVector(entries)
	if result.RowNames = s.Names; s.Places != nil {
		result.Vector, result.Rearranged = c.run.NewVector(at, s.Count), !slices.IsSorted(s.Places)
		for k, place := range s.Places {
			result.Vector[k] = entries[place]
		}
	}
	return result
}

// CheckCells fails if a subscript picks a cell of a table that holds no number.
func (c *Calculator) CheckCells(at syntax.Span, v value.Value, rows, cols value.Selection) {
	table, mixed := v.Content.(*data.Mixed)
	for k := 0; mixed && k < cols.Count; k++ {
		for r := 0; table.Flaws[cols.At(k)] != nil && r < rows.Count; r++ {
			if math.IsNaN(table.Array.Matrix.At(rows.At(r), cols.At(k))) {
				c.run.Fail(at, "%w", table.Flaws[cols.At(k)])
			}
		}
	}
}

// SelectBlock subscripts a matrix.
func (c *Calculator) SelectBlock(at syntax.Span, v value.Value, rows, cols value.Selection) value.Value {
	var result value.Value
	switch {
	case rows.Places == nil && cols.Places == nil:
		return v
	case rows.Single && cols.Single:
		result = value.OfNumber(v.Matrix.At(rows.At(0), cols.At(0)))
		c.run.FailFormula(matrix.Err(v.Matrix))
		return result
	case rows.Count == 0 || cols.Count == 0:
		if !rows.Single && !cols.Single {
			c.run.Fail(at, "%s has no entries, and a matrix needs a row and a column", c.run.Quote(at))
		}
		return value.OfVector(nil)
	case isSpread(v):
		selected := c.selectSpread(at, v.Matrix, rows, cols)
		if selected == nil {
			v.Matrix = c.Whole(at, v.Matrix)
			return c.SelectBlock(at, v, rows, cols)
		}
		result = value.OfMatrix(selected)
	case v.IsFormula():
		result = c.selectFormula(at, v.Matrix, rows, cols)
	case v.IsSparse() && !rows.Single && !cols.Single:
		result = value.OfMatrix(c.selectSparse(at, v.Matrix, rows, cols))
	default:
		result = value.OfMatrix(c.selectDense(at, v.Matrix, rows, cols))
	}
	result.RowNames, result.ColNames, result.Peak = rows.Names, cols.Names, v.Peak
	if rows.Single || cols.Single {
		result = c.AsVector(result.Placed(at))
	}
	result.Rearranged = !slices.IsSorted(rows.Places) || !slices.IsSorted(cols.Places)
	return result
}

// RowRun returns count rows of a matrix, from the first on. They share its storage where its layout allows.
func (c *Calculator) RowRun(at syntax.Span, v value.Value, first, count int) value.Value {
	rows, cols := v.Dims()
	result := value.Value{Plain: v.Plain, ColNames: v.ColNames, Peak: v.Peak}
	if v.RowNames != nil {
		result.RowNames = v.RowNames[first:][:count]
	}
	view := matrix.Unview(v.Matrix)
	if s, sparse := view.Base.(*matrix.Sparse); sparse && view.Transposed && 8*count < rows { // many more such runs may follow
		c.run.EnsureRoom(at, value.SparseBytes(rows, float64(s.Stored())))
		view.Base, view.Transposed = s.Flipped(), false
	}
	if shared := c.sharedRows(at, view, first, count); shared != nil {
		result.Matrix = matrix.Scale(shared, view.Scale)
		return result
	}
	c.run.Reserve(at, 4*float64(count))
	run := value.Selection{Places: make([]int32, count), Count: count, Names: result.RowNames}
	for k := range run.Places {
		run.Places[k] = int32(first + k)
	}
	return c.SelectBlock(at, v, run, value.Selection{Count: cols, Names: v.ColNames})
}

// sharedRows returns a run of rows of a view's storage, or nil if they do not lie together.
func (c *Calculator) sharedRows(at syntax.Span, view matrix.View, first, count int) matrix.Matrix {
	if view.Transposed {
		return nil
	}
	switch a := view.Base.(type) {
	case *matrix.Dense:
		return &matrix.Dense{Rows: count, Cols: a.Cols, Data: a.Data[first*a.Cols:][:count*a.Cols]}
	case *matrix.Dense32:
		return &matrix.Dense32{Rows: count, Cols: a.Cols, Data: a.Data[first*a.Cols:][:count*a.Cols]}
	case *matrix.Sparse:
		c.run.Reserve(at, value.SparseBytes(count, 0))
		lo, hi, starts := a.Start[first], a.Start[first+count], slices.Clone(a.Start[first:][:count+1])
		for k := range starts {
			starts[k] -= lo
		}
		return &matrix.Sparse{Rows: count, Cols: a.Cols, Start: starts, Index: a.Index[lo:hi:hi], Value: a.Value[lo:hi:hi]}
	}
	return nil
}

// SparseRow returns a row of a sparse matrix as a sparse column.
func (c *Calculator) SparseRow(at syntax.Span, v value.Value, i int) value.Value {
	_, cols := v.Dims()
	c.Fetch(at, v.Matrix, 1/float64(v.Rows()))
	line := v.Matrix.Row(i, new(matrix.Buffer))
	c.run.Reserve(at, value.SparseBytes(1, float64(len(line.Value))))
	row := &matrix.Sparse{Rows: 1, Cols: cols, Start: []int{0, len(line.Value)}, Index: line.Index, Value: line.Value}
	return value.Value{Plain: value.OfMatrix(matrix.Transpose(row)).Plain, RowNames: v.ColNames, Peak: v.Peak}
}

// selectDense shares the storage of one row, and of a run of most rows.
func (c *Calculator) selectDense(at syntax.Span, a matrix.Matrix, rows, cols value.Selection) *matrix.Dense {
	dense, plain := a.(*matrix.Dense)
	if plain && cols.Places == nil && (rows.Single || 2*rows.Count > dense.Rows && rows.IsRun()) {
		return &matrix.Dense{Rows: rows.Count, Cols: dense.Cols, Data: dense.Data[rows.At(0)*dense.Cols:][:rows.Count*dense.Cols]}
	}
	result, isRun := c.run.NewDense(at, rows.Count, cols.Count), cols.IsRun()
	c.run.Spread(rows.Count, 4*int64(cols.Count), func(lo, hi int) {
		for r := lo; r < hi; r++ {
			row, i := result.RowView(r), rows.At(r)
			if plain && isRun {
				copy(row, dense.RowView(i)[cols.At(0):])
				continue
			}
			for k := range row {
				row[k] = a.At(i, cols.At(k))
			}
		}
	})
	return result
}

// selectSparse copies the rows, and multiplies by the matrix that picks the columns.
func (c *Calculator) selectSparse(at syntax.Span, a matrix.Matrix, rows, cols value.Selection) matrix.Matrix {
	view := matrix.Unview(a)
	if view.Transposed {
		rows, cols = cols, rows
	}
	s := view.Base.(*matrix.Sparse)
	if rows.Places != nil {
		s = c.selectRows(at, s, rows)
	}
	if cols.Places != nil {
		s = c.sparseProduct(at, s, c.Sparse(at, matrix.Transpose(c.Picker(at, cols, s.Cols))))
	}
	if view.Transposed {
		return matrix.Scale(matrix.Transpose(s), view.Scale)
	}
	return matrix.Scale(s, view.Scale)
}

func (c *Calculator) selectRows(at syntax.Span, s *matrix.Sparse, rows value.Selection) *matrix.Sparse {
	result := c.run.NewSparse(at, rows.Count, s.Cols, func(k int) int { return len(s.RowView(rows.At(k)).Index) })
	for k := range rows.Count {
		from, to := s.RowView(rows.At(k)), result.RowView(k)
		copy(to.Index, from.Index)
		copy(to.Value, from.Value)
	}
	return result
}

// Picker returns the matrix that takes a selection from a vector of that size.
func (c *Calculator) Picker(at syntax.Span, s value.Selection, size int) *matrix.Sparse {
	picker := c.run.NewSparse(at, s.Count, size, func(int) int { return 1 })
	for k := range s.Count {
		picker.Index[k], picker.Value[k] = int32(s.At(k)), 1
	}
	return picker
}
