package resolve

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

var domains = signaturesOf(domainHelps)

// DomainSignature returns the signature of a built-in set, or of a domain that a plugin declares.
func DomainSignature(name string, params []saddle.Param) *Signature {
	s := &Signature{Name: name}
	for _, p := range params {
		s.Params = append(s.Params, Param{p.Name, p.Optional})
	}
	return s
}

// Domain returns the signature of a domain that needs no plugin, or nil.
func Domain(name string) *Signature { return domains[name] }

// MayBeAPlugins reports whether a call of one of the language's domains may mean a plugin's of the same name, and so
// is left unmatched. That holds for the names that the language took later, in the models that could be written before:
// those of one variable a player and no constraints.
func (r *Resolution) MayBeAPlugins(call *syntax.Call) bool {
	name := call.Function
	return (name.Text == "nonneg" || name.Text == "simplices") && call.Span != name.Span &&
		len(r.Variables) == 2 && r.Min != nil && r.Max != nil && r.Constraints == nil
}

// domain leaves a name that it does not know alone, since a plugin may declare it.
func (w *walker) domain(e syntax.Expr) {
	const wanted = "a domain, such as reals, nonneg(n) or simplex(n)"
	if isInterval(e) {
		w.complain(e.Extent(), "expected a domain, but found %s; n entries between two ends are box(n, lower, upper)", w.source.Quote(e.Extent()))
		return
	}
	call := w.standalone(e, wanted)
	if call == nil {
		return
	}
	switch name, s := call.Function, domains[call.Function.Text]; {
	case s == nil && call.Span == name.Span:
		w.complain(name.Span, "expected %s, but found `%s`%s", wanted, name.Text, syntax.Suggestion(name.Text, sortedKeys(domains)))
	case s == nil, w.model.MayBeAPlugins(call):
	case name.Text == "box" && hasTwoSizes(call):
		arguments, mistake := matrixBox.Match(w.source, call)
		if mistake != nil {
			w.mistakes.Add(mistake)
			return
		}
		w.model.calls[call] = Call{Signature: s, Arguments: []syntax.Expr{arguments[0], arguments[2], arguments[3], arguments[1]}}
	case s.Params[0].Optional && len(call.Arguments) == 1 && call.Arguments[0].Name != nil && call.Arguments[0].Name.Text == "cols":
		w.complain(call.Span, "a matrix has two sizes, as in %s(m, n)", name.Text)
	default:
		w.match(call, s, nil)
	}
}

func isInterval(e syntax.Expr) bool {
	chain, isChain := e.(*syntax.Chain)
	_, isList := e.(*syntax.List)
	return isList || isChain && chain.Links[0].Operator == ".."
}

var matrixBox = readSignature("box(m, n, lower, upper?)")

// hasTwoSizes tells box(m, n, 0, 1) and box(m, n, lower = 0) from a vector's box, whose second argument is lower.
func hasTwoSizes(call *syntax.Call) bool {
	if len(call.Arguments) < 3 || call.Arguments[1].Name != nil {
		return false
	}
	return len(call.Arguments) > 3 && !hasArgument(call, "cols") || hasArgument(call, "lower")
}

func hasArgument(call *syntax.Call, name string) bool {
	return slices.ContainsFunc(call.Arguments, func(a syntax.Argument) bool { return a.Name != nil && a.Name.Text == name })
}
