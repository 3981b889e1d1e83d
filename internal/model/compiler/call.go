package compiler

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A signature names the arguments of a function, a domain or a template.
type signature struct {
	params []param
	// variadic lets the last param repeat.
	variadic bool
}

type param struct {
	name     string
	optional bool
}

// takes returns a signature from names such as "m", "n?" for one that is optional, and a last "..." for more.
func takes(names ...string) signature {
	var s signature
	for _, name := range names {
		if s.variadic = name == "..."; !s.variadic {
			bare, optional := strings.CutSuffix(name, "?")
			s.params = append(s.params, param{bare, optional})
		}
	}
	return s
}

func (s signature) usage(function string) string {
	var parts []string
	for _, p := range s.params {
		if p.optional {
			parts = append(parts, p.name+" = ...")
		} else {
			parts = append(parts, p.name)
		}
	}
	if s.variadic {
		parts = append(parts, "...")
	}
	return function + "(" + strings.Join(parts, ", ") + ")"
}

// match returns a call's arguments in the order of the params, with nil for those left out.
func (c *compiler) match(call *syntax.Call, s signature) []syntax.Expr {
	matched, function, named := make([]syntax.Expr, len(s.params)), call.Function.Text, false
	for k, argument := range call.Arguments {
		switch {
		case argument.Name != nil:
			named, k = true, c.findParam(argument.Name, function, s)
			if matched[k] != nil {
				c.fail(argument.Name.Span, "`%s` is given twice", argument.Name.Text)
			}
		case named:
			c.fail(argument.Value.Extent(), "an argument without a name cannot follow one with a name")
		case k >= len(matched) && !s.variadic:
			c.fail(argument.Value.Extent(), "too many arguments for %s", s.usage(function))
		case k >= len(matched):
			matched = append(matched, nil)
		}
		matched[k] = argument.Value
	}
	for k, p := range s.params {
		if matched[k] == nil && !p.optional {
			c.fail(call.Span, "the argument `%s` of %s is missing", p.name, s.usage(function))
		}
	}
	return matched
}

func (c *compiler) findParam(name *syntax.Name, function string, s signature) int {
	var names []string
	for _, p := range s.params {
		names = append(names, p.name)
	}
	k := slices.Index(names, name.Text)
	if k < 0 {
		c.fail(name.Span, "%s has no argument `%s`%s", function, name.Text, suggestionOrList(name.Text, names))
	}
	return k
}

// arguments are the evaluated arguments of a call, in the order of its params.
type arguments struct {
	name   string
	at     syntax.Span
	given  []syntax.Expr
	values []value
}

func (a arguments) has(k int) bool { return a.given[k] != nil }

func (c *compiler) arguments(call *syntax.Call, s signature, evaluate func(syntax.Expr) value) arguments {
	a := arguments{name: call.Function.Text, at: call.Span, given: c.match(call, s)}
	a.values = make([]value, len(a.given))
	c.each(len(a.given), func(k int) {
		if a.has(k) {
			a.values[k] = evaluate(a.given[k])
		}
	})
	return a
}

// asCall returns the call that a domain or a template must be.
func (c *compiler) asCall(e syntax.Expr, wanted string) *syntax.Call {
	call, ok := e.(*syntax.Call)
	if !ok {
		c.fail(e.Extent(), "expected %s, but found %s", wanted, c.quote(e.Extent()))
	}
	return call
}

func (c *compiler) builtin(name *syntax.Name) *builtin {
	if b := c.builtins[name.Text]; b != nil {
		return b
	}
	switch word := name.Text; {
	case c.isKnown(word):
		c.fail(name.Span, "`%s` is not a function; an index goes in square brackets, and a product is written with `*`", word)
	case templates()[word].state != nil:
		c.fail(name.Span, "`%s` is a template, which stands alone after `problem`", word)
	case slices.Contains(builtInDomains(), word):
		c.fail(name.Span, "`%s` is a domain, which stands alone after `min NAME in` or `max NAME in`", word)
	case otherSpelling(word) != "":
		c.fail(name.Span, "unknown function `%s`; write %s", word, otherSpelling(word))
	}
	c.fail(name.Span, "unknown function `%s`%s", name.Text, suggestion(name.Text, slices.Sorted(maps.Keys(c.builtins))))
	return nil
}

// otherSpelling knows how to write some functions of other languages.
func otherSpelling(function string) string {
	return map[string]string{
		"length": "len(v)", "size": "rows(A) or cols(A)", "transpose": "A'", "dot": "u' * v", "mean": "sum(v) / len(v)",
		"pow": "a^b", "ln": "log(x)", "ceil": "-floor(-x)", "round": "floor(x + 0.5)", "range": "1..n",
		"identity": "eye(n)", "sum_squares": "sqnorm(v)", "maximum": "max(v)", "minimum": "min(v)",
		"read_csv": "load(path)", "read": "load(path)", "hstack": "hcat(a, b)", "vstack": "vcat(a, b)",
	}[function]
}

func (c *compiler) call(call *syntax.Call) value {
	b := c.builtin(call.Function)
	switch call.Function.Text {
	case "if":
		return c.choose(call.Span, c.match(call, b.signature))
	case "sum":
		if total, done := c.sumTerms(call.Span, c.match(call, b.signature)[0]); done {
			return total
		}
	}
	a := c.arguments(call, b.signature, c.eval)
	if !b.expands && slices.ContainsFunc(a.values, func(v value) bool { return v.Kind == varying }) {
		c.failTerm(call.Span, functionHint(a.name))
	}
	if b.apply == nil {
		return c.entrywise(b.op, a.at, a.values...)
	}
	return b.apply(c, a)
}

// choose evaluates only the branch that a number picks, and both for a test of many entries.
func (c *compiler) choose(at syntax.Span, given []syntax.Expr) value {
	test := c.eval(given[0])
	if test.Kind == Number {
		switch {
		case math.IsNaN(test.Number):
			return test
		case test.Number != 0:
			return c.eval(given[1])
		}
		return c.eval(given[2])
	}
	var yes, no value
	c.all(func() { yes = c.eval(given[1]) }, func() { no = c.eval(given[2]) })
	return c.entrywise(formula.If, at, test, yes, no)
}
