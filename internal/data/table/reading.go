package table

import (
	"bytes"
	"cmp"
	"slices"
)

// chooseLayout tries two readings. In the plain one only numbers are data, so that all else above them is a header
// or a title. In the typed one columns may hold words, gaps or amounts. A column's type is a vote of its rows, which
// the titles of a short table would carry; so the plain reading stands wherever it fits.
func (r reader) chooseLayout() (*layout, *sizeLine, error) {
	plain, size, err := r.layOut(false)
	fits := err == nil && plain.hasOnlyNumbers() && !plain.isHeadedByGaps()
	if fits && len(plain.titles) == 0 && !plain.named() {
		return plain, size, nil
	}
	typed, typedSize, err := r.layOut(true)
	if fits && (err != nil || !typed.overrules(plain)) {
		return plain, size, r.src.Err()
	}
	return typed, typedSize, err
}

// layOut finds the separator and the layout under one reading.
func (r reader) layOut(typed bool) (*layout, *sizeLine, error) {
	if r.typed, r.sep = typed, r.options.Separator; r.sep == 0 {
		r.sep = r.guessSeparator()
	}
	var rows []row
	rows, r.margin = r.sampleWithoutMargin()
	if err := r.src.Err(); err != nil {
		return nil, nil, err
	}
	if typed {
		firstText := 1
		if r.options.RowNames == HeaderAbsent {
			firstText = 0
		}
		r.textColumns = typeColumns(rows, r.sep, firstText)
	}
	l, size, err := r.layoutUnderSizeLine(rows)
	if err != nil {
		return nil, nil, err
	}
	return l, size, cmp.Or(l.doubtOneColumn(), l.doubtNames(), l.doubtLoneAmount())
}

// hasOnlyNumbers reports whether the first rows are full of numbers after their names.
func (l *layout) hasOnlyNumbers() bool {
	return !slices.ContainsFunc(l.body, func(r row) bool { return r.width() != l.width || r.count(l.nameCells, numeric) != l.cols() })
}

// isHeadedByGaps reports whether the header may be a row without its numbers: it has only dashes, or a name and empty cells.
func (l *layout) isHeadedByGaps() bool {
	if l.header == nil || l.header.kinds[0] == empty {
		return false
	}
	if l.named() && l.header.width() == 1 && l.header.cells == l.model.cells {
		return true
	}
	if l.options.Header == HeaderPresent {
		return false
	}
	cells := l.cellsOf(*l.header, l.header.width())
	names := cells[max(0, len(cells)-l.cols()):]
	return slices.ContainsFunc(names, func(c cell) bool { return c.kind() == missing }) &&
		!slices.ContainsFunc(names, func(c cell) bool { return c.kind() == word || c.kind() == amount })
}

// overrules reports whether a typed layout shows that a plain one fits only by throwing a part of the table away.
func (l *layout) overrules(plain *layout) bool {
	if l.sep != plain.sep {
		return l.partsNamesOf(plain)
	}
	lost := slices.IndexFunc(l.body, func(r row) bool { return r.at == plain.body[0].at })
	if lost <= 0 || slices.ContainsFunc(l.body[:lost], func(r row) bool { return r.apart || r.cells != l.model.cells }) {
		return false
	}
	return l.nameCells == plain.nameCells && l.hasAmountsDownTo(lost) ||
		l.width > plain.width && l.header != nil && !l.isProse(*l.header) &&
			!slices.ContainsFunc(l.body[:lost], func(r row) bool {
				r.kinds = r.kinds[:min(r.width(), plain.width)] // further right there may be remarks
				return r.count(l.nameCells, word, prose) > 0
			})
}

// partsNamesOf reports whether what another layout takes for names are several cells of this one, as in "1,Jo,room 5".
func (l *layout) partsNamesOf(other *layout) bool {
	return l.sep != blanks && other.named() && l.body[0].at <= other.body[0].at && !slices.ContainsFunc(other.body, func(r row) bool {
		name := other.cellsOf(r, 1)[0]
		return name.quoted || bytes.IndexByte(name.text, l.sep) < 0
	}) && !slices.ContainsFunc(l.body, func(r row) bool { return !r.isData() })
}

// hasAmountsDownTo reports whether the body starts with several rows of like amounts, such as $5. One alone may be a header.
func (l *layout) hasAmountsDownTo(end int) bool {
	amountsIn := func(r row) []cell { return l.cellsOf(r, l.width)[l.nameCells:] }
	alike := func(a, b cell) bool { return dress(a.text) == dress(b.text) && a.quoted == b.quoted }
	return end > 1 && !slices.ContainsFunc(l.body[:end], func(r row) bool {
		return r.count(l.nameCells, numeric) != l.cols() || !slices.EqualFunc(amountsIn(r), amountsIn(l.body[0]), alike)
	})
}
