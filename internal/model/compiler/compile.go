package compiler

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A compiler holds one compilation. It stays with the model, to evaluate the reports.
type compiler struct {
	ctx      context.Context
	file     *syntax.File
	options  Options
	model    *Model
	builtins map[string]*builtin
	mistakes syntax.Diagnostics

	// What is being evaluated: the model or a value from Set.
	source      *syntax.Source
	dir         string
	inObjective bool
	inReport    bool
	hint        string // ends the message about an unknown name

	declarations map[string]*syntax.Statement // the first of each name, wherever it stands
	names        map[string]binding
	loops        []loop
	players      [2]player
	goal         *syntax.Statement // the objective or the problem
	peak         float64           // bounds the entries of the objective's matrix
	reports      []report
	sites        map[place]*formula.Site
	// interpreted holds the comprehensions that did not translate. Trying again would double the work at each level of nesting.
	interpreted map[*syntax.Comprehension]bool

	charged float64 // bytes taken from the budget
	garbage float64 // bytes given back since the last collection
	ticks   uint
}

// Compile evaluates a model and lowers its problem. The error is the context's if that has ended, and for
// mistakes in the model, syntax errors included, a syntax.Diagnostics with all that do not follow from others.
func Compile(ctx context.Context, file *syntax.File, options Options) (*Model, error) {
	c := &compiler{ctx: ctx, file: file, options: options, model: new(Model), builtins: builtins(),
		mistakes: slices.Clone(file.Mistakes), source: file.Source, dir: options.Dir,
		declarations: map[string]*syntax.Statement{}, names: predeclared(), sites: map[place]*formula.Site{},
		interpreted: map[*syntax.Comprehension]bool{}}
	c.model.compiler = c
	for _, s := range slices.Backward(file.Statements) {
		if s.Name != nil && s.Keyword != syntax.Report {
			c.declarations[s.Name.Text] = s
		}
	}
	if err := c.takeOptions(); err != nil {
		return nil, err
	}
	c.statements()
	if err := c.outcome(); err != nil {
		c.model.Close()
		return nil, err
	}
	c.forgetUnreported()
	c.collect()
	return c.model, nil
}

