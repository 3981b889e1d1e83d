// Package gambit reads two-player constant-sum games in Gambit's strategic (.nfg) and extensive (.efg) formats.
package gambit

import (
	"bytes"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Recognise reports whether a text starts with a format's tag, NFG or EFG, and a version number.
func Recognise(text []byte, tag string) bool {
	words := bytes.Fields(text[:min(len(text), 256)])
	if len(words) < 2 {
		return false
	}
	_, numbered := number.Whole(words[1])
	return string(words[0]) == tag && numbered
}

// scanner reads the tokens that both formats share: words, quoted labels and braces. Commas count as
// white space. After its first failure it reads nothing more, so callers check err once for a whole step.
type scanner struct {
	src    *source.Source
	at     int // of the next token
	last   int // where the last token began
	tokens int
	err    error
}

func newScanner(src *source.Source) *scanner {
	s := &scanner{src: src}
	s.advance(src.Start)
	return s
}

func isSpace(c byte) bool { return c <= ' ' || c == ',' }

func (s *scanner) advance(end int) {
	text := s.src.Bytes
	for end < len(text) && isSpace(text[end]) {
		end++
	}
	s.last, s.at = s.at, end
	if s.tokens++; s.tokens%source.Block == 0 && s.err == nil {
		s.err = s.src.Err()
	}
}

// peek returns the first byte of the next token, or 0 at the end or after a failure.
func (s *scanner) peek() byte {
	if s.err != nil || s.at == len(s.src.Bytes) {
		return 0
	}
	return s.src.Bytes[s.at]
}

func (s *scanner) failAt(offset int, format string, args ...any) {
	if s.err == nil {
		s.err = s.src.Errorf(offset, format, args...)
	}
}

// expected fails at the next token.
func (s *scanner) expected(what string) {
	if s.peek() == 0 {
		s.failAt(s.at, "the file is cut off: it ends where %s should be", what)
		return
	}
	found, _ := source.Word(s.src.Bytes, s.at)
	s.failAt(s.at, "expected %s, found %s", what, source.Quote(found))
}

// peekWord returns the next token if it is a word.
func (s *scanner) peekWord() []byte {
	text, end := s.src.Bytes, s.at
	for s.err == nil && end < len(text) && !isSpace(text[end]) && text[end] != '"' && text[end] != '{' && text[end] != '}' {
		end++
	}
	return text[s.at:end]
}

func (s *scanner) accept(c byte) bool {
	found := s.peek() == c
	if found {
		s.advance(s.at + 1)
	}
	return found
}

func (s *scanner) open(list string) {
	if !s.accept('{') {
		s.expected(`"{" and ` + list)
	}
}

// more reports whether a list goes on, and otherwise reads its closing brace.
func (s *scanner) more() bool {
	if s.peek() == 0 {
		s.expected(`"}"`)
	}
	return !s.accept('}') && s.err == nil
}

func (s *scanner) whole(what string) int {
	word := s.peekWord()
	value, ok := number.Whole(word)
	if !ok {
		s.expected(what)
		return 0
	}
	s.advance(s.at + len(word))
	return value
}

func (s *scanner) number(what string) float64 {
	word := s.peekWord()
	if len(word) == 0 {
		s.expected(what)
		return 0
	}
	value, err := source.Number(word)
	if err != nil {
		s.failAt(s.at, "expected %s, and %w", what, err)
	}
	s.advance(s.at + len(word))
	return value
}

func (s *scanner) label(what string) string {
	if s.peek() != '"' {
		s.expected(what + " in quotes")
		return ""
	}
	text := s.src.Bytes
	for end := s.at + 1; end < len(text); end++ {
		switch text[end] {
		case '\\':
			end++
		case '"':
			raw := text[s.at+1 : end]
			if len(raw) == 0 {
				s.advance(end + 1)
				return ""
			}
			if bytes.IndexByte(raw, '\\') >= 0 {
				raw = bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte(`\"`), []byte(`"`)), []byte(`\\`), []byte(`\`))
			}
			s.advance(end + 1)
			return s.src.Name(raw)
		}
	}
	s.failAt(s.at, "a quote is never closed")
	return ""
}

func (s *scanner) optionalLabel() string {
	if s.peek() != '"' {
		return ""
	}
	return s.label("a label")
}

func (s *scanner) labels(what string) []string { return s.appendLabels(nil, what) }

func (s *scanner) appendLabels(list []string, what string) []string {
	for s.open("a list of names"); s.more(); {
		list = append(list, s.label(what))
	}
	return list
}

// prologue reads the tag, the version, the kind of numbers, the title and the two players' names.
func (s *scanner) prologue(tag string, version int) (players [2]string) {
	if string(s.peekWord()) != tag {
		s.expected(tag + ", which starts a Gambit file of this kind")
	}
	s.advance(s.at + len(s.peekWord()))
	if found := s.whole("the format's version"); found != version {
		s.failAt(s.last, "version %d of the %s format is not supported, only %d", found, tag, version)
	}
	if !s.accept('R') && !s.accept('D') {
		s.expected("R or D")
	}
	s.label("the game's title")
	names := s.labels("a player's name")
	if copy(players[:], names); len(names) != 2 {
		s.failAt(s.last, "the game has %s, and only two-player games are supported", source.Plural(len(names), "player"))
	}
	return players
}
