package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// row is the outline of one record near the top of a table.
type row struct {
	at, next int    // where it starts, and where the line after it does
	kinds    []kind // up to the last cell that is not empty, or that is a gap
	cells    int    // with the empty ones at the end
	quoted   int    // cells in quotes that no comma calls for
	apart    bool   // an empty line follows
}

func (r row) width() int { return len(r.kinds) }

func (r row) count(from int, kinds ...kind) (n int) {
	for _, k := range r.kinds[min(from, len(r.kinds)):] {
		if slices.Contains(kinds, k) {
			n++
		}
	}
	return n
}

func (r row) filled() int { return r.width() - r.count(0, empty) }

// indent returns how many empty cells the row starts with.
func (r row) indent() int { return slices.IndexFunc(r.kinds, func(k kind) bool { return k != empty }) }

// isData reports whether a row is mostly numbers. Its first cell may be a name.
func (r row) isData() bool {
	numbers, first := r.count(0, numeric, missing, jumble), r.indent()
	if numbers == 0 {
		return false
	}
	words := r.count(first+1, word)
	return numbers > words || numbers == words && r.kinds[first] != word
}

// outline judges the cells of a record, up to a number of them.
func outline(c cursor, mostCells int, kindOf func(cell) kind) row {
	r := row{at: c.at}
	for ; !c.done && r.cells < mostCells; r.cells++ {
		next := c.next()
		if r.kinds = append(r.kinds, kindOf(next)); next.quoted && len(next.text) > 0 && !bytes.ContainsRune(next.text, ',') {
			r.quoted++
		}
	}
	for len(r.kinds) > 0 && r.kinds[len(r.kinds)-1] == empty {
		r.kinds = r.kinds[:len(r.kinds)-1]
	}
	r.next = source.NextLine(c.text, c.at)
	return r
}

// sample outlines the first records, each up to a number of cells. It stops short if the reading is cancelled.
func (r *reader) sample(sep byte, mostCells int) []row {
	const mostRows, fewestRows, mostBytes = 200, 6, 64 << 10
	var rows []row
	src, text, kindOf := r.src, r.src.Bytes, cell.plainKind
	if r.typed {
		kindOf = cell.kind
	}
	for at, seen := r.from, 0; at < len(text) && src.Err() == nil && len(rows) < mostRows && (len(rows) < fewestRows || seen < mostBytes); {
		c := cursor{text: text, at: at, sep: sep}
		r, line := row{next: source.NextLine(text, at)}, c.kindOfLine()
		if line == record {
			r = outline(c, mostCells, kindOf)
		}
		if len(r.kinds) > 0 {
			rows, seen = append(rows, r), seen+r.next-at
		} else if len(rows) > 0 && line != commentLine {
			rows[len(rows)-1].apart = true
		}
		at = r.next
	}
	return rows
}

// commonest returns the commonest width among the rows that pass a test, the greater of equals, and its count.
func commonest(rows []row, test func(row) bool, measure func(row) int) (width, count int) {
	counts := map[int]int{}
	for _, r := range rows {
		if w := measure(r); test(r) {
			if counts[w]++; counts[w] > count || counts[w] == count && w > width {
				width, count = w, counts[w]
			}
		}
	}
	return width, count
}

// separators are those that need no option, in the order in which they are tried.
var separators = []byte{'\t', ';', ',', '|', blanks}

// mostGuessedCells is how many cells of a row decide the separator.
const mostGuessedCells = 64

// trial is how well a separator explains the first rows.
type trial struct {
	sep            byte
	clean, width   int // the count of clean rows of the usual width, and that width
	numbers, cells int
	worded         bool // the rows are clean only because some columns are of words
}

