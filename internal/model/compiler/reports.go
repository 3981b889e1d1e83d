package compiler

import (
	"context"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/eval"
	"github.com/mgsolve/mgsolve/internal/model/lower"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A reporter evaluates a model's reports. After the compilation it is only read.
type reporter struct {
	source     *syntax.Source
	names      *resolve.Resolution
	dir        string
	loader     *data.Loader
	budget     *memory.Budget
	constants  eval.Scope
	statements []*syntax.Statement
	// known has the reports that do not depend on the answer.
	known map[*syntax.Statement]value.Value
}

func newReporter(file *syntax.File, names *resolve.Resolution, options Options, constants eval.Scope) *reporter {
	r := &reporter{source: file.Source, names: names, dir: options.Dir, loader: options.Loader, budget: options.Budget,
		constants: constants, known: map[*syntax.Statement]value.Value{}}
	for _, s := range file.Statements {
		if s.Keyword == syntax.Report && !s.Broken {
			r.statements = append(r.statements, s)
		}
	}
	return r
}

// mentioned returns the names that the reports use.
func (r *reporter) mentioned() map[string]bool {
	names := map[string]bool{}
	for _, s := range r.statements {
		r.names.Mentions(s.Value, func(name string) bool { names[name] = true; return false })
	}
	return names
}

// evaluator returns a function that evaluates a report in a scope, and adds it to that for later ones.
func (r *reporter) evaluator(run *pass.Run, files *constant.Files, scope eval.Scope) func(*syntax.Statement) (value.Value, bool) {
	calc := constant.NewReportCalculator(run, files)
	evaluator := eval.New(run, r.names, scope, calc)
	evaluator.Dir = r.dir
	return func(s *syntax.Statement) (value.Value, bool) {
		v, sound := r.known[s]
		sound = sound || run.Try(func() {
			evaluator.Prepare(s.Value)
			v = evaluator.Eval(s.Value)
			calc.Expect(v.Kind != value.Contents, "a number, a text, a vector or a matrix", v)
			calc.ExpectStored(v, "a report of")
			if v.IsSparse() { // it will be written with all its zeros
				run.EnsureRoom(v.At, 8*float64(v.Count()))
			}
		})
		if sound && r.names.Binds(s) {
			scope[s.Name.Text] = v
		}
		return v, sound
	}
}

// rehearse finds what mistakes it can before the solve, rather than after it: by evaluating the reports with zeros
// for the variables, where the sizes of the results cannot depend on their values. The stated problem is nil if it is faulty.
func (r *reporter) rehearse(run *pass.Run, files *constant.Files, stated *lower.Result) {
	if r.statements == nil {
		return
	}
	scope, mentioned, awaited := maps.Clone(r.constants), r.mentioned(), map[string]bool{}
	maps.DeleteFunc(scope, func(name string, _ value.Value) bool { return r.names.IsTemplateVariable(name) })
	if stated != nil {
		var zeros []Variable
		for _, shape := range stated.Shapes() {
			if awaited[shape.Name] = true; mentioned[shape.Name] {
				shape.Values = make([]float64, shape.Size)
				zeros = append(zeros, shape.Variable)
			}
		}
		for name, v := range r.answered(zeros, stated.Constraints(), 1) {
			_, rival := r.constants[name] // which the resolver has refused
			if awaited[name] = true; !rival {
				scope[name] = v
			}
		}
	}
	isAwaited := func(e syntax.Expr) bool {
		return r.names.Mentions(e, func(name string) bool { return awaited[name] })
	}
	evaluate := r.evaluator(run, files, scope)
	for _, s := range r.statements {
		if run.IsOver() || r.isSteered(s.Value, isAwaited) {
			continue
		}
		if v, sound := evaluate(s); sound && !isAwaited(s.Value) {
			r.known[s] = v
		} else if r.names.Binds(s) {
			awaited[s.Name.Text] = true
		}
	}
}

// answered returns what an answer adds to the reports' scope.
func (r *reporter) answered(variables []Variable, prices []Constraint, optimum float64) eval.Scope {
	scope := eval.Scope{}
	if r.names.HasValue() && value.IsFinite(optimum) {
		scope[resolve.Value] = value.OfNumber(optimum)
	}
	for _, v := range variables {
		scope[v.Name] = shaped(v)
	}
	for _, c := range prices {
		if c.Name != "" {
			scope[resolve.DualName(c.Name)] = shaped(c.Variable)
		}
	}
	return scope
}

func shaped(v Variable) value.Value {
	constant := value.OfVector(v.Values)
	if v.Number {
		constant = value.OfNumber(v.Values[0])
	} else if v.Cols > 0 {
		constant = value.OfMatrix(&matrix.Dense{Rows: len(v.Values) / v.Cols, Cols: v.Cols, Data: v.Values})
	}
	constant.RowNames, constant.ColNames = v.Names, v.ColNames
	return constant
}

// isSteered reports whether the answer's numbers can decide a size, an index or a branch in an expression.
func (r *reporter) isSteered(root syntax.Expr, isAwaited func(syntax.Expr) bool) (steered bool) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		var steering []syntax.Expr
		switch e := e.(type) {
		case *syntax.Name:
			steered = steered || r.names.IsExpression(r.names.Declaration(e.Text))
		case *syntax.Comprehension:
			steering = append(steering, e)
		case *syntax.Chain:
			if operator := e.Links[0].Operator; operator == ".." || operator == "and" || operator == "or" {
				steering = append(steering, e)
			}
		case *syntax.Call:
			if call, ok := r.names.Call(e); ok && call.Steered {
				steering = append(steering, e)
			}
		case *syntax.Postfix:
			for _, suffix := range e.Suffixes {
				steering = append(steering, suffix.Indices...)
			}
		}
		steered = steered || slices.ContainsFunc(steering, isAwaited)
		return !steered
	})
	return steered
}

// Reports evaluates the model's reports at a point of that value. It returns those that worked, and the mistakes of the
// others as syntax.Diagnostics. A report that needs a vector which the point lacks, or a value that is not finite, is left out.
func (m *Model) Reports(ctx context.Context, point problem.Point, optimum float64) ([]Named, error) {
	r, scope := m.reports, maps.Clone(m.reports.constants)
	maps.Copy(scope, r.answered(m.Variables(point), m.Prices(point), optimum))
	run := pass.NewRun(ctx, r.source, r.budget)
	defer run.Settle(0, 0)
	evaluate := r.evaluator(run, &constant.Files{Loader: r.loader}, scope)
	var results []Named
	for _, s := range r.statements {
		if v, sound := evaluate(s); sound {
			results = append(results, Named{s.Name.Text, v.Shown()})
		}
	}
	if len(results) == len(r.statements) {
		return results, nil
	}
	return results, run.Err()
}
