package syntax

import (
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar of one statement. It never takes a token back, so the token at which parsing stops is the one to
// blame. Binary operators are read as a flat list and ranked by precedence afterwards: a rule for each of nine
// levels would cost every operand nine rounds of reflection.
//
// After a mistake participle still gives the rules as far as they got. Those that it cut short have no Tokens.
// The rules see a clause's shape, so a word or a mark that they spell out must be among the literals.

type statementRule struct {
	Params      []*paramRule      `parser:"  ('let' Name ('(' @@ (',' @@)* ')')? | ('param' | 'report') Name)"`
	Constant    *expressionRule   `parser:"  '=' @@"`
	Variables   []*variableRule   `parser:"| ('min' | 'max') @@ (',' @@)*"`
	Goal        *expressionRule   `parser:"| ('objective' | 'problem') @@"`
	Constraints []*constraintRule `parser:"| 'subject to' @@ (',' @@)*"`
	Options     []*optionRule     `parser:"| 'solve' @@ (',' @@)*"`
}

type paramRule struct {
	Name lexer.Token `parser:"@Name"`
}

type variableRule struct {
	Tokens []lexer.Token
	Name   lexer.Token     `parser:"@Name 'in'"`
	Domain *expressionRule `parser:"@@"`
}

// A constraintRule reads its sides and their relations as one flat list. It looks ahead to tell a name from a
// side, and a further loop from a further constraint.
type constraintRule struct {
	Name  *lexer.Token    `parser:"((?= Name ':') @Name ':')?"`
	Sides *expressionRule `parser:"@@"`
	Loops []*loopRule     `parser:"('for' @@ (('for' | (?= ',' Name 'in') ',') @@)*)?"`
}

type optionRule struct {
	Name  lexer.Token     `parser:"@Name '='"`
	Value *expressionRule `parser:"@@"`
}

type expressionRule struct {
	Tokens []lexer.Token
	First  *operandRule `parser:"@@"`
	Links  []*linkRule  `parser:"@@*"`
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
	Tokens []lexer.Token
	Call   *argumentsRule  `parser:"  Name @@? | Number | String"`
	Group  *expressionRule `parser:"| '(' @@ ')'"`
	List   *listRule       `parser:"| @@"`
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
	Tokens []lexer.Token
	Name   lexer.Token     `parser:"@Name 'in'"`
	Over   *expressionRule `parser:"@@"`
	Filter *expressionRule `parser:"('if' @@)?"`
}

type suffixRule struct {
	Tokens  []lexer.Token
	Indices []*indexRule `parser:"  '[' @@ (',' @@)* ']'"`
	Primes  *primes      `parser:"| @@"`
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
	switch next := tokens.Peek(); kindOf(l.token) {
	case tokenNumbers:
		return nil
	case tokenName, tokenNumber, tokenString:
		if kindOf(next) != tokenPrime && next.Value != "(" && next.Value != "[" {
			return nil
		}
	}
	tokens.LoadCheckpoint(start)
	return participle.NextMatch
}

type binaryOperator struct{ token *lexer.Token }

// Parse implements participle.Parseable.
func (o *binaryOperator) Parse(tokens *lexer.PeekingLexer) error {
	if kind := kindOf(tokens.Peek()); kind != tokenOperator && kind != tokenSign {
		return participle.NextMatch
	}
	o.token = tokens.Next()
	return nil
}

// primes is a run of transposes. Every other repetition takes two tokens a round, so maxTokens keeps it within
// participle's million rounds.
type primes struct{}

// Parse implements participle.Parseable.
func (*primes) Parse(tokens *lexer.PeekingLexer) error {
	if kindOf(tokens.Peek()) != tokenPrime {
		return participle.NextMatch
	}
	for kindOf(tokens.Peek()) == tokenPrime {
		tokens.Next()
	}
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
