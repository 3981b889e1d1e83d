package compiler

import (
	"maps"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A binding is what a name stands for.
type binding struct {
	value
	// spoilt marks a name whose statement has a mistake. Its uses fail in silence.
	spoilt bool
	// awaited marks a name that only the answer gives a value. Until then it holds zeros of the right size.
	awaited bool
	// rival is a constant that has the name of a template's variable.
	rival bool
	// charged is the bytes that its statement allocated and kept. A file's are the loader's, and do not count.
	charged float64
}

// A loop is a comprehension's name, with its present value: NaN while names are only being resolved.
type loop struct {
	name  string
	value float64
}

func predeclared() map[string]binding {
	return map[string]binding{
		"true": {value: numberValue(1)}, "false": {value: numberValue(0)},
		"pi": {value: numberValue(math.Pi)}, "inf": {value: numberValue(math.Inf(1))},
	}
}

// declare binds a statement's name, unless another statement has. A model may reuse the predeclared names.
func (c *compiler) declare(s *syntax.Statement, b binding) {
	earlier := c.declarations[s.Name.Text]
	_, fromCaller := c.options.Data[s.Name.Text]
	switch {
	case earlier != s:
		c.complain(s.Name.Span, "`%s` is already declared, on line %d", s.Name.Text, c.line(earlier.Span))
	case fromCaller && s.Keyword != syntax.Param:
		c.complain(s.Name.Span, "`%s` is also given as data; to have the data replace it, declare it with param", s.Name.Text)
	default:
		c.names[s.Name.Text] = b
	}
}

func (c *compiler) line(at syntax.Span) int { return first(c.file.Source.Position(at)) }

func (c *compiler) lookup(name *syntax.Name) value {
	for _, l := range slices.Backward(c.loops) {
		if l.name == name.Text {
			return numberValue(l.value)
		}
	}
	b, known := c.names[name.Text]
	switch {
	case !known:
		c.failUnknown(name)
	case b.spoilt:
		panic(bailout{})
	case b.rival:
		c.fail(name.Span, "`%s` is both a constant and a variable of %s; give the constant another name", name.Text, c.model.Template)
	case b.Kind == varying && !c.inObjective:
		c.fail(name.Span, "`%s` is a player's variable, which only the objective and reports may use", name.Text)
	}
	return b.value
}

func (c *compiler) failUnknown(name *syntax.Name) {
	later := c.declarations[name.Text]
	_, isFunction := c.builtins[name.Text]
	switch {
	case later != nil && c.source == c.file.Source && later.Start <= name.Start && name.End <= later.End:
		c.fail(name.Span, "`%s` is used in its own declaration", name.Text)
	case later != nil:
		c.fail(name.Span, "`%s` is used before it is declared, on line %d", name.Text, c.line(later.Span))
	case isFunction:
		c.fail(name.Span, "`%s` is a function; write %s", name.Text, c.builtins[name.Text].usage(name.Text))
	}
	known := slices.Sorted(maps.Keys(c.names))
	for _, l := range c.loops {
		known = append(known, l.name)
	}
	hint := suggestion(name.Text, known)
	if name.Text == "end" {
		hint = "; the last index is len(v), rows(A) or cols(A)"
	} else if hint == "" && c.hint != "" {
		hint = "; " + c.hint
	}
	c.fail(name.Span, "unknown name `%s`%s", name.Text, hint)
}

// resolve checks every name and the form of every call in an expression, also in the branches that will not be
// taken, and without evaluating anything.
func (c *compiler) resolve(root syntax.Expr) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		if c.hasEnoughMistakes() {
			return false
		}
		switch e := e.(type) {
		case *syntax.Name:
			c.try(func() { c.lookup(e) })
		case *syntax.Call:
			c.try(func() { c.match(e, c.builtin(e.Function).signature) })
		case *syntax.Comprehension:
			c.resolveComprehension(e)
			return false
		}
		return true
	})
}

func (c *compiler) resolveComprehension(e *syntax.Comprehension) {
	outer := len(c.loops)
	for k, l := range e.Loops {
		if k > 0 && l.Name.Text == e.Loops[0].Name.Text {
			c.complain(l.Name.Span, "both loops are named `%s`", l.Name.Text)
		}
		syntax.Walk(l.Over, func(part syntax.Expr) bool {
			if name, ok := part.(*syntax.Name); ok && k > 0 && name.Text == e.Loops[0].Name.Text && !c.isKnown(name.Text) {
				c.complain(name.Span, "the columns cannot depend on the row `%s`; to leave entries 0, use if(test, a, 0)", name.Text)
			}
			return true
		})
		c.resolve(l.Over)
	}
	for _, l := range e.Loops {
		c.loops = append(c.loops, loop{l.Name.Text, math.NaN()})
	}
	c.resolve(e.Body)
	c.loops = c.loops[:outer]
}

func (c *compiler) isKnown(name string) bool {
	_, known := c.names[name]
	return known || slices.ContainsFunc(c.loops, func(l loop) bool { return l.name == name })
}

// mentionsAny reports whether an expression holds a name that passes a test.
func mentionsAny(root syntax.Expr, test func(name string) bool) (found bool) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		if name, ok := e.(*syntax.Name); ok && test(name.Text) {
			found = true
		}
		return !found
	})
	return found
}

func mentions(e syntax.Expr, name string) bool {
	return mentionsAny(e, func(other string) bool { return other == name })
}
