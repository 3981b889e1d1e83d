package compiler

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// settings takes the options of the solve statements: either those that are plain to see, or the others.
func (c *compiler) settings(literal bool) {
	c.hint = "a text goes in double quotes"
	seen := map[string]syntax.Span{}
	for _, s := range c.file.Statements {
		for _, option := range s.Options {
			if c.hasEnoughMistakes() {
				break
			}
			if earlier, repeated := seen[option.Name.Text]; repeated {
				c.complain(option.Name.Span, "`%s` is already set, on line %d", option.Name.Text, c.line(earlier))
			} else if seen[option.Name.Text] = option.Name.Span; isLiteral(option.Value) == literal {
				c.try(func() { c.setting(option) })
			}
		}
	}
	slices.SortFunc(c.model.Settings, func(a, b Setting) int { return cmp.Compare(a.at.Start, b.at.Start) })
	c.hint = ""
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

func (c *compiler) setting(option syntax.Argument) {
	key := option.Name.Text
	take, known := c.options.Settings[key]
	if !known && c.options.Settings != nil {
		c.fail(option.Name.Span, "unknown option `%s`%s", key, suggestionOrList(key, slices.Sorted(maps.Keys(c.options.Settings))))
	}
	v := c.evaluate(option.Value)
	if v.Kind != Text {
		c.expect(v.isScalar(), "a number or a text", v)
		v.Value = numberValue(c.number(v)).Value
	}
	if take != nil {
		if err := take(v.Value); err != nil {
			c.fail(v.at, "%w", err)
		}
	}
	c.model.Settings = append(c.model.Settings, Setting{Named{key, v.Value}, c.source, v.at})
}
