package resolve

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Value is the name under which a report finds the model's value, unless the model has its own use for it.
const Value = "value"

// HasValue reports whether Value has that meaning. A report of the same name takes it over for those after it.
func (r *Resolution) HasValue() bool { return !r.isConstant(Value) }

// DualName returns the name, which no model can declare, under which a report finds a constraint's prices.
func DualName(constraint string) string { return "dual(" + constraint + ")" }

var dualSignature = dualHelp.Signature

// constraints checks a subject to.
func (w *walker) constraints() {
	if template := w.model.template(); template != "" && template != Game {
		w.complain(keyword(w.statement), "%s takes no constraints, and of the templates only game does; write the model with min, max and objective", template)
		return
	}
	for _, c := range w.statement.Constraints {
		if c.Name != nil && w.model.constraints[c.Name.Text] != c {
			w.complain(c.Name.Span, "a constraint is already named `%s`, on line %d", c.Name.Text, w.model.line(w.model.constraints[c.Name.Text].Name.Span))
		}
		w.locals, w.inLoops = w.locals[:0], true
		for k, l := range c.Loops {
			w.checkLoopName(l.Name, c.Loops[:k])
			w.walk(l.Over)
			w.locals = append(w.locals, l.Name.Text)
			w.walk(l.Filter)
		}
		w.inLoops = false
		for _, side := range c.Sides {
			w.walk(side)
		}
	}
}

// isDual tells whether a call asks for a price, and is not one of a function that the model has so named.
func (w *walker) isDual(call *syntax.Call) bool {
	if call.Function.Text != dualSignature.Name {
		return false
	}
	s := w.model.declarations[dualSignature.Name]
	return s == nil || s.Params == nil && !s.Broken
}

func (w *walker) dual(call *syntax.Call) {
	if w.statement.Keyword != syntax.Report {
		w.complain(call.Function.Span, "a constraint's price is known only after the solve, so `dual` stands only in a report")
		return
	}
	arguments, mistake := dualSignature.Match(w.source, call)
	if mistake != nil {
		w.mistakes.Add(mistake)
		return
	}
	switch name, isName := arguments[0].(*syntax.Name); {
	case !isName:
		w.complain(arguments[0].Extent(), "expected a constraint's name, as in dual(budget) or dual(needs)[2], but found %s", w.source.Quote(arguments[0].Extent()))
	case w.model.constraints[name.Text] != nil:
		w.model.calls[call] = Call{Signature: dualSignature, Dual: DualName(name.Text)}
	case slices.ContainsFunc(w.model.file.Statements, func(s *syntax.Statement) bool { return s.Broken && s.Keyword == syntax.SubjectTo }):
	case len(w.model.constraints) == 0:
		w.complain(name.Span, "no constraint is named `%[1]s`; name one by subject to %[1]s: LEFT <= RIGHT", name.Text)
	default:
		w.complain(name.Span, "no constraint is named `%s`%s", name.Text, syntax.SuggestionOrList(name.Text, sortedKeys(w.model.constraints)))
	}
}
