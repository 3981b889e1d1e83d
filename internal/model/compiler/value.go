package compiler

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// The kinds of value that never leave the compiler.
const (
	contents = Matrix + 1 + iota // a polytope, a linear program or a game tree
	varying                      // a function of the players' variables
)

// A value is an expression's result. A vector may be empty; a matrix has a row and a column.
type value struct {
	Value
	at syntax.Span
	// A vector's names are those of its rows.
	rowNames, colNames []string
	// transposed marks the result of an odd number of primes, which tells u' from a table of one row.
	transposed bool
	// peak, if it is not 0, bounds the magnitudes of a matrix's entries. It spares the pass that checks them.
	peak    float64
	dir     string // where a text starts if it is a relative path
	content data.Content
	form    *form
}

func numberValue(number float64) value      { return value{Value: Value{Kind: Number, Number: number}} }
func vectorValue(v []float64) value         { return value{Value: Value{Kind: Vector, Vector: v}} }
func matrixValue(a matrix.Matrix) value     { return value{Value: Value{Kind: Matrix, Matrix: a}} }
func (v value) placed(at syntax.Span) value { v.at = at; return v }

func (v value) bounded(peak float64) value {
	v.peak = max(peak, math.SmallestNonzeroFloat64)
	return v
}

// dims returns the size of a value, taking a vector as a column.
func (v *value) dims() (rows, cols int) {
	switch {
	case v.Kind == Vector:
		return len(v.Vector), 1
	case v.Kind == Matrix:
		return v.Matrix.Dims()
	case v.Kind == varying && v.transposed:
		return 1, v.form.size
	case v.Kind == varying:
		return v.form.size, 1
	}
	return 1, 1
}

func (v *value) count() int {
	rows, cols := v.dims()
	return rows * cols
}

func (v *value) isNumeric() bool { return v.Kind == Number || v.Kind == Vector || v.Kind == Matrix }
func (v *value) isScalar() bool  { return v.Kind == Number || v.isNumeric() && v.count() == 1 }
func (v *value) isFormula() bool { return v.Kind == Matrix && matrix.IsImplicit(v.Matrix) }
func (v *value) isSparse() bool  { return v.Kind == Matrix && matrix.IsSparse(v.Matrix) }

// isLine reports whether a value serves as a vector.
func (v *value) isLine() bool {
	rows, cols := v.dims()
	return v.isNumeric() && (rows == 1 || cols == 1)
}

// isRow reports whether a value is a transposed vector.
func (v *value) isRow() bool {
	rows, _ := v.dims()
	return v.transposed && rows == 1
}

// lineNames returns the names of a line's entries.
func (v *value) lineNames() []string {
	if _, cols := v.dims(); cols == 1 {
		return v.rowNames
	}
	return v.colNames
}

// String says what a value is, for a message.
func (v value) String() string {
	rows, cols := v.dims()
	switch {
	case v.Kind == Text:
		return "a text"
	case v.Kind == contents:
		return describeContent(v.content)
	case v.Kind == Number, v.Kind == varying && rows*cols == 1:
		return "a number"
	case v.isRow():
		return "a row of " + plural(cols, "entry", "entries")
	case v.Kind == Matrix:
		return fmt.Sprintf("a %d x %d matrix", rows, cols)
	}
	return "a vector of " + plural(rows, "entry", "entries")
}

func describeContent(content data.Content) string {
	switch content.(type) {
	case *data.Polytope:
		return "a polytope (for inscribed_ball)"
	case *data.Program:
		return "a linear program (for linear_program)"
	}
	return "a game tree (for game)"
}

// expect fails unless a value is what is wanted.
func (c *compiler) expect(holds bool, wanted string, v value) {
	switch {
	case holds:
	case v.Kind == varying:
		c.fail(v.at, "expected a constant, but %s depends on a player's variable", c.quote(v.at))
	default:
		c.fail(v.at, "expected %s, but %s is %s", wanted, c.quote(v.at), v.String())
	}
}

func (c *compiler) expectNumeric(v value) {
	c.expect(v.isNumeric(), "a number, a vector or a matrix", v)
}

func (c *compiler) text(v value) string {
	c.expect(v.Kind == Text, "a text in double quotes", v)
	return v.Text
}

func (c *compiler) number(v value) float64 {
	if v.Kind == Number {
		return v.Number
	}
	c.expect(v.isScalar(), "a number", v)
	return c.vector(v)[0]
}

// require fails unless a number meets a condition, such as "a radius must be positive".
func (c *compiler) require(holds bool, condition string, v value) {
	if holds {
		return
	}
	if number := formula.Format(c.number(v)); c.source.Text(v.at) == number {
		c.fail(v.at, "%s, not %s", condition, number)
	} else {
		c.fail(v.at, "%s, but %s is %s", condition, c.quote(v.at), number)
	}
}