func (c *compiler) outcome() error {
	if err := c.ctx.Err(); err != nil || len(c.mistakes) == 0 {
		return err
	}
	slices.SortStableFunc(c.mistakes, func(a, b *syntax.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return c.mistakes
}

// takeOptions checks Set and Data against the model, and declares the data that replace no param.
func (c *compiler) takeOptions() error {
	var params []string
	for _, s := range c.file.Statements {
		if s.Keyword == syntax.Param && s.Name != nil {
			params = append(params, s.Name.Text)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.options.Set)) {
		switch s := c.declarations[name]; {
		case slices.Contains(params, name), len(c.file.Mistakes) > 0:
		case s != nil && s.Keyword == syntax.Let:
			return fmt.Errorf("cannot set %q: line %d declares it with let; write param there instead", name, c.line(s.Span))
		case params == nil:
			return fmt.Errorf("cannot set %q: the model has no params", name)
		default:
			return fmt.Errorf("cannot set %q: the model has no such param%s", name, suggestionOrList(name, params))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.options.Data)) {
		given := c.options.Data[name]
		if _, alsoSet := c.options.Set[name]; alsoSet {
			return fmt.Errorf("%q is both set and given as data", name)
		}
		if given.Kind == Matrix && !hasUsableSize(given.Matrix) {
			return fmt.Errorf("the matrix %q must have from 1 to %d rows and columns", name, matrix.MaxDim)
		}
		if !slices.Contains(params, name) {
			c.names[name] = binding{value: value{Value: given}}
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

func (c *compiler) statements() {
	c.settings(true)
	for _, s := range c.file.Statements {
		if c.hasEnoughMistakes() || c.ctx.Err() != nil {
			return
		}
		switch s.Keyword {
		case syntax.Let, syntax.Param:
			c.constant(s)
		case syntax.Min:
			c.player(minimiser, s)
		case syntax.Max:
			c.player(maximiser, s)
		case syntax.Objective, syntax.Problem:
			c.try(func() { c.setGoal(s) })
		case syntax.Solve, syntax.Report: // these may use any name, so they come last
		default:
			if s.Name != nil && !c.isKnown(s.Name.Text) {
				c.names[s.Name.Text] = binding{spoilt: true}
			}
		}
	}
	c.settings(false)
	c.checkCompleteness()
	c.prepareReports()
	if len(c.mistakes) == 0 && c.ctx.Err() == nil && c.goal.Keyword == syntax.Objective {
		c.try(func() {
			c.lower(c.goal.Value.Extent(), c.model.Lowering.Stated, cmp.Or(c.players[minimiser].geometry, c.players[maximiser].geometry))
		})
	}
}

// evaluate gives the value of a whole expression.
func (c *compiler) evaluate(e syntax.Expr) value {
	known := len(c.mistakes)
	c.resolve(e)
	misnamed := len(c.mistakes) > known
	v := c.eval(e)
	if misnamed {
		panic(bailout{})
	}
	return v
}

func (c *compiler) constant(s *syntax.Statement) {
	if s.Name == nil {
		return
	}
	var v value
	mark := c.charged
	sound := !s.Broken && c.try(func() {
		if s.Keyword == syntax.Param {
			v = c.param(s)
		} else {
			v = c.evaluate(s.Value)
		}
	})
	c.declare(s, binding{value: v, spoilt: !sound, charged: c.charged - mark})
	if s.Keyword == syntax.Param && sound {
		if v.Kind == contents {
			v.Value = Value{Kind: Text, Text: v.String()}
		}
		c.model.Params = append(c.model.Params, Named{s.Name.Text, v.Value})
	}
}

// param evaluates a param's default only if nothing replaces it: its file may not be there.
func (c *compiler) param(s *syntax.Statement) value {
	given, isGiven := c.options.Data[s.Name.Text]
	text, isSet := c.options.Set[s.Name.Text]
	if !isGiven && !isSet {
		return c.evaluate(s.Value)
	}
	c.resolve(s.Value)
	switch {
	case isGiven:
		return value{Value: given}
	case c.isText(s.Value):
		return value{Value: Value{Kind: Text, Text: text}}
	}
	e, source, err := syntax.ParseExpr("--set "+s.Name.Text, text)
	if err != nil {
		c.record(err.(*syntax.Diagnostic))
		panic(bailout{})
	}
	c.source, c.dir = source, ""
	v := c.evaluate(e)
	c.source, c.dir = c.file.Source, c.options.Dir
	return v
}

func (c *compiler) isText(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.String:
		return true
	case *syntax.Name:
		return c.names[e.Text].Kind == Text
	case *syntax.Call:
		return e.Function.Text == "if" && len(e.Arguments) == 3 && c.isText(e.Arguments[2].Value)
	}
	return false
}

func (c *compiler) setGoal(s *syntax.Statement) {
	if c.goal != nil {
		c.fail(keyword(s), "a model has one objective or one problem, and line %d already gives it", c.line(c.goal.Span))
	}
	switch c.goal = s; {
	case s.Broken:
	case s.Keyword == syntax.Problem:
		c.template(s.Value)
	default:
		c.objective(s.Value)
	}
}

func keyword(s *syntax.Statement) syntax.Span {
	return syntax.Span{Start: s.Start, End: min(s.End, s.Start+len(s.Keyword))}
}

// checkCompleteness looks for the statements that are missing or in excess. A broken one might be any of them.
func (c *compiler) checkCompleteness() {
	if len(c.file.Mistakes) > 0 {
		return
	}
	var end syntax.Span
	if count := len(c.file.Statements); count > 0 {
		end = syntax.Span{Start: c.file.Statements[count-1].End, End: c.file.Statements[count-1].End}
	}
	switch {
	case c.goal == nil && c.players[minimiser].statement == nil && c.players[maximiser].statement == nil:
		c.complain(end, "the model has nothing to solve; add a problem, such as `problem game(A)`, or min, max and an objective")
	case c.goal == nil:
		c.complain(end, "the model has no objective; add one, such as `objective y' * A * x`")
	}
	for seat, p := range c.players {
		switch word := []syntax.Keyword{syntax.Min, syntax.Max}[seat]; {
		case c.goal == nil:
		case c.goal.Keyword == syntax.Problem && p.statement != nil:
			c.complain(keyword(p.statement), "the problem on line %d has players of its own, so %s has no place here", c.line(c.goal.Span), word)
		case c.goal.Keyword == syntax.Objective && p.statement == nil:
			c.complain(keyword(c.goal), "the model has no %s player; declare one with `%s NAME in DOMAIN`", word, word)
		}
	}
}
