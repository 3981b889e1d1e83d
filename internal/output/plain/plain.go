// Package plain keeps names from users' files harmless where they are shown.
package plain

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Visible reports whether r only stands for itself: it moves no cursor and turns no text around.
func Visible(r rune) bool {
	const nonJoiner, joiner = 0x200c, 0x200d // part of ordinary spelling in several scripts
	return strconv.IsGraphic(r) || r == nonJoiner || r == joiner
}

// Text spells out whatever is not Visible, as \x1b or \u202e.
func Text(s string) string { return escape(s, "") }

// Lines is Text for a message, whose line ends and tabs are kept.
func Lines(s string) string { return escape(s, "\n\t") }

func escape(s, kept string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if broken := r == utf8.RuneError && size == 1; !broken && (Visible(r) || strings.ContainsRune(kept, r)) {
			b.WriteString(s[:size])
		} else {
			b.WriteString(strings.Trim(strconv.Quote(s[:size]), `"`))
		}
		s = s[size:]
	}
	return b.String()
}

// JSON escapes what is not Visible in JSON text, and keeps its line ends.
func JSON(text string) string {
	var b strings.Builder
	for _, r := range text {
		if Visible(r) || r == '\n' {
			b.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&b, `\u%04x`, unit)
		}
	}
	return b.String()
}

// Cell is Text for a CSV file. An apostrophe goes before what a spreadsheet would take for a formula.
func Cell(s string) string {
	s = Text(s)
	start := strings.TrimSpace(s)
	if start == "" || !strings.Contains("=+-@", start[:1]) {
		return s
	}
	if _, err := strconv.ParseFloat(start, 64); err == nil && strings.Trim(start, "+-.0123456789eE") == "" {
		return s
	}
	return "'" + s
}

// Width returns the columns that s takes on a terminal.
func Width(s string) (columns int) {
	for _, r := range s {
		columns += runeWidth(r)
	}
	return columns
}

func runeWidth(r rune) int {
	switch {
	case r < utf8.RuneSelf:
		return 1
	case unicode.In(r, unicode.Mn, unicode.Cf):
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Clip cuts s to at most that many columns, and marks the cut.
func Clip(s string, columns int) string {
	if Width(s) <= columns {
		return s
	}
	for at, r := range s {
		if columns -= runeWidth(r); columns < 1 {
			return s[:at] + "…"
		}
	}
	return s
}