// size returns a number of rows, columns or entries.
func (c *compiler) size(v value) int {
	n := c.number(v)
	c.require(n >= 1 && n == math.Floor(n), "a size must be a whole number of at least 1", v)
	return c.dimension(v.at, n)
}

func (c *compiler) dimension(at syntax.Span, n float64) int {
	if n > matrix.MaxDim {
		c.fail(at, "%s is too large: the limit is %d rows or columns, not %s", c.quote(at), matrix.MaxDim, formula.Format(n))
	}
	return int(n)
}

// vector returns the entries of a number, a vector, or a matrix of one row or column.
func (c *compiler) vector(v value) []float64 {
	c.expect(v.isLine(), "a vector", v)
	switch v.Kind {
	case Number:
		return []float64{v.Number}
	case Vector:
		return v.Vector
	}
	view := matrix.Unview(v.Matrix)
	if dense, ok := view.Base.(*matrix.Dense); ok && view.Scale == 1 {
		return dense.Data
	}
	entries := c.newVector(v.at, v.count())
	if _, cols := v.dims(); cols == 1 {
		v.Matrix.Mul(entries, []float64{1})
	} else {
		v.Matrix.MulT(entries, []float64{1})
	}
	c.failFormula(matrix.Err(v.Matrix))
	return entries
}

// asVector is vector, with the names and the place.
func (c *compiler) asVector(v value) value {
	line := vectorValue(c.vector(v)).placed(v.at)
	line.rowNames = v.lineNames()
	return line
}

// asMatrix takes a vector as a column, and a number as a matrix of one entry.
func (c *compiler) asMatrix(v value) value {
	c.expect(v.isNumeric() && v.count() > 0, "a matrix", v)
	if v.Kind != Matrix {
		entries := c.vector(v)
		v.Value = matrixValue(&matrix.Dense{Rows: len(entries), Cols: 1, Data: entries}).Value
	}
	return v
}

// sparse returns a stored matrix's entries as compressed rows.
func (c *compiler) sparse(at syntax.Span, a matrix.Matrix) *matrix.Sparse {
	if s, ok := a.(*matrix.Sparse); ok {
		return s
	}
	rows, _ := a.Dims()
	view := matrix.Unview(a)
	if copies := 1.0; matrix.IsSparse(a) {
		if view.Transposed && view.Scale != 1 {
			copies = 2
		}
		c.reserve(at, copies*sparseBytes(rows, float64(a.Stored())))
	} else {
		c.reserve(at, sparseBytes(rows, float64(matrix.Nonzeros(a))))
	}
	return matrix.ToSparse(a)
}

// byRows returns a stored matrix in a form whose rows can be read without a hidden allocation.
func (c *compiler) byRows(at syntax.Span, a matrix.Matrix) matrix.Matrix {
	if view := matrix.Unview(a); view.Transposed && matrix.IsSparse(a) {
		return matrix.Scale(c.sparse(at, matrix.Transpose(view.Base)), view.Scale)
	}
	return a
}

// finite fails if a problem's data hold a NaN or an infinity. A formula's entries are checked as they are read.
func (c *compiler) finite(v value) value {
	c.expectNumeric(v)
	switch {
	case v.Kind != Matrix:
		v = v.bounded(kernel.MaxAbs(c.vector(v)))
	case v.isFormula():
		v.peak = 0
		if !isFinite(matrix.Unview(v.Matrix).Scale) {
			c.fail(v.at, "%s has a factor that is not finite", c.quote(v.at))
		}
	case v.peak == 0 || !isFinite(v.peak):
		v = v.bounded(c.maxAbs(v))
	}
	if !isFinite(v.peak) {
		c.fail(v.at, "%s, but a problem's data must be finite", c.describeFlaw(v))
	}
	return v
}

func isFinite(number float64) bool { return math.Abs(number) <= math.MaxFloat64 }

func isFlawed(number float64) bool { return !isFinite(number) }

// describeFlaw finds a value's first entry that is not finite.
func (c *compiler) describeFlaw(v value) string {
	if v.Kind == Number && c.source.Text(v.at) == formula.Format(v.Number) {
		return c.quote(v.at) + " is infinite"
	} else if v.Kind == Number {
		return fmt.Sprintf("%s is %s", c.quote(v.at), formula.Format(v.Number))
	}
	var buf matrix.Buffer
	a := c.byRows(v.at, c.asMatrix(v).Matrix)
	for i, rows := 0, first(a.Dims()); i < rows; i++ {
		c.tick()
		row := a.Row(i, &buf)
		if k := slices.IndexFunc(row.Value, isFlawed); k >= 0 {
			place := fmt.Sprintf("row %d, column %d", i+1, row.Position(k)+1)
			if v.Kind == Vector || v.isRow() {
				place = fmt.Sprintf("entry %d", i+row.Position(k)+1)
			}
			return fmt.Sprintf("%s of %s is %s", place, c.quote(v.at), formula.Format(row.Value[k]))
		}
	}
	return c.quote(v.at) + " has a factor that is not finite"
}

func first(rows, _ int) int { return rows }
