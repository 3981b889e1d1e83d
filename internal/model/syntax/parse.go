package syntax

import (
	"slices"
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
	for c := statements.next(); c != nil && len(file.Mistakes) < MaxDiagnostics; c = statements.next() {
		p := &parser{source: source, clause: c}
		sound := len(file.Statements)
		if p.read(func() { file.Statements = p.appendStatement(file.Statements) }); p.mistake != nil {
			file.Mistakes = append(file.Mistakes, p.mistake)
			file.Statements = append(file.Statements[:sound], p.brokenStatements()...)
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
	p := &parser{source: source, clause: c, bare: true}
	var e Expr
	if p.read(func() { e = p.expression() }); p.mistake != nil {
		return nil, nil, p.mistake
	}
	return e, source, nil
}

// A parser turns one clause into a tree, or finds its first mistake. It descends by one token of lookahead, and two
// where a name may be a label, so the token at which it gets stuck is the one to blame.
type parser struct {
	*clause
	source  *Source
	bare    bool // the clause is an expression, not a statement
	index   int  // of the token ahead
	stuck   bool // the token ahead fits no rule. From then on the clause seems to have ended, and the rules return.
	mistake *Diagnostic
}

func (p *parser) fail(at Span, format string, args ...any) {
	if p.mistake == nil {
		p.mistake = p.source.Errorf(at, format, args...)
	}
}

// read runs a rule over the whole clause.
func (p *parser) read(rule func()) {
	if p.mistake = p.refusal; p.mistake != nil {
		return
	}
	if rule(); p.stuck || p.index < len(p.tokens) {
		p.explain(p.index)
	}
}

// peek returns the token that stands some way ahead.
func (p *parser) peek(offset int) token {
	if p.stuck || p.index+offset >= len(p.tokens) {
		return token{Span: Span{p.last.End, p.last.End}, kind: tokenEnd}
	}
	return p.tokens[p.index+offset]
}

func (p *parser) take() token {
	p.index++
	return p.tokens[p.index-1]
}

// accept takes a mark, if that is ahead.
func (p *parser) accept(mark string) bool {
	found := p.peek(0).is(mark)
	if found {
		p.index++
	}
	return found
}

func (p *parser) expect(mark string) { p.stuck = !p.accept(mark) }

func (p *parser) name() *Name {
	if p.stuck = p.peek(0).kind != tokenName; p.stuck {
		return &Name{}
	}
	return nameOf(p.take())
}

// since returns the span from an offset to the end of the last token taken.
func (p *parser) since(start int) Span {
	if p.stuck {
		return Span{start, start}
	}
	return Span{start, p.tokens[p.index-1].End}
}

func nameOf(t token) *Name { return &Name{t.Span, t.text} }

// Keywords returns the words that start statements.
func Keywords() []string {
	return slices.Clone(keywords)
}

var keywords = []string{string(Let), string(Param), string(Min), string(Max), string(Objective), string(Problem), string(SubjectTo), string(Solve), string(Report)}

func isKeyword(word string) bool { return slices.Contains(keywords, word) }
