package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// Parse reads a model, in UTF-8, UTF-16 or Windows-1252 and with any line ends. name is what diagnostics call it.
// Syntax errors are in the file's Mistakes, and spoil only the statements that hold them.
func Parse(name string, text []byte) *File {
	source, refusal := newSource(name, text)
	file := &File{Source: source}
	if refusal != "" {
		file.Mistakes = Diagnostics{source.Errorf(Span{}, "%s", refusal)}
		return file
	}
	statements := newSplitter(source)
	if refusal := statements.skim(); refusal != nil {
		file.Mistakes = Diagnostics{refusal}
		return file
	}
	for c, m := range matchStatements(statements) {
		p := &parser{source: source, clause: c}
		sound := len(file.Statements)
		if p.mistake = c.refusal; p.mistake == nil {
			file.Statements = p.appendStatements(file.Statements, m.rule)
			p.conclude(m.fits, m.stop)
		}
		if p.mistake != nil {
			file.Mistakes = append(file.Mistakes, p.mistake)
			file.Statements = append(file.Statements[:sound], p.brokenStatements()...)
		}
		if file.Mistakes.Full() {
			break
		}
	}
	return file
}

// ParseExpr reads a text that is one expression, such as a value from the command line. Its error is a *Diagnostic.
func ParseExpr(name, text string) (Expr, *Source, error) {
	source, refusal := newSource(name, []byte(text))
	if refusal != "" {
		return nil, nil, source.Errorf(Span{}, "%s", refusal)
	}
	statements := newSplitter(source)
	c := statements.next()
	if c == nil {
		return nil, nil, source.Errorf(Span{}, "expected a value, but found nothing")
	}
	if statements.more() {
		return nil, nil, source.Errorf(statements.ahead.Span, "expected one value, but found more")
	}
	if c.refusal != nil {
		return nil, nil, c.refusal
	}
	p := &parser{source: source, clause: c, bare: true}
	m := matchShape(loadGrammar().expression, shape(appendShape(nil, c.tokens)))
	e := p.expression(m.rule)
	if p.conclude(m.fits, m.stop); p.mistake != nil {
		return nil, nil, p.mistake
	}
	return e, source, nil
}

// A parser turns the grammar's rules for one clause into a tree, or finds the clause's first mistake. It builds
// rules that were cut short as well, since they may hold an earlier mistake than the one that stopped the grammar.
type parser struct {
	*clause
	source  *Source
	bare    bool // the clause is an expression, not a statement
	index   int  // of the token at which the grammar stopped
	mistake *Diagnostic
}

func (p *parser) fail(at Span, format string, args ...any) {
	if p.mistake == nil {
		p.mistake = p.source.Errorf(at, format, args...)
	}
}

// conclude explains why a clause does not fit the grammar, if it does not.
func (p *parser) conclude(fits bool, stop int) {
	if p.index = stop; !fits {
		p.explain(stop)
	}
}

// at returns the token at an index, which may lie past the last.
func (p *parser) at(index int) token {
	if index >= len(p.tokens) {
		return token{Span: Span{p.last.End, p.last.End}, kind: tokenEnd}
	}
	return p.tokens[index]
}

// token returns the clause's token that participle saw as t.
func (p *parser) token(t *lexer.Token) token { return p.tokens[t.Pos.Offset] }

// span returns the place of a rule's tokens, which is empty if the rule was cut short.
func (p *parser) span(tokens []lexer.Token) Span {
	if len(tokens) == 0 {
		return Span{}
	}
	return p.token(&tokens[0]).To(p.token(&tokens[len(tokens)-1]).Span)
}

func nameOf(t token) *Name { return &Name{t.Span, t.text} }

// Keywords returns the words that start statements.
func Keywords() []string {
	return slices.Clone(keywords)
}

var keywords = []string{string(Let), string(Param), string(Min), string(Max), string(Objective), string(Problem), string(SubjectTo), string(Solve), string(Report)}

func isKeyword(word string) bool { return slices.Contains(keywords, word) }
