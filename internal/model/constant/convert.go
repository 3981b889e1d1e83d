package constant

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Expect fails unless a value is what is wanted.
func (c *Calculator) Expect(holds bool, wanted string, v value.Value) {
	switch table, mixed := v.Content.(*data.Mixed); {
	case holds:
	case mixed:
		c.run.Fail(v.At, "%w", table.Err())
	case v.Kind == value.Varying:
		c.run.Fail(v.At, "expected a constant, but %s depends on a player's variable", c.run.Quote(v.At))
	default:
		c.run.Fail(v.At, "expected %s, but %s is %s", wanted, c.run.Quote(v.At), v.String())
	}
}

// ExpectNumeric fails unless a value is a number, a vector or a matrix.
func (c *Calculator) ExpectNumeric(v value.Value) {
	c.Expect(v.IsNumeric(), "a number, a vector or a matrix", v)
}

// Text returns the text that a value must be.
func (c *Calculator) Text(v value.Value) string {
	c.Expect(v.Kind == value.Text, "a text in double quotes", v)
	return v.Text
}

// Number returns the number that a value must be.
func (c *Calculator) Number(v value.Value) float64 {
	if v.Kind == value.Number {
		return v.Number
	}
	c.Expect(v.IsScalar(), "a number", v)
	return c.Vector(v)[0]
}

// Require fails unless a number meets a condition, such as "a radius must be positive".
func (c *Calculator) Require(holds bool, condition string, v value.Value) {
	if holds {
		return
	}
	if number := formula.Format(c.Number(v)); c.run.Source.Text(v.At) == number {
		c.run.Fail(v.At, "%s, not %s", condition, number)
	} else {
		c.run.Fail(v.At, "%s, but %s is %s", condition, c.run.Quote(v.At), number)
	}
}

// Size returns a number of rows, columns or entries.
func (c *Calculator) Size(v value.Value) int {
	n := c.Number(v)
	c.Require(n >= 1 && n == math.Floor(n), "a size must be a whole number of at least 1", v)
	return c.Dimension(v.At, n)
}

// Dimension fails if a matrix cannot have that many rows or columns.
func (c *Calculator) Dimension(at syntax.Span, n float64) int {
	if n > matrix.MaxDim {
		c.run.Fail(at, "%s is too large: the limit is %d rows or columns, not %s", c.run.Quote(at), matrix.MaxDim, formula.Format(n))
	}
	return int(n)
}

// Vector returns the entries of a number, a vector, or a matrix of one row or column.
func (c *Calculator) Vector(v value.Value) []float64 {
	c.Expect(v.IsLine(), "a vector", v)
	switch v.Kind {
	case value.Number:
		return []float64{v.Number}
	case value.Vector:
		return v.Vector
	}
	view := matrix.Unview(v.Matrix)
	if dense, ok := view.Base.(*matrix.Dense); ok && view.Scale == 1 {
		return dense.Data
	}
	entries := c.run.NewVector(v.At, v.Count())
	if _, cols := v.Dims(); cols == 1 {
		v.Matrix.Mul(entries, []float64{1})
	} else {
		v.Matrix.MulT(entries, []float64{1})
	}
	c.run.FailFormula(matrix.Err(v.Matrix))
	return entries
}

// AsVector is Vector, with the names and the place.
func (c *Calculator) AsVector(v value.Value) value.Value {
	line := value.OfVector(c.Vector(v)).Placed(v.At)
	line.RowNames = v.LineNames()
	return line
}

// Entries returns a line's entries, or a number repeated that often. They must be finite.
func (c *Calculator) Entries(at syntax.Span, v value.Value, size int) []float64 {
	if v.IsScalar() {
		return c.Fill(c.run.NewVector(at, size), c.Number(c.Finite(v)))
	}
	return c.Finite(c.AsVector(v)).Vector
}

