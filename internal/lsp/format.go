package lsp

import (
	"strings"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// formatted returns the edit that gives a text the standard layout, and none if it has a syntax error. The line
// ends and a byte order mark are the editor's business, and stay.
func formatted(text string) []protocol.TextEdit {
	laidOut, err := syntax.Format("", []byte(text))
	if err != nil || strings.Contains(text, "\x00") { // which the parser would take for UTF-16
		return []protocol.TextEdit{}
	}
	tidy := strings.ReplaceAll(string(laidOut), "\n", lineEnd(text))
	if strings.HasPrefix(text, byteOrderMark) {
		tidy = byteOrderMark + tidy
	}
	if tidy == text {
		return []protocol.TextEdit{}
	}
	// Lines that stay are left out of the edit, so that the cursor and the marks on them stay too.
	before, after := strings.SplitAfter(text, "\n"), strings.SplitAfter(tidy, "\n")
	changed := syntax.Span{End: len(text)}
	for len(before) > 0 && len(after) > 0 && before[0] == after[0] {
		changed.Start += len(before[0])
		before, after = before[1:], after[1:]
	}
	for len(before) > 0 && len(after) > 0 && before[len(before)-1] == after[len(after)-1] {
		changed.End -= len(before[len(before)-1])
		before, after = before[:len(before)-1], after[:len(after)-1]
	}
	return []protocol.TextEdit{{Range: newRuler(text).rangeOf(changed), NewText: strings.Join(after, "")}}
}

func lineEnd(text string) string {
	switch first := strings.IndexAny(text, "\r\n"); {
	case first < 0:
		return "\n"
	case strings.HasPrefix(text[first:], "\r\n"):
		return "\r\n"
	default:
		return text[first : first+1]
	}
}
