package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// doubtNumericHeader stops at a first row of numbers that is unlike the next, and may well be names: years,
// or the 0, 1, 2 that pandas writes over unnamed columns.
func (l *layout) doubtNumericHeader() error {
	const mostCells = 16
	if len(l.body) < 2 || l.cols() < 2 {
		return nil
	}
	width := min(l.width, mostCells)
	top, next := l.cellsOf(l.body[0], width)[l.nameCells:], l.cellsOf(l.body[1], width)[l.nameCells:]
	for k := len(top) - 1; k >= 0; k-- {
		if l.isText(l.nameCells + k) {
			top, next = slices.Delete(top, k, k+1), slices.Delete(next, k, k+1)
		}
	}
	if len(top) < 2 {
		return nil
	}
	isYear := func(c cell) bool {
		n, ok := number.Whole(c.text)
		return ok && 1800 <= n && n <= 2200
	}
	isWhole := func(c cell) bool { return !bytes.ContainsAny(c.text, ".,") }
	// A program that writes 6 as 6.0 would have written the first row so too, if that were data.
	isPadded := func(c cell) bool {
		return bytes.HasSuffix(c.text, []byte(".0")) || bytes.HasSuffix(c.text, []byte(",0"))
	}
	wide := len(top) > 2
	years := (wide || slices.Contains(l.textColumns, true)) && isYear(top[0]) && !slices.ContainsFunc(next, isYear)
	positions := string(top[0].text) == "0" && (wide && !slices.ContainsFunc(next, isWhole) || slices.ContainsFunc(next, isPadded))
	if countsUp(top) && (years || positions) {
		return l.src.Errorf(l.body[0].at, "the first row counts up from %s, so it may name the columns: load with header = true if it does, "+
			"or with header = false if it is data", top[0].text)
	}
	return nil
}

// doubtNames stops at a first column of numbers such as (5) or 1O, which would be lost if it were taken for names.
func (l *layout) doubtNames() error {
	if !l.named() || l.options.RowNames != HeaderAuto || l.header != nil && (l.header.kinds[0] == empty || l.header.width() < l.width) {
		return nil
	}
	var example *row
	for k, r := range slices.Backward(l.body) {
		if r.kinds[0] != word {
			continue
		}
		if text := l.cellsOf(r, 1)[0].text; !isMarkedDebt(text) && (!isAmount(text) || isPeriod(text)) && !isGarbled(text) {
			return nil
		}
		example = &l.body[k]
	}
	if example == nil {
		return nil
	}
	return l.src.Errorf(example.at, "column %d: %w; save the column as plain numbers, or load with row_names = true if it names the rows",
		l.margin+1, source.NotNumber(l.cellsOf(*example, 1)[0].text))
}

// doubtLoneAmount stops at a cell such as 5% at the top of a column of plain numbers, which it may name.
func (l *layout) doubtLoneAmount() error {
	if l.header != nil || l.options.Header != HeaderAuto {
		return nil
	}
	for _, r := range l.body[:min(2, len(l.body))] {
		for k, c := range l.cellsOf(r, r.width()) {
			if k >= l.nameCells && r.kinds[k] == word && c.kind() == amount {
				return l.src.Errorf(r.at, "column %d: %s is unlike the numbers below it: load with header = true if it is a name, "+
					"or with header = false if it is data", l.margin+k+1, source.Quote(c.text))
			}
		}
	}
	return nil
}

// hintLayout adds to a row's error what helps if the layout was misjudged.
func (l *layout) hintLayout(err error) error {
	var place *source.LineError
	if !errors.As(err, &place) {
		return err
	}
	var bad *cellError
	hint := ""
	if errors.As(err, &bad) {
		hint = l.hintForCell(bad)
	} else if l.sep == ',' && l.width == 2 && l.options.Decimal == 0 && l.header == nil {
		hint = `if this is one column with decimal commas, load with decimal = ","`
	}
	if hint == "" {
		return err
	}
	return fmt.Errorf("%w; %s", err, hint)
}

func (l *layout) hintForCell(bad *cellError) string {
	k := slices.IndexFunc(l.body[:min(2, len(l.body))], func(r row) bool { return r.at == bad.at })
	column := bad.column - l.margin - 1
	switch {
	case bad.kind() != word || isGrouped(bad.text):
	case k == 0 && l.header == nil && l.options.Header == HeaderAuto:
		return fmt.Sprintf("if this line is a header, load with header = true, and if it is a title, with skip = %d", l.src.Line(bad.at))
	case isMarkedDebt(bad.text):
		return "save the table with plain numbers"
	case k == 0 && !l.body[0].isData():
		return "if the numbers start further down, drop the lines above them with skip"
	case bad.amongWords && l.width > 1:
		return `if this line is a remark, start it with "#"`
	case column == 0 && l.width > 1 && l.options.RowNames == HeaderAuto:
		return "if the first column holds names, load with row_names = true"
	}
	return ""
}
