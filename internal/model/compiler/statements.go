package compiler

import (
	"github.com/mgsolve/mgsolve/internal/model/eval"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

func (c *compilation) statements() {
	c.settings(true)
	goal := c.names.Goal
	isGame := c.names.IsTemplateVariable("row") && goal != nil && goal.Keyword == syntax.Problem && c.names.Constraints != nil
	var waiting []*syntax.Constraint // for a game's variables
	for _, s := range c.file.Statements {
		if c.run.IsOver() {
			return
		}
		switch {
		case s.Keyword == syntax.Solve, s.Keyword == syntax.Report: // these may use any name, so they come last
		case s.Broken, s.Params != nil, c.names.IsExpression(s): // these have no value, or none yet
			c.bind(c.constants, s, value.Value{}, false)
		case s.Keyword == syntax.Let, s.Keyword == syntax.Param:
			c.constant(s)
		case s.Keyword == syntax.Min, s.Keyword == syntax.Max:
			var v value.Value
			sound := c.expand(func() { v = c.lowerer.Declare(s) }, s.Value)
			c.bind(c.variables, s, v, sound)
		case s.Keyword == syntax.SubjectTo && isGame && s.Start < goal.Start:
			waiting = append(waiting, s.Constraints...)
		case s.Keyword == syntax.SubjectTo:
			c.constraints(s.Constraints)
		case s != goal:
		case isGame:
			c.run.Try(func() { c.game(s.Value) })
			c.constraints(waiting)
		case s.Keyword == syntax.Problem:
			c.run.Try(func() { c.model.Result = c.lowerer.Template(s.Value) })
		default:
			c.expand(func() { c.objective = new(c.evaluator.Eval(s.Value)) }, s.Value)
		}
	}
	switch {
	case c.objective != nil:
		if c.run.Try(func() { c.model.Result = c.lowerer.Objective(*c.objective, c.expander) }) && isGame {
			c.model.Template, c.model.Origin.Constrained = Game, true
		}
	case goal != nil && c.names.Constraints != nil: // the goal has a mistake, and lowering may find the constraints' too
		c.run.Try(func() { c.lowerer.Objective(value.OfNumber(0).Placed(goal.Span), c.expander) })
	}
	c.settings(false)
}

// expand tries a step that evaluates some expressions, in which the players' variables may stand.
func (c *compilation) expand(step func(), used ...syntax.Expr) (finished bool) {
	c.evaluator.Expanding(c.variables, c.expander, func() {
		for _, e := range used {
			c.evaluator.Prepare(e)
		}
		finished = c.run.Try(step)
	})
	return finished
}

// game writes a game under constraints out as its variables and its objective.
func (c *compilation) game(e syntax.Expr) {
	payoff, row, column := c.lowerer.Game(e)
	c.variables["row"], c.variables["column"] = row, column
	times := syntax.Link{Span: e.Extent(), Operator: "*"}
	payoffs := c.expander.Binary(times, payoff.At, payoff, column.Placed(payoff.At)).Placed(payoff.At)
	c.objective = new(c.expander.Binary(times, payoff.At, c.expander.Transpose(payoff.At, row), payoffs).Placed(e.Extent()))
}

// bind gives a statement's name its value. After a mistake it has none, so that its uses fail in silence.
func (c *compilation) bind(scope eval.Scope, s *syntax.Statement, v value.Value, sound bool) {
	if !c.names.Binds(s) {
		return
	}
	if delete(c.constants, s.Name.Text); sound {
		scope[s.Name.Text] = v
	}
}

func (c *compilation) constant(s *syntax.Statement) {
	var v value.Value
	mark := c.run.Charged()
	var sound bool
	if step := func() { v = c.evaluate(s) }; c.measuresVariables(s) {
		sound = c.expand(step, s.Value)
	} else {
		sound = c.run.Try(step)
	}
	c.bind(c.constants, s, v, sound)
	c.charged[s.Name.Text] = c.run.Charged() - mark
	if s.Keyword == syntax.Param && sound {
		c.model.Params = append(c.model.Params, Named{s.Name.Text, v.Shown()})
	}
}

// measuresVariables reports whether a constant depends on the shape of a variable, as len(x) does.
func (c *compilation) measuresVariables(s *syntax.Statement) bool {
	return s.Keyword == syntax.Let && len(c.variables) > 0 && c.names.Mentions(s.Value, func(name string) bool {
		_, varies := c.variables[name]
		return varies
	})
}

// evaluate takes a param's default only if nothing replaces it: its file may not be there.
func (c *compilation) evaluate(s *syntax.Statement) value.Value {
	given, isGiven := c.options.Data[s.Name.Text]
	text, isSet := c.options.Set[s.Name.Text]
	switch {
	case s.Keyword != syntax.Param, !isGiven && !isSet:
		return c.evaluator.Eval(s.Value)
	case isGiven:
		return value.Value{Plain: given}
	case c.evaluator.IsText(s.Value):
		return value.OfText(text)
	}
	e, source, err := syntax.ParseExpr("--set "+s.Name.Text, text)
	if err != nil {
		c.run.Record(err.(*syntax.Diagnostic))
		pass.Abandon()
	}
	c.run.Record(c.names.Replacement(s, source, e)...)
	return c.evaluator.EvalFrom(source, e)
}
