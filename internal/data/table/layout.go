package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// layout is where a table's parts lie. It is decided from the first rows, and the rest must follow it.
type layout struct {
	*reader
	width int // cells in a row of the body, with its name
	model row // the first row of that width
	// nameCells is how many cells at the start of a row hold its name.
	nameCells int
	header    *row  // as wide as the body, or without its corner cell
	levels    []row // the header's further rows of names
	headerEnd int   // the line on which a header of several rows ends, or 0
	// hashHeader says that the header is a line which starts with "#", from after that mark.
	hashHeader bool
	warnings   []string
	titles     []row // what lies above the table
	body       []row
}

func (l *layout) cols() int { return l.width - l.nameCells }

func (l *layout) named() bool { return l.nameCells > 0 }

func (l *layout) setNamed(named bool) {
	if l.nameCells = 0; named {
		l.nameCells = 1
	}
}

// cellsOf returns a row's cells after the margin.
func (r *reader) cellsOf(outline row, most int) []cell {
	var cells []cell
	for c, k := (cursor{text: r.src.Bytes, at: outline.at, sep: r.sep}), 0; !c.done && len(cells) < most; k++ {
		if next := c.next(); k >= r.margin {
			cells = append(cells, next)
		}
	}
	return append(cells, make([]cell, most-len(cells))...)
}

func (r *reader) findLayout(rows []row) (*layout, error) {
	l := &layout{reader: r}
	if l.width, _ = commonest(rows, row.isData, row.width); l.width == 0 {
		return l, l.takeAsWords(rows)
	}
	first := l.findModel(rows)
	l.model, l.body = rows[first], rows[first:]
	l.setNamed(l.namesLead(rows[first:]))
	top := l.findTop(rows, first)
	l.titles, l.body = rows[:top], rows[top:]
	if err := l.findHeader(); err != nil {
		return nil, err
	}
	if l.header != nil {
		if err := cmp.Or(l.judgeCorner(), l.findLevels()); err != nil {
			return nil, err
		}
	} else if r.options.Workbook && r.options.RowNames == HeaderAuto && l.namedByFractions(l.body) {
		l.nameCells = 1
	}
	if len(l.body) == 0 {
		return nil, r.src.Errorf(l.header.at, "the table has a header and no rows")
	}
	l.warnOfLayout()
	for _, title := range l.titles {
		if !l.isStrayData(title) {
			continue
		}
		err := r.src.Errorf(title.at, "%w; if it is a title, load with skip = %d", l.ragged(title.width()), r.src.Line(title.next-1))
		if l.header == nil && title.next == l.body[0].at && title.width() == l.width-1 && title.width() > 1 {
			err = fmt.Errorf("%w, and if it is a header and the first column holds names, with header = true", err)
		}
		return nil, err
	}
	return l, nil
}

// findModel returns the first row of numbers of the table's width, passing over a title such as "Payoffs, 2031".
func (l *layout) findModel(rows []row) int {
	fits := func(r row) bool { return r.isData() && r.width() == l.width }
	first := slices.IndexFunc(rows, fits)
	if k := slices.IndexFunc(rows[first+1:], fits); k >= 0 && rows[first].kinds[0] == word {
		if l.model = rows[first+1+k]; l.isProse(rows[first]) && (rows[first].apart || k > 0) {
			return first + 1 + k
		}
	}
	return first
}

// namesLead reports whether most rows start with a word or, as R writes row numbers, with their only quoted cell.
// If only a few do, those are mistakes.
func (l *layout) namesLead(rows []row) bool {
	if l.options.RowNames != HeaderAuto {
		return l.width > 1 && l.options.RowNames == HeaderPresent
	}
	votes := 0
	for _, r := range rows {
		switch first := r.kinds[0]; {
		case first == word, r.quoted > 0 && r.quoted <= 1+r.count(1, prose) && l.startsWithQuotedCount(r):
			votes++
		case first == numeric, first == jumble:
			votes--
		}
	}
	return l.width > 1 && votes > 0
}

func (l *layout) startsWithQuotedCount(r row) bool {
	cells := l.cellsOf(r, 2)
	_, whole := number.Whole(cells[0].text)
	return whole && cells[0].quoted && (!cells[1].quoted || l.isText(1))
}

