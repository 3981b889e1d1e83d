package resolve

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

const (
	// maxDepth bounds a chain of functions that call one another, and with it the evaluator's stack.
	maxDepth  = 32
	maxParams = 255
)

// A definition is a function that the model declares, or an expression of variables that it names.
type definition struct {
	signature *Signature
	body      syntax.Expr
	// uses has the model's names that the body mentions, itself or through other functions.
	uses  map[string]bool
	depth int
	// variable is one of the players' variables among the uses, or "".
	variable string
}

// define checks a function's declaration.
func (w *walker) define() {
	s := w.statement
	// What its arguments steer is not known, so any may.
	w.defining = &definition{signature: &Signature{Name: s.Name.Text, Steered: true}, body: s.Value, uses: map[string]bool{}, depth: 1}
	if len(s.Params) > maxParams {
		w.complain(s.Params[maxParams].Span, "a function has at most %d arguments", maxParams)
		return
	}
	for _, param := range s.Params {
		if slices.Contains(w.locals, param.Text) {
			w.complain(param.Span, "two arguments are named `%s`", param.Text)
		}
		w.locals = append(w.locals, param.Text)
		w.defining.signature.Params = append(w.defining.signature.Params, Param{Name: param.Text})
	}
	if w.walk(s.Value); w.defining.depth > maxDepth {
		w.complain(s.Name.Span, "functions call one another more than %d deep", maxDepth)
		return
	}
	w.model.defined[s] = w.defining
}

// callDefined checks a call of the function that a statement declares.
func (w *walker) callDefined(call *syntax.Call, s *syntax.Statement) {
	d := w.model.defined[s]
	if d == nil { // its declaration has the mistake
		return
	}
	if w.defining != nil {
		w.defining.depth = max(w.defining.depth, d.depth+1)
		maps.Copy(w.defining.uses, d.uses)
		w.defining.variable = cmp.Or(w.defining.variable, d.variable)
	}
	if d.variable != "" && !w.allowsVariables() {
		w.complain(call.Function.Span, "`%s` uses the player's variable `%s`, which %s", s.Name.Text, d.variable, w.whereVariablesStand())
		return
	}
	w.variable = cmp.Or(w.variable, d.variable)
	w.match(call, d.signature, d.body)
}

// Mentions is syntax.MentionsAny that also looks into the model's functions that an expression calls, and into
// the expressions of variables that it names.
// It takes dual(NAME) for a mention of DualName(NAME).
func (r *Resolution) Mentions(root syntax.Expr, test func(name string) bool) (found bool) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.Name:
			found = found || test(e.Text)
			if len(r.expressions) > 0 {
				found = found || r.expressions[r.declarations[e.Text]].mentions(test)
			}
		case *syntax.Call:
			if name := r.calls[e].Dual; name != "" {
				found = found || test(name)
				return false
			}
			if r.calls[e].Body != nil {
				found = found || r.defined[r.declarations[e.Function.Text]].mentions(test)
			}
		}
		return !found
	})
	return found
}

// mentions takes a nil definition for one that uses nothing.
func (d *definition) mentions(test func(name string) bool) bool {
	if d == nil {
		return false
	}
	for name := range d.uses {
		if test(name) {
			return true
		}
	}
	return false
}

func (r *Resolution) definedNames() (names []string) {
	for s := range r.defined {
		names = append(names, s.Name.Text)
	}
	slices.Sort(names)
	return names
}
