package compiler

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A selection is the places that one index picks, from 0.
type selection struct {
	places []int32 // nil for all
	count  int
	single bool // by a number or a name, which drops the dimension
	names  []string
}

func (s *selection) at(k int) int {
	if s.places == nil {
		return k
	}
	return int(s.places[k])
}

func (c *compiler) subscript(at syntax.Span, v value, suffix syntax.Suffix) value {
	c.expect(v.isNumeric() || v.Kind == varying, "a vector or a matrix", v)
	switch indices := suffix.Indices; {
	case len(indices) == 1 && v.Kind == varying:
		return c.selectForm(at, v, c.selection(indices[0], v.count(), nil, "entry"))
	case len(indices) == 1 && v.isLine() && v.Kind != Number:
		return c.selectEntries(at, c.vector(v), c.selection(indices[0], v.count(), v.lineNames(), "entry"))
	case len(indices) == 2 && (v.Kind == Matrix || v.Kind == Vector && v.count() > 0):
		var rows, cols selection
		m, n := v.dims()
		c.all(func() { rows = c.selection(indices[0], m, v.rowNames, "row") },
			func() { cols = c.selection(indices[1], n, v.colNames, "column") })
		return c.selectBlock(at, c.asMatrix(v), rows, cols)
	case v.Kind == Matrix:
		c.fail(suffix.Span, "%s is %s, which takes two indices, as in A[i, j] or A[i, :]", c.quote(v.at), v.String())
	case v.Kind == Number:
		c.fail(suffix.Span, "%s is a number, which takes no index", c.quote(v.at))
	}
	c.fail(suffix.Span, "%s is %s, which takes one index", c.quote(v.at), v.String())
	return value{}
}

// selection evaluates an index: nothing for all, a number, a name, or a list of either.
func (c *compiler) selection(index syntax.Expr, size int, names []string, what string) selection {
	if index == nil {
		return selection{count: size, names: names}
	}
	s := selection{places: []int32{}}
	items := []syntax.Expr{index}
	if list, ok := index.(*syntax.List); ok && slices.ContainsFunc(list.Items, c.isText) {
		items = list.Items
	}
	for _, item := range items {
		v := c.evalItem(item)
		s.single = item == index && (v.Kind == Number || v.Kind == Text)
		if v.Kind == Text {
			s.places = append(s.places, int32(c.findName(v, names, what)))
			continue
		}
		c.expect(v.isLine(), "an index", v)
		c.reserve(v.at, 4*float64(v.count()))
		for _, number := range c.vector(v) {
			s.places = append(s.places, int32(c.place(v.at, number, size, what)))
		}
	}
	if s.count = len(s.places); names != nil && !s.single {
		for _, place := range s.places {
			s.names = append(s.names, names[place])
		}
	}
	return s
}

// evalItem is eval for an item of a list, which may be a run of numbers.
func (c *compiler) evalItem(item syntax.Expr) value {
	if run, ok := item.(*syntax.Numbers); ok {
		return c.eval(&syntax.List{Span: run.Span, Items: []syntax.Expr{run}})
	}
	return c.eval(item)
}

func (c *compiler) place(at syntax.Span, index float64, size int, what string) int {
	switch {
	case index != math.Floor(index):
		c.fail(at, "the index %s is not a whole number", formula.Format(index))
	case index == 0:
		c.fail(at, "the index 0 is out of the range 1..%d; the first %s is 1", size, what)
	case index < 0 || index > float64(size):
		c.fail(at, "the index %s is out of the range 1..%d", formula.Format(index), size)
	}
	return int(index) - 1
}

func (c *compiler) findName(v value, names []string, what string) int {
	place := slices.Index(names, v.Text)
	switch {
	case names == nil:
		c.fail(v.at, "no %s has a name here, so the index must be a number", what)
	case place < 0:
		c.fail(v.at, "no %s is named %q%s", what, v.Text, suggestionOrList(v.Text, names))
	case slices.Contains(names[place+1:], v.Text):
		c.fail(v.at, "more than one %s is named %q, so the index must be a number", what, v.Text)
	}
	return place
}