// findTop looks above the first row of numbers for the row that the table starts with, so that a
// row which is spoilt by words is not taken for a title.
func (l *layout) findTop(rows []row, first int) (top int) {
	top = first
	for k := first - 1; k >= 0; k-- {
		// Words of a title may be parted like cells, so only a plainly tabular row counts above a header.
		loose := l.sep == blanks || l.width == 1 || l.isProse(rows[k])
		headed, next := l.isHeader(rows[top]), k == top-1 || k == top-2 && l.isApex(rows[k+1])
		if headed && (loose || rows[k].apart) || !next && (loose || rows[k].apart) || rows[k].apart && l.isProse(rows[k]) {
			break
		}
		if l.spans(rows[k]) || next && !headed && l.isDatedGap(rows[k]) {
			top = k
		}
	}
	return top
}

// isDatedGap reports whether a row is a date like those below it and empty cells, and so no title.
func (l *layout) isDatedGap(r row) bool {
	return l.named() && !r.apart && l.isBareName(r) && startsWithDigit(l.cellsOf(r, 1)[0].text) && l.isNamedLikeRest(r)
}

// isApex reports whether a row is a bare name above rows that end in gaps, as at the top of a triangle.
func (l *layout) isApex(r row) bool {
	return l.named() && l.isBareName(r) && l.model.kinds[l.width-1] == empty
}

// spans reports whether a row is as wide as the body, and filled enough to belong to the table.
func (l *layout) spans(r row) bool {
	lastEmpty := r.width() == l.width-1 && r.cells == l.model.cells && r.filled() > 1 && !l.isCaption(r)
	return (r.width() == l.width || lastEmpty) && (r.filled() > 1 || l.width <= 2)
}

// isCaption reports whether a row is like "Year,2031" above a table whose rows have no names.
func (l *layout) isCaption(r row) bool { return r.isData() && r.kinds[0] == word && !l.named() }

// isProse reports whether a row's separators are punctuation, with a space after them that the body lacks.
func (l *layout) isProse(r row) bool {
	spaced := func(r row) bool { return bytes.Contains(l.src.Bytes[r.at:r.next], []byte{l.sep, ' '}) }
	return l.sep != blanks && l.sep != '\t' && spaced(r) && !spaced(l.model) && (r.filled() == 1 || l.src.Bytes[r.at] != '"')
}

// isStrayData reports whether a row above the table is rather a row of it with cells too many or too few.
func (l *layout) isStrayData(r row) bool {
	switch words := r.count(0, word); {
	case !r.isData(), r.kinds[0] == word && r.apart && l.isProse(r):
		return false
	case l.header != nil:
		return words == 0 && r.filled() > 1 || l.named() && words == 1 && r.count(0, numeric) > 1
	case l.isCaption(r):
		return false
	}
	return r.count(1, word) == 0 || l.hasStrayWord(r) || l.sep != blanks && !l.isProse(r)
}

// hasStrayWord reports whether a row starts like the body's, and would have about their numbers without its words.
func (l *layout) hasStrayWord(r row) bool {
	numbers := r.count(0, numeric)
	startsAlike := r.kinds[0] == numeric || l.named() && !r.apart && numbers >= l.cols()
	return startsAlike && numbers >= max(2, l.cols()-1) && numbers > r.count(1, word)
}

// takeAsWords lays out a table without any number, which can only serve for labels.
func (l *layout) takeAsWords(rows []row) error {
	wanted := l.options.wanted()[len(l.options.Columns):]
	if len(rows) < 2 || len(wanted) == 0 {
		return l.noNumbers(rows)
	}
	l.model, l.width, l.body = rows[0], rows[0].width(), rows
	l.textColumns = slices.Repeat([]bool{true}, l.width)
	switch {
	case l.options.Header == HeaderPresent, l.options.Header == HeaderAuto && wanted[0].Number == 0:
		l.header, l.body = &rows[0], rows[1:]
	case l.options.Header == HeaderAuto:
		return l.src.Errorf(rows[0].at, "the table has only words, so say with header = true or header = false whether this line names the columns")
	}
	return nil
}

func (r *reader) noNumbers(rows []row) error {
	for _, sep := range separators {
		if line, found := r.findHashName(sep, 0); found {
			return r.src.Errorf(line.at, "the table has no row of numbers, since this line is a comment; %s", r.adviseQuotes(line))
		}
	}
	if len(rows) == 0 {
		return r.src.Errorf(len(r.src.Bytes), "the table is empty: no line holds data")
	}
	example := rows[min(1, len(rows)-1)]
	for k, c := range r.cellsOf(example, min(example.width(), 64)) {
		if (c.kind() == word || c.kind() == amount) && (k > 0 || example.width() == 1) {
			return r.src.Errorf(example.at, "the table has no row of numbers: here %w", source.NotNumber(c.text))
		}
	}
	return r.src.Errorf(example.at, "the table has no row of numbers")
}
