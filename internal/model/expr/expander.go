package expr

import (
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// An Expander applies the language's operators and functions to values that depend on variables. Its methods
// abandon the run's step at a mistake.
type Expander struct {
	run  *pass.Run
	calc *constant.Calculator
	// indexes are those of the last few forms of many terms that were subscripted.
	indexes []*rowIndex
	// pools are indexed by whose terms they hold. The budget must have room for termBytes, which no value counts.
	pools     [ofBoth + 1]Pool
	termBytes float64
	// slips counts all roundings so far, and deepest is the most that one number has had in a form that was read.
	slips, deepest int
}

// NewExpander returns an expander that leaves the arithmetic of its matrices to a calculator.
func NewExpander(run *pass.Run, calc *constant.Calculator) *Expander {
	return &Expander{run: run, calc: calc}
}

// Negate changes a form's sign.
func (x *Expander) Negate(at syntax.Span, v value.Value) value.Value { return x.rescaled(at, v, -1, 1) }

func (x *Expander) rescaled(at syntax.Span, v value.Value, times, over float64) value.Value {
	return v.Holding(x.scaled(at, v.Form.(*Form), times, over))
}

// Call applies a function.
func (x *Expander) Call(a value.Arguments) value.Value {
	if v, isLinear := x.callLinear(a); isLinear {
		return v
	}
	return x.callTerm(a)
}

// Binary applies a link's operator. The span is that of the whole operation.
func (x *Expander) Binary(link syntax.Link, at syntax.Span, left, right value.Value) value.Value {
	for _, v := range []*value.Value{&left, &right} {
		x.calc.Expect(v.Kind == value.Varying || v.IsNumeric() && v.Count() > 0, "a number, a vector or a matrix", *v)
	}
	number := func(v value.Value) float64 { return x.calc.Number(x.calc.Finite(v)) }
	switch op := constant.Operation(link.Operator); {
	case op == formula.Add || op == formula.Sub:
		return x.plus(op, at, left, right)
	case link.Operator == "*" && left.Kind != value.Number && right.Kind != value.Number:
		return x.times(link.Span, at, left, right)
	case op == formula.Mul && right.IsScalar():
		return x.rescaled(at, left, number(right), 1)
	case op == formula.Mul && left.IsScalar():
		return x.rescaled(at, right, number(left), 1)
	case op == formula.Div && right.IsScalar():
		if number(right) == 0 {
			x.run.Fail(right.At, "%s divides by 0", x.run.Quote(at))
		}
		return x.rescaled(at, left, 1, number(right))
	case op == formula.Mul:
		return x.timesEach(at, left, right)
	case op == formula.Div && right.Kind != value.Varying && (link.Operator == "./" || left.Count() == 1):
		return x.overEach(at, left, right)
	case op == formula.Div && right.Kind != value.Varying:
		x.calc.FailDivision(link.Span, right)
	case op == formula.Pow && right.Kind == value.Number && right.Number == 1:
		return left
	case op == formula.Pow && right.Kind == value.Number && right.Number == 2:
		return x.entryProduct(at, left, left)
	}
	x.failOperator(constant.Operation(link.Operator), at, left, right)
	return value.Value{}
}

func (x *Expander) plus(op formula.Op, at syntax.Span, left, right value.Value) value.Value {
	shape := x.commonShape(left, right)
	second := x.asForm(at, right, shape.Count())
	if op == formula.Sub {
		second = x.scaled(at, second, -1, 1)
	}
	return shape.Holding(x.add(at, x.asForm(at, left, shape.Count()), second))
}

// timesEach multiplies entry by entry.
func (x *Expander) timesEach(at syntax.Span, left, right value.Value) value.Value {
	if left.Kind == value.Varying && right.Kind == value.Varying {
		return x.entryProduct(at, left, right)
	}
	shape := x.commonShape(left, right)
	if left.Kind == value.Varying {
		left, right = right, left
	}
	f := right.Form.(*Form)
	_, cols := left.Dims()
	switch shape.Pliant = shape.Pliant || shape.IsFlat() && left.IsRow() != right.IsRow(); {
	case left.IsScalar():
		return shape.Holding(x.scaled(at, f, x.calc.Number(x.calc.Finite(left)), 1))
	case f.size == 1 && cols == 1:
		return shape.Holding(x.leftMultiply(at, x.calc.AsMatrix(left), f))
	case f.size == 1 && left.IsFlat():
		return shape.Holding(x.leftMultiply(at, value.Flipped(x.calc.Finite(left)), f))
	}
	return shape.Holding(x.weigh(at, left, x.asForm(at, right, shape.Count())))
}