// guessSeparator returns the separator under which most of the first rows are clean and of one width.
func (r *reader) guessSeparator() byte {
	var tabbed []row
	src, decimalComma, best := r.src, r.options.Decimal == ',', trial{clean: -1}
	for _, sep := range separators {
		t, rows := trial{sep: sep}, r.sample(sep, mostGuessedCells)
		if sep == '\t' {
			tabbed = rows
		}
		t.worded = r.typed && slices.Contains(typeColumns(rows, sep, 1), true)
		for _, r := range rows {
			t.numbers, t.cells = t.numbers+r.count(0, numeric), t.cells+r.width()
		}
		t.width, t.clean = commonest(rows, func(r row) bool { return isClean(cursor{text: src.Bytes, at: r.at, sep: sep}, r, decimalComma) }, row.width)
		if t.worded && best.numbers > 0 && 2*best.cells > 3*len(rows) { // the words are likely to be several cells
			t.clean = 0
		}
		if t.beats(best) {
			best = t
		}
	}
	return r.keepNumbersWhole(best.sep, tabbed)
}

func (t trial) beats(earlier trial) bool {
	switch {
	case t.clean != earlier.clean:
		return t.clean > earlier.clean
	case t.clean == 0: // the table is likely to be refused, and this leads to the best message
		return t.numbers > earlier.numbers || t.numbers == earlier.numbers && t.sep != blanks && t.cells > earlier.cells
	case t.worded || earlier.worded && t.sep != blanks:
		return !t.worded || earlier.worded && t.sep != blanks && t.numbers > earlier.numbers
	}
	// Names may hold blanks, so blanks win a tie only against the commas of "up 5 0,5".
	return earlier.sep == ',' && t.sep == blanks && t.width > earlier.width
}

// isClean reports whether a row is numbers, after a name at most, with no sign of another separator.
func isClean(c cursor, r row, decimalComma bool) bool {
	if r.count(0, numeric) == 0 || r.count(0, jumble) > 0 || r.count(r.indent()+1, word) > 0 {
		return false
	}
	first := c.next()
	switch {
	case first.quoted:
		return true
	case r.cells == 1:
		return decimalComma || !bytes.ContainsRune(first.text, ',')
	case r.kinds[0] != word:
		return true
	case c.sep == blanks && bytes.HasSuffix(first.text, []byte{','}):
		return false
	}
	words := bytes.Fields(first.text[max(0, len(first.text)-128):])
	endsInNumbers := len(words) > 2 && isNumber(words[len(words)-1]) && isNumber(words[len(words)-2])
	return !bytes.ContainsAny(first.text, ";\t") && (!endsInNumbers || r.width() > 2)
}

// belowTitles passes over the first rows for as long as they are plainly titles, which may start further left than the table.
func belowTitles(rows []row) []row {
	width, top := 0, 0
	for _, r := range rows[len(rows)/2:] {
		width = max(width, r.width())
	}
	for k, r := range rows[:max(0, len(rows)-2)] {
		if r.count(0, word, amount) == 0 || r.width() == width && (r.indent() > 0 || r.isData()) {
			break
		}
		mayBeHeader := r.width() == width && r.filled() == width && !r.hasValue()
		if r.width() < width && top == k || r.apart && !mayBeHeader {
			top = k + 1
		}
	}
	return rows[top:]
}

// sampleWithoutMargin outlines whole rows, less the empty columns that all of the table has on its left.
func (r *reader) sampleWithoutMargin() (rows []row, margin int) {
	rows, margin = r.sample(r.sep, math.MaxInt), math.MaxInt
	for _, r := range belowTitles(rows) {
		if r.filled() > 1 || r.isData() || r.count(0, amount) > 0 {
			margin = min(margin, r.indent())
		}
	}
	if margin == math.MaxInt {
		return rows, 0
	}
	for k := range rows {
		if r := &rows[k]; r.indent() >= margin {
			r.kinds, r.cells = r.kinds[margin:], r.cells-margin
		} else {
			r.kinds, r.cells = []kind{word}, 0 // a title in the margin
		}
	}
	return rows, margin
}
