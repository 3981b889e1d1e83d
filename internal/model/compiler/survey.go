package compiler

import (
	"context"
	"errors"
	"maps"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// An Observer learns what a survey finds as soon as it is found, since the survey may never come to its end.
type Observer interface {
	// Admit is asked before each declaration is evaluated. What needs one that it refuses is left out in silence.
	Admit(*syntax.Statement) bool
	// Declared is told when the declarations are done, and the rest of the model begins.
	Declared()
	Found(Finding)
	// Mistake is told once of each that the resolver does not find.
	Mistake(*syntax.Diagnostic)
}

// A Finding is the value of a name.
type Finding struct {
	// Statement declares the name, or is the template whose variable it is.
	Statement *syntax.Statement
	Name      string
	Value     value.Value
	// ShapeOnly marks a value whose numbers wait for the answer.
	ShapeOnly bool
	// Loads are the files that the statement was the first to read.
	Loads []Load
}

type survey struct {
	*compilation
	observer Observer
	told     map[*syntax.Diagnostic]bool
}

// Survey takes a model through the passes of Compile, for an editor. It takes the declarations first, so that
// their shapes do not wait for the constraints, and ignores the Set and the Data of the options.
func Survey(ctx context.Context, file *syntax.File, options Options, observer Observer) {
	options.Set, options.Data = nil, nil
	c := newCompilation(ctx, file, options)
	s, run, names := survey{c, observer, map[*syntax.Diagnostic]bool{}}, c.run, c.names
	for _, d := range names.Mistakes {
		s.told[d] = true
	}

	c.file = &syntax.File{Source: file.Source, Statements: s.declarations()}
	observer.Declared()
	c.statements()
	s.tellMistakes()
	where := run.Where // the reports' evaluators take it over
	reports := newReporter(file, names, options, c.constants)
	reports.rehearse(run, s.files, c.model.Result)
	s.tellMistakes()

	// What fails from here on need not fail in a solve.
	s.answer(reports)
	run.Where = where
	s.expressions(file)
}

// declarations evaluates the constants and the variables, and returns the other statements.
func (s survey) declarations() (others []*syntax.Statement) {
	for _, st := range s.file.Statements {
		isVariable := st.Keyword == syntax.Min || st.Keyword == syntax.Max
		scope, loaded := s.constants, len(s.files.Loads)
		switch {
		case s.run.IsOver():
			return nil
		case !isVariable && st.Keyword != syntax.Let && st.Keyword != syntax.Param:
			others = append(others, st)
			continue
		case st.Broken, st.Params != nil, s.names.IsExpression(st), !s.observer.Admit(st):
			s.bind(scope, st, value.Value{}, false)
			continue
		case isVariable:
			var v value.Value
			sound := s.expand(func() { v = s.lowerer.Declare(st) }, st.Value)
			scope = s.variables
			s.bind(scope, st, v, sound)
		default:
			s.constant(st)
		}
		if v, sound := scope[st.Name.Text]; sound && s.names.Binds(st) {
			s.observer.Found(Finding{st, st.Name.Text, v, isVariable, s.files.Loads[loaded:]})
		}
		s.tellMistakes()
	}
	return others
}

func (s survey) tellMistakes() {
	mistakes, _ := errors.AsType[syntax.Diagnostics](s.run.Err())
	for _, d := range mistakes {
		if !s.told[d] {
			s.told[d] = true
			s.observer.Mistake(d)
		}
	}
}

// answer finds the shapes of a template's variables, and of the reports whose sizes the answer cannot change.
func (s survey) answer(r *reporter) {
	scope, awaited := maps.Clone(r.constants), map[string]bool{}
	if stated := s.model.Result; stated != nil {
		var zeros []Variable
		for _, shape := range stated.Shapes() {
			shape.Values = make([]float64, shape.Size)
			zeros = append(zeros, shape.Variable)
		}
		for name, v := range r.answered(zeros, stated.Constraints(), 1) {
			if scope[name], awaited[name] = v, true; s.names.IsTemplateVariable(name) {
				s.observer.Found(Finding{Statement: s.names.Goal, Name: name, Value: v, ShapeOnly: true})
			}
		}
	}
	isAwaited := func(e syntax.Expr) bool {
		return s.names.Mentions(e, func(name string) bool { return awaited[name] })
	}
	evaluate := r.evaluator(s.run, s.files, scope)
	for _, st := range r.statements {
		if s.run.IsOver() || r.isSteered(st.Value, isAwaited) {
			continue
		}
		if v, sound := evaluate(st); sound {
			waits := isAwaited(st.Value)
			awaited[st.Name.Text] = awaited[st.Name.Text] || waits && s.names.Binds(st)
			s.observer.Found(Finding{Statement: st, Name: st.Name.Text, Value: v, ShapeOnly: waits})
		}
	}
}

// expressions finds the shapes of the expressions of variables that a let has named.
func (s survey) expressions(file *syntax.File) {
	for _, st := range file.Statements {
		if !s.names.IsExpression(st) || !s.names.Binds(st) || s.run.IsOver() {
			continue
		}
		s.expand(func() {}, st.Name)
		if v, sound := s.variables[st.Name.Text]; sound {
			s.observer.Found(Finding{Statement: st, Name: st.Name.Text, Value: v, ShapeOnly: true})
		}
	}
}
