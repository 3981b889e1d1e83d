package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// isComment reports whether a line starts with one of the marks of a comment, and not with a cell that a spreadsheet could not show.
func isComment(line []byte, sep byte) bool {
	if len(line) == 0 || line[0] != '#' {
		return bytes.HasPrefix(line, []byte("%")) || bytes.HasPrefix(line, []byte("//"))
	}
	return sheetError(line) == 0 && !startsNarrow(line, sep)
}

// StartsComment reports whether a row would be a comment if it started with this cell.
func StartsComment(cell string) bool { return isComment([]byte(cell), '\t') }

// isNarrow reports whether a cell is what a spreadsheet shows of a number that does not fit.
func isNarrow(text []byte) bool { return len(text) >= 2 && len(bytes.TrimLeft(text, "#")) == 0 }

// startsNarrow tells a row that starts with such a cell from a banner, by the cells after it.
func startsNarrow(line []byte, sep byte) bool {
	line = line[:source.LineEnd(line, 0)]
	cells := bytes.FieldsFunc(line, func(r rune) bool { return r == rune(sep) || sep == blanks && r == '\t' })
	if len(cells) < 2 || !isNarrow(trim(cells[0])) || len(cells[0]) == 2 && (sep == blanks || sep == '\t') {
		return false
	}
	numbers, narrow := 0, 0
	for _, text := range cells[1:] {
		if text = bytes.Trim(text, " \r\""); isNarrow(text) {
			narrow++
		} else if isAmount(text) {
			numbers++
		}
	}
	if sep == blanks {
		return numbers > 0 && numbers+narrow == len(cells)-1 && !isNarrow(trim(cells[len(cells)-1]))
	}
	return numbers+narrow > 0
}

// checkLoneNarrow refuses a line such as ##### in a single column, unless it is a banner: long, or beside another comment.
func (b *body) checkLoneNarrow() error {
	const longest = 20
	if b.model.cells > 1 || b.margin > 0 {
		return nil
	}
	text, from := b.src.Bytes, b.body[0].at
	if b.header != nil && !b.hashHeader {
		from = b.header.next
	}
	if bytes.IndexByte(text[from:], '#') < 0 {
		return nil
	}
	afterComment := false
	for at, line := range source.Lines(text, from) {
		below := trim(text[source.NextLine(text, at):source.LineEnd(text, source.NextLine(text, at))])
		if line = trim(line); isNarrow(line) && 2 < len(line) && len(line) <= longest && !afterComment && (isNarrow(below) || !isComment(below, b.sep)) {
			return b.src.Errorf(at, `%w, or if the line is a comment, start it with "# "`, &cellError{cell: cell{text: bytes.Clone(line)}, column: 1})
		}
		afterComment = isComment(line, b.sep)
	}
	return nil
}

// sheetError returns the length of the spreadsheet error that a text starts with, or 0. In any language
// it is a "#" and capitals, which as a rule end in "!" or "?" or hold a slash: #DIV/0!, #¿NOMBRE?, #Н/Д.
func sheetError(text []byte) int {
	if len(text) == 0 || text[0] != '#' {
		return 0
	}
	end := 1
	for end < len(text) && (text[end]-'A' < 26 || text[end] >= 0x80 || bytes.IndexByte([]byte("/0_."), text[end]) >= 0) {
		end++
	}
	word := text[1:end]
	if len(word) == 0 || word[0] < 'A' || !bytes.Equal(bytes.ToValidUTF8(word, nil), bytes.ToUpper(bytes.ToValidUTF8(word, nil))) {
		return 0
	}
	before, after, slashed := bytes.Cut(word, []byte{'/'})
	switch alone := end == len(text) || bytes.IndexByte([]byte(",;|\t \r\n"), text[end]) >= 0; {
	case len(word) > 2 && end < len(text) && (text[end] == '!' || text[end] == '?'):
		return end + 1
	case alone && slashed && len(before) <= 2 && len(after) <= 2 && len(after) > 0,
		alone && slices.Contains([]string{"NV", "YOK", "HIÁNYZIK", "NENÍ_K_DISPOZICI", "GETTING_DATA"}, string(word)):
		return end
	}
	return 0
}

// fitsAsRow reports whether a comment would be a whole row if its first cell, such as "% growth", were a name.
func (l *layout) fitsAsRow(c cursor) bool {
	if !l.named() && !l.isText(0) || l.margin > 0 {
		return false
	}
	c.text = c.text[:source.LineEnd(c.text, c.at)]
	r := outline(c, max(l.width, l.model.cells)+1, cell.kind)
	if r.cells < l.width || r.width() > l.width {
		return false
	}
	for k, kind := range r.kinds {
		if k >= l.nameCells && !l.isText(k) && (kind == word || kind == jumble) {
			return false
		}
	}
	return r.count(1, numeric, amount) > 0
}

// warnOfRowLikeComment names the first comment under the header that fits as a row.
func (b *body) warnOfRowLikeComment() {
	text, from, first := b.src.Bytes, b.from, -1
	if b.header != nil {
		from = b.header.next
	}
	for at := range source.Lines(text[:b.body[0].at], from) {
		if c := (cursor{text: text, at: at, sep: b.sep}); c.kindOfLine() == commentLine && b.fitsAsRow(c) {
			first = at
			break
		}
	}
	if first < 0 {
		if first = b.rowLike; first == 0 {
			return
		}
	}
	if r, warned := b.findHashName(b.sep, b.cols()); !warned || r.at != first {
		c := cursor{text: text, at: first, sep: b.sep}
		b.warn(fmt.Sprintf("line %d is skipped as a comment; if %s names a row, put such names in quotes", b.src.Line(first), source.Quote(c.next().text)))
	}
}
