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
}

// NewExpander returns an expander that leaves the arithmetic of its matrices to a calculator.
func NewExpander(run *pass.Run, calc *constant.Calculator) *Expander { return &Expander{run, calc} }

// failTerm refuses a term that does not expand to what an objective may hold.
func (x *Expander) failTerm(at syntax.Span, hint string) {
	if hint == "" {
		hint = "it may hold bilinear and linear terms, sqnorm, entropy and kl"
	}
	x.run.Fail(at, "the objective cannot hold %s; %s", x.run.Quote(at), hint)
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

// commonSize returns the size of two lines, either of which may be a single entry.
func (x *Expander) commonSize(a, b value.Value) int {
	for _, v := range []value.Value{a, b} {
		if v.Kind != value.Varying && !v.IsLine() || a.Count() != b.Count() && a.Count() != 1 && b.Count() != 1 {
			x.calc.FailSizes(a, b)
		}
	}
	return max(a.Count(), b.Count())
}

// shaped returns a form as a column or as a row.
func shaped(f *Form, isRow bool) value.Value {
	v := value.OfForm(f)
	v.Transposed = isRow
	return v
}

// Negate changes a form's sign.
func (x *Expander) Negate(at syntax.Span, v value.Value) value.Value { return x.rescaled(at, v, -1, 1) }

func (x *Expander) rescaled(at syntax.Span, v value.Value, times, over float64) value.Value {
	return shaped(x.scaled(at, v.Form.(*Form), times, over), v.Transposed)
}

// Call applies a function.
func (x *Expander) Call(a value.Arguments) value.Value {
	f, _ := a.Values[0].Form.(*Form)
	switch a.Name {
	case "rows", "cols", "len":
		return x.calc.Call(a)
	case "vcat":
		return x.Stack(a.At, a.Values)
	case "sum":
		return value.OfForm(x.sumEntries(a.At, f))
	case "mean":
		return value.OfForm(x.scaled(a.At, x.sumEntries(a.At, f), 1, float64(f.size)))
	case "sqnorm":
		return value.OfForm(x.innerProduct(a.At, f, f))
	case "entropy":
		return value.OfForm(x.entropic(a, -1, nil))
	case "kl":
		return value.OfForm(x.kl(a))
	}
	x.failTerm(a.At, functionHint(a.Name))
	return value.Value{}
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
	case op == formula.Mul && right.IsScalar():
		return x.rescaled(at, left, number(right), 1)
	case op == formula.Mul && left.IsScalar():
		return x.rescaled(at, right, number(left), 1)
	case op == formula.Div && right.IsScalar():
		if number(right) == 0 {
			x.run.Fail(right.At, "%s divides by 0", x.run.Quote(at))
		}
		return x.rescaled(at, left, 1, number(right))
	case link.Operator == "*", op == formula.Mul && left.Count() == 1 && right.Count() == 1:
		return x.times(link.Span, at, left, right)
	case op == formula.Mul && left.Kind != value.Varying:
		return x.weighed(at, left, right)
	case op == formula.Mul && right.Kind != value.Varying:
		return x.weighed(at, right, left)
	case op == formula.Mul:
		return x.entryProduct(at, left, right)
	case link.Operator == "./" && right.Kind != value.Varying:
		return x.weighed(at, x.calc.Entrywise(formula.Div, right.At, value.OfNumber(1), right).Placed(right.At), left)
	case op == formula.Pow && right.Kind == value.Number && right.Number == 1:
		return left
	case op == formula.Pow && right.Kind == value.Number && right.Number == 2:
		return x.entryProduct(at, left, left)
	case op == formula.Pow:
		x.failTerm(at, "write sqnorm(x) for a sum of squares")
	}
	x.failTerm(at, "")
	return value.Value{}
}

func (x *Expander) plus(op formula.Op, at syntax.Span, left, right value.Value) value.Value {
	size := x.commonSize(left, right)
	for _, v := range []value.Form{left.Form, right.Form} {
		if f, varies := v.(*Form); varies && f.size < size && !f.isAffine() {
			x.calc.FailSizes(left, right)
		}
	}
	second := x.asForm(at, right, size)
	if op == formula.Sub {
		second = x.scaled(at, second, -1, 1)
	}
	return shaped(x.add(at, x.asForm(at, left, size), second), left.IsRow() && left.Count() == size || right.IsRow() && right.Count() == size)
}

func (x *Expander) weighed(at syntax.Span, weights, v value.Value) value.Value {
	return shaped(x.weigh(at, weights, x.asForm(at, v, x.commonSize(weights, v))), v.IsRow())
}

// entryProduct multiplies two forms, entry by entry.
func (x *Expander) entryProduct(at syntax.Span, u, v value.Value) value.Value {
	size := x.commonSize(u, v)
	if size == 1 {
		return value.OfForm(x.innerProduct(at, u.Form.(*Form), v.Form.(*Form)))
	}
	x.expectAffine(at, u.Form.(*Form))
	x.expectAffine(at, v.Form.(*Form))
	return value.OfForm((&Form{size: size, products: list[product]{}.plus(product{x.asForm(at, u, size), x.asForm(at, v, size), at})}).measured())
}

// times is the matrix product.
func (x *Expander) times(operator, at syntax.Span, left, right value.Value) value.Value {
	u, leftVaries := left.Form.(*Form)
	v, rightVaries := right.Form.(*Form)
	rows, inner := left.Dims()
	switch height := right.Rows(); {
	case leftVaries && rightVaries:
		if rows == 1 && inner == height && (!right.IsRow() || v.size == 1) {
			return value.OfForm(x.innerProduct(at, u, v))
		} else if u.size == 1 || v.size == 1 {
			x.failTerm(at, "multiply the vector by a row first, as in (b' * x) * y[1]")
		}
	case rightVaries && inner == height && height == v.size:
		return value.OfForm(x.leftMultiply(at, x.calc.AsMatrix(left), v))
	case rightVaries && left.Transposed && inner == 1 && rows == height: // b' * x, where b is a table of one row
		return value.OfForm(x.leftMultiply(at, value.Flipped(x.calc.Finite(left)), v))
	case rightVaries && v.size == 1 && left.IsLine():
		return x.weighed(at, left, right)
	case leftVaries && rows == 1 && inner == height:
		return shaped(x.leftMultiply(at, value.Flipped(x.calc.Finite(x.calc.AsMatrix(right))), u), true)
	case leftVaries && rows == 1 && right.IsLine() && !right.IsRow() && right.Count() == inner:
		return value.OfForm(x.leftMultiply(at, x.calc.AsMatrix(right), u))
	case leftVaries && u.size == 1 && right.IsLine():
		return value.OfForm(x.leftMultiply(at, x.calc.AsMatrix(x.calc.AsVector(right)), u))
	}
	x.calc.FailProduct(operator, left, right)
	return value.Value{}
}
