package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxDiagnostics is the number of mistakes after which a run stops looking for more.
	MaxDiagnostics = 50

	excerptBefore = 70 // characters of a long line shown before the caret
	excerptAfter  = 50 // and from the caret on
	quoteLength   = 40
)

// A Diagnostic is one mistake, with its place.
type Diagnostic struct {
	File         string
	Line, Column int
	Message      string
	// At is the place in the source's text.
	At Span
	// Cause is the error behind the mistake, if it came from outside the model's text.
	Cause error
	// Excerpt shows the line and a caret. It starts with a line break, or is empty.
	Excerpt string
}

// Errorf describes a mistake at a span. A %w in the format sets the cause.
func (s *Source) Errorf(at Span, format string, args ...any) *Diagnostic {
	err := fmt.Errorf(format, args...)
	d := &Diagnostic{File: printable(s.Name), Message: printable(err.Error()), At: at, Excerpt: s.excerpt(at)}
	d.Line, d.Column = s.Position(at)
	if wrapper, ok := err.(interface{ Unwrap() error }); ok {
		d.Cause = wrapper.Unwrap()
	}
	return d
}

// Error returns "FILE:LINE:COLUMN: message", followed by the line and a caret under the place.
func (d *Diagnostic) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s%s", d.File, d.Line, d.Column, d.Message, d.Excerpt)
}

// Unwrap returns the cause.
func (d *Diagnostic) Unwrap() error { return d.Cause }

// Diagnostics are the independent mistakes of one run.
type Diagnostics []*Diagnostic

// Add keeps a mistake, unless there is one at its place or the list is full.
func (ds *Diagnostics) Add(d *Diagnostic) {
	if !ds.Full() && !slices.ContainsFunc(*ds, func(known *Diagnostic) bool { return byPlace(known, d) == 0 }) {
		*ds = append(*ds, d)
	}
}

// Full reports whether there are so many mistakes that a run stops looking.
func (ds Diagnostics) Full() bool { return len(ds) >= MaxDiagnostics }

// Sort puts the mistakes in the order of their places.
func (ds Diagnostics) Sort() { slices.SortStableFunc(ds, byPlace) }

func byPlace(a, b *Diagnostic) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

// Error lists the mistakes, one after the other.
func (ds Diagnostics) Error() string {
	lines := make([]string, len(ds))
	for i, d := range ds {
		lines[i] = d.Error()
	}
	if ds.Full() {
		lines = append(lines, fmt.Sprintf("stopped after %d mistakes", len(ds)))
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the mistakes, for errors.Is and errors.As.
func (ds Diagnostics) Unwrap() []error {
	errs := make([]error, len(ds))
	for i, d := range ds {
		errs[i] = d
	}
	return errs
}

// Quote returns a span's text for use in a message: on one line, and cut short if long.
func (s *Source) Quote(at Span) string {
	text, cut := head(s.Text(at), quoteLength)
	if first, _, broken := strings.Cut(text, "\n"); broken {
		text, cut = first, true
	}
	if cut {
		text = strings.TrimSpace(text) + "..."
	}
	return "`" + text + "`"
}

// excerpt returns the line around a span's start, and a line that marks the span.
func (s *Source) excerpt(at Span) string {
	_, start := s.line(at.Start)
	before, cutBefore := tail(s.text[start:at.Start], excerptBefore)
	after, _, _ := strings.Cut(s.text[at.Start:], "\n")
	after, cutAfter := head(after, excerptAfter+excerptBefore-utf8.RuneCountInString(before))
	if before == "" && after == "" {
		return ""
	}
	marked := width(printable(after[:min(len(after), at.End-at.Start)]))
	before, after = printable(before), printable(after)
	if cutBefore {
		before = "..." + before
	}
	if cutAfter {
		after += "..."
	}
	return "\n  " + before + after + "\n  " + strings.Repeat(" ", width(before)) + "^" + strings.Repeat("~", max(marked-1, 0))
}

func head(text string, n int) (kept string, cut bool) {
	for i := range text {
		if n--; n < 0 {
			return text[:i], true
		}
	}
	return text, false
}

func tail(text string, n int) (kept string, cut bool) {
	start := len(text)
	for ; n > 0 && start > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	return text[start:], start > 0
}

// printable replaces whatever a terminal might obey rather than show.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

// width returns the number of terminal cells that a text fills.
func width(text string) int {
	cells := 0
	for _, r := range text {
		switch {
		case unicode.Is(unicode.Mn, r):
		case unicode.In(r, unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana):
			cells += 2
		default:
			cells++
		}
	}
	return cells
}