// AsMatrix takes a vector as a column, and a number as a matrix of one entry.
func (c *Calculator) AsMatrix(v value.Value) value.Value {
	c.Expect(v.IsNumeric() && v.Count() > 0, "a matrix", v)
	if v.Kind != value.Matrix {
		entries := c.Vector(v)
		v.Plain = value.OfMatrix(&matrix.Dense{Rows: len(entries), Cols: 1, Data: entries}).Plain
	}
	return v
}

// Sparse returns a stored matrix's entries as compressed rows.
func (c *Calculator) Sparse(at syntax.Span, a matrix.Matrix) *matrix.Sparse {
	a = c.Whole(at, a)
	if s, ok := a.(*matrix.Sparse); ok {
		return s
	}
	rows, _ := a.Dims()
	view := matrix.Unview(a)
	if copies := 1.0; matrix.IsSparse(a) {
		if view.Transposed && view.Scale != 1 {
			copies = 2
		}
		c.run.Reserve(at, copies*value.SparseBytes(rows, float64(a.Stored())))
	} else {
		c.run.Reserve(at, value.SparseBytes(rows, float64(matrix.Nonzeros(a))))
	}
	return matrix.ToSparse(a)
}

// ByRows returns a stored matrix in a form whose rows can be read without a hidden allocation.
func (c *Calculator) ByRows(at syntax.Span, a matrix.Matrix) matrix.Matrix {
	if view := matrix.Unview(a); view.Transposed && matrix.IsSparse(a) {
		return matrix.Scale(c.Sparse(at, matrix.Transpose(view.Base)), view.Scale)
	}
	return a
}

// Finite fails if a problem's data hold a NaN or an infinity. A formula's entries are checked as they are read.
func (c *Calculator) Finite(v value.Value) value.Value {
	c.ExpectNumeric(v)
	switch {
	case v.Kind != value.Matrix:
		v = v.Bounded(kernel.MaxAbs(c.Vector(v)))
	case v.IsFormula():
		v.Peak = 0
		if !value.IsFinite(matrix.Unview(v.Matrix).Scale) {
			c.run.Fail(v.At, "%s has a factor that is not finite", c.run.Quote(v.At))
		}
	case v.Peak == 0 || !value.IsFinite(v.Peak):
		v = v.Bounded(c.maxAbs(v))
	}
	if !value.IsFinite(v.Peak) {
		c.run.Fail(v.At, "%s, but a problem's data must be finite", c.describeFlaw(v))
	}
	return v
}

// describeFlaw finds a value's first entry that is not finite.
func (c *Calculator) describeFlaw(v value.Value) string {
	if v.Kind == value.Number && c.run.Source.Text(v.At) == formula.Format(v.Number) {
		return c.run.Quote(v.At) + " is infinite"
	} else if v.Kind == value.Number {
		return fmt.Sprintf("%s is %s", c.run.Quote(v.At), formula.Format(v.Number))
	}
	var buf matrix.Buffer
	a := c.ByRows(v.At, c.AsMatrix(v).Matrix)
	for i, rows := 0, first(a.Dims()); i < rows; i++ {
		c.run.Tick()
		row := a.Row(i, &buf)
		if k := slices.IndexFunc(row.Value, value.IsFlawed); k >= 0 {
			place := fmt.Sprintf("row %d, column %d", i+1, row.Position(k)+1)
			if v.Kind == value.Vector || v.IsRow() {
				place = fmt.Sprintf("entry %d", i+row.Position(k)+1)
			}
			return fmt.Sprintf("%s of %s is %s", place, c.run.Quote(v.At), formula.Format(row.Value[k]))
		}
	}
	return c.run.Quote(v.At) + " has a factor that is not finite"
}

func first(rows, _ int) int { return rows }

// perRow returns the mean number of entries in a row, and one for the row itself.
func perRow(a matrix.Matrix) int64 {
	rows, _ := a.Dims()
	return a.Stored()/int64(rows) + 1
}
