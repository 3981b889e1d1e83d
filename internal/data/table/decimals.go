package table

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// readNumbers reads the body with decimal points, or else in the notation that its cells call for.
func (b *body) readNumbers() error {
	if b.options.Decimal != 0 {
		return b.read(notation{b.options.Decimal, true}, false)
	}
	err := b.read(notation{mark: '.'}, true)
	bad := inOtherNotation(err)
	if bad == nil {
		return err
	}
	comma := notation{mark: ','}.accepts(bad.text) && settledMark(bad.text) == 0
	if comma && b.width == 1 && !bad.quoted && b.options.Separator == 0 {
		return fmt.Errorf(`%w, or the row has two cells where others have one; if the comma is a decimal mark, load with decimal = ","`, err)
	}
	var commaErr error
	if comma && (b.sep == ';' || b.findCell(hasDecimalComma) != nil) {
		if commaErr = b.read(notation{mark: ','}, true); inOtherNotation(commaErr) == nil {
			return commaErr
		}
	}
	// The true numbers of a workbook have points, whatever its texts have.
	settles := func(text []byte) bool {
		return settledMark(text) == '.' || settledMark(text) == ',' && !b.options.Workbook
	}
	if settling := b.findCell(settles); settling != nil {
		err := b.read(notation{settledMark(settling.text), true}, true)
		if inOtherNotation(err) != nil {
			return b.mixedMarks(err, settling)
		}
		b.src.Note("marks between thousands")
		return err
	}
	switch point := inOtherNotation(commaErr); {
	case point == nil: // only the columns with such cells are in doubt
		return b.read(notation{mark: '.'}, false)
	case notation{mark: '.'}.accepts(point.text):
		return b.mixedMarks(err, point)
	default:
		return fmt.Errorf("%w; %s", commaErr, b.hintNotation(point))
	}
}

// inOtherNotation returns the cell at which a reading failed, if another notation would take it.
func inOtherNotation(err error) *cellError {
	if bad, ok := errors.AsType[*cellError](err); ok && isAmount(bad.text) {
		return bad
	}
	return nil
}

func (b *body) mixedMarks(err error, other *cellError) error {
	return fmt.Errorf(`%w beside %s on line %d: the table mixes commas and points; if one of them marks thousands, `+
		`name the other with decimal = "," or decimal = "."`, err, source.Quote(other.text), b.src.Line(other.at))
}

// findCell returns the first cell that passes a test, in the columns that decide the notation.
func (b *body) findCell(test func(text []byte) bool) *cellError {
	for s := range b.spots() {
		if b.decides[s.column] && test(s.text) {
			return b.blame(s, "")
		}
	}
	return nil
}

// hasDecimalComma reports whether a cell is a number whose comma cannot be a mark between thousands.
func hasDecimalComma(text []byte) bool {
	return bytes.IndexByte(text, ',') >= 0 && notation{mark: ','}.accepts(text) && !notation{'.', true}.accepts(text)
}

// settledMark returns the decimal mark if a cell has marks between thousands and leaves no doubt which is which, or else 0.
// Several points alone do leave one, since they may be an address or a version.
func settledMark(text []byte) byte {
	commas, point := bytes.Count(text, []byte{','}), bytes.IndexByte(text, '.') >= 0
	if commas == 0 && !point || (notation{mark: '.'}).accepts(text) {
		return 0
	}
	switch _, currency, ok := (notation{'.', true}).parse(text); {
	case ok && (point || commas > 1 || writesPoints(currency)):
		return '.'
	case commas == 1 && notation{',', true}.accepts(text) && !notation{mark: ','}.accepts(text):
		return ','
	}
	return 0
}

// hintNotation names the option under which a cell is a number, if there is one.
func (b *body) hintNotation(bad *cellError) string {
	switch {
	case b.options.Decimal != 0 || !isAmount(bad.text) || b.notation.accepts(bad.text):
		return ""
	case notation{mark: ','}.accepts(bad.text):
		return `load with decimal = "," if the comma is a decimal mark, or with decimal = "." if it marks thousands`
	case notation{b.notation.mark, true}.accepts(bad.text):
		return fmt.Sprintf(`to allow marks between thousands, load with decimal = "%c"`, b.notation.mark)
	}
	return fmt.Sprintf(`to allow marks between thousands, load with decimal = "%c"`, b.notation.mark^'.'^',')
}

// doubtOneColumn stops at two columns of digits that may be one with decimal commas: there is one
// name above them, or the second has zeros in front.
func (l *layout) doubtOneColumn() error {
	if l.sep != ',' || l.width != 2 || l.margin > 0 || l.header != nil && (l.header.count(0, numeric) < 2 || l.header.quoted > 0) || l.options.Separator != 0 || l.options.Decimal != 0 {
		return nil
	}
	suspect := false
	if n := len(l.titles); n > 0 {
		suspect = l.titles[n-1].cells == 1 && !l.titles[n-1].apart
	}
	for _, r := range l.body {
		line := trim(l.src.Bytes[r.at:r.next])
		if _, end := number.Float(line, 0, ','); end != len(line) {
			return nil
		}
		_, second, _ := bytes.Cut(line, []byte{','})
		suspect = suspect || len(second) > 1 && second[0] == '0'
	}
	if !suspect {
		return nil
	}
	return l.src.Errorf(l.body[0].at, `%s may be one number or two: load with decimal = "," for one column, or with separator = "," for two`,
		source.Quote(trim(l.src.Bytes[l.body[0].at:l.body[0].next])))
}
