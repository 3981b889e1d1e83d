package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// A blank or a comma within a number, as in 1 200 or $1,200, may pass for the separator.

// keepNumbersWhole returns the tab in place of a guessed separator that would cut numbers apart. Where that is
// only possible, the guess stands and mayBeCut is set. The rows are the first ones, as tabs part them.
func (r *reader) keepNumbersWhole(guess byte, rows []row) byte {
	if guess != blanks && guess != ',' {
		return guess
	}
	cellsOf := func(line row, sep byte) []cell {
		var cells []cell
		for c := (cursor{text: r.src.Bytes, at: line.at, sep: sep}); !c.done && len(cells) <= mostGuessedCells; {
			cells = append(cells, c.next())
		}
		return cells
	}
	top := slices.IndexFunc(rows, func(line row) bool {
		return line.isData() || line.cells == 1 && isAmount(cellsOf(line, '\t')[0].text)
	})
	if top < 0 {
		return guess
	}
	var example *cellError
	width, pieces, ragged := rows[top].cells, len(cellsOf(rows[top], guess)), false
	for _, line := range rows[top:] {
		if line.cells != width || guess == ',' && width > 1 {
			return guess
		}
		for k, c := range cellsOf(line, '\t')[:line.width()] {
			switch {
			case c.quoted || bytes.IndexByte(c.text, guess) < 0:
			case guess == blanks && line.kinds[k] == jumble && isGrouped(c.text), guess == ',' && dress(c.text) != "" && isAmount(c.text):
				if example == nil {
					example = &cellError{cell: c, at: line.at}
				}
			case width == 1 || line.kinds[k] == jumble:
				return guess
			}
		}
		ragged = ragged || len(cellsOf(line, guess)) != pieces
	}
	if example == nil {
		return guess
	}
	headed := top > 0 && rows[top-1].cells == width && len(cellsOf(rows[top-1], guess)) != pieces
	switch {
	case guess == blanks && width == 1: // such lines are two columns as a rule
		if !headed && !bytes.ContainsRune(example.text, ',') {
			return guess
		}
	case guess == blanks && (headed || ragged):
		return '\t'
	case guess == ',' && top > 0 && len(cellsOf(rows[top-1], guess)) > 1:
		return guess
	case guess == ',' && (headed && !rows[top-1].apart || ragged):
		return '\t'
	}
	r.mayBeCut = example
	return guess
}

func (l *layout) warnOfCutNumber() {
	l.warn(fmt.Sprintf(`%s on line %d is read as several cells; if it is one number, load with separator = "tab"`,
		source.Quote(l.mayBeCut.text), l.src.Line(l.mayBeCut.at)))
}

// warnOfExtraCell is for a header that is one cell short, as R writes it, over rows in which two cells may be one number.
func (l *layout) warnOfExtraCell() {
	if l.header == nil || l.header.cells != l.model.cells-1 || l.sep != ',' && l.sep != blanks || l.options.Header != HeaderAuto ||
		l.options.RowNames != HeaderAuto || l.header.hasValue() || l.isDefaultHeader(*l.header) ||
		l.header.quoted > 0 && !headsNames(l.namesIn(*l.header, 1)[0]) {
		return
	}
	var example []byte
	for _, r := range slices.Backward(l.body) {
		if example = l.joinedNumber(r); example == nil {
			return
		}
	}
	l.warn(fmt.Sprintf("the header is one cell short, so the first column is read as names without a heading; if that is right, "+
		"load with row_names = true, and if %s on line %d is one number, put such numbers in quotes", source.Quote(example), l.src.Line(l.body[0].at)))
}

// joinedNumber returns the first two cells of a row that make one number with the separator between them, or nil.
func (l *layout) joinedNumber(r row) []byte {
	cells := l.cellsOf(r, l.width)
	for k, after := range cells[1:] {
		before := cells[k]
		if before.quoted || after.quoted || !isAmount(before.text) || !isAmount(after.text) {
			continue
		}
		if joined := slices.Concat(before.text, []byte{l.sep}, after.text); isAmount(joined) && bytes.Contains(l.src.Bytes[r.at:r.next], joined) {
			return joined
		}
	}
	return nil
}
