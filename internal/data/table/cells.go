package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// notation is how a table writes its numbers.
type notation struct {
	mark byte
	// grouped allows thousands to be set apart. It takes the user's word or a cell that settles it, since 1,234 can be read both ways.
	grouped bool
}

// plain reads a number without dress. An apostrophe before its sign keeps a spreadsheet from taking it for a formula.
func (n notation) plain(text []byte) (float64, bool) {
	value, ok := number.Parse(text, n.mark)
	if ok || len(text) > longestQuote {
		return value, ok
	}
	if bytes.HasPrefix(text, []byte("'-")) || bytes.HasPrefix(text, []byte("'+")) {
		text = text[1:]
	}
	if bytes.Contains(text, []byte("−")) {
		text = bytes.ReplaceAll(text, []byte("−"), []byte("-"))
	}
	if n.grouped {
		text = n.ungroup(text)
	}
	return number.Parse(text, n.mark)
}

// ungroup takes the marks out from between groups of three digits, if they all stand in the right places.
func (n notation) ungroup(text []byte) []byte {
	digits := len(text) - len(bytes.TrimLeft(text, "+-"))
	_, end := number.Count(text, digits)
	if end == digits || end > digits+3 || text[digits] == '0' {
		return text
	}
	for _, mark := range [...]string{",", ".", " ", "'", "’", "\u00a0", "\u202f", "\xa0"} {
		plain, rest := text[:end:end], text[end:]
		for mark[0] != n.mark && bytes.HasPrefix(rest, []byte(mark)) {
			if _, after := number.Count(rest, len(mark)); after != len(mark)+3 {
				return text
			}
			plain, rest = append(plain, rest[len(mark):][:3]...), rest[len(mark)+3:]
		}
		if len(plain) > end {
			return append(plain, rest...)
		}
	}
	return text
}

func (n notation) accepts(text []byte) bool {
	_, _, ok := n.parse(text)
	return ok
}

func (n notation) acceptsPlain(text []byte) bool {
	_, ok := n.plain(text)
	return ok
}

// isNumber reports whether a text is a number with either decimal mark.
func isNumber(text []byte) bool {
	return notation{mark: '.'}.acceptsPlain(text) || notation{mark: ','}.acceptsPlain(text)
}

func isGrouped(text []byte) bool {
	return notation{'.', true}.acceptsPlain(text) || notation{',', true}.acceptsPlain(text)
}

// kind is what a cell looks like, before the table's notation is known.
type kind byte

const (
	empty kind = iota
	numeric
	missing // a stand-in for a number, such as NaN or n/a
	jumble  // numbers that another separator parts
	word
	amount // such as 5%, $5 or TRUE, until its column is typed
	prose  // a cell in a column of words
)

func (c cell) kind() kind {
	switch {
	case len(c.text) == 0:
		return empty
	case len(c.text) > longestQuote, isPeriod(c.text):
		return word
	case isNumber(c.text):
		return numeric
	case isMissing(c.text):
		return missing
	case !c.quoted && isJumble(c.text):
		return jumble
	case isGrouped(c.text):
		return numeric
	case isAmount(c.text):
		return amount
	}
	return word
}

// plainKind is a cell's kind where only numbers are data. Amounts, long dashes and <NA> are then names like any other.
func (c cell) plainKind() kind {
	k := c.kind()
	if k == amount || k == missing && holeFor(c.text) != unread && bytes.ContainsAny(c.text, "–—<") {
		return word
	}
	return k
}

func isMissing(text []byte) bool {
	return source.NamesNonFinite(text) || sheetError(text) == len(text) || isNarrow(text) || holeFor(text) != unread
}

func isJumble(text []byte) bool {
	fields := bytes.FieldsFunc(text[:min(len(text), 256)], func(r rune) bool { return strings.ContainsRune(" \t;|", r) })
	if len(fields) > 1 {
		return !slices.ContainsFunc(fields, func(field []byte) bool { return !isNumber(bytes.TrimSuffix(field, []byte{','})) })
	}
	return len(fields) == 1 && len(bytes.Trim(fields[0], "0123456789.,+-eE")) == 0 && bytes.Count(text, []byte{','}) > 1 && !isGrouped(text)
}

// isPeriod reports whether what would pass for a fraction is a month or a season: 01/2031 or 2030/31.
func isPeriod(text []byte) bool {
	before, after, _ := bytes.Cut(text, []byte{'/'})
	first, wholeFirst := number.Whole(before)
	second, wholeSecond := number.Whole(after)
	padded := len(before) == 2 && before[0] == '0' || len(after) == 2 && after[0] == '0'
	return wholeFirst && wholeSecond && (padded || len(before) == 4 && len(after) == 2 && (first+1)%100 == second)
}

// isGarbled reports whether a word is a number with a letter for a digit, or numbers that Fortran's fixed widths ran together.
func isGarbled(text []byte) bool {
	_, end := number.Float(text, 0, '.')
	if end == 0 || isNumber(text) {
		return false
	}
	if _, after := number.Float(text, end, '.'); text[end] == '-' && after > end && bytes.ContainsAny(text[:end], "EeDd") {
		return true
	}
	return isNumber([]byte(strings.NewReplacer("O", "0", "o", "0").Replace(string(text))))
}

// nearNumber reports whether a word could be a mistyped number: half of it or more is digits and marks, and it starts like one.
func nearNumber(text []byte) bool {
	others := 0
	for _, c := range text {
		if !strings.ContainsRune("0123456789.,+-", rune(c)) {
			others++
		}
	}
	return len(text) > 1 && 2*others <= len(text) && strings.ContainsRune("0123456789.+-($Ol", rune(text[0]))
}
