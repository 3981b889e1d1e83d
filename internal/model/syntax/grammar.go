package syntax

import (
	"errors"
	"io"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar of one statement. Every choice is made on one token, so the token at which parsing fails is the
// one to blame. Binary operators are read as a flat list and ranked by precedence afterwards: a rule for each of
// nine levels would cost every operand nine rounds of reflection.

type statementRule struct {
	Params   []*paramRule    `parser:"  ('let' Name ('(' @@ (',' @@)* ')')? | ('param' | 'report') Name)"`
	Constant *expressionRule `parser:"  '=' @@"`
	Domain   *expressionRule `parser:"| ('min' | 'max') Name 'in' @@"`
	Goal     *expressionRule `parser:"| ('objective' | 'problem') @@"`
	Options  []*optionRule   `parser:"| 'solve' @@ (',' @@)*"`
}

type paramRule struct {
	Name lexer.Token `parser:"@Name"`
}

type optionRule struct {
	Name  lexer.Token     `parser:"@Name '='"`
	Value *expressionRule `parser:"@@"`
}

type expressionRule struct {
	First *operandRule `parser:"@@"`
	Links []*linkRule  `parser:"@@*"`
}

type linkRule struct {
	Operator binaryOperator `parser:"@@"`
	Operand  *operandRule   `parser:"@@"`
}

type operandRule struct {
	Leaf     *leaf         `parser:"  @@"`
	Compound *compoundRule `parser:"| @@"`
}

type compoundRule struct {
	Prefixes []lexer.Token `parser:"@((Sign | 'not')*)"`
	Primary  *primaryRule  `parser:"@@"`
	Suffixes []*suffixRule `parser:"@@*"`
}

type primaryRule struct {
	Tokens  []lexer.Token
	Literal bool            `parser:"  @(Number | String)"`
	Name    bool            `parser:"| @Name"`
	Call    *argumentsRule  `parser:"  @@?"`
	Group   *expressionRule `parser:"| '(' @@ ')'"`
	List    *listRule       `parser:"| @@"`
}

type argumentsRule struct {
	Arguments []*argumentRule `parser:"'(' (')' | @@ (',' @@)* ')')"`
}

// An argumentRule reads "radius = 2" as two expressions, which spares the grammar a second token of lookahead.
type argumentRule struct {
	First  *expressionRule `parser:"@@"`
	Second *expressionRule `parser:"('=' @@)?"`
}

type listRule struct {
	First *expressionRule   `parser:"'[' (']' | @@"`
	Loops []*loopRule       `parser:"  ('for' @@ ((',' | 'for') @@)*"`
	Rest  []*expressionRule `parser:"  | (',' @@)+)? ']')"`
}

type loopRule struct {
	Name   lexer.Token     `parser:"@Name 'in'"`
	Over   *expressionRule `parser:"@@"`
	Filter *expressionRule `parser:"('if' @@)?"`
}

type suffixRule struct {
	Tokens  []lexer.Token
	Indices []*indexRule `parser:"Prime+ | '[' @@ (',' @@)* ']'"`
}

type indexRule struct {
	Index *expressionRule `parser:"':' | @@"`
}

// A leaf is an operand of one token, the commonest kind by far. It is read without reflection.
type leaf struct{ token *lexer.Token }

// Parse implements participle.Parseable.
func (l *leaf) Parse(tokens *lexer.PeekingLexer) error {
	start := tokens.MakeCheckpoint()
	l.token = tokens.Next()
	switch next := tokens.Peek(); l.token.Type {
	case tokenNumbers:
		return nil
	case tokenName, tokenNumber, tokenString:
		if next.Type != tokenPrime && next.Value != "(" && next.Value != "[" {
			return nil
		}
	}
	tokens.LoadCheckpoint(start)
	return participle.NextMatch
}

type binaryOperator struct{ token *lexer.Token }

// Parse implements participle.Parseable.
func (o *binaryOperator) Parse(tokens *lexer.PeekingLexer) error {
	if kind := tokens.Peek().Type; kind != tokenOperator && kind != tokenSign {
		return participle.NextMatch
	}
	o.token = tokens.Next()
	return nil
}

type grammar struct {
	statement  *participle.Parser[statementRule]
	expression *participle.Parser[expressionRule]
}

// buildGrammar is slow enough to matter at start-up, so loadGrammar calls it once, on demand.
func buildGrammar() grammar {
	statement := participle.MustBuild[statementRule](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
	expression, err := participle.ParserForProduction[expressionRule](statement)
	if err != nil {
		panic(err)
	}
	return grammar{statement, expression}
}

var loadGrammar = sync.OnceValue(buildGrammar)

// tokenKinds tells participle the names of the tokens. The splitter supplies the tokens themselves.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": tokenEnd, "Name": tokenName, "Number": tokenNumber, "String": tokenString, "Sign": tokenSign, "Prime": tokenPrime,
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

// A tokenFeed hands a clause to participle. In place of an offset, each token carries its index in the clause.
type tokenFeed struct {
	tokens []token
	index  int
}

func (f *tokenFeed) Next() (lexer.Token, error) {
	next := lexer.Token{Type: tokenEnd, Pos: lexer.Position{Offset: f.index}}
	if f.index < len(f.tokens) {
		next.Type, next.Value = f.tokens[f.index].kind, f.tokens[f.index].text
		f.index++
	}
	return next, nil
}
