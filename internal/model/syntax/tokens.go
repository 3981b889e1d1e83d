package syntax

// A Token is a word or a sign, for tools that must also read statements that do not parse.
type Token struct {
	Span
	// Text is in the usual spelling. A text in quotes keeps them, and is `"` alone if it does not end on its line.
	Text string
	// IsName is false for the reserved words.
	IsName bool
	// StartsLine marks a token with a line break between it and the one before.
	StartsLine bool
	// AwaitsMore marks a token with which a statement goes on past the end of its line.
	AwaitsMore bool
}

// Whole returns the text that spans refer to.
func (s *Source) Whole() string { return s.text }

// Tokens returns the tokens that start within a span, comments among them.
func (s *Source) Tokens(within Span) (tokens []Token) {
	words := scanner{s.text, within.Start}
	for t := words.next(); t.kind != tokenEnd && t.Start < within.End; t = words.next() {
		tokens = append(tokens, Token{t.Span, t.text, t.kind == tokenName, t.lineBreaks > 0, t.awaitsMore()})
	}
	return tokens
}
