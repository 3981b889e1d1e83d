// Package resolve checks all that can be known of a model without its data: that its statements make a whole, that
// every name means something where it stands, and that every call fits its signature. It evaluates nothing, so it
// sees the branches that will not be taken too, and is quick enough to run as one types.
package resolve

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A Resolution is what the names and calls of a file mean.
type Resolution struct {
	// Mistakes include the file's syntax errors, and are in the order of their places.
	Mistakes syntax.Diagnostics
	// Goal is the objective or the problem, and Min and Max declare each player's first variable. Each is nil if it is missing.
	Goal, Min, Max *syntax.Statement
	// Variables declare those of both players, and Constraints are those of all statements. Both are in the text's order.
	Variables   []*syntax.Statement
	Constraints []*syntax.Constraint

	file         *syntax.File
	given        map[string]bool
	declarations map[string]*syntax.Statement  // the first of each name, wherever it stands
	reports      map[string]*syntax.Statement  // likewise
	constraints  map[string]*syntax.Constraint // likewise; their names are apart from all others
	calls        map[*syntax.Call]Call
	defined      map[*syntax.Statement]*definition
	expressions  map[*syntax.Statement]*definition
	lists        map[*syntax.Comprehension]bool
}

// A Call is a call that fits its signature.
type Call struct {
	*Signature
	// Arguments are in the order of the params, with nil for those left out.
	Arguments []syntax.Expr
	// Body is that of a function which the model declares, and nil for the language's own.
	Body syntax.Expr
	// Dual is, for dual(NAME), the DualName of the constraint, and otherwise "". Such a call has no Arguments.
	Dual string
}

// File resolves a model. The given names are those of the data that come from outside its text.
func File(file *syntax.File, given []string) *Resolution {
	r := &Resolution{Mistakes: slices.Clone(file.Mistakes), file: file, given: map[string]bool{},
		declarations: map[string]*syntax.Statement{}, reports: map[string]*syntax.Statement{}, calls: map[*syntax.Call]Call{},
		defined: map[*syntax.Statement]*definition{}, lists: map[*syntax.Comprehension]bool{}, constraints: map[string]*syntax.Constraint{},
		expressions: map[*syntax.Statement]*definition{}}
	for _, name := range given {
		r.given[name] = true
	}
	for _, s := range slices.Backward(file.Statements) {
		r.note(s)
	}
	slices.Reverse(r.Variables)
	slices.Reverse(r.Constraints)
	options := map[string]syntax.Span{}
	for _, s := range file.Statements {
		if r.Mistakes.Full() {
			break
		}
		r.statement(s, options)
	}
	r.checkCompleteness()
	r.Mistakes.Sort()
	return r
}

// note takes the statements from the last to the first, so that the first of each name stays.
func (r *Resolution) note(s *syntax.Statement) {
	switch s.Keyword {
	case syntax.Min:
		r.Min, r.Variables = s, append(r.Variables, s)
	case syntax.Max:
		r.Max, r.Variables = s, append(r.Variables, s)
	case syntax.SubjectTo:
		for _, c := range slices.Backward(s.Constraints) {
			if r.Constraints = append(r.Constraints, c); c.Name != nil {
				r.constraints[c.Name.Text] = c
			}
		}
	case syntax.Objective, syntax.Problem:
		if !s.Broken || r.Goal == nil || r.Goal.Broken { // a broken one is only a guess
			r.Goal = s
		}
	}
	if s.Name != nil && s.Keyword == syntax.Report {
		r.reports[s.Name.Text] = s
	} else if s.Name != nil {
		r.declarations[s.Name.Text] = s
	}
}

// Call returns what a call of a function, a template or a domain that needs no plugin means, unless it has a mistake.
func (r *Resolution) Call(call *syntax.Call) (Call, bool) {
	found, ok := r.calls[call]
	return found, ok
}

// IsList reports whether a comprehension lists its entries one after another, each loop within the one before.
// Any other has one loop for a vector, or two independent ones for a matrix.
func (r *Resolution) IsList(e *syntax.Comprehension) bool { return r.lists[e] }

// Declaration returns the first statement that declares a name, reports aside, or nil.
func (r *Resolution) Declaration(name string) *syntax.Statement { return r.declarations[name] }

// Binds reports whether a statement gives its name a meaning. It does not if the name is taken, which for a report
// is no mistake.
func (r *Resolution) Binds(s *syntax.Statement) bool {
	switch {
	case s.Name == nil:
		return false
	case s.Keyword == syntax.Report:
		return r.reports[s.Name.Text] == s && !r.isConstant(s.Name.Text) && !r.IsTemplateVariable(s.Name.Text)
	}
	return r.declarations[s.Name.Text] == s && (s.Keyword == syntax.Param || !r.given[s.Name.Text])
}

// Replacement resolves an expression from another source, which stands in for a param's default.
func (r *Resolution) Replacement(param *syntax.Statement, source *syntax.Source, e syntax.Expr) (mistakes syntax.Diagnostics) {
	w := walker{model: r, statement: param, source: source, mistakes: &mistakes}
	w.walk(e)
	return mistakes
}

// isConstant reports whether a name has a meaning once all statements but the reports have been read.
func (r *Resolution) isConstant(name string) bool {
	_, isPredeclared := predeclared[name]
	return isPredeclared || r.given[name] || r.declarations[name] != nil
}

// template returns the name of the model's template, or "" if it has none or a faulty one.
func (r *Resolution) template() string {
	if r.Goal != nil && r.Goal.Keyword == syntax.Problem {
		if call, ok := r.Goal.Value.(*syntax.Call); ok && templates[call.Function.Text] != nil {
			return call.Function.Text
		}
	}
	return ""
}

// IsTemplateVariable reports whether the model's template has a variable of that name. Where the goal has a
// mistake, any template's may be meant.
func (r *Resolution) IsTemplateVariable(name string) bool {
	if template := r.template(); template != "" || r.Goal != nil && r.Goal.Keyword == syntax.Objective {
		return slices.Contains(templateVariables[template], name)
	}
	for _, names := range templateVariables {
		if slices.Contains(names, name) {
			return true
		}
	}
	return false
}

func (r *Resolution) complain(at syntax.Span, format string, args ...any) {
	r.Mistakes.Add(r.file.Source.Errorf(at, format, args...))
}

func (r *Resolution) line(at syntax.Span) int {
	line, _ := r.file.Source.Position(at)
	return line
}
