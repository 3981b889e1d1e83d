package constant

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Unary applies a prefix operator.
func (c *Calculator) Unary(operator syntax.Operator, at syntax.Span, operand value.Value) value.Value {
	switch {
	case operator == "not":
		return c.Entrywise(formula.Not, at, operand)
	case operator == "+":
		c.ExpectNumeric(operand)
		return operand
	case operand.Kind == value.Matrix && !operand.IsSmall():
		return c.Scaled(at, operand, -1)
	}
	return c.Entrywise(formula.Neg, at, operand)
}

// Operation returns what an operator does to numbers. It knows all but "..".
func Operation(operator syntax.Operator) formula.Op {
	switch operator {
	case "+":
		return formula.Add
	case "-":
		return formula.Sub
	case "*", ".*":
		return formula.Mul
	case "/", "./":
		return formula.Div
	case "^", ".^":
		return formula.Pow
	case "<":
		return formula.Less
	case "<=":
		return formula.LessEqual
	case ">":
		return formula.Greater
	case ">=":
		return formula.GreaterEqual
	case "==":
		return formula.Equal
	case "!=":
		return formula.NotEqual
	case "and":
		return formula.And
	}
	return formula.Or
}

// Binary applies a link's operator. The span is that of the whole operation.
func (c *Calculator) Binary(link syntax.Link, at syntax.Span, left, right value.Value) value.Value {
	op := Operation(link.Operator)
	switch {
	case link.Operator == "..":
		return c.span(at, left, right)
	case left.Kind == value.Number && right.Kind == value.Number:
		return value.OfNumber(formula.Scalar(op, left.Number, right.Number, 0))
	case left.Kind == value.Text && right.Kind == value.Text && (op == formula.Equal || op == formula.NotEqual):
		if (left.Text == right.Text) == (op == formula.Equal) {
			return value.OfNumber(1)
		}
		return value.OfNumber(0)
	}
	c.run.All(func() { c.ExpectNumeric(left) }, func() { c.ExpectNumeric(right) })
	switch {
	case link.Operator == "*" && left.Kind != value.Number && right.Kind != value.Number:
		c.CheckOrder(left, right, false, true)
		return c.product(link.Span, at, left, right)
	case op == formula.Mul && right.IsScalar():
		return c.Scaled(at, left, c.Number(right))
	case op == formula.Mul && left.IsScalar():
		return c.Scaled(at, right, c.Number(left))
	case op == formula.Div && right.IsScalar():
		return c.Divided(at, left, c.Number(right))
	case link.Operator == "/" && !left.IsScalar():
		c.FailDivision(link.Span, right)
	case link.Operator == "^" && !left.IsScalar() && (!left.IsLine() || !right.IsScalar()):
		c.run.Fail(link.Span, "`^` cannot raise %s to %s; for the power of each entry, write `.^`", left.String(), right.String())
	}
	return c.Entrywise(op, at, left, right)
}

// FailDivision refuses a divisor of several entries.
func (c *Calculator) FailDivision(operator syntax.Span, divisor value.Value) {
	c.run.Fail(operator, "`/` divides by a number, not by %s; to divide entry by entry, write `./`", divisor.String())
}

// Scaled returns v times a number: for a matrix, a view.
func (c *Calculator) Scaled(at syntax.Span, v value.Value, factor float64) value.Value {
	if v.Kind != value.Matrix || !value.IsFinite(factor*matrix.Unview(v.Matrix).Scale) {
		return c.Entrywise(formula.Mul, at, v, value.OfNumber(factor))
	}
	if v.Matrix = matrix.Scale(v.Matrix, factor); v.Peak != 0 {
		v = v.Bounded(v.Peak * math.Abs(factor))
	}
	return v
}

// Divided returns v over a number. A view multiplies by the inverse, which may round otherwise, so it is kept for
// the matrices whose copy would matter.
func (c *Calculator) Divided(at syntax.Span, v value.Value, divisor float64) value.Value {
	if v.Kind == value.Matrix && !v.IsSmall() && value.IsFinite(1/divisor) {
		return c.Scaled(at, v, 1/divisor)
	}
	return c.Entrywise(formula.Div, at, v, value.OfNumber(divisor))
}

// Between returns from..to, which is empty if to is the smaller.
func (c *Calculator) Between(at syntax.Span, from, to value.Value) value.Sequence {
	c.run.Each(2, func(k int) {
		end := [...]value.Value{from, to}[k]
		number := c.Number(end)
		c.Require(value.IsFinite(number) && number == math.Floor(number), "a range's ends must be whole numbers", end)
	})
	return value.Sequence{First: c.Number(from), Count: c.Dimension(at, max(0, c.Number(to)-c.Number(from)+1))}
}

func (c *Calculator) span(at syntax.Span, from, to value.Value) value.Value {
	numbers := c.Between(at, from, to)
	entries := c.run.NewVector(at, numbers.Count)
	c.run.Spread(len(entries), 1, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			entries[k] = numbers.At(k)
		}
	})
	return value.OfVector(entries)
}

// Transpose applies a prime to a constant.
func (c *Calculator) Transpose(v value.Value) value.Value {
	switch {
	case v.Kind == value.Number:
		return v
	case v.IsRow() && !v.IsFormula():
		return c.AsVector(v)
	}
	return value.Flipped(c.AsMatrix(v))
}
