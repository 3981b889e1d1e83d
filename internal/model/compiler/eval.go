package compiler

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// eval returns an expression's value, and gives the budget back what only its parts needed.
func (c *compiler) eval(e syntax.Expr) value {
	c.tick()
	mark := c.charged
	var v value
	switch e := e.(type) {
	case *syntax.Number:
		v = numberValue(e.Value)
	case *syntax.String:
		v = value{Value: Value{Kind: Text, Text: e.Value}, dir: c.dir}
	case *syntax.Name:
		v = c.lookup(e)
	case *syntax.Call:
		v = c.call(e)
	case *syntax.List:
		v = c.list(e)
	case *syntax.Comprehension:
		v = c.comprehension(e)
	case *syntax.Unary:
		v = c.unary(e)
	case *syntax.Chain:
		v = c.chain(e)
	case *syntax.Postfix:
		v = c.postfix(e)
	}
	if c.charged > mark {
		c.settle(mark, v.footprint())
	}
	v.at = e.Extent()
	return v
}

func (c *compiler) unary(e *syntax.Unary) value {
	operand := c.eval(e.Operand)
	switch {
	case e.Operator == "not":
		return c.entrywise(formula.Not, e.Span, operand)
	case operand.Kind == varying && e.Operator == "+":
		return operand
	case e.Operator == "+":
		c.expectNumeric(operand)
		return operand
	case operand.Kind == varying || operand.Kind == Matrix && !isSmall(operand):
		return c.scaled(e.Span, operand, -1)
	}
	return c.entrywise(formula.Neg, e.Span, operand)
}

// chain folds operators from the left. After a mistake it still evaluates the other operands, for theirs.
func (c *compiler) chain(e *syntax.Chain) value {
	if square, done := c.squaredNorm(e); done {
		return square
	}
	mark, sound := c.charged, false
	var left value
	c.each(1+len(e.Links), func(k int) {
		if k == 0 {
			left, sound = c.eval(e.First), true
			return
		}
		link, wasSound := e.Links[k-1], sound
		sound = false
		right, needed := c.rightOperand(left, link, wasSound)
		if !wasSound {
			return
		}
		if at := (syntax.Span{Start: e.Start, End: link.OperandEnd}); needed {
			left = c.binary(link, at, left, right).placed(at)
		} else {
			left = numberValue(formula.Scalar(operation(link.Operator), c.number(left), 0, 0)).placed(at)
		}
		if sound = true; c.charged > mark {
			c.settle(mark, left.footprint())
		}
	})
	return left
}

// rightOperand evaluates a link's operand. One that fails is not needed if `and` or `or` is already decided.
func (c *compiler) rightOperand(left value, link syntax.Link, hasLeft bool) (right value, needed bool) {
	logical := link.Operator == "and" || link.Operator == "or"
	if logical && !c.varies(link.Operand) && (!hasLeft || left.isScalar() && (c.number(left) != 0) == (link.Operator == "or")) {
		_, needed = c.speculate(func() { right = c.eval(link.Operand) })
		return right, needed
	}
	return c.eval(link.Operand), true
}

