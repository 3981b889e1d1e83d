package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// mostLevels bounds the rows or columns of names that are looked for.
const mostLevels = 4

// findLevels moves the further rows of a header out of the body, as pandas and pivot tables write them.
func (l *layout) findLevels() error {
	if !l.spans(*l.header) || len(l.body) == 0 {
		return nil
	}
	taken := 0
	if k := slices.IndexFunc(l.body[:min(len(l.body), mostLevels)], l.labelsLevel); k >= 0 && k+2 < len(l.body) && l.endsHeader(k) {
		l.levels, taken = l.body[:k], k+1
		if k == 0 {
			taken = l.judgeLoneLabel()
		}
	} else if len(l.body) > 1 && !l.header.hasValue() && l.isIncomplete(*l.header) && l.isRowOfNames(l.body[0]) && !l.isRowOfNames(l.body[1]) {
		l.levels, taken = l.body[:1], 1
	} else if l.options.Header == HeaderAuto {
		k := slices.IndexFunc(l.body, func(r row) bool { return r.indent() < l.nameCells })
		if k <= 0 || k >= mostLevels || slices.ContainsFunc(l.body[k:], func(r row) bool { return r.indent() >= l.nameCells }) {
			return l.doubtNumberedLevel()
		}
		if second := l.body[0]; second.isData() && (!l.isIncomplete(*l.header) || l.header.indent() > l.nameCells) {
			return l.src.Errorf(second.at, "this row has no name, so it may be a second header: load with skip = %d if it is, "+
				"or with header = true if it is data", l.src.Line(second.at)-1)
		}
		l.levels, taken = l.body[:k], k
	}
	if taken > 0 {
		l.headerEnd, l.body = l.src.Line(l.body[taken-1].at), l.body[taken:]
	}
	return nil
}

// endsHeader reports whether the body's k-th row, a bare name, has names above it and does not start a triangle.
func (l *layout) endsHeader(k int) bool {
	if k == 0 {
		isStep := func(r row, height int) bool {
			return r.filled() == l.nameCells+height && r.kinds[l.nameCells+height-1] != empty
		}
		return !isStep(l.body[1], 1) || !isStep(l.body[2], 2)
	}
	inner := l.body[k-1]
	return inner.count(l.nameCells, empty) == 0 && inner.width() == l.width && (l.isIncomplete(*l.header) || !inner.isData())
}

func (l *layout) isRowOfNames(r row) bool {
	return r.width() == l.width && r.count(l.nameCells, word) == l.cols()
}

// doubtNumberedLevel stops at a row such as 1, 2, 1, 2 under a header such as x, x, y, y or x, , y, .
func (l *layout) doubtNumberedLevel() error {
	if len(l.body) < 2 {
		return nil
	}
	from := l.nameCells
	if l.body[0].kinds[0] == word {
		from = max(from, 1)
	}
	outer, inner := l.cellsOf(*l.header, l.width)[from:], l.cellsOf(l.body[0], l.width)[from:]
	var groups [][]cell
	for k, c := range outer {
		if k == 0 || len(c.text) > 0 && !sameText(c, outer[k-1]) {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], inner[k])
	}
	differs := func(group []cell) bool {
		return len(group) > len(groups[0]) || !slices.EqualFunc(group, groups[0][:len(group)], sameText)
	}
	switch {
	case len(groups) == 0 || len(groups[0]) < 2 || !areOrdered(groups[0]) || slices.ContainsFunc(groups, differs):
	case len(groups) > 1:
		return l.doubtSecondHeader("this row repeats under each name of the header")
	case len(outer[1].text) > 0 && countsUp(inner):
		line := l.src.Line(l.body[0].at)
		l.warn(fmt.Sprintf("line %d is read as data; if it names the columns, load with skip = %d and header = true", line, line-1))
	}
	return nil
}

// labelsLevel reports whether a row only says what the rows' names are. The empty first row of a triangle does not.
func (l *layout) labelsLevel(r row) bool {
	return l.named() && l.isBareName(r) && !l.isNamedLikeRest(r) && !slices.Contains(l.namesIn(*l.header, l.width), l.namesIn(r, 1)[0])
}

// isNamedLikeRest reports whether a row's name is a number, a date or a code like one below it, which a level's label is not.
func (l *layout) isNamedLikeRest(r row) bool {
	names := l.cellsOf(r, l.nameCells)
	for _, below := range l.body {
		if below.at <= r.at {
			continue
		}
		for k, c := range l.cellsOf(below, l.nameCells) {
			if areOfOneSeries(names[k].text, c.text) {
				return true
			}
		}
	}
	return false
}

// areOfOneSeries reports whether two names are numbers, dates, or codes such as q1 and q2. "Player 1" and "Row 1" are not.
func areOfOneSeries(a, b []byte) bool {
	if isNumber(a) && isNumber(b) {
		return true
	}
	k := bytes.IndexAny(a, "0123456789")
	return k >= 0 && pattern(a) == pattern(b) && (bytes.HasPrefix(b, a[:k]) || startsWithDigit(a[k+1:]))
}

