package compiler

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// settings takes the options of the solve statements: either those that are plain to see, or the others.
func (c *compilation) settings(literal bool) {
	seen := map[string]bool{}
	for _, s := range c.file.Statements {
		for _, option := range s.Options {
			if !seen[option.Name.Text] && isLiteral(option.Value) == literal && !c.run.IsOver() {
				c.run.Try(func() { c.setting(option) })
			}
			seen[option.Name.Text] = true
		}
	}
	slices.SortFunc(c.model.Settings, func(a, b Setting) int { return cmp.Compare(a.at.Start, b.at.Start) })
}

func isLiteral(root syntax.Expr) bool {
	literal := true
	syntax.Walk(root, func(e syntax.Expr) bool {
		switch e.(type) {
		case *syntax.Name, *syntax.Call:
			literal = false
		}
		return literal
	})
	return literal
}

func (c *compilation) setting(option syntax.Argument) {
	key := option.Name.Text
	take, known := c.options.Settings[key]
	if !known && c.options.Settings != nil {
		c.run.Fail(option.Name.Span, "unknown option `%s`%s", key, syntax.SuggestionOrList(key, slices.Sorted(maps.Keys(c.options.Settings))))
	}
	v := c.evaluator.Eval(option.Value)
	if v.Kind != Text {
		c.calc.Expect(v.IsScalar(), "a number or a text", v)
		v.Plain = value.OfNumber(c.calc.Number(v)).Plain
	}
	if take != nil {
		if err := take(v.Plain); err != nil {
			c.run.Fail(v.At, "%w", err)
		}
	}
	c.model.Settings = append(c.model.Settings, Setting{Named{key, v.Plain}, c.file.Source, v.At})
}
