package table

import (
	"slices"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// findHeader moves the header, if there is one, out of the body or the titles.
func (l *layout) findHeader() error {
	switch top := l.body[0]; {
	case l.options.Header == HeaderAbsent:
		return nil
	case l.numbersColumns(top) && headsNames(l.namesIn(top, 1)[0]) && len(l.body) > 1:
		l.takeHeader()
		l.setNamed(l.options.RowNames != HeaderAbsent)
		return nil
	case l.isHeader(top), l.isQuotedHeader(top, l.body[1:]), l.width > 1 && isOldIndex(l.namesIn(top, 1)[0]),
		l.options.Workbook && l.headedByFractions():
		l.takeHeader()
		return nil
	case l.takeHashHeader():
		return nil
	case len(l.titles) > 0:
		if err := l.judgeRowAbove(l.titles[len(l.titles)-1]); err != nil || l.header != nil {
			return err
		}
	}
	switch top := l.body[0]; {
	case l.options.Header == HeaderPresent, l.named() && len(l.body) > 2 && l.options.Empty == nil && !l.options.DropMissing &&
		l.isBareName(l.body[1]) && !l.isNamedLikeRest(l.body[1]):
		l.takeHeader()
		return nil
	case l.named() && len(l.body) > 1 && (l.numbersColumns(top) || headsNames(l.namesIn(top, 1)[0])), l.headedByFractions() && splitsHundred(l.cellsOf(top, l.width)[l.width-1].text):
		l.warnOfFirstRow()
	}
	return l.doubtNumericHeader()
}

func (l *layout) takeHeader() {
	l.header, l.body = &l.body[0], l.body[1:]
	l.setNamed(l.header.kinds[0] == empty && l.options.RowNames != HeaderAbsent || l.namesLead(l.body))
}

// isQuotedHeader reports whether quotes alone set a row apart from the rest, as R marks names that are numbers.
func (l *layout) isQuotedHeader(r row, rest []row) bool {
	return r.quoted == r.width() && len(rest) > 0 && !slices.ContainsFunc(rest, func(r row) bool { return r.quoted > l.nameCells })
}

// isHeader reports whether a row as wide as the body holds names: it has an empty corner, or mostly words.
func (l *layout) isHeader(r row) bool {
	words, numbers := r.count(l.nameCells, word), r.count(l.nameCells, numeric, jumble)
	switch {
	case r.kinds[0] == empty:
		return !l.cornerIsGap(r)
	case r.kinds[0] == numeric, isGarbled(l.cellsOf(r, 1)[0].text):
		return false
	case words == 1 && numbers == 0:
		k := l.nameCells + slices.Index(r.kinds[l.nameCells:], word)
		return !nearNumber(l.cellsOf(r, k+1)[k].text)
	}
	return words > 1 && words >= numbers
}

// cornerIsGap reports whether the empty first cell of a row of numbers is one of the gaps that the user has announced.
func (l *layout) cornerIsGap(r row) bool {
	if l.options.Empty == nil && !l.options.DropMissing || l.named() || r.count(0, word) > 0 || r.width() < 2 {
		return false
	}
	return l.width == 2 || !countsUp(l.cellsOf(r, l.width)[1:])
}

// judgeRowAbove decides whether a row that is not as wide as the body is a header without its corner cell, a title or a mistake.
func (l *layout) judgeRowAbove(r row) error {
	worded, short := r.count(0, word) >= r.count(0, numeric, jumble), r.width() == l.width-1
	titleLike := r.filled() == 1 || r.apart || l.isProse(r)
	line := l.src.Line(r.next - 1)
	switch {
	case short && l.namesGoWith(r, worded):
		l.header, l.titles, l.nameCells = &r, l.titles[:len(l.titles)-1], 1
	case !worded || titleLike:
	case short && (l.sep != blanks || l.firstColumnCounts()):
		return l.src.Errorf(r.at, "this line has %s and the rows have %d: if it is a header and the first column holds names, "+
			"load with header = true; if it is a title, with skip = %d", source.Plural(r.width(), "cell"), l.width, line)
	case l.sep != blanks && !r.isData():
		return l.src.Errorf(r.at, "this header has %s and the rows have %d; if it is a title, load with skip = %d",
			source.Plural(r.width(), "cell"), l.width, line)
	}
	return nil
}

// namesGoWith reports whether a row that is one cell short names all columns but a first one of names.
func (l *layout) namesGoWith(r row, worded bool) bool {
	switch {
	case r.filled() < r.width(), l.options.RowNames == HeaderAbsent:
		return false
	case l.options.Header == HeaderPresent:
		return l.named() || r.width() > 1
	case l.named():
		return worded && !r.isData() && !l.isProse(r) || r.width() > 1 && countsUp(l.cellsOf(r, r.width())) || l.isQuotedHeader(r, l.body)
	}
	return r.width() > 1 && l.firstColumnCounts() && l.isDefaultHeader(r)
}

// isDefaultHeader reports whether a row is the V1, V2 of R, or the 0, 1 that pandas prints after a blank corner.
func (l *layout) isDefaultHeader(r row) bool {
	ofR, ofPandas := true, l.sep == blanks && l.src.Bytes[r.at] == ' '
	for k, c := range l.cellsOf(r, r.width()) {
		ofR, ofPandas = ofR && string(c.text) == "V"+strconv.Itoa(k+1), ofPandas && string(c.text) == strconv.Itoa(k)
	}
	return ofR || ofPandas
}
