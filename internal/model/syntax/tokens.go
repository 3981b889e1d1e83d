package syntax

// A Token is a word or a sign, for tools that must also read statements that do not parse.
type Token struct {
	Span
	// Text is in the usual spelling. A text in quotes keeps them, and is `"` alone if it does not end on its line.
	Text string
	// IsName is false for the reserved words.
	IsName bool
	// AwaitsMore marks a token with which a statement goes on past the end of its line.
	AwaitsMore bool
}

// Whole returns the text that spans refer to.
func (s *Source) Whole() string { return s.text }

// Tokens returns the tokens that start within a span, comments among them. A run of plain items in a list is one number.
func (s *Source) Tokens(within Span) (tokens []Token) {
	words, last := scanner{s.text, within.Start}, token{}
	for t := words.next(); t.kind != tokenEnd && t.Start < within.End; last, t = t, words.next() {
		if last.is("[") || last.is(",") {
			if run := readNumbers(s.text, t.Start); run != nil {
				t.Span, t.kind, t.text, words.offset = run.Span, tokenNumbers, "0", run.End
			}
		}
		tokens = append(tokens, Token{t.Span, t.text, t.kind == tokenName, t.awaitsMore()})
	}
	return tokens
}
