package compiler

import (
	"context"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A report is a report statement. Later reports may use its name, unless that already means something.
type report struct {
	*syntax.Statement
	visible bool
	// known is its value, if that does not depend on the answer.
	known *value
}

// prepareReports finds what mistakes it can before the solve, rather than after it: by evaluating the reports
// with zeros for the variables, where the sizes of the results cannot depend on their values.
func (c *compiler) prepareReports() {
	c.awaitVariables()
	seen := map[string]*syntax.Statement{}
	for _, s := range c.file.Statements {
		if s.Keyword != syntax.Report || s.Name == nil || c.hasEnoughMistakes() {
			continue
		}
		if earlier := seen[s.Name.Text]; earlier != nil {
			c.complain(s.Name.Span, "`%s` is already reported, on line %d", s.Name.Text, c.line(earlier.Span))
		}
		seen[s.Name.Text] = s
		r, b := report{Statement: s, visible: !c.isKnown(s.Name.Text)}, binding{spoilt: true}
		switch {
		case s.Broken:
		case c.isSteeredByAnswer(s.Value):
			c.resolve(s.Value)
		default:
			b.spoilt, b.awaited = !c.try(func() { b.value = c.report(s) }), c.isAwaited(s.Value)
		}
		if !b.spoilt && !b.awaited {
			r.known = &b.value
		}
		if c.reports = append(c.reports, r); r.visible {
			c.names[s.Name.Text] = b
		}
	}
}

func (c *compiler) awaitVariables() {
	if c.model.variables == nil { // the goal has a mistake, so any of these may be meant
		for _, name := range []string{"row", "column", "w", "center", "weights", "x", "duals"} {
			if c.goal == nil || c.goal.Keyword == syntax.Problem {
				c.names[name] = binding{spoilt: true}
			}
		}
		for _, p := range c.players {
			if p.statement != nil && p.statement.Name != nil {
				c.names[p.statement.Name.Text] = binding{spoilt: true}
			}
		}
	}
	for _, v := range c.model.variables {
		b := binding{awaited: true, rival: c.model.Template != "" && c.isKnown(v.name)}
		if slices.ContainsFunc(c.file.Statements, func(s *syntax.Statement) bool { return s.Keyword == syntax.Report && mentions(s.Value, v.name) }) {
			b.value = vectorValue(make([]float64, v.size))
			b.rowNames = v.names
		}
		c.names[v.name] = b
	}
}

func (c *compiler) isAwaited(e syntax.Expr) bool {
	return mentionsAny(e, func(name string) bool { return c.names[name].awaited })
}

// isSteeredByAnswer reports whether the answer's numbers can decide a size, an index or a branch in an expression.
func (c *compiler) isSteeredByAnswer(root syntax.Expr) (steered bool) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		var steering []syntax.Expr
		switch e := e.(type) {
		case *syntax.Comprehension:
			steering = append(steering, e)
		case *syntax.Chain:
			if operator := e.Links[0].Operator; operator == ".." || operator == "and" || operator == "or" {
				steering = append(steering, e)
			}
		case *syntax.Call:
			if b := c.builtins[e.Function.Text]; b != nil && b.steered {
				steering = append(steering, e)
			}
		case *syntax.Postfix:
			for _, suffix := range e.Suffixes {
				steering = append(steering, suffix.Indices...)
			}
		}
		steered = steered || slices.ContainsFunc(steering, c.isAwaited)
		return !steered
	})
	return steered
}

func (c *compiler) report(s *syntax.Statement) value {
	c.inReport = true
	defer func() { c.inReport = false }()
	v := c.evaluate(s.Value)
	c.expect(v.Kind != contents, "a number, a text, a vector or a matrix", v)
	c.expectStored(v, "a report of")
	if v.isSparse() { // it will be written with all its zeros
		c.ensureRoom(v.at, 8*float64(v.count()))
	}
	return v
}

// forgetUnreported lets go of the constants that neither the problem nor a report needs.
func (c *compiler) forgetUnreported() {
	needed := map[string]binding{}
	for _, r := range c.reports {
		mentionsAny(r.Value, func(name string) bool {
			if b, known := c.names[name]; known {
				needed[name] = b
			}
			return false
		})
	}
	for name, b := range c.names {
		if _, kept := needed[name]; !kept && b.Kind == Matrix && matrix.Storage(b.Matrix) != matrix.Storage(c.model.Lowering.Stated.A) {
			c.garbage += b.charged
		}
	}
	c.names = needed
}

// Reports evaluates the model's reports at a point. It returns those that worked, and the mistakes of the
// others as syntax.Diagnostics. A report that needs a vector which the point lacks is left out.
func (m *Model) Reports(ctx context.Context, point problem.Point) ([]Named, error) {
	c := *m.compiler
	c.ctx, c.model, c.names, c.sites, c.charged = ctx, new(Model), maps.Clone(c.names), maps.Clone(c.sites), 0
	c.interpreted = maps.Clone(c.interpreted)
	defer c.settle(0, 0)
	for _, v := range m.variables {
		c.names[v.name] = binding{spoilt: true}
	}
	for _, v := range m.Variables(point) {
		c.names[v.Name] = binding{value: value{Value: vectorValue(v.Values).Value, rowNames: v.Names}}
	}
	var results []Named
	for _, r := range c.reports {
		var b binding
		if r.known != nil {
			b.value = *r.known
		} else {
			b.spoilt = !c.try(func() { b.value = c.report(r.Statement) })
		}
		if !b.spoilt {
			results = append(results, Named{r.Name.Text, b.Value})
		}
		if r.visible {
			c.names[r.Name.Text] = b
		}
	}
	if len(results) == len(c.reports) {
		return results, nil
	}
	return results, c.outcome()
}
