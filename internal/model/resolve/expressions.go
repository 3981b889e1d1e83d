package resolve

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// measures are the functions that look at a shape or at names alone, and so make a constant of a variable.
var measures = []string{"len", "rows", "cols", "rownames", "colnames"}

// maxNamed bounds the names that one expression of variables rests on, since each keeps a set of them.
const maxNamed = 2000

// nameExpression notes a let that has used a variable. It is evaluated later, where it is needed.
func (w *walker) nameExpression() {
	s, r := w.statement, w.model
	d := &definition{body: s.Value, uses: map[string]bool{}, variable: w.variable}
	r.Mentions(s.Value, func(name string) bool { d.uses[name] = true; return false })
	for _, name := range sortedKeys(predeclared) {
		if later := r.declarations[name]; d.uses[name] && later != nil && later.Start >= s.Start { // it would change its meaning on the way
			w.complain(s.Name.Span, "`%s` is used before it is declared, on line %d", name, r.line(later.Span))
		}
	}
	if len(d.uses) > maxNamed {
		w.complain(s.Name.Span, "an expression of variables rests on at most %d names", maxNamed)
		d.uses = nil
	}
	r.expressions[s] = d
}

// variableIn returns the name of a player's variable that a statement declares or that its let uses, or "".
func (r *Resolution) variableIn(s *syntax.Statement) string {
	if isVariable(s) {
		return s.Name.Text
	} else if d := r.expressions[s]; d != nil {
		return d.variable
	}
	return ""
}

// IsExpression reports whether a statement is a let that names an expression of variables.
func (r *Resolution) IsExpression(s *syntax.Statement) bool { return r.expressions[s] != nil }

// ExpressionsIn returns the statements of that kind on which an expression rests, in the text's order.
func (r *Resolution) ExpressionsIn(e syntax.Expr) (needed []*syntax.Statement) {
	if len(r.expressions) == 0 {
		return nil
	}
	r.Mentions(e, func(name string) bool {
		if s := r.declarations[name]; r.IsExpression(s) && r.Binds(s) {
			needed = append(needed, s)
		}
		return false
	})
	slices.SortFunc(needed, func(a, b *syntax.Statement) int { return cmp.Compare(a.Start, b.Start) })
	return slices.Compact(needed)
}
