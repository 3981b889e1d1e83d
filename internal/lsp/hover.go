package lsp

import (
	"cmp"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// hover calls await only for a word that has a shape. It returns nil for one without a meaning.
func (c *cursor) hover(kind protocol.MarkupKind, await func() *survey.Findings) *protocol.Hover {
	m := c.meaning()
	if m == nil {
		return nil
	}
	page := page{kind: kind}
	page.verbatim("mg", m.code)
	page.prose(m.prose)
	if m.origin != nil {
		found := await()
		if shape, ok := found.Shapes[survey.Key{Statement: m.origin.Start, Name: c.word.Text}]; ok {
			page.verbatim("text", strings.Join(append([]string{shape.Summary}, shape.Details...), "\n"))
		} else {
			page.verbatim("text", "the shape is not known: "+c.whyUnknown(m.origin, found))
		}
	}
	return &protocol.Hover{Contents: page.content(), Range: new(c.rangeOf(c.word.Span))}
}

func (m *model) whyUnknown(s *syntax.Statement, found *survey.Findings) string {
	seen := map[*syntax.Statement]bool{s: true}
	for pending := []*syntax.Statement{s}; len(pending) > 0; pending = pending[1:] {
		next := pending[0]
		if gap := found.GapIn(next.Span); gap != "" && next == s {
			return gap
		} else if gap != "" {
			return "it needs " + next.Name.Text + ", and " + gap
		}
		syntax.Walk(next.Value, func(e syntax.Expr) bool {
			if call, ok := e.(*syntax.Call); ok {
				e = call.Function
			}
			if name, ok := e.(*syntax.Name); ok {
				if needed := m.names.Declaration(name.Text); needed != nil && !seen[needed] {
					seen[needed], pending = true, append(pending, needed)
				}
			}
			return true
		})
	}
	if len(m.names.Mistakes)+len(found.Mistakes) > 0 {
		return cmp.Or(found.Unfinished, "the model has a mistake")
	}
	if len(found.Gaps) > 0 {
		return cmp.Or(found.Unfinished, found.Gaps[0].Text)
	}
	return cmp.Or(found.Unfinished, "it shows only after the solve")
}

// A page is some paragraphs, in Markdown or in plain text.
type page struct {
	kind       protocol.MarkupKind
	paragraphs []string
}

func (p *page) prose(text string) {
	if text != "" {
		p.paragraphs = append(p.paragraphs, text)
	}
}

// verbatim adds a text in which nothing is markup, whatever it holds.
func (p *page) verbatim(language, text string) {
	if text = plain.Lines(text); p.kind == protocol.MarkupKindMarkdown {
		fence := "```"
		for strings.Contains(text, fence) {
			fence += "`"
		}
		text = fence + language + "\n" + text + "\n" + fence
	}
	p.paragraphs = append(p.paragraphs, text)
}

func (p *page) content() *protocol.MarkupContent {
	return &protocol.MarkupContent{Kind: p.kind, Value: strings.Join(p.paragraphs, "\n\n")}
}
