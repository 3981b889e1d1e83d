package expr

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

var entrywiseKinds = map[string]Kind{"abs": Abs, "softplus": Softplus, "exp": Exp, "sqrt": Root, "log": Log}

// callTerm applies a function that is not linear.
func (x *Expander) callTerm(a value.Arguments) value.Value {
	v := a.Values[0]
	f, varies := v.Form.(*Form)
	switch kind, isEntrywise := entrywiseKinds[a.Name]; {
	case a.Name == "max":
		return x.maximum(a.At, a.Values)
	case a.Name == "min":
		return x.minimum(a.At, a.Values)
	case a.Name == "if":
		x.run.Fail(v.At, "the test of `if` must be a constant; for the larger or the smaller of two expressions, write max or min")
	case !varies:
		x.failUnsupported(a.At, "only its first argument may depend on variables")
	case isEntrywise:
		return v.Holding(x.applied(kind, a.At, f, f.size))
	}
	switch a.Name {
	case "huber":
		return x.huber(a)
	case "rownorms":
		return asVector(x.norms(a.At, f, v.Rows()), v.RowNames)
	case "norm":
		f = x.norm(a, f)
	case "sqnorm":
		f = x.innerProduct(a.At, f, f)
	case "sum_largest":
		k := x.calc.Number(a.Values[1])
		x.calc.Require(k > 0 && k <= float64(f.size), "sum_largest needs a k above 0 and at most the number of entries, "+formula.Format(float64(f.size)), a.Values[1])
		f = x.largest(a.At, f, k)
	case "logsumexp":
		f = x.applied(LogSumExp, a.At, f, 1)
	case "entropy":
		f = x.scaled(a.At, x.applied(Entropic, a.At, f, 1), -1, 1)
	case "kl":
		f = x.applied(Entropic, a.At, f, 1, x.prior(v, a.Values[1])...)
	case "std":
		x.failUnsupported(a.At, "write norm(e - mean(e)) / sqrt(len(e) - 1)")
	case "sort":
		x.failNotConvex(a.At, "sum_largest(e, k) adds up the k largest entries")
	case "round", "floor", "mod", "sign", "argmax", "argmin", "find", "nnz":
		x.failNotConvex(a.At, "variables cannot be counted or held to whole numbers")
	default:
		x.failNotConvex(a.At, a.Name+" takes constants only")
	}
	return value.OfForm(f)
}

func (x *Expander) failUnsupported(at syntax.Span, hint string) {
	x.run.Fail(at, "%s is unsupported; %s", x.run.Quote(at), hint)
}

func (x *Expander) failNotConvex(at syntax.Span, hint string) {
	x.run.Fail(at, "%s is not convex, nor concave; %s", x.run.Quote(at), hint)
}

// failOperator refuses an operation on variables that is neither linear nor a square.
func (x *Expander) failOperator(op formula.Op, at syntax.Span, left, right value.Value) {
	switch {
	case op == formula.Pow && right.Kind != value.Varying:
		x.failUnsupported(at, "the only power of a variable is the square, as in e .^ 2 or sqnorm(e)")
	case op == formula.Pow && left.Kind != value.Varying:
		x.failUnsupported(at, "an exponential may stand only in softplus(e) or logsumexp(e)")
	case op == formula.Div:
		x.failUnsupported(at, "nothing may be divided by a variable; in a constraint, multiply both sides by a positive divisor")
	case op == formula.Pow:
		x.failNotConvex(at, "the only power of a variable is the square")
	}
	x.failNotConvex(at, "a comparison of variables belongs after `subject to`")
}

// applied returns count stand-ins for a function of one argument.
func (x *Expander) applied(kind Kind, at syntax.Span, f *Form, count int, numbers ...float64) *Form {
	return x.standIn(Term{Kind: kind, At: at, Args: []*Form{f}, Count: count, Numbers: numbers})
}

func (x *Expander) maximum(at syntax.Span, operands []value.Value) value.Value {
	if len(operands) == 1 {
		return value.OfForm(x.largest(at, operands[0].Form.(*Form), 1))
	}
	shape := x.commonShape(operands...)
	t := Term{Kind: Max, At: at, Count: shape.Count()}
	for _, v := range operands {
		t.Args = append(t.Args, x.asForm(at, v, t.Count))
	}
	return shape.Holding(x.standIn(t))
}

func (x *Expander) minimum(at syntax.Span, operands []value.Value) value.Value {
	x.expectOperands(operands)
	negated := make([]value.Value, len(operands))
	for k, v := range operands {
		if v.Kind == value.Varying {
			negated[k] = x.Negate(at, v)
		} else {
			negated[k] = x.calc.Scaled(at, x.calc.Finite(v), -1).Placed(v.At)
		}
	}
	return x.Negate(at, x.maximum(at, negated))
}

func (x *Expander) largest(at syntax.Span, f *Form, k float64) *Form {
	if k == float64(f.size) {
		return x.sumEntries(at, f)
	}
	return x.applied(Largest, at, f, 1, k)
}

func (x *Expander) norms(at syntax.Span, f *Form, count int) *Form {
	if count == f.size {
		return x.applied(Abs, at, f, count)
	}
	return x.applied(Norm, at, f, count)
}

func (x *Expander) norm(a value.Arguments, f *Form) *Form {
	order := 2.0
	if a.Has(1) {
		order = x.calc.Number(a.Values[1])
		x.calc.Require(order == 1 || order == 2 || math.IsInf(order, 1), "a norm's p must be 1, 2 or inf", a.Values[1])
	}
	switch {
	case order == 1 || f.size == 1:
		return x.sumEntries(a.At, x.applied(Abs, a.At, f, f.size))
	case order == 2:
		return x.norms(a.At, f, 1)
	}
	return x.applied(LargestAbs, a.At, f, 1)
}

func (x *Expander) huber(a value.Arguments) value.Value {
	x.calc.ExpectNumeric(a.Values[1])
	shape := x.commonShape(a.Values...)
	size := shape.Count()
	deltas := x.positive(a.Values[1], size, "huber's delta must be positive")
	return shape.Holding(x.applied(Huber, a.At, x.asForm(a.At, a.Values[0], size), size, deltas...))
}

func (x *Expander) prior(v, p value.Value) []float64 {
	if x.calc.ExpectNumeric(p); !p.IsScalar() && p.Count() != v.Count() {
		x.calc.FailSizes(v, p)
	}
	return x.positive(p, v.Count(), "kl needs a second argument with positive entries")
}

// positive returns size entries of a constant that must keep a rule.
func (x *Expander) positive(v value.Value, size int, rule string) []float64 {
	entries := x.asForm(v.At, v, size).offset
	if k := slices.IndexFunc(entries, func(entry float64) bool { return entry <= 0 }); k >= 0 {
		x.calc.Require(!v.IsScalar(), rule, v)
		x.run.Fail(v.At, "%s, but entry %d of %s is %s", rule, k+1, x.run.Quote(v.At), formula.Format(entries[k]))
	}
	return entries
}
