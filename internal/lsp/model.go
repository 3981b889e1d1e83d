package lsp

import (
	"slices"
	"strings"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A model is all that is known of a text without its data. It never changes.
type model struct {
	// ruler measures the text as the parser has it, with plain line ends.
	ruler
	file  *syntax.File
	names *resolve.Resolution
}

func readModel(text string) *model {
	file := syntax.Parse("", []byte(text))
	m := &model{newRuler(file.Source.Whole()), file, resolve.File(file, nil)}
	if strings.HasPrefix(text, byteOrderMark) {
		m.hidden = 1
	}
	return m
}

// diagnostics returns the mistakes in the order of their places. The findings may be nil.
func (m *model) diagnostics(found *survey.Findings) []protocol.Diagnostic {
	list := []protocol.Diagnostic{}
	add := func(at syntax.Span, message string, severity protocol.DiagnosticSeverity) {
		list = append(list, protocol.Diagnostic{Range: m.rangeOf(m.visible(at)), Severity: severity,
			Source: protocol.NewOptional(program), Message: protocol.String(message)})
	}
	for _, d := range m.names.Mistakes {
		add(d.At, d.Message, protocol.DiagnosticSeverityError)
	}
	if found != nil {
		for _, r := range found.Mistakes {
			add(r.At, r.Text, protocol.DiagnosticSeverityError)
		}
		for _, r := range found.Doubts {
			add(r.At, r.Text, protocol.DiagnosticSeverityWarning)
		}
	}
	slices.SortStableFunc(list, func(a, b protocol.Diagnostic) int {
		return slices.Compare([]uint32{a.Range.Start.Line, a.Range.Start.Character}, []uint32{b.Range.Start.Line, b.Range.Start.Character})
	})
	return list
}

// visible widens an empty span by the character after it, where its line has one.
func (m *model) visible(at syntax.Span) syntax.Span {
	if at.End <= at.Start {
		at.End = at.Start
		if at.Start < len(m.text) && m.text[at.Start] != '\n' {
			_, size := utf8.DecodeRuneInString(m.text[at.Start:])
			at.End += size
		}
	}
	return at
}