func (c *compiler) selectEntries(at syntax.Span, entries []float64, s selection) value {
	if s.single {
		return numberValue(entries[s.at(0)])
	}
	result := vectorValue(entries)
	if result.rowNames = s.names; s.places != nil {
		result.Vector = c.newVector(at, s.count)
		for k, place := range s.places {
			result.Vector[k] = entries[place]
		}
	}
	return result
}

func (c *compiler) selectBlock(at syntax.Span, v value, rows, cols selection) value {
	var result value
	switch {
	case rows.places == nil && cols.places == nil:
		return v
	case rows.single && cols.single:
		result = numberValue(v.Matrix.At(rows.at(0), cols.at(0)))
		c.failFormula(matrix.Err(v.Matrix))
		return result
	case rows.count == 0 || cols.count == 0:
		if !rows.single && !cols.single {
			c.fail(at, "%s has no entries, and a matrix needs a row and a column", c.quote(at))
		}
		return vectorValue(nil)
	case v.isFormula():
		result = c.selectFormula(at, v.Matrix, rows, cols)
	case v.isSparse() && !rows.single && !cols.single:
		result = matrixValue(c.selectSparse(at, v.Matrix, rows, cols))
	default:
		result = matrixValue(c.selectDense(at, v.Matrix, rows, cols))
	}
	result.rowNames, result.colNames, result.peak = rows.names, cols.names, v.peak
	if rows.single || cols.single {
		return c.asVector(result.placed(at))
	}
	return result
}

// isRun reports whether the places follow one another.
func (s *selection) isRun() bool {
	for k, place := range s.places {
		if place != s.places[0]+int32(k) {
			return false
		}
	}
	return true
}

// selectDense shares the storage of one row, and of a run of most rows.
func (c *compiler) selectDense(at syntax.Span, a matrix.Matrix, rows, cols selection) *matrix.Dense {
	dense, plain := a.(*matrix.Dense)
	if plain && cols.places == nil && (rows.single || 2*rows.count > dense.Rows && rows.isRun()) {
		return &matrix.Dense{Rows: rows.count, Cols: dense.Cols, Data: dense.Data[rows.at(0)*dense.Cols:][:rows.count*dense.Cols]}
	}
	result, isRun := c.newDense(at, rows.count, cols.count), cols.isRun()
	c.spread(rows.count, 4*int64(cols.count), func(lo, hi int) {
		for r := lo; r < hi; r++ {
			row, i := result.RowView(r), rows.at(r)
			if plain && isRun {
				copy(row, dense.RowView(i)[cols.at(0):])
				continue
			}
			for k := range row {
				row[k] = a.At(i, cols.at(k))
			}
		}
	})
	return result
}

// selectSparse multiplies by the matrices that pick the rows and the columns.
func (c *compiler) selectSparse(at syntax.Span, a matrix.Matrix, rows, cols selection) matrix.Matrix {
	view := matrix.Unview(a)
	if view.Transposed {
		rows, cols = cols, rows
	}
	s := view.Base.(*matrix.Sparse)
	if rows.places != nil {
		s = c.sparseProduct(at, c.picker(at, rows, s.Rows), s)
	}
	if cols.places != nil {
		s = c.sparseProduct(at, s, c.sparse(at, matrix.Transpose(c.picker(at, cols, s.Cols))))
	}
	if view.Transposed {
		return matrix.Scale(matrix.Transpose(s), view.Scale)
	}
	return matrix.Scale(s, view.Scale)
}

// picker returns the matrix that takes a selection from a vector of that size.
func (c *compiler) picker(at syntax.Span, s selection, size int) *matrix.Sparse {
	picker := c.newSparse(at, s.count, size, func(int) int { return 1 })
	for k := range s.count {
		picker.Index[k], picker.Value[k] = int32(s.at(k)), 1
	}
	return picker
}
