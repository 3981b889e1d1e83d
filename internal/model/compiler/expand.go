package compiler

import (
	"math/bits"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// failTerm refuses a term that does not expand to what an objective may hold.
func (c *compiler) failTerm(at syntax.Span, hint string) {
	if hint == "" {
		hint = "it may hold bilinear and linear terms, sqnorm, entropy and kl"
	}
	c.fail(at, "the objective cannot hold %s; %s", c.quote(at), hint)
}

func functionHint(function string) string {
	switch function {
	case "norm":
		return "write sqnorm(x) for a squared norm; norm(v) is the largest y' * v over y in a ball"
	case "max", "min":
		return "max(v) is the largest y' * v over y in a simplex, so give that part to the other player"
	case "abs":
		return "the sum of abs(v) is the largest y' * v over y between -1 and 1, so give that part to the other player"
	case "log":
		return "write entropy(x) or kl(x, p) for the sum of x log x"
	}
	return ""
}

// expand applies an operator where one operand at least depends on the players' variables.
func (c *compiler) expand(link syntax.Link, at syntax.Span, left, right value) value {
	for _, v := range []value{left, right} {
		c.expect(v.Kind == varying || v.isNumeric() && v.count() > 0, "a number, a vector or a matrix", v)
	}
	switch op := operation(link.Operator); {
	case op == formula.Add || op == formula.Sub:
		return c.expandSum(op, at, left, right)
	case op == formula.Mul && right.isScalar():
		return c.scaled(at, left, c.number(c.finite(right)))
	case op == formula.Mul && left.isScalar():
		return c.scaled(at, right, c.number(c.finite(left)))
	case op == formula.Div && right.isScalar():
		if c.number(c.finite(right)) == 0 {
			c.fail(right.at, "%s divides by 0", c.quote(at))
		}
		return c.divided(at, left, c.number(right))
	case link.Operator == "*", op == formula.Mul && left.count() == 1 && right.count() == 1:
		return c.expandProduct(link.Span, at, left, right)
	case op == formula.Mul && left.Kind != varying:
		return c.weigh(at, left, right)
	case op == formula.Mul && right.Kind != varying:
		return c.weigh(at, right, left)
	case op == formula.Mul:
		return c.entryProduct(at, left, right)
	case link.Operator == "./" && right.Kind != varying:
		return c.weigh(at, c.entrywise(formula.Div, right.at, numberValue(1), right).placed(right.at), left)
	case op == formula.Pow && right.Kind == Number && right.Number == 1:
		return left
	case op == formula.Pow && right.Kind == Number && right.Number == 2:
		return c.entryProduct(at, left, left)
	case op == formula.Pow:
		c.failTerm(at, "write sqnorm(x) for a sum of squares")
	}
	c.failTerm(at, "")
	return value{}
}

// commonSize returns the size of two lines, either of which may be a single entry.
func (c *compiler) commonSize(a, b value) int {
	for _, v := range []value{a, b} {
		if v.Kind != varying && !v.isLine() || a.count() != b.count() && a.count() != 1 && b.count() != 1 {
			c.failSizes(a, b)
		}
	}
	return max(a.count(), b.count())
}

func (c *compiler) expandSum(op formula.Op, at syntax.Span, left, right value) value {
	size := c.commonSize(left, right)
	if size > 1 && (left.count() == 1 && left.Kind == varying && !left.form.isAffine() || right.count() == 1 && right.Kind == varying && !right.form.isAffine()) {
		c.failSizes(left, right)
	}
	second := c.asForm(at, right, size).value()
	if op == formula.Sub {
		second = c.scaled(at, second, -1)
	}
	sum := c.addForms(at, c.asForm(at, left, size), second.form).value()
	sum.transposed = left.isRow() && left.count() == size || right.isRow() && right.count() == size
	return sum
}

// weigh multiplies a form by a constant vector, entry by entry.
func (c *compiler) weigh(at syntax.Span, weights, v value) value {
	linear := *c.asForm(at, v, c.commonSize(weights, v))
	products := slices.Clone(linear.products)
	linear.products = nil
	for k, term := range products {
		products[k].left = c.weigh(at, weights, term.left)
	}
	weighed := *c.leftMultiply(at, c.diagonal(at, c.finite(weights)), linear.value()).form
	weighed.products = products
	result := weighed.value()
	result.transposed = v.isRow()
	return result
}

// entryProduct multiplies two forms, entry by entry.
func (c *compiler) entryProduct(at syntax.Span, u, v value) value {
	size := c.commonSize(u, v)
	if size == 1 {
		return c.innerProduct(at, u, v)
	}
	c.expectAffine(at, u)
	c.expectAffine(at, v)
	term := productTerm{c.asForm(at, u, size).value(), c.asForm(at, v, size).value(), at}
	return (&form{size: size, products: []productTerm{term}}).value()
}

func (c *compiler) expandProduct(operator, at syntax.Span, left, right value) value {
	rows, inner := left.dims()
	height, _ := right.dims()
	switch {
	case left.Kind == varying && right.Kind == varying:
		if rows == 1 && inner == height && (!right.isRow() || right.count() == 1) {
			return c.innerProduct(at, left, right)
		} else if left.count() == 1 || right.count() == 1 {
			c.failTerm(at, "multiply the vector by a row first, as in (b' * x) * y[1]")
		}
	case right.Kind == varying && inner == height && height == right.count():
		return c.leftMultiply(at, c.asMatrix(left), right)
	case right.Kind == varying && left.transposed && inner == 1 && rows == height: // b' * x, where b is a table of one row
		return c.leftMultiply(at, flipped(c.finite(left)), right)
	case right.Kind == varying && right.count() == 1 && left.isLine():
		return c.weigh(at, left, right)
	case left.Kind == varying && rows == 1 && inner == height:
		result := c.leftMultiply(at, flipped(c.finite(c.asMatrix(right))), left)
		result.transposed = true
		return result
	case left.Kind == varying && rows == 1 && right.isLine() && !right.isRow() && right.count() == inner:
		return c.leftMultiply(at, c.asMatrix(right), left)
	case left.Kind == varying && left.count() == 1 && right.isLine():
		return c.leftMultiply(at, c.asMatrix(c.asVector(right)), left)
	}
	c.failProduct(operator, left, right)
	return value{}
}

// innerProduct expands u'v, for forms of one size.
func (c *compiler) innerProduct(at syntax.Span, u, v value) value {
	c.expectAffine(at, u)
	c.expectAffine(at, v)
	a, b := u.form, v.form
	result := &form{size: 1}
	for _, s := range []seat{minimiser, maximiser} {
		if a.maps[s] != nil && b.maps[s] != nil {
			if a.maps[s.other()] == nil && b.maps[s.other()] == nil {
				return c.square(at, s, a, b)
			}
			result = c.addForms(at, result, c.square(at, s, &form{size: a.size, maps: a.maps}, &form{size: a.size, maps: b.maps}).form)
		}
	}
	for _, pair := range [][2]*form{{a, b}, {b, a}} {
		if ofY, ofX := pair[0].maps[maximiser], pair[1].maps[minimiser]; ofY != nil && ofX != nil {
			result.bilinear = c.addMaps(at, result.bilinear, c.bilinearMatrix(at, *ofY, *ofX, a.size), 0)
		}
		if pair[0].offset != nil {
			result = c.addForms(at, result, c.dotConstant(at, pair[0].offset, (&form{size: a.size, maps: pair[1].maps}).value()).form)
		}
	}
	if a.offset != nil && b.offset != nil {
		result = c.addForms(at, result, &form{size: 1, offset: []float64{kernel.Dot(a.offset, b.offset)}})
	}
	return result.value()
}

// bilinearMatrix returns the A of (ofY y)'(ofX x) = y'Ax.
func (c *compiler) bilinearMatrix(at syntax.Span, ofY, ofX value, size int) *value {
	if ofY.Kind == Matrix {
		ofY = flipped(ofY)
	}
	return new(c.explicit(at, *c.compose(at, ofY, ofX), size))
}

// varies reports whether an expression depends on the players' variables.
func (c *compiler) varies(e syntax.Expr) bool {
	return c.inObjective && mentionsAny(e, func(name string) bool { return c.names[name].Kind == varying })
}

// squaredNorm expands norm(v)^2, although norm(v) alone is no term. It reports false for any other chain.
func (c *compiler) squaredNorm(e *syntax.Chain) (value, bool) {
	call, isCall := e.First.(*syntax.Call)
	if !isCall || call.Function.Text != "norm" || operation(e.Links[0].Operator) != formula.Pow || !c.varies(call) {
		return value{}, false
	}
	isTwo := func(e syntax.Expr) bool { v := c.eval(e); return v.Kind == Number && v.Number == 2 }
	given := c.match(call, c.builtins["norm"].signature)
	if !isTwo(e.Links[0].Operand) || given[1] != nil && !isTwo(given[1]) {
		return value{}, false
	}
	return c.sqnorm(arguments{at: e.Span, values: []value{c.eval(given[0])}}), true
}

// sumTerms expands the sum of a comprehension, whose entries need not be linear, and so form no vector. It reports
// false for any other argument. Partial sums of equally many terms are added, so that no sum is copied for each term.
func (c *compiler) sumTerms(at syntax.Span, argument syntax.Expr) (value, bool) {
	e, ok := argument.(*syntax.Comprehension)
	if !ok || !c.varies(e) {
		return value{}, false
	}
	var partial []value
	addLast := func(term value) value {
		last := partial[len(partial)-1]
		partial = partial[:len(partial)-1]
		return c.binary(syntax.Link{Span: at, Operator: "+"}, at, last, term).placed(at)
	}
	mark, count := c.charged, uint(0)
	c.iterate(e.Loops, c.loopRanges(e), func() {
		term := c.sum(arguments{at: at, values: []value{c.eval(e.Body)}}).placed(e.Body.Extent())
		count++
		for range bits.TrailingZeros(count) {
			term = addLast(term)
		}
		partial = append(partial, term)
		kept := 0.0
		for k := range partial {
			kept += partial[k].footprint()
		}
		c.settle(mark, kept)
	})
	total := numberValue(0).placed(at)
	for len(partial) > 0 {
		total = addLast(total)
	}
	return total, true
}
