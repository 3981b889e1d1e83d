package resolve

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// InSight lists the names that a statement may use, in order, apart from its own loops and arguments and from the
// language's functions. Only the statement's keyword and start count, so it need not be finished.
func (r *Resolution) InSight(s *syntax.Statement) []string {
	w := walker{model: r, statement: s}
	known := slices.Concat(sortedKeys(predeclared), sortedKeys(r.given), sortedKeys(r.declarations), sortedKeys(r.reports),
		templateVariables[r.template()], []string{Value})
	slices.Sort(known)
	return slices.DeleteFunc(slices.Compact(known), func(name string) bool { return !w.isKnown(name) })
}

// Sees reports whether a name has a meaning in a statement, outside its loops and arguments.
func (r *Resolution) Sees(s *syntax.Statement, name string) bool {
	return (&walker{model: r, statement: s}).isKnown(name)
}

// Origin returns the declaration, the report or the template that gives a name its meaning in a statement, or nil.
func (r *Resolution) Origin(s *syntax.Statement, name string) *syntax.Statement {
	if declared := (&walker{model: r, statement: s}).declaration(name); declared != nil {
		return declared
	}
	if report := r.reports[name]; s.Keyword == syntax.Report && report != nil && report.Start < s.Start && r.Binds(report) {
		return report
	}
	if (s.Keyword == syntax.Report || s.Keyword == syntax.SubjectTo) && slices.Contains(templateVariables[r.template()], name) {
		return r.Goal
	}
	return nil
}

// Constraint returns the first constraint of a name, or nil.
func (r *Resolution) Constraint(name string) *syntax.Constraint { return r.constraints[name] }
