package lsp

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A local is the name of a loop, or of an argument of the function that is being declared.
type local struct {
	name syntax.Token
	// loop is the text from a loop's name to the end of its range. It is empty for an argument.
	loop syntax.Span
}

// A loop is the indices of some of its tokens.
type loop struct {
	name, end int
	// filter is that of `if`, or 0.
	filter int
}

// locals returns those that are in sight at the word, the innermost last.
func (c *cursor) locals() (locals []local) {
	if c.in(syntax.Let) && c.token(2).Text == "(" {
		for k := 3; k < len(c.tokens) && !closes(c.tokens[k]) && c.tokens[k].Text != "="; k++ {
			if c.tokens[k].IsName {
				locals = append(locals, local{name: c.tokens[k]})
			}
		}
	}
	inFunction := locals != nil
	if c.in(syntax.SubjectTo) {
		locals = c.withLoops(locals, c.loopsFrom(1, true), true)
	}
	const deepest = 200 // the parser's limit, which bounds the work here too
	for _, bracket := range c.open[:min(len(c.open), deepest)] {
		loops := c.loopsFrom(bracket+1, false)
		locals = c.withLoops(locals, loops, inFunction || !c.keepsOuterMeaning(loops, locals))
	}
	return locals
}

// keepsOuterMeaning recognises a matrix whose second range reads what the first loop's name means outside.
func (c *cursor) keepsOuterMeaning(loops []loop, outer []local) bool {
	if len(loops) != 2 || loops[0].filter != 0 || loops[1].filter != 0 {
		return false
	}
	first := c.tokens[loops[0].name].Text
	return c.names.Sees(c.statement, first) || slices.ContainsFunc(outer, func(l local) bool { return l.name.Text == first })
}

// withLoops adds the loops that are in sight: all in the body, and in a filter those up to its own.
// A range sees the loops before it if they nest.
func (c *cursor) withLoops(locals []local, loops []loop, nest bool) []local {
	for _, l := range loops {
		inBody, inFilter := c.index < loops[0].name, l.filter != 0 && c.index > l.filter
		if inBody || inFilter || c.index == l.name || nest && c.index > l.end {
			last := l.end - 1
			if l.filter != 0 {
				last = l.filter - 1
			}
			locals = append(locals, local{c.tokens[l.name], c.tokens[l.name].To(c.tokens[last].Span)})
		}
	}
	return locals
}

// loopsFrom reads the loops within one pair of brackets. Of a list of constraints, it reads those of the word's own.
func (c *cursor) loopsFrom(start int, ofConstraints bool) (loops []loop) {
	depth := 0
	for k := start; k < len(c.tokens); k++ {
		t := c.tokens[k]
		startsLoop := c.token(k+1).IsName && (t.Text == "for" || t.Text == "," && loops != nil && c.token(k+2).Text == "in")
		switch {
		case opens(t):
			depth++
		case closes(t) && depth == 0, t.Text == ";":
			return loops
		case closes(t):
			depth--
		case depth > 0:
		case startsLoop:
			loops = append(loops, loop{name: k + 1, end: k + 2})
			continue
		case t.Text == "," && ofConstraints && k >= c.index:
			return loops
		case t.Text == "," && ofConstraints:
			loops = nil
		case t.Text == "if" && loops != nil && endsOperand(c.tokens[k-1]):
			loops[len(loops)-1].filter = k
		}
		if loops != nil {
			loops[len(loops)-1].end = k + 1
		}
	}
	return loops
}

func endsOperand(t syntax.Token) bool {
	return t.Text != "" && !t.AwaitsMore && !opens(t) && t.Text != "not" && t.Text != "for"
}
