package xlsx

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/table"
)

// transcript writes a sheet as tab-separated text, in which line n is row n.
type transcript struct {
	*workbook
	sheet           string
	text            []byte
	reserved        int
	width           int
	numbers, hidden int
	// doubts lists the cells that must be looked up, which cannot be done while the rows are streamed.
	doubts []doubt
}

// doubt is a cell whose type or formula decides how it is written.
type doubt struct {
	row, col int
	text     string
	at       int // in the transcript
}

func (w *workbook) transcribe(sheet string) (*transcript, error) {
	t := &transcript{workbook: w, sheet: sheet}
	if err := t.readRows(); err != nil {
		return nil, err
	}
	if err := t.settleDoubts(); err != nil {
		return nil, err
	}
	return t, t.pad()
}

// readRows streams the values and, if some may be dates, beside them the cells as they are shown.
func (t *transcript) readRows() error {
	values, valuesErr := t.Rows(t.sheet)
	shown, shownErr := t.Rows(t.sheet)
	if err := errors.Join(valuesErr, shownErr); err != nil {
		return damaged(err)
	}
	for row := 1; values.Next(); row++ {
		hidden := values.GetRowOpts().Hidden
		cells, err := values.Columns(excelize.Options{RawCellValue: true})
		var formatted []string
		if err == nil && t.hasDates && shown.Next() {
			formatted, err = shown.Columns()
		}
		if err != nil {
			return damaged(err)
		}
		if hidden && len(cells) > 0 {
			t.hidden++
		}
		if err := t.writeRow(row, cells, formatted); err != nil {
			return err
		}
	}
	if err := values.Error(); err != nil {
		return damaged(err)
	}
	return nil
}

func (t *transcript) writeRow(row int, cells, formatted []string) error {
	numbers, unsaved, blankZeros := t.numbers, t.saved < t.formulas, t.zerosAreBlank()
	doubtful := make([]bool, len(cells))
	for k, cell := range cells {
		cell = asCell(cell)
		value, isNumber := number.Parse([]byte(cell), '.')
		switch {
		case isNumber && k < len(formatted) && strings.HasSuffix(formatted[k], "%"):
			cell = t.date(value)
		case isNumber && t.decimalComma && table.MayMarkThousands(cell), cell == "" && unsaved, cell == "0" && blankZeros:
			doubtful[k] = true
		case isNumber && t.decimalComma:
			cell = strings.Replace(cell, ".", ",", 1)
		}
		if cells[k] = cell; table.IsAmount(cell) {
			t.numbers++
		}
	}
	// A row of numbers under a name such as "#1" or "% growth" is no comment.
	if k := slices.IndexFunc(cells, func(cell string) bool { return cell != "" }); t.numbers > numbers && table.StartsComment(cells[k]) {
		cells[k] = quote(cells[k])
	}
	for k, cell := range cells {
		if k > 0 {
			t.text = append(t.text, '\t')
		}
		if doubtful[k] {
			t.doubts = append(t.doubts, doubt{row, k + 1, cell, len(t.text)})
		}
		t.text = append(t.text, cell...)
		if err := t.reserve(len(t.text)); err != nil {
			return err
		}
	}
	t.text, t.width = append(t.text, '\n'), max(t.width, len(cells))
	return t.src.Err()
}

// reserve charges the budget for a text of that size as it grows, and for the doubts.
func (t *transcript) reserve(size int) error {
	const perDoubt = 40
	need := size + perDoubt*len(t.doubts)
	if need <= t.reserved {
		return nil
	}
	more := 2*need - t.reserved
	t.reserved += more
	return t.src.Borrow(2*float64(more), "the sheet")
}

func (t *transcript) settleDoubts() error {
	if t.doubts == nil {
		return nil
	}
	var settled []byte
	from := 0
	for _, d := range t.doubts {
		kind, formula, err := t.cellType(t.sheet, d.row, d.col)
		if err = errors.Join(err, t.src.Err(), t.reserve(len(settled))); err != nil {
			return err
		}
		cell := d.text
		switch isText := kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString || kind == excelize.CellTypeFormula; {
		case isText:
		case formula && len(cell) <= 1:
			cell = table.Uncalculated
			t.numbers++
		default:
			cell = strings.Replace(cell, ".", ",", 1)
		}
		settled, from = append(append(settled, t.text[from:d.at]...), cell...), d.at+len(d.text)
	}
	t.text = append(settled, t.text[from:]...)
	return nil
}

// pad gives all rows with cells the same number of them, as a spreadsheet does when it saves text.
func (t *transcript) pad() error {
	var padded []byte
	for line := range bytes.Lines(bytes.TrimRight(t.text, "\t\n")) {
		line = bytes.TrimSuffix(line, []byte{'\n'})
		padded = append(padded, line...)
		for k := bytes.Count(line, []byte{'\t'}) + 1; k < t.width && len(line) > 0; k++ {
			padded = append(padded, '\t')
		}
		if padded = append(padded, '\n'); len(padded) > t.reserved {
			if err := t.reserve(len(padded)); err != nil {
				return err
			}
		}
	}
	t.text = padded
	return nil
}

// asCell keeps a text within its cell and its line.
func asCell(text string) string {
	text = strings.TrimSpace(strings.Map(func(r rune) rune {
		if r == '\t' || r == '\n' || r == '\r' {
			return ' '
		}
		return r
	}, text))
	if strings.HasPrefix(text, `"`) {
		return quote(text)
	}
	return text
}

func quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
