package table

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// A hole is why a cell has no number. Its entry is a NaN that carries the hole in its lowest bits.
type hole uint64

const (
	noHole  hole = iota
	blank        // nothing, or a dash
	standIn      // NA, NaN and the like
	unread       // anything else
	holes
)

func (h hole) entry() float64 { return math.Float64frombits(0x7ff8<<48 | uint64(h)) }

func holeIn(entry float64) hole {
	if !math.IsNaN(entry) {
		return noHole
	}
	return hole(math.Float64bits(entry) % uint64(holes))
}

func holeFor(text []byte) hole {
	const longest = 4
	if len(text) > longest {
		return unread
	}
	switch strings.ToLower(string(text)) {
	case "", "-", "--", "–", "—":
		return blank
	case "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "?", ".":
		return standIn
	}
	return unread
}

// cellError is a cell that should be a number and is not.
type cellError struct {
	cell
	at, column int // where its row starts, and its place in the file's row, from 1
	// amongWords says that the rest of the row has no number either.
	amongWords bool
	// complaint, if set, is said of the cell in place of the usual words.
	complaint string
}

func (e *cellError) Error() string {
	switch {
	case len(e.text) == 0:
		return fmt.Sprintf("column %d is empty", e.column)
	case string(e.text) == Uncalculated:
		return fmt.Sprintf("column %d is a formula with no stored value; open the workbook in a spreadsheet program and save it", e.column)
	case e.complaint != "":
		return fmt.Sprintf("column %d: %s %s", e.column, source.Quote(e.text), e.complaint)
	case isNarrow(e.text):
		return fmt.Sprintf("column %d: %s stands for a cell that was too narrow to show; widen it and save again", e.column, source.Quote(e.text))
	}
	if _, err := source.Number(e.text); err == nil {
		return fmt.Sprintf("column %d: %s has a decimal point in a table of decimal commas", e.column, source.Quote(e.text))
	}
	return fmt.Sprintf("column %d: %v", e.column, source.NotNumber(e.text))
}

// tally is what a column holds beside plain numbers, in one chunk or in all.
type tally struct {
	first [holes]*cellError
	// money is the first cell with a currency's sign. The sign is dropped only if all cells have it, but for holes and zeros.
	money    *cellError
	currency rune
	signed   int
}

func (t *tally) add(later tally) {
	for h := range t.first {
		t.first[h] = cmp.Or(t.first[h], later.first[h])
	}
	if t.money == nil {
		t.money, t.currency = later.money, later.currency
	}
	if later.currency == t.currency {
		t.signed += later.signed
	}
}

// spot is a cell that is not a plain number, with its place.
type spot struct {
	cell
	row    cursor // at its start
	column int    // after the names
}

func (b *body) blame(s spot, complaint string) *cellError {
	s.text = bytes.Clone(s.text[:min(len(s.text), longestQuote)]) // the error outlives the mapping
	return &cellError{cell: s.cell, at: s.row.at, column: b.margin + b.nameCells + s.column + 1, complaint: complaint}
}

// readOdd returns the entry for a cell that the fast path has left. It fails only where the whole table is in doubt.
func (b *body) readOdd(s spot, part *portion) (float64, error) {
	value, currency, ok := b.notation.parse(s.text)
	if ok = ok && number.Finite(value); ok && currency == 0 {
		return value, nil
	}
	if part.tallies == nil {
		part.tallies = make([]tally, b.cols())
	}
	t, complaint := &part.tallies[s.column], ""
	if ok && (b.notation != notation{mark: '.'} || writesPoints(currency) || !bytes.ContainsRune(s.text, '.') || !(notation{',', true}).accepts(s.text)) {
		if t.money == nil {
			t.money, t.currency = b.blame(s, "has a currency's sign that the rest of its column lacks"), currency
		}
		if currency == t.currency && value != 0 {
			t.signed++
		}
		return value, nil
	} else if ok {
		complaint = `may have a decimal point or a mark between thousands: load with decimal = "." or decimal = ","`
	}
	h := holeFor(s.text)
	if h == unread && !b.isText(b.nameCells+s.column) {
		if err := b.checkRow(s, part); err != nil {
			return 0, err
		}
		if b.strict && !ok && b.decides[s.column] && !b.notation.accepts(s.text) && isAmount(s.text) {
			return 0, b.blame(s, "")
		}
	}
	if t.first[h] == nil {
		t.first[h] = b.blame(s, complaint)
	}
	return h.entry(), nil
}

// checkRow refuses a row with a word among numbers if it is likely to be no row of the table at all, since its other cells would pass.
func (b *body) checkRow(s spot, part *portion) error {
	if part.checked == s.row.at || slices.Contains(b.worded, s.column) {
		return nil
	}
	part.checked = s.row.at
	wordsOnly := !hasNumber(s.row)
	if wordsOnly || s.row.at == b.body[0].at && b.header == nil && b.options.Header == HeaderAuto && !isAmount(s.text) {
		bad := b.blame(s, "")
		bad.amongWords = wordsOnly
		return bad
	}
	return nil
}

// advise adds to a column's first flaw the options that would get past it.
func (b *body) advise(bad *cellError, j int) error {
	var hint string
	switch h := holeFor(bad.text); {
	case bad.complaint != "":
	case b.isText(b.nameCells+j) && h == unread:
		hint = fmt.Sprintf("leave the column out with drop = [%s], or if it has two words, read them as 0 and 1 with labels = %[1]s", b.call(j))
	case h == blank && b.headings != nil && b.headings[j] == "":
		hint = fmt.Sprintf("it has no name either: leave it out with drop = [%s], or fill such cells with empty = 0", b.call(j))
	case h == blank:
		hint = `load with missing = "drop" to leave out such rows, or with empty = 0 to fill such cells`
	case h == standIn:
		hint = `load with missing = "drop" to leave out such rows`
	default:
		hint = cmp.Or(b.hintNotation(bad), b.hintForCell(bad))
	}
	if hint == "" {
		return bad
	}
	return fmt.Errorf("%w; %s", bad, hint)
}

// locate gives each column's flaw its line and its advice. It counts the lines once for all.
func (b *body) locate(flaws []*cellError, columns []int) []error {
	var order []int
	for k, bad := range flaws {
		if bad != nil {
			order = append(order, k)
		}
	}
	slices.SortFunc(order, func(k, l int) int { return flaws[k].at - flaws[l].at })
	located, line, at := make([]error, len(flaws)), 1, 0
	for _, k := range order {
		line, at = line+bytes.Count(b.src.Bytes[at:flaws[k].at], []byte{'\n'}), flaws[k].at
		located[k] = &source.LineError{Line: line, Err: b.advise(flaws[k], columns[k])}
	}
	return located
}