func startsWithDigit(text []byte) bool { return len(text) > 0 && text[0]-'0' <= 9 }

// pattern writes 0 for each run of digits and a for each run of letters, so that 31-Jan-30 and 1-Feb-30 agree.
func pattern(text []byte) string {
	classes := bytes.Map(func(r rune) rune {
		switch {
		case unicode.IsDigit(r):
			return '0'
		case unicode.IsLetter(r):
			return 'a'
		}
		return r
	}, text)
	return string(slices.Compact(classes))
}

// judgeLoneLabel returns how many rows a bare word under a header of one row adds to it. Above other words it may name a row of gaps.
func (l *layout) judgeLoneLabel() int {
	switch {
	case l.options.DropMissing && l.options.Empty == nil: // the row goes either way
	case startsWithDigit(l.cellsOf(l.body[1], 1)[0].text) && !startsWithDigit(l.cellsOf(l.body[0], 1)[0].text):
	case l.options.Empty != nil && l.options.RowNames == HeaderPresent:
		return 0
	default:
		l.warn(fmt.Sprintf("line %d is read as part of the header; if it is a row of empty cells, load with row_names = true and empty = 0",
			l.src.Line(l.body[0].at)))
	}
	return 1
}

func (l *layout) isBareName(r row) bool {
	return r.width() <= l.nameCells && r.cells == l.model.cells && l.cols() > 1
}

// isIncomplete reports whether a header repeats a name or leaves one out, so that it needs another below it.
func (l *layout) isIncomplete(header row) bool {
	return !distinct(l.namesIn(header, l.width)[l.nameCells:])
}

func distinct(names []string) bool {
	return !slices.Contains(names, "") && len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}

func (l *layout) namesIn(r row, count int) []string {
	names := make([]string, count)
	for k, c := range l.cellsOf(r, count) {
		names[k] = c.name(l.src)
	}
	return names
}

// joinLevels gives each row or column one name: the innermost level's if those are distinct, and otherwise
// all levels' together. A blank in an outer level repeats the name before it, as under merged cells.
func joinLevels(levels [][]string) []string {
	inner := levels[len(levels)-1]
	if len(levels) == 1 || distinct(inner) {
		return inner
	}
	names, current := make([]string, len(inner)), make([]string, len(levels))
	for k := range names {
		for depth, level := range levels {
			if level[k] != "" || depth == len(levels)-1 {
				current[depth] = level[k]
			}
		}
		names[k] = strings.TrimSpace(strings.Join(current, " "))
	}
	return names
}

// readHeadings returns a name for each cell of a row, or nil without a header.
func (l *layout) readHeadings() []string {
	if l.header == nil {
		return nil
	}
	if l.header.at != l.model.at && !l.spans(*l.header) {
		return append([]string{""}, l.namesIn(*l.header, l.width-1)...)
	}
	top := l.namesIn(*l.header, l.width)
	if l.hashHeader && top[0] == "" {
		top[0] = "#"
	}
	levels := [][]string{top[l.nameCells:]}
	for _, r := range l.levels {
		levels = append(levels, l.namesIn(r, l.width)[l.nameCells:])
	}
	return slices.Concat(top[:l.nameCells], joinLevels(levels))
}

// takeHashHeader takes a line that starts with "#" for the header, if it stands above the body and has a cell for each column.
func (l *layout) takeHashHeader() bool {
	text, from := l.src.Bytes, l.src.Start
	above := bytes.TrimRight(text[from:l.body[0].at], " \t\r\n"+string(l.sep))
	at := source.SkipBlanks(text, from+bytes.LastIndexByte(above, '\n')+1)
	if len(above) == 0 || l.margin > 0 || text[at] != '#' || !isComment(text[at:], l.sep) {
		return false
	}
	r := outline(cursor{text: text, at: at + 1, sep: l.sep}, l.width+2, cell.kind)
	if r.width() == l.width+1 && r.kinds[0] == empty && l.sep == '\t' {
		r = outline(cursor{text: text, at: at + 2, sep: l.sep}, l.width+2, cell.kind)
	}
	if r.width() != l.width || r.count(1, empty) > 0 {
		return false
	}
	// A lone "#" is a name. Otherwise the line may be a row that was struck out, or a remark on a single column.
	lone := r.kinds[0] == empty
	if !lone && (l.options.Header == HeaderPresent || r.count(0, word) < r.count(0, numeric, amount)+l.nameCells || r.count(0, word) == 0 ||
		r.next != l.body[0].at && (l.sep == blanks || l.width == 1)) {
		return false
	}
	l.header, l.hashHeader = &r, true
	if lone && l.width > 1 && l.options.RowNames == HeaderAuto && l.firstColumnCounts() {
		l.nameCells = 1
	}
	return true
}
