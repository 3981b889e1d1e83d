package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A meaning is what a word stands for.
type meaning struct {
	// code shows how it is declared or called, and prose is Markdown that holds nothing of the user's but names.
	code, prose string
	// declared is where the model introduces the word. It is empty if the model does not.
	declared syntax.Span
	// origin is the statement that gives the word a value, or nil.
	origin *syntax.Statement
	// arguments are those that a call may name.
	arguments []string
}

// meaning returns nil if the word has none.
func (c *cursor) meaning() *meaning {
	name := c.word.Text
	switch s := c.statement; {
	case c.index == 0 && statementHelps[syntax.Keyword(name)].code != "":
		return new(statementHelps[syntax.Keyword(name)])
	case !c.word.IsName:
		return nil
	case s.Name != nil && s.Name.Span == c.word.Span:
		return c.ofStatement(s, name)
	case c.atDomain():
		return ofHelp(domainHelps(), name)
	case c.atTemplate():
		return ofHelp(resolve.TemplateHelps(), name)
	case c.in(syntax.Solve) && c.startsItem():
		return ofOption(name)
	case c.in(syntax.SubjectTo) && c.startsItem() && c.after() == ":":
		return c.ofConstraint(name)
	case c.after() == "(" && (name != "if" || c.index == 1 || !endsOperand(c.token(c.index-1))):
		return c.ofFunction(name)
	}
	if callee := c.callee(); callee != nil && c.after() == "=" {
		return callee.ofArgument(name)
	} else if callee != nil && callee.isDual() {
		return c.ofConstraint(name)
	}
	for _, l := range slices.Backward(c.locals()) {
		if l.name.Text == name {
			return c.ofLocal(l)
		}
	}
	return c.ofName(name)
}

// ofName also finds what the name was likely meant to be, if it is out of sight.
func (c *cursor) ofName(name string) *meaning {
	if origin := c.names.Origin(c.statement, name); origin != nil {
		return c.ofStatement(origin, name)
	}
	if number, ok := resolve.Predeclared()[name]; ok {
		return &meaning{code: name, prose: "A number: " + strings.ToLower(strings.TrimPrefix(fmt.Sprint(number), "+")) + "."}
	}
	if later := c.names.Declaration(name); later != nil {
		return c.ofStatement(later, name)
	}
	if name == resolve.Value && c.in(syntax.Report) {
		return &meaning{code: name, prose: "A number: the model's value, once it is solved."}
	}
	if constraint := c.ofConstraint(name); constraint != nil || name == "if" {
		return constraint
	}
	return ofHelp(resolve.FunctionHelps(), name)
}

func (c *cursor) ofFunction(name string) *meaning {
	if own := c.names.Origin(c.statement, name); own != nil && own.Params != nil {
		return c.ofStatement(own, name)
	}
	if builtIn := ofHelp(append(resolve.FunctionHelps(), resolve.DualHelp()), name); builtIn != nil {
		return builtIn
	}
	return c.ofName(name)
}

func (c *cursor) isDual() bool {
	own := c.names.Declaration(c.word.Text)
	return c.word.Text == resolve.DualHelp().Name && (own == nil || own.Params == nil)
}

// ofArgument describes a named argument of the call at the cursor.
func (c *cursor) ofArgument(name string) *meaning {
	callee := c.meaning()
	if callee == nil || !slices.Contains(callee.arguments, name) {
		return nil
	}
	m := &meaning{code: callee.code, prose: fmt.Sprintf("`%s` is an argument of `%s`.", name, c.word.Text)}
	if own := c.names.Declaration(c.word.Text); own != nil && own.Name.Span == callee.declared {
		m.declared = own.Params[slices.Index(callee.arguments, name)].Span
	} else {
		m.prose += "\n\n" + callee.prose
	}
	return m
}

func (c *cursor) ofLocal(l local) *meaning {
	if l.loop == (syntax.Span{}) {
		return &meaning{code: l.name.Text, prose: fmt.Sprintf("An argument of `%s`.", c.token(1).Text), declared: l.name.Span}
	}
	return &meaning{code: "for " + c.excerpt(l.loop), prose: "The name of a loop, for one entry of its range at a time.", declared: l.name.Span}
}

func (m *model) ofStatement(s *syntax.Statement, name string) *meaning {
	found := &meaning{code: m.excerpt(s.Span), origin: s}
	if s.Listed {
		found.code = string(s.Keyword) + " " + found.code
	}
	switch {
	case s.Name == nil:
		found.prose, found.declared = "A variable of the template.", s.Value.(*syntax.Call).Function.Span
		return found
	case s.Params != nil:
		found.prose, found.origin = "A function of the model.", nil
	case s.Keyword == syntax.Min:
		found.prose = "A variable of the player who minimises."
	case s.Keyword == syntax.Max:
		found.prose = "A variable of the player who maximises."
	case m.names.IsExpression(s):
		found.prose = "An expression of variables."
	}
	found.declared = s.Name.Span
	for _, param := range s.Params {
		found.arguments = append(found.arguments, param.Text)
	}
	return found
}

func (m *model) ofConstraint(name string) *meaning {
	c := m.names.Constraint(name)
	if c == nil {
		return nil
	}
	return &meaning{code: "subject to " + m.excerpt(c.Name.To(c.Span)), declared: c.Name.Span,
		prose: fmt.Sprintf("A constraint. A report gets its price by `dual(%s)`.", name)}
}

func ofOption(key string) *meaning {
	if !slices.Contains(engine.SolveKeys(), key) {
		return nil
	}
	return &meaning{code: "solve " + key + " = ...", prose: fmt.Sprintf("An option, as the flag `--%s`, which wins over it.", strings.ReplaceAll(key, "_", "-"))}
}

// excerpt returns the start of a span's first line.
func (m *model) excerpt(at syntax.Span) string {
	const longest = 100
	whole := m.text[at.Start:at.End]
	line, _, _ := strings.Cut(fmt.Sprintf("%.*s", longest, whole), "\n")
	if len(line) < len(whole) {
		line += " ..."
	}
	return line
}
