// Package table reads tables of numbers as people and programs save them. The first rows decide the
// separator and the layout; every other row must follow them, and where they leave a real doubt,
// the error names the option that settles it.
package table

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Header says whether a table's first row, or its first column, holds names.
type Header int

// The values of Header.
const (
	HeaderAuto Header = iota
	HeaderPresent
	HeaderAbsent
)

// Options settle what is otherwise guessed. A Separator of ' ' stands for runs of spaces and tabs.
type Options struct {
	Header, RowNames   Header
	Separator, Decimal byte
	// Kind, if set, names the file in the account, in place of the separator.
	Kind string
	// Workbook says that the text stands for a sheet, where a fraction can only have been stored as a word.
	Workbook bool
	Choice
}

// Uncalculated stands for a spreadsheet's formula whose value was not saved.
const Uncalculated = "#UNCALCULATED!"

type reader struct {
	src         *source.Source
	options     Options
	from        int  // where the table's lines start
	typed       bool // columns may hold words, gaps or amounts
	sep         byte
	margin      int // empty columns on the left
	textColumns []bool
	mayBeCut    *cellError // what may be one number, though the separator parts it
}

// Read reads a dense matrix with its names.
func Read(src *source.Source, options Options) (*content.File, error) {
	l, size, err := newReader(src, options).chooseLayout()
	if err != nil {
		return nil, err
	}
	b, err := newBody(l)
	if err != nil {
		return nil, err
	}
	if err := b.readNumbers(); err != nil {
		return nil, l.hintLayout(err)
	}
	if err := cmp.Or(size.check(src, len(b.values)/b.cols()), b.checkLoneNarrow()); err != nil {
		return nil, err
	}
	return b.result()
}

// newReader takes in a first line "sep=;", which names the separator for Excel.
func newReader(src *source.Source, options Options) reader {
	from := src.Start
	line := bytes.Trim(src.Bytes[from:source.LineEnd(src.Bytes, from)], "\"\r")
	if sep, ok := bytes.CutPrefix(line, []byte("sep=")); ok && len(sep) == 1 && IsSeparator(sep[0]) {
		if from = source.NextLine(src.Bytes, from); options.Separator == 0 {
			options.Separator = sep[0]
		}
	}
	if options.Long {
		options.RowNames = HeaderAbsent
	}
	return reader{src: src, options: options, from: from}
}

// IsSeparator reports whether a character can part cells.
func IsSeparator(c byte) bool { return strings.IndexByte(",;\t |:!$&*@\\^_~", c) >= 0 }

func (b *body) result() (*content.File, error) {
	f := newFrame(b)
	if err := source.CheckShape(f.a.Rows, f.a.Cols); err != nil {
		return nil, err
	}
	shaped, err := f.shape()
	if err != nil {
		return nil, err
	}
	for at := range source.Lines(b.src.Bytes[:b.body[0].at], b.from) {
		if c := (cursor{text: b.src.Bytes, at: at, sep: b.sep}); c.kindOfLine() == commentLine {
			b.comments++
		}
	}
	if b.hashHeader {
		b.comments--
	}
	if b.headerEnd > 0 {
		b.src.Note(fmt.Sprintf("header continued to line %d", b.headerEnd))
	}
	b.noteLoneGaps()
	b.warnOfRowLikeComment()
	b.src.NoteCount(len(b.titles), "title line", "skipped")
	b.src.NoteCount(b.comments, "comment line", "skipped")
	for _, warning := range b.warnings {
		b.src.Note("warning: " + warning)
	}
	return &content.File{Content: shaped, Account: b.summary(content.ArrayOf(shaped))}, nil
}

func (b *body) summary(a *content.Array) string {
	kind := b.options.Kind
	switch {
	case kind != "":
	case b.width == 1:
		kind = "text"
	case b.sep == ',':
		kind = "CSV"
	case b.sep == '\t':
		kind = "TSV"
	case b.sep == blanks:
		kind = "blank-separated text"
	default:
		kind = fmt.Sprintf(`CSV with "%c"`, b.sep)
	}
	rows, cols := a.Matrix.Dims()
	summary := fmt.Sprintf("%s, %d x %d", kind, rows, cols)
	switch {
	case a.Labels != nil:
		summary = kind + ", " + source.Plural(rows, "label")
	case a.RowNames != nil && a.ColNames != nil:
		summary += ", row and column names"
	case a.RowNames != nil:
		summary += ", row names"
	case a.ColNames != nil:
		summary += ", column names"
	}
	if b.notation.mark == ',' {
		summary += ", decimal commas"
	}
	return summary
}
