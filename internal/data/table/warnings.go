package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

func (l *layout) warn(warning string) { l.warnings = append(l.warnings, warning) }

// warnOfLayout names the doubts that are too slight to stop at.
func (l *layout) warnOfLayout() {
	if l.mayBeCut != nil {
		l.warnOfCutNumber()
	} else {
		l.warnOfNamesAsData()
	}
	l.warnOfRowNumbers()
	l.warnOfShortHeader()
	l.warnOfWideTitle()
	l.warnOfCaptions()
	l.warnOfHashNames()
	l.warnOfExtraCell()
}

func (l *layout) warnOfFirstColumn(first string) {
	l.warn("the first column, from " + source.Quote(first) + " on, is read as data; if it names the rows, load with row_names = true")
}

func (l *layout) warnOfNames(cells, corner string) {
	l.warn("the " + cells + " under " + source.Quote(corner) + " name the rows; if they are data, load with row_names = false")
}

func (l *layout) warnOfFirstRow() {
	l.warn("the first row, " + source.Quote(l.namesIn(l.body[0], 1)[0]) + ", is read as data; if it names the columns, load with header = true")
}

// warnOfNamesAsData is for a first column such as 5%, 10% or 001, 002 that is unlike the next, and so may name the rows.
func (l *layout) warnOfNamesAsData() {
	if l.named() || l.width < 2 || l.options.RowNames != HeaderAuto || l.options.choosesColumns() {
		return
	}
	cells := l.cellsOf(l.body[0], 2)
	amounts := cells[1].kind() == numeric && l.firstColumnAll(func(text []byte) bool { return cell{text: text}.kind() == amount })
	if amounts || areCodes(l.column(0)) && !areCodes(l.column(1)) {
		l.warnOfFirstColumn(string(cells[0].text))
	}
}

// warnOfRowNumbers is for a column that counts the rows under a word for them. R calls its own X once it has read them back.
func (l *layout) warnOfRowNumbers() {
	if l.header == nil || l.cols() < 2 || l.options.RowNames != HeaderAuto || l.options.choosesColumns() || l.warnings != nil ||
		slices.Contains(l.textColumns, true) || !l.spans(*l.header) || !countsRows(l.column(l.nameCells)) {
		return
	}
	heading := l.namesIn(*l.header, l.nameCells+1)[l.nameCells]
	switch quoted, ofIndex := source.Quote(heading), strings.EqualFold(heading, "index") || heading == "X" && l.cols() > 2; {
	case l.named() && ofIndex:
		l.warn("the column " + quoted + " counts the rows and is read as data; to leave it out, load with drop = [" + quoted + "]")
	case !l.named() && (ofIndex || headsNames(heading)):
		l.warn("the column " + quoted + " counts the rows and is read as data; if it names them, load with row_names = true")
	}
}

// warnOfShortHeader is for words right above blank-separated rows that may start with their numbers, as R and pandas print them.
func (l *layout) warnOfShortHeader() {
	if l.header != nil || l.sep != blanks || l.named() || l.width < 3 || len(l.titles) == 0 || l.options.Header != HeaderAuto || l.options.RowNames != HeaderAuto {
		return
	}
	r, first := l.titles[len(l.titles)-1], l.column(0)
	switch {
	case r.apart || r.isData() || len(first) < 3:
	case r.width() == l.width-1 && !r.hasValue() && areLabels(first):
		l.warn(fmt.Sprintf("line %d is skipped as a title; if it names the columns after a first one of names, load with header = true", l.src.Line(r.at)))
	case l.src.Bytes[r.at] == ' ' && countsRows(first):
		l.warnOfFirstColumn(string(first[0].text))
	}
}

// warnOfWideTitle is for a last title that reaches over empty columns, which it may name with the others.
func (l *layout) warnOfWideTitle() {
	if l.header != nil || len(l.titles) == 0 || l.options.Header != HeaderAuto {
		return
	}
	if r := l.titles[len(l.titles)-1]; r.width() > l.width && r.cells == l.model.cells && r.filled() > 1 && !l.isProse(r) {
		l.warn(fmt.Sprintf("line %d is skipped as a title; if it names the columns, load with header = true", l.src.Line(r.at)))
	}
}

// warnOfCaptions is for lines such as "Year,2031" above one column of numbers, which they fit. An empty line or the year betrays them.
func (l *layout) warnOfCaptions() {
	const mostLines = 4
	if l.cols() != 1 || len(l.body) < 2 {
		return
	}
	isApart, isLong := func(r row) bool { return r.apart }, func(c cell) bool { n, _ := number.Whole(c.text); return n >= 1000 }
	above, values := l.body[:len(l.body)-1], l.column(l.nameCells)
	k := slices.IndexFunc(above, isApart)
	switch {
	case l.named() && 0 <= k && k < mostLines && !slices.ContainsFunc(above[k+1:], isApart):
	case (l.header == nil || len(l.titles) > 0 || l.header.width() < l.width) && l.options.Header == HeaderAuto &&
		isYear(values[0]) && len(values) > 2 && !slices.ContainsFunc(values[1:], isLong):
		k = 0
	default:
		return
	}
	l.warn(fmt.Sprintf("line %d is read as data; if it is a title or a header, load with skip = %[1]d", l.src.Line(l.body[k].next-1)))
}

// warnOfHashNames is for a comment that would be a whole row if its "#1" were a name.
func (l *layout) warnOfHashNames() {
	if r, found := l.findHashName(l.sep, l.cols()); found {
		l.warn(fmt.Sprintf("line %d is skipped as a comment; %s", l.src.Line(r.at), l.adviseQuotes(r)))
	}
}

// findHashName returns an early line that is a cell such as #1 and then numbers: cols of them, unless that is 0.
func (r *reader) findHashName(sep byte, cols int) (row, bool) {
	const enough = 64 << 10
	text := r.src.Bytes[:min(len(r.src.Bytes), r.from+enough)]
	for at := r.from; at+1 < len(text); at = source.NextLine(text, at) {
		if text[at] != '#' || text[at+1]-'0' > 9 {
			continue
		}
		line := outline(cursor{text: text[:source.LineEnd(text, at)], at: at, sep: sep}, math.MaxInt, cell.kind)
		if numbers := line.count(1, numeric); numbers > 0 && numbers == line.width()-1 && (cols == 0 || numbers == cols) {
			return line, true
		}
	}
	return row{}, false
}

func (r *reader) adviseQuotes(line row) string {
	_, end := number.Count(r.src.Bytes, line.at+1)
	return "if " + source.Quote(r.src.Bytes[line.at:end]) + " names a row, put such names in quotes"
}

// noteLoneGaps counts the lines "" of a single column. They pass for empty rows, and are how pandas writes its gaps.
func (l *layout) noteLoneGaps() {
	if text := l.src.Bytes[l.from:]; l.model.cells == 1 && l.margin == 0 && bytes.IndexByte(text, '"') >= 0 {
		l.src.NoteCount(bytes.Count(text, []byte("\n\"\"\n"))+bytes.Count(text, []byte("\n\"\"\r")), "empty cell", "left out")
	}
}
