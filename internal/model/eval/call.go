package eval

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// callee returns what the resolver made of a call, and gives up on one that it has refused.
func (ev *Evaluator) callee(call *syntax.Call) resolve.Call {
	found, ok := ev.names.Call(call)
	if !ok {
		pass.Abandon()
	}
	return found
}

// Arguments gives the arguments of a call, which are in the order of its params, their values.
func (ev *Evaluator) Arguments(call *syntax.Call, given []syntax.Expr) value.Arguments {
	a := value.Arguments{Name: call.Function.Text, At: call.Span, Given: given, Values: make([]value.Value, len(given))}
	ev.run.Each(len(given), func(k int) {
		if a.Has(k) {
			a.Values[k] = ev.Eval(given[k])
		}
	})
	return a
}

func (ev *Evaluator) call(call *syntax.Call) value.Value {
	callee := ev.callee(call)
	given := callee.Arguments
	if callee.Dual != "" {
		return ev.lookup(callee.Dual)
	}
	if callee.Body != nil {
		return ev.callDefined(call, callee)
	}
	switch call.Function.Text {
	case "if":
		return ev.choose(call.Span, given)
	case "sum":
		if terms, ok := given[0].(*syntax.Comprehension); ok && ev.varies(terms) {
			return ev.sumTerms(call.Span, terms)
		}
	}
	return ev.apply(ev.Arguments(call, given))
}

func (ev *Evaluator) callDefined(call *syntax.Call, callee resolve.Call) value.Value {
	body := ev.bodyFrame(call)
	for k, v := range ev.Arguments(call, callee.Arguments).Values {
		body = body.with(callee.Params[k].Name, v)
	}
	defer ev.restore(ev.enter(body))
	return ev.Eval(callee.Body)
}

func (ev *Evaluator) apply(a value.Arguments) value.Value {
	for k := range a.Values {
		if a.Values[k].Kind == value.Varying {
			return ev.expander.Call(a)
		}
	}
	return ev.calc.Call(a)
}

// choose evaluates only the branch that a number picks, and both for a test of many entries.
func (ev *Evaluator) choose(at syntax.Span, given []syntax.Expr) value.Value {
	test := ev.Eval(given[0])
	if test.Kind == value.Number {
		switch {
		case math.IsNaN(test.Number):
			return test
		case test.Number != 0:
			return ev.Eval(given[1])
		}
		return ev.Eval(given[2])
	}
	var yes, no value.Value
	ev.run.All(func() { yes = ev.Eval(given[1]) }, func() { no = ev.Eval(given[2]) })
	if yes.Kind == value.Varying || no.Kind == value.Varying {
		return ev.expander.Choose(at, test, yes, no)
	}
	return ev.calc.Entrywise(formula.If, at, test, yes, no)
}

// sumTerms adds up a comprehension whose entries need not be linear, and so form no vector.
func (ev *Evaluator) sumTerms(at syntax.Span, e *syntax.Comprehension) value.Value {
	var over []value.Sequence
	if !ev.names.IsList(e) {
		over = ev.loopRanges(e)
	}
	return ev.expander.Sum(at, func(add func(value.Value)) {
		ev.iterate(e.Loops, over, func() { add(ev.Eval(e.Body)) })
	})
}

// squaredNorm expands norm(v)^2, although norm(v) alone is no term. It reports false for any other chain.
func (ev *Evaluator) squaredNorm(e *syntax.Chain) (value.Value, bool) {
	call, isCall := e.First.(*syntax.Call)
	if !isCall || call.Function.Text != "norm" || constant.Operation(e.Links[0].Operator) != formula.Pow || !ev.varies(call) {
		return value.Value{}, false
	}
	callee, ok := ev.names.Call(call)
	if !ok || callee.Body != nil {
		return value.Value{}, false
	}
	isTwo := func(e syntax.Expr) bool { v := ev.Eval(e); return v.Kind == value.Number && v.Number == 2 }
	given := callee.Arguments
	if !isTwo(e.Links[0].Operand) || given[1] != nil && !isTwo(given[1]) {
		return value.Value{}, false
	}
	return ev.apply(value.Arguments{Name: "sqnorm", At: e.Span, Given: given[:1], Values: []value.Value{ev.Eval(given[0])}}), true
}
