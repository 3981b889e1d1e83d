package resolve

import "github.com/mgsolve/mgsolve/internal/model/syntax"

// statement checks one statement. The options are those that earlier solve statements have set.
func (r *Resolution) statement(s *syntax.Statement, options map[string]syntax.Span) {
	w := walker{model: r, statement: s, source: r.file.Source, mistakes: &r.Mistakes}
	switch s.Keyword {
	case syntax.Let, syntax.Param:
		if r.checkName(s); s.Params != nil {
			w.define()
		} else if w.walk(s.Value); w.variable != "" {
			w.nameExpression()
		}
	case syntax.Min, syntax.Max:
		r.checkName(s)
		w.domain(s.Value)
	case syntax.Objective, syntax.Problem:
		r.goal(s, &w)
	case syntax.SubjectTo:
		w.constraints()
	case syntax.Solve:
		for _, option := range s.Options {
			if earlier, repeated := options[option.Name.Text]; repeated {
				r.complain(option.Name.Span, "`%s` is already set, on line %d", option.Name.Text, r.line(earlier))
			} else {
				options[option.Name.Text] = option.Name.Span
			}
			w.walk(option.Value)
		}
	case syntax.Report:
		if s.Name != nil && r.reports[s.Name.Text] != s {
			r.complain(s.Name.Span, "`%s` is already reported, on line %d", s.Name.Text, r.line(r.reports[s.Name.Text].Span))
		}
		w.walk(s.Value)
	}
}

func isVariable(s *syntax.Statement) bool {
	return s != nil && (s.Keyword == syntax.Min || s.Keyword == syntax.Max)
}

// checkName refuses a name that is taken. A model may reuse the predeclared ones.
func (r *Resolution) checkName(s *syntax.Statement) {
	switch {
	case s.Name == nil || r.Binds(s):
	case r.declarations[s.Name.Text] != s:
		r.complain(s.Name.Span, "`%s` is already declared, on line %d", s.Name.Text, r.line(r.declarations[s.Name.Text].Span))
	default:
		r.complain(s.Name.Span, "`%s` is also given as data; to have the data replace it, declare it with param", s.Name.Text)
	}
}

func (r *Resolution) goal(s *syntax.Statement, w *walker) {
	switch known := len(r.Mistakes); {
	case s.Broken:
	case s != r.Goal:
		r.complain(keyword(s), "a model has one objective or one problem, and line %d already gives it", r.line(r.Goal.Span))
	case s.Keyword == syntax.Problem:
		w.template(s.Value)
	default:
		w.walk(s.Value)
		for _, v := range r.Variables {
			if v.Start > s.Start && v.Name != nil && len(r.Mistakes) == known {
				r.complain(v.Name.Span, "the variable `%s` must be declared before the objective", v.Name.Text)
			}
		}
	}
}

func keyword(s *syntax.Statement) syntax.Span {
	return syntax.Span{Start: s.Start, End: min(s.End, s.Start+len(s.Keyword))}
}

// checkCompleteness looks for the statements that are missing or in excess. A broken one might be any of them.
func (r *Resolution) checkCompleteness() {
	if len(r.file.Mistakes) > 0 {
		return
	}
	var end syntax.Span
	if count := len(r.file.Statements); count > 0 {
		end = syntax.Span{Start: r.file.Statements[count-1].End, End: r.file.Statements[count-1].End}
	}
	switch {
	case r.Goal == nil && r.Min == nil && r.Max == nil:
		r.complain(end, "the model has nothing to solve; add a problem, such as `problem game(A)`, or min, max and an objective")
	case r.Goal == nil && r.Constraints != nil:
		r.complain(end, "the model has no objective; add one, such as `objective c' * x`, or `objective 0` for any point that meets the constraints")
	case r.Goal == nil:
		r.complain(end, "the model has no objective; add one, such as `objective y' * A * x`")
	case r.Goal.Keyword == syntax.Objective && r.Variables == nil:
		r.complain(keyword(r.Goal), "the model has no variable; declare one with `min NAME in DOMAIN` or `max NAME in DOMAIN`")
	case r.Goal.Keyword == syntax.Problem:
		for _, v := range r.Variables {
			if !v.Listed {
				r.complain(keyword(v), "the problem on line %d has players of its own, so %s has no place here", r.line(r.Goal.Span), v.Keyword)
			}
		}
	}
}
