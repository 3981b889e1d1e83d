package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenNone tokenKind = iota // what stands before a statement's first token
	tokenEnd
	tokenName
	tokenNumber
	tokenString
	tokenNumbers  // a run of plain items in a list
	tokenSign     // + and -, which are both prefix and binary
	tokenOperator // the other binary operators
	tokenPrime
	tokenMark // punctuation, and the words for, in, not and subject to
	tokenComment
	tokenInvalid
)

// A token's text is in its usual spelling, so a typographic minus reads "-". A string keeps its quotes.
type token struct {
	Span
	kind       tokenKind
	text       string
	lineBreaks int // between the previous token and this one
}

func (t token) is(mark string) bool { return t.kind == tokenMark && t.text == mark }
func (t token) opens() bool         { return t.is("(") || t.is("[") }
func (t token) closes() bool        { return t.is(")") || t.is("]") }

// endsOperand tells whether an expression could end with t.
func (t token) endsOperand() bool {
	switch t.kind {
	case tokenName, tokenNumber, tokenString, tokenNumbers, tokenPrime:
		return true
	}
	return t.closes()
}

// awaitsMore tells whether a statement whose line ends with t goes on.
func (t token) awaitsMore() bool {
	return t.kind == tokenSign || t.kind == tokenOperator || t.is(",") || t.is("=") || t.is("in") || t.is(":") || t.is(string(SubjectTo))
}

// A scanner cuts text into tokens. Copying one saves its place.
type scanner struct {
	text   string
	offset int
}

func (s *scanner) next() token {
	t := token{lineBreaks: s.skipSpace()}
	t.Start = s.offset
	var size int
	t.kind, t.text, size = firstToken(s.text[s.offset:])
	s.offset += size
	t.End = s.offset
	return t
}

// nextCode returns the next token that is not a comment.
func (s *scanner) nextCode() token {
	lineBreaks := 0
	for {
		t := s.next()
		if lineBreaks += t.lineBreaks; t.kind != tokenComment {
			t.lineBreaks = lineBreaks
			return t
		}
	}
}

func (s *scanner) skipSpace() (lineBreaks int) {
	for s.offset < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[s.offset:])
		if r == '\n' {
			lineBreaks++
		} else if !unicode.IsSpace(r) && r != '\u200b' && r != '\ufeff' {
			break
		}
		s.offset += size
	}
	return lineBreaks
}

func firstToken(rest string) (kind tokenKind, text string, size int) {
	if rest == "" {
		return tokenEnd, "", 0
	}
	if size = numberLength(rest); size > 0 {
		return tokenNumber, rest[:size], size
	}
	if len(rest) > 1 {
		switch rest[:2] {
		case ".*", "./", ".^", "..", "<=", ">=", "==", "!=":
			return tokenOperator, rest[:2], 2
		case "**", "//", "&&", "||", "~=", ":=":
			return tokenInvalid, rest[:2], 2
		}
	}
	r, size := utf8.DecodeRuneInString(rest)
	switch r {
	case '#':
		text, _, _ = strings.Cut(rest, "\n")
		return tokenComment, text, len(text)
	case '"', '“', '”', '„':
		return firstString(rest, r)
	case '+':
		return tokenSign, "+", size
	case '-', '−', '–', '‐', '‑':
		return tokenSign, "-", size
	case '\'', '’', '′':
		return tokenPrime, "'", size
	case '*', '/', '^', '<', '>':
		return tokenOperator, rest[:1], size
	case '(', ')', '[', ']', ',', ':', ';', '=':
		return tokenMark, rest[:1], size
	}
	if r == '_' || unicode.IsLetter(r) {
		return firstWord(rest)
	}
	return tokenInvalid, rest[:size], size
}

func firstWord(rest string) (kind tokenKind, text string, size int) {
	size = wordLength(rest)
	switch text = rest[:size]; text {
	case "and", "or":
		return tokenOperator, text, size
	case "for", "in", "not":
		return tokenMark, text, size
	case "subject": // no expression holds these two names in a row, so neither is reserved
		after := strings.TrimLeftFunc(rest[size:], func(r rune) bool { return r != '\n' && unicode.IsSpace(r) })
		if after[:wordLength(after)] == "to" {
			return tokenMark, string(SubjectTo), len(rest) - len(after) + len("to")
		}
	}
	return tokenName, text, size
}

func wordLength(text string) int {
	for i, r := range text {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r < utf8.RuneSelf || !unicode.IsMark(r) && (r < '₀' || r > '₉')) {
			return i
		}
	}
	return len(text)
}

// firstString reads a string, in which a doubled quote stands for one. There are no other escapes, so that a
// Windows path can be pasted. One that does not end on its line is invalid.
func firstString(rest string, opener rune) (kind tokenKind, text string, size int) {
	closers := "\"\n"
	if opener != '"' {
		closers = "\"“”\n"
	}
	start := utf8.RuneLen(opener)
	for end := start; ; end += 2 {
		length := strings.IndexAny(rest[end:], closers)
		if length < 0 {
			return tokenInvalid, `"`, len(rest)
		}
		if end += length; rest[end] == '\n' {
			return tokenInvalid, `"`, end
		}
		if !strings.HasPrefix(rest[end:], `""`) {
			_, size = utf8.DecodeRuneInString(rest[end:])
			return tokenString, `"` + rest[start:end] + `"`, end + size
		}
	}
}

// numberLength measures the unsigned number at the start of text. A dot that begins an operator, as in 1..n
// and 2.*v, is not part of it.
func numberLength(text string) int {
	end := digitsEnd(text, 0)
	if end < len(text) && text[end] == '.' {
		if fraction := digitsEnd(text, end+1); fraction > end+1 {
			end = fraction
		} else if end > 0 && (end+1 == len(text) || strings.IndexByte(".*/^", text[end+1]) < 0) {
			end++
		}
	}
	if end == 0 || end == len(text) || text[end]|0x20 != 'e' {
		return end
	}
	digits := end + 1
	if digits < len(text) && (text[digits] == '+' || text[digits] == '-') {
		digits++
	} else if strings.HasPrefix(text[digits:], "−") {
		digits += len("−")
	}
	if exponent := digitsEnd(text, digits); exponent > digits {
		return exponent
	}
	return end
}

func digitsEnd(text string, i int) int {
	for i < len(text) && text[i]-'0' < 10 {
		i++
	}
	return i
}
