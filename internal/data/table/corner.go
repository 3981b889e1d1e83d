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

// oldIndex matches what pandas calls the row numbers of a file that it has read and saved again.
var oldIndex = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^Unnamed: 0(\.\d+)*$`) })

func isOldIndex(heading string) bool {
	return strings.HasPrefix(heading, "Unnamed") && oldIndex().MatchString(heading)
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
		for l.nameCells < l.header.indent() && l.isText(l.nameCells) {
			l.nameCells++
		}
	case l.named():
	case isOldIndex(corner), corner == "#" && l.firstColumnCounts(), headsNames(corner) && l.firstColumnAll(isPercentage):
		l.nameCells = 1
	case l.namedByFractions(l.body):
		return l.judgeFractions(corner)
	case (headsNames(corner) || strings.EqualFold(corner, "index")) && l.firstColumnCounts() && !l.options.choosesColumns() && !slices.Contains(l.textColumns, true):
		l.warn("the column " + source.Quote(corner) + " counts the rows and is read as data; if it names them, load with row_names = true")
	}
	return nil
}

// judgeFractions decides on a first column of cells such as 2/6. Only shares of a hundred, 50/50 and 70/30, leave a real doubt.
func (l *layout) judgeFractions(corner string) error {
	first, splits := l.namesIn(l.body[0], 1)[0], l.firstColumnAll(splitsHundred)
	switch {
	case l.options.Workbook, headsNames(corner) && (splits || !strings.ContainsAny(corner, `/\`)):
		l.nameCells = 1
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

func (l *layout) warnOfFirstColumn(first string) {
	l.warn("the first column, from " + source.Quote(first) + " on, is read as data; if it names the rows, load with row_names = true")
}

// doubtAmounts warns of a first column such as 5%, 10% that is unlike the next, and so may name the rows.
func (l *layout) doubtAmounts() {
	if l.named() || l.width < 2 || l.options.RowNames != HeaderAuto || l.options.choosesColumns() {
		return
	}
	if cells := l.cellsOf(l.body[0], 2); cells[1].kind() == numeric && l.firstColumnAll(func(text []byte) bool { return cell{text: text}.kind() == amount }) {
		l.warnOfFirstColumn(string(cells[0].text))
	}
}

func (l *layout) warn(warning string) { l.warnings = append(l.warnings, warning) }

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

func inLowestTerms(fraction []byte) bool {
	above, below, _ := strings.Cut(string(fraction), "/")
	a, errAbove := strconv.ParseUint(above, 10, 64)
	b, errBelow := strconv.ParseUint(below, 10, 64)
	for b != 0 {
		a, b = b, a%b
	}
	return errAbove != nil || errBelow != nil || a == 1
}
