package table

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// headsNames reports whether a corner cell is a word that stands above names, or two words with a slash.
func headsNames(corner string) bool {
	corner = strings.ToLower(corner)
	if k := strings.IndexAny(corner, `/\`); k >= 0 {
		return strings.ContainsFunc(corner[:k], unicode.IsLetter) && strings.ContainsFunc(corner[k:], unicode.IsLetter) && corner != "n/a"
	}
	return corner == "strategies" || slices.Contains([]string{"strategy", "name", "id", "row", "player"}, strings.TrimSuffix(corner, "s"))
}

// oldIndex matches what pandas and R's readr call the row numbers of a file that they have read and saved again.
var oldIndex = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(Unnamed: 0(\.\d+)*|\.\.\.1)$`) })

func isOldIndex(heading string) bool {
	return (strings.HasPrefix(heading, "Unnamed") || strings.HasPrefix(heading, "...")) && oldIndex().MatchString(heading)
}

// numbersColumns reports whether a row is a word and then 1, 2, 3 or 0, 1, 2.
func (l *layout) numbersColumns(r row) bool {
	if l.width < 3 || r.width() != l.width || r.kinds[0] != word {
		return false
	}
	cells := l.cellsOf(r, l.width)[1:]
	first, _ := number.Whole(cells[0].text)
	return first <= 1 && countsUp(cells)
}

// judgeCorner decides what a header's first cell says about the first column.
func (l *layout) judgeCorner() error {
	if l.options.RowNames != HeaderAuto || l.width < 2 || len(l.body) == 0 {
		return nil
	}
	switch corner := l.namesIn(*l.header, 1)[0]; {
	case l.header.kinds[0] == empty && !l.hashHeader:
		for l.nameCells < l.header.indent() && (l.isText(l.nameCells) || l.nameCells < min(mostLevels, l.width-1) && l.namesRepeat()) {
			l.nameCells++
		}
		return l.doubtEmptyCorner()
	case l.named():
	case isOldIndex(corner), corner == "#" && l.firstColumnCounts():
		l.nameCells = 1
	case headsNames(corner) && l.firstColumnAll(isPercentage):
		if l.nameCells = 1; strings.Contains(corner, "/") { // it may be a ratio, such as debt/equity
			l.warnOfNames("percentages", corner)
		}
	case l.namedByFractions(l.body):
		return l.judgeFractions(corner)
	}
	return nil
}

// namesRepeat reports whether the columns of names do not yet tell the rows apart, so that they are outer levels.
func (l *layout) namesRepeat() bool {
	var names []string
	for _, r := range l.body {
		if r.indent() >= l.nameCells && len(names) == 0 { // a further row of the header
			continue
		}
		if r.indent() >= l.nameCells {
			return true
		}
		names = append(names, strings.Join(l.namesIn(r, l.nameCells), "\n"))
	}
	return !distinct(names)
}

// doubtEmptyCorner stops at numbers without order to the right of an empty cell and below it, which is then likely to be a gap.
func (l *layout) doubtEmptyCorner() error {
	if l.options.Header != HeaderAuto || l.header.quoted > 0 || l.header.count(1, numeric) != l.width-1 ||
		countInColumn(l.body, 0, word) > 0 || countInColumn(l.body, 0, numeric) == 0 {
		return nil
	}
	across, down := l.cellsOf(*l.header, l.width)[1:], l.column(0)
	switch shorter := min(len(across), len(down)); {
	case areOrdered(across), areOrdered(down), slices.EqualFunc(across[:shorter], down[:shorter], sameText):
	case areLabels(across) && areLabels(down):
		l.warn("the first row starts with an empty cell and is read as names; if it is data, load with header = false")
	default:
		return l.src.Errorf(l.header.at, "column %d is empty, and the rest of the row is numbers: load with header = true if it names the columns, "+
			"or with header = false if it is data", l.margin+1)
	}
	return nil
}

// judgeFractions decides on a first column of cells such as 2/6. Only shares of a hundred, 50/50 and 70/30, leave a real doubt.
func (l *layout) judgeFractions(corner string) error {
	first, splits := l.namesIn(l.body[0], 1)[0], l.firstColumnAll(splitsHundred)
	switch {
	case l.options.Workbook, headsNames(corner) && splits:
		l.nameCells = 1
	case headsNames(corner) && !strings.ContainsAny(corner, `/\`):
		l.nameCells = 1
		l.warnOfNames("fractions", corner)
	case splits && !l.firstColumnAll(inLowestTerms):
		return l.src.Errorf(l.body[0].at, "the first column has cells such as %s: load with row_names = true if they are names, "+
			"or with row_names = false if they are fractions", source.Quote(first))
	case headsNames(corner) || !l.firstColumnAll(inLowestTerms):
		l.warnOfFirstColumn(first)
	}
	return nil
}

func splitsHundred(fraction []byte) bool {
	above, below, _ := bytes.Cut(fraction, []byte{'/'})
	a, wholeAbove := number.Whole(above)
	b, wholeBelow := number.Whole(below)
	return wholeAbove && wholeBelow && a+b == 100
}

func (l *layout) firstColumnAll(test func([]byte) bool) bool {
	return !slices.ContainsFunc(l.body, func(r row) bool { return !test(l.cellsOf(r, 1)[0].text) })
}

func isPercentage(text []byte) bool { return bytes.HasSuffix(text, []byte{'%'}) }

// namedByFractions reports whether each row starts with a cell such as 50/50, and has no other fraction.
func (l *layout) namedByFractions(rows []row) bool {
	return l.width > 1 && !slices.ContainsFunc(rows, func(r row) bool {
		return r.kinds[0] != numeric || !bytes.ContainsRune(l.cellsOf(r, 1)[0].text, '/') || bytes.Count(l.src.Bytes[r.at:r.next], []byte{'/'}) > 1
	})
}

// headedByFractions reports whether the first row is all cells such as 50/50, and the others have no fraction.
func (l *layout) headedByFractions() bool {
	hasFraction := func(r row) bool { return slices.ContainsFunc(l.cellsOf(r, l.width)[l.nameCells:], isFraction) }
	top := l.body[0]
	if len(l.body) < 2 || l.cols() < 2 || bytes.Count(l.src.Bytes[top.at:top.next], []byte{'/'}) < l.cols() {
		return false
	}
	return !slices.ContainsFunc(l.cellsOf(top, l.width)[l.nameCells:], func(c cell) bool { return !isFraction(c) }) && !slices.ContainsFunc(l.body[1:], hasFraction)
}

func isFraction(c cell) bool { return bytes.ContainsRune(c.text, '/') && isNumber(c.text) }

func inLowestTerms(fraction []byte) bool {
	above, below, _ := strings.Cut(string(fraction), "/")
	a, errAbove := strconv.ParseUint(above, 10, 64)
	b, errBelow := strconv.ParseUint(below, 10, 64)
	for b != 0 {
		a, b = b, a%b
	}
	return errAbove != nil || errBelow != nil || a == 1
}
