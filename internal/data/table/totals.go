package table

import (
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// dropTotals leaves out a last row that is called a total and holds the sums of the columns, and then the other
// margin of a pivot table. Without a row of totals, such a column may well be wanted, as the target of a regression.
func (f *frame) dropTotals() {
	withWords := f.nameCells
	if f.uneven {
		withWords = f.width
	}
	cells := f.namesIn(row{at: f.lastRow}, withWords)
	if !slices.ContainsFunc(cells, isTotal) {
		return
	}
	if !endsInSums(f.a) {
		if isTotal(cells[0]) && f.a.Rows > 2 {
			f.warn("the last row, " + source.Quote(cells[0]) + ", is not the sum of the others, so it is read as data")
		}
		return
	}
	last := f.a.Cols - 1
	// "All" may be a strategy that does what all the others do. A pivot table has it on both margins.
	if strings.EqualFold(cells[0], "all") && (f.headings == nil || !isTotal(f.headings[last])) {
		f.warn("the last row, " + source.Quote(cells[0]) + ", is the sum of the others and is read as data; if it holds totals, name it Total")
		return
	}
	f.cut(f.a.Rows - 1)
	f.src.Note("row of totals skipped")
	if f.headings != nil && f.options.Columns == nil && len(f.kept) > 1 && f.kept[len(f.kept)-1] == last && f.words[last] == nil &&
		isTotal(f.headings[last]) && endsInSums(matrix.Transpose(f.a)) {
		f.kept, f.totalColumns = f.kept[:len(f.kept)-1], 1
		f.src.Note("column of totals skipped")
	}
}

func isTotal(name string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "all"}, strings.TrimSuffix(strings.ToLower(name), ":"))
}

// endsInSums reports whether the numbers of the last row are the sums of those above them.
func endsInSums(a matrix.Matrix) (sums bool) {
	rows, cols := a.Dims()
	last := rows - 1
	for j := 0; last >= 2 && j < cols; j++ {
		if math.IsNaN(a.At(last, j)) {
			continue
		}
		sum, size := 0.0, 0.0
		for i := range last {
			if v := a.At(i, j); !math.IsNaN(v) {
				sum, size = sum+v, size+math.Abs(v)
			}
		}
		if sums = math.Abs(sum-a.At(last, j)) <= 1e-3*size; !sums { // the file may hold rounded figures
			break
		}
	}
	return sums
}
