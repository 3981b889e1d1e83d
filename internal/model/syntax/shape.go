package syntax

import (
	"errors"
	"io"
	"slices"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// A shape is all that the grammar sees of a clause, in a byte for each token: which literal it is, or else its
// kind. So clauses that differ only in their names, numbers, texts and operators have the same match.
type shape string

// literals are the marks and the words that the grammar's rules spell out.
var literals = append([]string{"[", "]", "(", ")", ",", ":", "=", "for", "in", "not", "if"}, keywords...)

// firstLiteral is the byte of literals[0] in a shape, above all kinds.
const firstLiteral = 128

func appendShape(codes []byte, tokens []token) []byte {
	for _, t := range tokens {
		code := byte(t.kind)
		if t.kind == tokenMark || t.kind == tokenName {
			if i := slices.Index(literals, t.text); i >= 0 {
				code = firstLiteral + byte(i)
			}
		}
		codes = append(codes, code)
	}
	return codes
}

// A match is what the grammar made of a shape. It knows tokens by their indices, and is never changed.
type match[Rule any] struct {
	rule *Rule // cut short, unless the shape fits
	fits bool
	stop int // the index of the first token that the grammar did not take
}

func matchShape[Rule any](grammar *participle.Parser[Rule], s shape) match[Rule] {
	feed, _ := lexer.Upgrade(&shapeFeed{shape: s}) // the feed never fails
	rule, err := grammar.ParseFromLexer(feed)
	return match[Rule]{rule, err == nil, feed.Cursor()}
}

// tokenKinds tells participle the names of the tokens. A shapeFeed supplies the tokens themselves.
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

// A shapeFeed hands a shape to participle. In place of an offset, each token carries its index in the clause.
type shapeFeed struct {
	shape shape
	index int
}

func (f *shapeFeed) Next() (lexer.Token, error) {
	next := lexer.Token{Type: lexer.EOF, Pos: lexer.Position{Offset: f.index}}
	if f.index == len(f.shape) {
		return next, nil
	}
	code := f.shape[f.index]
	kind := tokenKind(code)
	if code >= firstLiteral {
		kind, next.Value, _ = firstToken(literals[code-firstLiteral])
	}
	next.Type = lexer.TokenType(kind)
	f.index++
	return next, nil
}
