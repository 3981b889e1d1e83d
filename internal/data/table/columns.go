package table

import "slices"

// typeColumns judges each column by the rows that hold a number, and marks the cells that agree with their column:
// amounts become numbers, words in a column of words become prose, and gaps at the end of a row count towards
// its width. After that, a word is a sign of a header, a title or a mistake. It returns which columns are of words;
// those before firstText never are.
func typeColumns(rows []row, sep byte, firstText int) (isText []bool) {
	records := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !r.hasValue() })
	// Titles lie above, so the lower half is the better witness.
	cells, _ := commonest(records[len(records)/2:], row.hasValue, func(r row) int { return r.cells })
	records = slices.DeleteFunc(records, func(r row) bool { return r.cells != cells })
	lower := records[len(records)/2:]
	isText, isAmounts := make([]bool, cells), make([]bool, cells)
	for j := range cells {
		words, numbers := countInColumn(records, j, word), countInColumn(records, j, numeric)
		throughout := words > 1 && (words > 2 || words > numbers) && countInColumn(lower, j, word) > 0
		remarks := words > 0 && words >= numbers && len(records) > words+numbers+countInColumn(records, j, amount) && j > 0
		isText[j] = j >= firstText && (throughout || remarks)
		// Amounts at the top alone may name columns, and among words on the left they name rows.
		isAmounts[j] = countInColumn(lower, j, amount) > 0 && (j > 0 || words == 0 && !lacksCorner(rows, records[0]))
	}
	for _, r := range rows {
		for j, k := range r.kinds {
			switch {
			case r.cells == cells && j < cells && isText[j] && k != empty:
				r.kinds[j] = prose
			case k == amount && j < cells && isAmounts[j]:
				r.kinds[j] = numeric
			case k == amount:
				r.kinds[j] = word
			}
		}
	}
	if sep != blanks {
		keepSideNotes(rows, cells)
		keepTrailingGaps(rows, cells)
	}
	return isText
}

// lacksCorner reports whether the row above the first record is one cell short, as a header over names may be.
func lacksCorner(rows []row, first row) bool {
	k := slices.IndexFunc(rows, func(r row) bool { return r.at == first.at })
	return k > 0 && rows[k-1].width() == first.width()-1 && rows[k-1].filled() == rows[k-1].width()
}

func (r row) hasValue() bool { return r.count(0, numeric, amount) > 0 }

func countInColumn(rows []row, j int, k kind) (n int) {
	for _, r := range rows {
		if j < r.width() && r.kinds[j] == k {
			n++
		}
	}
	return n
}

// keepSideNotes widens the table's rows to reach words that stand beside some of them, beyond an empty column.
func keepSideNotes(rows []row, cells int) {
	isBody := func(r row) bool { return r.cells == cells && r.isData() }
	width, _ := commonest(rows, isBody, func(r row) int {
		for k, kind := range slices.Backward(r.kinds) {
			if kind == numeric {
				return k + 1
			}
		}
		return 0
	})
	reach := 0
	for _, r := range rows {
		if isBody(r) && r.width() > width {
			if r.kinds[width] != empty || r.count(width, numeric) > 0 {
				return
			}
			reach = max(reach, r.width())
		}
	}
	for k, r := range rows {
		isTitle := r.apart && k+1 < len(rows) && !rows[k+1].isData()
		if r.cells == cells && r.filled() > 1 && !isTitle && width <= r.width() && r.width() < reach {
			rows[k].kinds = append(r.kinds, make([]kind, reach-r.width())...)
		}
	}
}

// keepTrailingGaps widens the rows of numbers that follow a wider header or row, if they have the empty cells for it.
func keepTrailingGaps(rows []row, cells int) {
	width := 0
	for k := range rows {
		switch r := &rows[k]; {
		case r.cells != cells:
		case r.width() < width && r.isData():
			r.kinds = append(r.kinds, make([]kind, width-r.width())...)
		case r.isData(), r.filled() > 1 && r.filled() >= r.width()-r.indent() && (!r.apart || headsRows(*r, rows[k+1:])):
			width = max(width, r.width())
		}
	}
}

// headsRows reports whether words that an empty line parts from the rest can only be its header, as no other follows.
func headsRows(r row, rest []row) bool {
	return r.count(0, numeric) == 0 && len(rest) > 1 && rest[0].cells == r.cells && rest[1].isData() && (rest[0].isData() || rest[0].width() == 1)
}

// isText reports whether the k-th cell of a row lies in a column of words.
func (r *reader) isText(k int) bool { return k < len(r.textColumns) && r.textColumns[k] }
