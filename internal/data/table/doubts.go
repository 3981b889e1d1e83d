package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// doubtNumericHeader stops at a first row of numbers that is unlike the next, and may well be names: years,
// or the 0, 1, 2 that pandas writes over unnamed columns. At weaker signs of the kind it warns.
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
	isWhole := func(c cell) bool { return !bytes.ContainsAny(c.text, ".,") }
	// A program that writes 6 as 6.0 would have written the first row so too, if that were data.
	isPadded := func(c cell) bool {
		return bytes.HasSuffix(c.text, []byte(".0")) || bytes.HasSuffix(c.text, []byte(",0"))
	}
	wide, step := len(top) > 2, wholeStep(top)
	years := areYears(top) && !slices.ContainsFunc(next, isYear)
	fromZero := string(top[0].text) == "0" && step == 1
	switch {
	case years && (wide && (step == 1 || step == 5 || step == 10) || step == 1 && slices.Contains(l.textColumns, true)),
		fromZero && (wide && !slices.ContainsFunc(next, isWhole) || slices.ContainsFunc(next, isPadded)):
		return l.src.Errorf(l.body[0].at, "the first row counts up from %s, so it may name the columns: load with header = true if it does, "+
			"or with header = false if it is data", top[0].text)
	case l.warnings != nil:
	case years, areCodes(top) && !areCodes(next), (fromZero && wide || len(top) > 3 && step > 0) && wholeStep(next) == 0 && wholeStep(l.column(l.nameCells)) != step,
		len(top) > 4 && areOrdered(top) && !areOrdered(next) && len(l.body) > 2 && !areOrdered(l.column(l.nameCells)):
		l.warnOfFirstRow()
	}
	return nil
}

// doubtNames stops at a first column of numbers such as (5) or 1O, which would be lost if it were taken for names.
func (l *layout) doubtNames() error {
	if !l.named() || l.options.RowNames != HeaderAuto || l.header != nil && (l.header.kinds[0] == empty || l.header.width() < l.width && l.levels == nil) {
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
	if l.options.Header != HeaderAuto {
		return nil
	}
	if l.header != nil {
		return l.doubtAmountsUnderHeader()
	}
	for _, r := range l.body[:min(2, len(l.body))] {
		if r.count(l.nameCells, word) == 0 {
			continue
		}
		for k, c := range l.cellsOf(r, r.width()) {
			if k >= l.nameCells && r.kinds[k] == word && c.kind() == amount {
				return l.src.Errorf(r.at, "column %d: %s is unlike the numbers below it: load with header = true if it is a name, "+
					"or with header = false if it is data", l.margin+k+1, source.Quote(c.text))
			}
		}
	}
	return nil
}

// doubtAmountsUnderHeader stops at a first row such as 5%, 10% over plain numbers. What was taken for the header may be a title.
func (l *layout) doubtAmountsUnderHeader() error {
	hasAmount := func(r row) bool {
		return slices.ContainsFunc(l.cellsOf(r, l.width)[l.nameCells:], func(c cell) bool { return c.kind() == amount })
	}
	top := l.body[0]
	if len(l.body) < 2 || top.count(l.nameCells, numeric) > 0 || !hasAmount(top) || slices.ContainsFunc(l.body[1:], hasAmount) {
		return nil
	}
	return l.doubtSecondHeader("this row is unlike the numbers below it")
}

func (l *layout) doubtSecondHeader(cause string) error {
	at := l.body[0].at
	return l.src.Errorf(at, "%s, so it may name the columns: load with skip = %d and header = true if it does, "+
		"or with header = true alone if it is data", cause, l.src.Line(at)-1)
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