// operation returns what an operator does to numbers. It knows all but "..".
func operation(operator syntax.Operator) formula.Op {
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

func (c *compiler) binary(link syntax.Link, at syntax.Span, left, right value) value {
	op := operation(link.Operator)
	switch {
	case link.Operator == "..":
		return c.span(at, left, right)
	case left.Kind == Number && right.Kind == Number:
		return numberValue(formula.Scalar(op, left.Number, right.Number, 0))
	case left.Kind == Text && right.Kind == Text && (op == formula.Equal || op == formula.NotEqual):
		if (left.Text == right.Text) == (op == formula.Equal) {
			return numberValue(1)
		}
		return numberValue(0)
	case left.Kind == varying || right.Kind == varying:
		return c.expand(link, at, left, right)
	}
	c.all(func() { c.expectNumeric(left) }, func() { c.expectNumeric(right) })
	switch {
	case link.Operator == "*" && left.Kind != Number && right.Kind != Number:
		return c.product(link.Span, at, left, right)
	case op == formula.Mul && right.isScalar():
		return c.scaled(at, left, c.number(right))
	case op == formula.Mul && left.isScalar():
		return c.scaled(at, right, c.number(left))
	case op == formula.Div && right.isScalar():
		return c.divided(at, left, c.number(right))
	case link.Operator == "/" && !left.isScalar():
		c.fail(link.Span, "`/` divides by a number, not by %s; to divide entry by entry, write `./`", right.String())
	case link.Operator == "^" && !left.isScalar() && (!left.isLine() || !right.isScalar()):
		c.fail(link.Span, "`^` cannot raise %s to %s; for the power of each entry, write `.^`", left.String(), right.String())
	}
	return c.entrywise(op, at, left, right)
}

// isSmall reports whether a copy of a matrix costs next to nothing.
func isSmall(v value) bool { return v.count() <= 1<<12 }

// scaled returns v times a number: for a matrix, a view.
func (c *compiler) scaled(at syntax.Span, v value, factor float64) value {
	switch {
	case v.Kind == varying:
		return c.mapForm(at, v, func(part value) value { return c.scaled(at, part, factor) })
	case v.Kind != Matrix || !isFinite(factor*matrix.Unview(v.Matrix).Scale):
		return c.entrywise(formula.Mul, at, v, numberValue(factor))
	}
	if v.Matrix = matrix.Scale(v.Matrix, factor); v.peak != 0 {
		v = v.bounded(v.peak * math.Abs(factor))
	}
	return v
}

// divided returns v over a number. A view multiplies by the inverse, which may round otherwise, so it is kept for
// the matrices whose copy would matter.
func (c *compiler) divided(at syntax.Span, v value, divisor float64) value {
	switch {
	case v.Kind == varying:
		return c.mapForm(at, v, func(part value) value { return c.divided(at, part, divisor) })
	case v.Kind == Matrix && !isSmall(v) && isFinite(1/divisor):
		return c.scaled(at, v, 1/divisor)
	}
	return c.entrywise(formula.Div, at, v, numberValue(divisor))
}

// between returns from..to, which is empty if to is the smaller.
func (c *compiler) between(at syntax.Span, from, to value) sequence {
	c.each(2, func(k int) {
		end := [...]value{from, to}[k]
		number := c.number(end)
		c.require(isFinite(number) && number == math.Floor(number), "a range's ends must be whole numbers", end)
	})
	return sequence{first: c.number(from), count: c.dimension(at, max(0, c.number(to)-c.number(from)+1))}
}

func (c *compiler) span(at syntax.Span, from, to value) value {
	numbers := c.between(at, from, to)
	entries := c.newVector(at, numbers.count)
	c.spread(len(entries), 1, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			entries[k] = numbers.at(k)
		}
	})
	return vectorValue(entries)
}

func (c *compiler) postfix(e *syntax.Postfix) value {
	v := c.eval(e.Operand)
	for _, suffix := range e.Suffixes {
		at := e.To(suffix.Span)
		if suffix.Indices == nil {
			v = c.transpose(v).placed(at)
		} else {
			v = c.subscript(at, v, suffix).placed(at)
		}
	}
	return v
}

func (c *compiler) transpose(v value) value {
	switch {
	case v.Kind == Number:
		return v
	case v.Kind == varying:
		v.transposed = !v.transposed
		return v
	case v.isRow() && !v.isFormula():
		return c.asVector(v)
	}
	return flipped(c.asMatrix(v))
}

// flipped returns a view of a matrix's transpose.
func flipped(v value) value {
	v.Matrix, v.transposed = matrix.Transpose(v.Matrix), !v.transposed
	v.rowNames, v.colNames = v.colNames, v.rowNames
	return v
}
