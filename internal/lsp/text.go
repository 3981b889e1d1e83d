package lsp

import (
	"slices"
	"strings"
	"unicode/utf16"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

const byteOrderMark = "\ufeff"

// A ruler converts between offsets in a text and the protocol's positions, whose columns count UTF-16 units.
type ruler struct {
	text       string
	lineStarts []int
	// hidden is the units that the editor's first line has before the text: those of a byte order mark.
	hidden int
}

func newRuler(text string) ruler {
	r := ruler{text: text, lineStarts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			r.lineStarts = append(r.lineStarts, i+1)
		}
	}
	return r
}

// offset takes a position past the end of its line, or of the text, for that end.
func (r ruler) offset(p protocol.Position) int {
	if int(p.Line) >= len(r.lineStarts) {
		return len(r.text)
	}
	start, units := r.lineStarts[p.Line], int(p.Character)
	if p.Line == 0 {
		units -= r.hidden
	}
	for i, c := range r.text[start:] {
		if units -= utf16.RuneLen(c); units < 0 || c == '\n' || c == '\r' {
			return start + i
		}
	}
	return len(r.text)
}

func (r ruler) position(offset int) protocol.Position {
	offset = min(offset, len(r.text))
	next, _ := slices.BinarySearch(r.lineStarts, offset+1)
	line, units := next-1, 0
	if line == 0 {
		units = r.hidden
	}
	for _, c := range r.text[r.lineStarts[line]:offset] {
		units += utf16.RuneLen(c)
	}
	return protocol.Position{Line: uint32(line), Character: uint32(units)}
}

func (r ruler) rangeOf(span syntax.Span) protocol.Range {
	return protocol.Range{Start: r.position(span.Start), End: r.position(span.End)}
}

// A change without a range is the whole text. The library's type would take a null range for the text's start.
type change struct {
	Range *protocol.Range
	Text  *string
}

// edited returns a text after some changes, each of which refers to the result of the one before.
func edited(text string, changes []change) string {
	for _, c := range changes {
		if c.Range == nil {
			text = *c.Text
			continue
		}
		r := newRuler(text)
		from, to := r.offset(c.Range.Start), r.offset(c.Range.End)
		text = text[:min(from, to)] + *c.Text + text[max(from, to):]
	}
	return text
}
