package source

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
)

// LineEnd returns the index of the line feed at or after i, or the text's length.
func LineEnd(text []byte, i int) int {
	if k := bytes.IndexByte(text[i:], '\n'); k >= 0 {
		return i + k
	}
	return len(text)
}

// NextLine returns the start of the line after the one that holds i, or the text's length.
func NextLine(text []byte, i int) int { return min(LineEnd(text, i)+1, len(text)) }

// Lines yields each line from an offset on, without its end, and where it starts.
func Lines(text []byte, from int) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for from < len(text) {
			end := LineEnd(text, from)
			line := text[from:end]
			if end > from && text[end-1] == '\r' {
				line = line[:len(line)-1]
			}
			if !yield(from, line) {
				return
			}
			from = end + 1
		}
	}
}

// IsBlank reports whether c is white space within a line.
func IsBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

// SkipBlanks returns the first index from i on that is not white space within a line.
func SkipBlanks(text []byte, i int) int {
	for i < len(text) && IsBlank(text[i]) {
		i++
	}
	return i
}

// EndsWord reports whether white space or the end of the text is at i.
func EndsWord(text []byte, i int) bool { return i == len(text) || text[i] == '\n' || IsBlank(text[i]) }

// Word returns the next word on the line, which is empty at the line's end, and the index after it.
func Word(text []byte, i int) (word []byte, end int) {
	i = SkipBlanks(text, i)
	for end = i; !EndsWord(text, end); {
		end++
	}
	return text[i:end], end
}

// Words returns a line's first words, at most limit of them, in the room of buf.
func Words(buf [][]byte, line []byte, limit int) [][]byte {
	buf = buf[:0]
	for word, end := Word(line, 0); len(word) > 0 && len(buf) < limit; word, end = Word(line, end) {
		buf = append(buf, word)
	}
	return buf
}

// Number reads a word that must be a finite number or a fraction.
func Number(word []byte) (float64, error) {
	if value, end := number.Float(word, 0, '.'); end == len(word) && end > 0 && number.Finite(value) {
		return value, nil
	}
	if value, ok := number.Parse(word, '.'); ok && number.Finite(value) {
		return value, nil
	}
	return 0, NotNumber(word)
}

// NotNumber says why a word is not a finite number.
func NotNumber(word []byte) error {
	_, wellFormed := number.Parse(word, '.')
	switch {
	case len(word) == 0:
		return errors.New("a number is missing")
	case wellFormed || NamesNonFinite(word):
		return fmt.Errorf("%s is not a finite number", Quote(word))
	}
	return fmt.Errorf("%s is not a number", Quote(word))
}

// NamesNonFinite reports whether a word is a usual spelling of NaN or infinity.
func NamesNonFinite(word []byte) bool {
	if len(word) > len("-infinity") {
		return false
	}
	switch strings.ToLower(strings.TrimLeft(string(word), "+-")) {
	case "nan", "inf", "infinity", "∞":
		return true
	}
	return false
}

// Skip moves Start past that many lines, empty or not.
func (s *Source) Skip(lines int) error {
	for k := range lines {
		if s.Start = NextLine(s.Bytes, s.Start); s.Start == len(s.Bytes) {
			return fmt.Errorf("skip = %d leaves no data: the file has %s", lines, Plural(k+1, "line"))
		}
	}
	s.NoteCount(lines, "line", "skipped")
	return nil
}
