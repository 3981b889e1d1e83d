package syntax

import (
	"errors"
	"io"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// A match is what the grammar made of a clause.
type match[Rule any] struct {
	rule *Rule // cut short, unless the clause fits
	fits bool
	stop int // the index of the first token that the grammar did not take
}

func matchTokens[Rule any](grammar *participle.Parser[Rule], tokens []token) match[Rule] {
	feed, _ := lexer.Upgrade(&tokenFeed{tokens: tokens}) // the feed never fails
	rule, err := grammar.ParseFromLexer(feed)
	return match[Rule]{rule, err == nil, feed.Cursor()}
}

// tokenKinds tells participle the names of the tokens. The splitter supplies the tokens themselves.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF":    lexer.EOF,
		"Name":   lexer.TokenType(tokenName),
		"Number": lexer.TokenType(tokenNumber),
		"String": lexer.TokenType(tokenString),
		"Sign":   lexer.TokenType(tokenSign),
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

func kindOf(t *lexer.Token) tokenKind {
	if t.EOF() {
		return tokenEnd
	}
	return tokenKind(t.Type)
}

// A tokenFeed hands a clause to participle. In place of an offset, each token carries its index in the clause.
type tokenFeed struct {
	tokens []token
	index  int
}

func (f *tokenFeed) Next() (lexer.Token, error) {
	next := lexer.Token{Type: lexer.EOF, Pos: lexer.Position{Offset: f.index}}
	if f.index < len(f.tokens) {
		next.Type, next.Value = lexer.TokenType(f.tokens[f.index].kind), f.tokens[f.index].text
		f.index++
	}
	return next, nil
}
