package syntax

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// MaxTextBytes is the size of the longest model that Parse reads.
const MaxTextBytes = 16 << 20

// A Span is a stretch of a Source's text, in bytes from Start up to End.
type Span struct{ Start, End int }

// Extent returns the span itself, so that a node that embeds one is an Expr.
func (s Span) Extent() Span { return s }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.Start, last.End} }

// A Source is model text in UTF-8 with "\n" line ends, however it was saved.
type Source struct {
	// Name is what diagnostics call the text, usually its file's path.
	Name string

	text       string
	codePage   bool // some bytes were not UTF-8, and were read as Windows-1252
	indexLines sync.Once
	lineStarts []int
}

// Text returns the text of a span.
func (s *Source) Text(at Span) string { return s.text[at.Start:at.End] }

// Position returns the line and the column, in characters, at which a span starts. Both count from 1.
func (s *Source) Position(at Span) (line, column int) {
	line, start := s.line(at.Start)
	return line, utf8.RuneCountInString(s.text[start:at.Start]) + 1
}

// line returns the number of the line that holds an offset, and the offset of its start.
func (s *Source) line(offset int) (number, start int) {
	s.indexLines.Do(func() {
		s.lineStarts = make([]int, 1, strings.Count(s.text, "\n")+1)
		for i := range len(s.text) {
			if s.text[i] == '\n' {
				s.lineStarts = append(s.lineStarts, i+1)
			}
		}
	})
	number, _ = slices.BinarySearch(s.lineStarts, offset+1)
	return number, s.lineStarts[number-1]
}

// newSource decodes raw text. If that cannot be a model, the source is empty and refusal says why.
func newSource(name string, raw []byte) (source *Source, refusal string) {
	source = &Source{Name: name}
	if len(raw) > MaxTextBytes {
		return source, "the model is longer than the limit of 16 MiB; put its data in a file and use load(\"FILE\")"
	}
	if bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")) {
		return source, "the model is saved as UTF-32; save it as UTF-8"
	}
	if bytes.HasPrefix(raw, []byte(`{\rtf`)) {
		return source, "the model is saved as rich text (RTF); save it as plain text"
	}
	var text string
	switch order := utf16Order(raw); {
	case order != nil && len(raw)%2 != 0:
		return source, "the model looks like UTF-16 text that is cut off in the middle of a character"
	case order != nil:
		text = decodeUTF16(raw, order)
	case utf8.Valid(raw):
		text = string(raw)
	default:
		text, source.codePage = decodeCodePage(raw), true
	}
	if strings.IndexByte(text, 0) >= 0 {
		return source, "this is a binary file, not a model; a model is text, and reads data with load(\"FILE\")"
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a") // DOS editors end a file with Ctrl-Z
	source.text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	return source, ""
}

// utf16Order recognises UTF-16 by its mark or, since a model starts in ASCII, by a zero in its first character.
func utf16Order(raw []byte) binary.ByteOrder {
	switch {
	case len(raw) < 2:
		return nil
	case raw[0] == 0xff && raw[1] == 0xfe, raw[0] != 0 && raw[1] == 0:
		return binary.LittleEndian
	case raw[0] == 0xfe && raw[1] == 0xff, raw[0] == 0 && raw[1] != 0:
		return binary.BigEndian
	}
	return nil
}

func decodeUTF16(raw []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(raw)/2)
	for i := range units {
		units[i] = order.Uint16(raw[2*i:])
	}
	return string(utf16.Decode(units))
}

// decodeCodePage keeps what is UTF-8 and reads every other byte as Windows-1252.
func decodeCodePage(raw []byte) string {
	var text strings.Builder
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(raw[0]); r == utf8.RuneError {
				r = rune(raw[0])
			}
		}
		text.WriteRune(r)
		raw = raw[size:]
	}
	return text.String()
}

// encodeCodePage undoes decodeCodePage. The code page was a guess, so a rewritten file must keep its bytes.
func encodeCodePage(text string) []byte {
	raw := make([]byte, 0, len(text))
	for _, r := range text {
		if b, ok := charmap.Windows1252.EncodeRune(r); ok {
			raw = append(raw, b)
		} else if r < 0x100 {
			raw = append(raw, byte(r))
		} else {
			raw = utf8.AppendRune(raw, r)
		}
	}
	if decodeCodePage(raw) != text {
		return []byte(text)
	}
	return raw
}
