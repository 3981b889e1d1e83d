package compiler

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/eval"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/lower"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A compilation takes one model's statements in turn, and hands each to its pass.
type compilation struct {
	file    *syntax.File
	options Options
	model   *Model

	run       *pass.Run
	names     *resolve.Resolution
	evaluator *eval.Evaluator
	calc      *constant.Calculator
	expander  *expr.Expander
	lowerer   *lower.Lowerer
	files     *constant.Files

	constants, variables eval.Scope
	// charged is the bytes that each constant's statement allocated and kept. A file's are the loader's, and do not count.
	charged map[string]float64
	// objective is nil until it is evaluated, and after a mistake.
	objective *value.Value
}

func newCompilation(ctx context.Context, file *syntax.File, options Options) *compilation {
	run, names := pass.NewRun(ctx, file.Source, options.Budget), resolve.File(file, slices.Collect(maps.Keys(options.Data)))
	run.Record(names.Mistakes...)
	c := &compilation{file: file, options: options, model: &Model{source: file.Source, run: run}, run: run, names: names,
		files: &constant.Files{Loader: options.Loader}, constants: startingScope(names, options.Data), variables: eval.Scope{}, charged: map[string]float64{}}
	c.calc = constant.NewCalculator(run, c.files)
	c.evaluator, c.expander = eval.New(run, names, c.constants, c.calc), expr.NewExpander(run, c.calc)
	c.evaluator.Dir, c.lowerer = options.Dir, lower.New(run, names, c.evaluator, c.calc, options.Domains)
	return c
}

// Compile evaluates a model and lowers its problem. The error is the context's if that has ended, and for
// mistakes in the model, syntax errors included, a syntax.Diagnostics with all that do not follow from others.
func Compile(ctx context.Context, file *syntax.File, options Options) (*Model, error) {
	c := newCompilation(ctx, file, options)
	run, names := c.run, c.names
	if err := checkOptions(file, names, options); err != nil {
		return nil, err
	}
	c.statements()
	c.model.reports = newReporter(file, names, options, c.constants)
	c.model.reports.rehearse(run, c.files, c.model.Result)
	run.Where = nil // or else the model would keep the evaluator's scope alive
	if err := run.Err(); err != nil {
		c.model.Close()
		return nil, err
	}
	c.model.Loads = c.files.Loads
	c.forgetUnreported()
	run.Collect()
	return c.model, nil
}

// checkOptions checks Set and Data against the model.
func checkOptions(file *syntax.File, names *resolve.Resolution, options Options) error {
	var params []string
	for _, s := range file.Statements {
		if s.Keyword == syntax.Param && s.Name != nil {
			params = append(params, s.Name.Text)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options.Set)) {
		switch s := names.Declaration(name); {
		case slices.Contains(params, name), len(file.Mistakes) > 0:
		case s != nil && s.Keyword == syntax.Let:
			line, _ := file.Source.Position(s.Span)
			return fmt.Errorf("cannot set %q: line %d declares it with let; write param there instead", name, line)
		case params == nil:
			return fmt.Errorf("cannot set %q: the model has no params", name)
		default:
			return fmt.Errorf("cannot set %q: the model has no such param%s", name, syntax.SuggestionOrList(name, params))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options.Data)) {
		if _, alsoSet := options.Set[name]; alsoSet {
			return fmt.Errorf("%q is both set and given as data", name)
		}
		if given := options.Data[name]; given.Kind == Matrix && !hasUsableSize(given.Matrix) {
			return fmt.Errorf("the matrix %q must have from 1 to %d rows and columns", name, matrix.MaxDim)
		}
	}
	return nil
}

func hasUsableSize(a matrix.Matrix) bool {
	if a == nil {
		return false
	}
	rows, cols := a.Dims()
	return min(rows, cols) >= 1 && max(rows, cols) <= matrix.MaxDim
}

// startingScope has the predeclared constants, and the data that replace no param.
func startingScope(names *resolve.Resolution, data map[string]Value) eval.Scope {
	scope := eval.Scope{}
	for name, number := range resolve.Predeclared() {
		scope[name] = value.OfNumber(number)
	}
	for name, given := range data {
		if s := names.Declaration(name); s == nil || s.Keyword != syntax.Param {
			scope[name] = value.Value{Plain: given}
		}
	}
	return scope
}

// forgetUnreported lets go of the constants that neither the problem nor a report needs.
func (c *compilation) forgetUnreported() {
	needed := c.model.reports.mentioned()
	for name, v := range c.constants {
		if needed[name] {
			continue
		}
		if v.Kind == Matrix && matrix.Storage(v.Matrix) != matrix.Storage(c.model.Lowering.Stated.A) {
			c.run.Discard(c.charged[name])
		}
		delete(c.constants, name)
	}
}
