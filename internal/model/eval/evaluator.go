// Package eval walks an expression's tree to its value. It binds names, runs loops and turns comprehensions into
// formulas, and leaves the arithmetic to a constant.Calculator and to an Expander.
package eval

import (
	"maps"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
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
	Select(at syntax.Span, v value.Value, entries value.Selection) value.Value
	Stack(at syntax.Span, parts []value.Value) value.Value
	// Sum adds up all entries of the values that terms gives it, which may all be constants.
	Sum(at syntax.Span, terms func(add func(value.Value))) value.Value
}

// A Scope holds the values of a model's names. One that it lacks has a mistake that is already recorded.
type Scope map[string]value.Value

// An Evaluator gives expressions their values. Its methods abandon the run's step at a mistake.
type Evaluator struct {
	// Dir is where the relative paths in the run's source start.
	Dir string

	run      *pass.Run
	names    *resolve.Resolution
	scope    Scope
	calc     *constant.Calculator
	expander Expander // nil where no variable may stand
	locals   []local
	// interpreted holds the comprehensions that did not translate. Trying again would double the work at each level of nesting.
	interpreted map[*syntax.Comprehension]bool
}

// A local is a loop's name, with its present value.
type local struct {
	name  string
	value value.Value
}

// New returns an evaluator of constants. It reads the scope as that stands at each evaluation.
func New(run *pass.Run, names *resolve.Resolution, scope Scope, calc *constant.Calculator) *Evaluator {
	ev := &Evaluator{run: run, names: names, scope: scope, calc: calc, interpreted: map[*syntax.Comprehension]bool{}}
	run.Where = ev.loopValues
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

// Eval returns an expression's value, and gives the budget back what only its parts needed.
func (ev *Evaluator) Eval(e syntax.Expr) value.Value {
	ev.run.Tick()
	mark := ev.run.Charged()
	var v value.Value
	switch e := e.(type) {
	case *syntax.Number:
		v = value.OfNumber(e.Value)
	case *syntax.String:
		v = value.Value{Plain: value.Plain{Kind: value.Text, Text: e.Value}, Dir: ev.Dir}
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

func (ev *Evaluator) lookup(name string) value.Value {
	for k := len(ev.locals) - 1; k >= 0; k-- {
		if ev.locals[k].name == name {
			return ev.locals[k].value
		}
	}
	v, known := ev.scope[name]
	if !known {
		pass.Abandon()
	}
	return v
}

// varies reports whether an expression depends on the players' variables.
func (ev *Evaluator) varies(e syntax.Expr) bool {
	return ev.expander != nil && syntax.MentionsAny(e, func(name string) bool { return ev.scope[name].Kind == value.Varying })
}

// IsText reports whether an expression is plainly a text, without evaluating it.
func (ev *Evaluator) IsText(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.String:
		return true
	case *syntax.Name:
		return ev.scope[e.Text].Kind == value.Text
	case *syntax.Call:
		return e.Function.Text == "if" && len(e.Arguments) == 3 && ev.IsText(e.Arguments[2].Value)
	}
	return false
}

// loopValues says where in its comprehensions the evaluation is.
func (ev *Evaluator) loopValues() string {
	var parts []string
	for _, l := range ev.locals {
		parts = append(parts, l.name+" = "+formula.Format(l.value.Number))
	}
	if parts == nil {
		return ""
	}
	return "at " + strings.Join(parts, ", ") + ": "
}
