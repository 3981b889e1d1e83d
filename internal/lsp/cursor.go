package lsp

import (
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A cursor is a place in a model. It reads tokens and not the tree, since the statement that is being typed has none.
type cursor struct {
	*model
	// word is the one that the place touches. If there is none, it has only a span, which is empty.
	word syntax.Token
	// statement holds the word. For a word that starts a new one, it has only a start.
	statement *syntax.Statement
	// tokens are those of the statement, or of the whole list of variables, without comments. The first index are before the word.
	tokens []syntax.Token
	index  int
	// open has the indices of the brackets that are open at the word, the outermost first.
	open []int
	// inProse marks a place within a comment, a text or a number.
	inProse bool
}

func (m *model) cursorAt(offset int) *cursor {
	c := &cursor{model: m, word: syntax.Token{Span: syntax.Span{Start: offset, End: offset}}}
	statements := m.file.Statements
	next := sort.Search(len(statements), func(k int) bool { return statements[k].Start > offset })
	first, last, around := next-1, next, syntax.Span{End: len(m.text)}
	for first > 0 && statements[first].Listed {
		first--
	}
	for last < len(statements) && statements[last].Listed {
		last++
	}
	if first >= 0 {
		around.Start = statements[first].Start
	}
	if last < len(statements) {
		around.End = statements[last].Start
	}
	for _, t := range m.file.Source.Tokens(around) {
		c.take(t, offset)
	}
	c.open = openBrackets(c.tokens[:c.index])
	if first >= 0 && c.continues() {
		c.statement = statements[next-1]
	} else {
		c.statement, c.tokens, c.index, c.open = &syntax.Statement{Span: c.word.Span}, nil, 0, nil
	}
	return c
}

func (c *cursor) take(t syntax.Token, offset int) {
	first, _ := utf8.DecodeRuneInString(t.Text)
	runsToLineEnd, isNumber := first == '#' || t.Text == `"`, unicode.IsDigit(first)
	switch {
	case (t.IsName || unicode.IsLetter(first)) && t.Start <= offset && offset <= t.End:
		c.word = t
	case t.Start < offset && (offset < t.End && first == '"' || offset <= t.End && (runsToLineEnd || isNumber)):
		c.inProse = true
	case t.End <= offset && first != '#':
		c.index = len(c.tokens) + 1
	}
	if first != '#' {
		if c.tokens = append(c.tokens, t); c.word == t {
			c.index = len(c.tokens) - 1
		}
	}
}

// continues tells whether the place belongs to the statement before it.
func (c *cursor) continues() bool {
	if c.index == 0 {
		return true
	}
	last := c.tokens[c.index-1]
	if last.Text == ";" {
		return false
	}
	return c.word.Text != "" || len(c.open) > 0 || last.AwaitsMore || !c.startsLine()
}

func (c *cursor) startsLine() bool {
	return c.index == 0 || strings.Contains(c.text[c.tokens[c.index-1].End:c.word.Start], "\n")
}

func opens(t syntax.Token) bool  { return t.Text == "(" || t.Text == "[" }
func closes(t syntax.Token) bool { return t.Text == ")" || t.Text == "]" }

func openBrackets(tokens []syntax.Token) (open []int) {
	for k, t := range tokens {
		if opens(t) {
			open = append(open, k)
		} else if closes(t) && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	return open
}

// token returns the statement's token of an index, or an empty one.
func (c *cursor) token(k int) syntax.Token {
	if k < 0 || k >= len(c.tokens) {
		return syntax.Token{}
	}
	return c.tokens[k]
}

func (c *cursor) before() string { return c.token(c.index - 1).Text }
func (c *cursor) after() string  { return c.token(c.index + 1).Text }

func (c *cursor) in(keywords ...syntax.Keyword) bool {
	return slices.Contains(keywords, c.statement.Keyword)
}

// startsItem tells whether the word comes first in the statement's own list: of variables, constraints or options.
func (c *cursor) startsItem() bool { return len(c.open) == 0 && (c.index == 1 || c.before() == ",") }

func (c *cursor) atDomain() bool {
	return c.in(syntax.Min, syntax.Max) && len(c.open) == 0 && c.before() == "in"
}

func (c *cursor) atTemplate() bool { return c.in(syntax.Problem) && c.index == 1 }

// atParameter tells whether the word is in the brackets of let NAME(...).
func (c *cursor) atParameter() bool { return c.in(syntax.Let) && slices.Equal(c.open, []int{2}) }

// callee returns a cursor at the function, domain or template of which the word starts an argument, or nil.
func (c *cursor) callee() *cursor {
	if len(c.open) == 0 || c.before() != "(" && c.before() != "," || c.atParameter() {
		return nil
	}
	bracket := c.open[len(c.open)-1]
	if bracket < 2 || c.tokens[bracket].Text != "(" || !c.tokens[bracket-1].IsName {
		return nil
	}
	outer := *c
	outer.word, outer.index, outer.open = c.tokens[bracket-1], bracket-1, c.open[:len(c.open)-1]
	return &outer
}
