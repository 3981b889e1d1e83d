package syntax

import (
	"errors"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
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
	for c := statements.next(); c != nil && len(file.Mistakes) < MaxDiagnostics; c = statements.next() {
		p := &parser{source: source, clause: c}
		statement := p.statement()
		if p.mistake != nil {
			file.Mistakes = append(file.Mistakes, p.mistake)
			statement = p.brokenStatement()
		}
		file.Statements = append(file.Statements, statement)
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
	if more := statements.next(); more != nil {
		return nil, nil, source.Errorf(more.tokens[0].Span, "expected one value, but found more")
	}
	p := &parser{source: source, clause: c, bare: true}
	var e Expr
	if rule := match(p, loadGrammar().expression); rule != nil {
		e = p.expression(rule)
	}
	if p.mistake != nil {
		return nil, nil, p.mistake
	}
	return e, source, nil
}

// A parser turns one clause into a tree, or finds its first mistake.
type parser struct {
	*clause
	source  *Source
	bare    bool // the clause is an expression, not a statement
	mistake *Diagnostic
}

func (p *parser) fail(at Span, format string, args ...any) {
	if p.mistake == nil {
		p.mistake = p.source.Errorf(at, format, args...)
	}
}

// match runs a rule of the grammar over the whole clause. It returns nil after a mistake.
func match[Rule any](p *parser, grammar *participle.Parser[Rule]) *Rule {
	if p.mistake = p.refusal; p.mistake != nil {
		return nil
	}
	tokens, _ := lexer.Upgrade(&tokenFeed{tokens: p.tokens}) // the feed never fails
	rule, err := grammar.ParseFromLexer(tokens)
	if err == nil {
		return rule
	}
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		p.explain(unexpected.Unexpected.Pos.Offset)
	} else {
		p.fail(p.tokens[0].Span, "the statement is too long: the limit is %d repeats of one thing", participle.MaxIterations)
	}
	return nil
}

func (p *parser) statement() *Statement {
	rule := match(p, loadGrammar().statement)
	if rule == nil {
		return nil
	}
	s := &Statement{Span: p.tokens[0].To(p.last.Span), Keyword: Keyword(p.tokens[0].text)}
	switch {
	case rule.Constant != nil:
		s.Name, s.Value = nameOf(p.tokens[1]), p.expression(rule.Constant)
	case rule.Domain != nil:
		s.Name, s.Value = nameOf(p.tokens[1]), p.expression(rule.Domain)
	case rule.Goal != nil:
		s.Value = p.expression(rule.Goal)
	}
	for _, param := range rule.Params {
		s.Params = append(s.Params, nameOf(p.token(param.Name)))
	}
	for _, option := range rule.Options {
		s.Options = append(s.Options, Argument{nameOf(p.token(option.Name)), p.expression(option.Value)})
	}
	return s
}

// brokenStatement guesses what a faulty statement meant to declare, so that uses of it are not reported as well.
func (p *parser) brokenStatement() *Statement {
	first := p.tokens[0]
	s := &Statement{Span: first.To(p.last.Span), Broken: true}
	if len(p.tokens) > 1 && first.kind == tokenName && (p.tokens[1].is("=") || p.tokens[1].text == ":=" || p.tokens[1].text == "<" || p.definesFunction()) {
		s.Keyword, s.Name = Let, nameOf(first)
		return s
	}
	if s.Keyword = Keyword(intendedKeyword(first.text)); p.statesGoal() {
		s.Keyword = Objective
	}
	if len(p.tokens) > 1 && p.tokens[1].kind == tokenName && s.Keyword != Objective && s.Keyword != Problem && s.Keyword != Solve {
		s.Name = nameOf(p.tokens[1])
	}
	return s
}

// definesFunction recognises f(a, b) = ..., which lacks its keyword.
func (p *parser) definesFunction() bool {
	end := slices.IndexFunc(p.tokens, token.closes)
	return p.tokens[1].is("(") && !isKeyword(p.tokens[0].text) && end > 0 && end+1 < len(p.tokens) && p.tokens[end+1].is("=")
}

// statesGoal recognises "minimize EXPR", as other languages write an objective.
func (p *parser) statesGoal() bool {
	word := strings.ToLower(p.tokens[0].text)
	return slices.Contains([]string{"minimize", "minimise", "maximize", "maximise"}, word) && (len(p.tokens) < 3 || !p.tokens[2].is("in"))
}

func nameOf(t token) *Name { return &Name{t.Span, t.text} }

// token returns the clause's token that participle saw as t.
func (p *parser) token(t lexer.Token) token { return p.tokens[t.Pos.Offset] }

func (p *parser) span(tokens []lexer.Token) Span {
	return p.token(tokens[0]).To(p.token(tokens[len(tokens)-1]).Span)
}

// Keywords returns the words that start statements.
func Keywords() []string {
	return []string{string(Let), string(Param), string(Min), string(Max), string(Objective), string(Problem), string(Solve), string(Report)}
}

func isKeyword(word string) bool { return slices.Contains(Keywords(), word) }

// intendedKeyword returns the keyword that a word is or stands for, or "".
func intendedKeyword(word string) string {
	switch word {
	case "minimize", "minimise":
		return string(Min)
	case "maximize", "maximise":
		return string(Max)
	case "var", "const", "def", "function":
		return string(Let)
	case "parameter":
		return string(Param)
	case "print":
		return string(Report)
	}
	if isKeyword(word) {
		return word
	}
	return Nearest(word, Keywords())
}
