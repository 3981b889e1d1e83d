// Package eval walks an expression's tree to its value. It binds names, runs loops and turns comprehensions into
// formulas, and leaves the arithmetic to a constant.Calculator and to an Expander.
package eval

import (
	"maps"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// An Expander computes with values that depend on the players' variables. At least one operand of each method does.
type Expander interface {
	Negate(at syntax.Span, v value.Value) value.Value
	Binary(link syntax.Link, at syntax.Span, left, right value.Value) value.Value
	Call(a value.Arguments) value.Value
	Transpose(at syntax.Span, v value.Value) value.Value
	Select(at syntax.Span, v value.Value, entries value.Selection) value.Value
	SelectBlock(at syntax.Span, v value.Value, rows, cols value.Selection) value.Value
	// Choose is `if` with a constant test of several entries.
	Choose(at syntax.Span, test, yes, no value.Value) value.Value
	// Stack sets the parts' entries end to end, as a vector or, if width is not 0, as the rows of a matrix.
	Stack(at syntax.Span, parts []value.Value, width int) value.Value
	// Sum adds up all entries of the values that terms gives it, which may all be constants.
	Sum(at syntax.Span, terms func(add func(value.Value))) value.Value
}

// A Scope holds the values of a model's names. One that it lacks has a mistake that is already recorded.
type Scope map[string]value.Value

// An Evaluator gives expressions their values. Its methods abandon the run's step at a mistake.
type Evaluator struct {
	// Dir is where the relative paths in the model's own text start.
	Dir string

	run      *pass.Run
	names    *resolve.Resolution
	scope    Scope
	calc     *constant.Calculator
	expander Expander       // nil where no variable may stand
	home     *syntax.Source // the model's
	locals   *local
	// interpreted holds the comprehensions that did not translate. Trying again would double the work at each level of nesting.
	interpreted map[*syntax.Comprehension]bool
}

// New returns an evaluator of constants. It reads the scope as that stands at each evaluation.
func New(run *pass.Run, names *resolve.Resolution, scope Scope, calc *constant.Calculator) *Evaluator {
	ev := &Evaluator{run: run, names: names, scope: scope, calc: calc, home: run.Source, interpreted: map[*syntax.Comprehension]bool{}}
	run.Where = ev.progress
	return ev
}

// Expand is Eval for an expression of variables, which it adds to the scope for that long.
func (ev *Evaluator) Expand(e syntax.Expr, variables Scope, expander Expander) value.Value {
	constants := ev.scope
	defer func() { ev.scope, ev.expander = constants, nil }()
	ev.scope, ev.expander = maps.Clone(constants), expander
	maps.Copy(ev.scope, variables)
	return ev.Eval(e)
}

// EvalFrom is Eval for an expression from outside the model, whose paths start in the working directory.
func (ev *Evaluator) EvalFrom(source *syntax.Source, e syntax.Expr) value.Value {
	defer ev.restore(ev.enter(frame{source: source}))
	return ev.Eval(e)
}

// Eval returns an expression's value, and gives the budget back what only its parts needed.
func (ev *Evaluator) Eval(e syntax.Expr) value.Value {
	ev.run.Tick()
	mark := ev.run.Charged()
	var v value.Value
	switch e := e.(type) {
	case *syntax.Number:
		v = value.OfNumber(e.Value)
	case *syntax.String:
		if v = value.OfText(e.Value); ev.run.Source == ev.home {
			v.Dir = ev.Dir
		}
	case *syntax.Name:
		v = ev.lookup(e.Text)
	case *syntax.Call:
		v = ev.call(e)
	case *syntax.List:
		v = ev.list(e)
	case *syntax.Comprehension:
		v = ev.comprehension(e)
	case *syntax.Unary:
		v = ev.unary(e)
	case *syntax.Chain:
		v = ev.chain(e)
	case *syntax.Postfix:
		v = ev.postfix(e)
	}
	if ev.run.Charged() > mark {
		ev.run.Settle(mark, v.Footprint())
	}
	v.At = e.Extent()
	return v
}

// IsText reports whether an expression is plainly a text, without evaluating it.
func (ev *Evaluator) IsText(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.String:
		return true
	case *syntax.Name:
		if l := ev.locals.find(e.Text); l != nil {
			return l.value.Kind == value.Text
		}
		return ev.scope[e.Text].Kind == value.Text
	case *syntax.Call:
		return e.Function.Text == "if" && len(e.Arguments) == 3 && ev.IsText(e.Arguments[2].Value)
	}
	return false
}
