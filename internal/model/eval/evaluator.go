// Package eval walks an expression's tree to its value. It binds names, runs loops and turns comprehensions into
// formulas, and leaves the arithmetic to a constant.Calculator and to an Expander.
package eval

import (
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
	varying  Scope          // the players' variables and the named expressions of them, or likewise nil
	home     *syntax.Source // the model's
	locals   *local
	// interpreted holds the comprehensions that did not translate. Trying again would double the work at each level of nesting.
	interpreted map[*syntax.Comprehension]bool
	// prepared holds the named expressions that were evaluated, well or not.
	prepared map[*syntax.Statement]bool
	memory   memory
}

// New returns an evaluator of constants. It reads the scope as that stands at each evaluation.
func New(run *pass.Run, names *resolve.Resolution, scope Scope, calc *constant.Calculator) *Evaluator {
	ev := &Evaluator{run: run, names: names, scope: scope, calc: calc, home: run.Source, interpreted: map[*syntax.Comprehension]bool{},
		prepared: map[*syntax.Statement]bool{}}
	run.Where = ev.progress
	return ev
}

// Expanding runs a step in which expressions may hold variables.
func (ev *Evaluator) Expanding(variables Scope, expander Expander, step func()) {
	defer func() { ev.varying, ev.expander, ev.memory = nil, nil, memory{} }()
	ev.varying, ev.expander = variables, expander
	step()
}

// Prepare gives their values to the expressions of variables that a let has named, and that e needs. They wait until
// then, since one that only reports use need not be convex.
func (ev *Evaluator) Prepare(e syntax.Expr) {
	scope := ev.scope
	if ev.varying != nil {
		scope = ev.varying
	}
	for _, s := range ev.names.ExpressionsIn(e) {
		if !ev.prepared[s] {
			ev.prepared[s] = true
			ev.run.Try(func() { scope[s.Name.Text] = ev.Eval(s.Value) })
		}
	}
}

// EvalFrom is Eval for an expression from outside the model, whose paths start in the working directory.
func (ev *Evaluator) EvalFrom(source *syntax.Source, e syntax.Expr) value.Value {
	defer ev.restore(ev.enter(frame{source: source}))
	return ev.Eval(e)
}

// Eval returns an expression's value, and gives the budget back what only its parts needed.
func (ev *Evaluator) Eval(e syntax.Expr) value.Value {
	if ev.expander != nil && ev.locals != nil && ev.locals != ev.memory.filling {
		if m, on := ev.invariant(e); m != nil {
			return ev.recall(e, m, on)
		}
	}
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
