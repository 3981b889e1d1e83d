package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/number"
)

// Numbers that name rows or columns follow a pattern, as data seldom does.

// column returns the k-th cell of each of the body's first rows.
func (l *layout) column(k int) []cell {
	cells := make([]cell, len(l.body))
	for i, r := range l.body {
		cells[i] = l.cellsOf(r, k+1)[k]
	}
	return cells
}

// firstColumnCounts reports whether the first column numbers the rows.
func (l *layout) firstColumnCounts() bool { return countsRows(l.column(0)) }

// countsRows reports whether several cells count from 0 or 1.
func countsRows(cells []cell) bool {
	first, _ := number.Whole(cells[0].text)
	return len(cells) > 1 && first <= 1 && countsUp(cells)
}

// countsUp reports whether cells are whole numbers, each one more than the last.
func countsUp(cells []cell) bool { return wholeStep(cells) == 1 }

// wholeStep returns by how much cells rise, if they are whole numbers that do so evenly, and else 0. One alone counts as rising by 1.
func wholeStep(cells []cell) int {
	first, _ := number.Whole(cells[0].text)
	step := 1
	for k, c := range cells {
		n, ok := number.Whole(c.text)
		if k == 1 {
			step = n - first
		}
		if !ok || n != first+k*step {
			return 0
		}
	}
	return max(step, 0)
}

// areLabels reports whether cells are whole numbers that all differ.
func areLabels(cells []cell) bool {
	seen := map[int]bool{}
	for _, c := range cells {
		n, ok := number.Whole(c.text)
		if !ok || seen[n] {
			return false
		}
		seen[n] = true
	}
	return true
}

// areCodes reports whether cells are labels such as 001, 002, 010: of one length, and some with zeros in front.
func areCodes(cells []cell) bool {
	return len(cells) > 1 && len(cells[0].text) > 1 && slices.ContainsFunc(cells, func(c cell) bool { return bytes.HasPrefix(c.text, []byte{'0'}) }) &&
		!slices.ContainsFunc(cells, func(c cell) bool { return len(c.text) != len(cells[0].text) }) && areLabels(cells)
}

// areOrdered reports whether cells are numbers that only rise or only fall.
func areOrdered(cells []cell) bool {
	rises, falls, last := true, true, math.NaN()
	for _, c := range cells {
		value, ok := notation{mark: '.'}.plain(c.text)
		if !ok {
			value, ok = notation{mark: ','}.plain(c.text)
		}
		rises, falls, last = ok && rises && (math.IsNaN(last) || value > last), ok && falls && (math.IsNaN(last) || value < last), value
	}
	return rises || falls
}

func isYear(c cell) bool {
	n, ok := number.Whole(c.text)
	return ok && 1800 <= n && n <= 2200
}

// areYears reports whether cells are years in order, and not far apart.
func areYears(cells []cell) bool {
	const longestStep = 25
	first, _ := number.Whole(cells[0].text)
	last, _ := number.Whole(cells[len(cells)-1].text)
	return areOrdered(cells) && !slices.ContainsFunc(cells, func(c cell) bool { return !isYear(c) }) &&
		max(last-first, first-last) <= longestStep*(len(cells)-1)
}

func sameText(a, b cell) bool { return string(a.text) == string(b.text) }
