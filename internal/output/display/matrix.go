package display

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

const (
	listedRows   = 24
	pageColumns  = 110
	labelColumns = 20
)

// grid writes a matrix as a table if that fits the page, or else by each row's nonzeros if those do, or else by its largest entries.
func grid(v compiler.Variable) string {
	rows := len(v.Values) / v.Cols
	heading := fmt.Sprintf("%s (%d x %d)", plain.Text(v.Name), rows, v.Cols)
	_, nonzeros := Largest(v.Values, 1)
	if (nonzeros > 0 || len(v.Values) <= listedWhole) && (rows <= listedRows || rows <= 2*listedRows && 2*nonzeros > len(v.Values)) && v.Cols <= pageColumns/4 {
		if table := Table("  ", cells(v)); fitsPage(table) {
			return heading + "\n" + table
		}
	}
	if lines := nonzerosByRow(v); lines != nil {
		if table := Table("  ", lines); fitsPage(table) {
			return fmt.Sprintf("%s: %s, by row and column\n%s", heading, counted(int64(nonzeros), "nonzero", "nonzeros"), table)
		}
	}
	places, remark := listed(v.Values)
	var lines [][]string
	for _, k := range places {
		lines = append(lines, []string{EntryName(v, k), entry(v.Values[k])})
	}
	return heading + remark + "\n" + Table("  ", signsAligned(lines, 1))
}

func fitsPage(table string) bool {
	return !slices.ContainsFunc(strings.Split(table, "\n"), func(line string) bool { return plain.Width(line) > pageColumns })
}

func label(name string) string { return plain.Clip(plain.Text(name), labelColumns) }

func cells(v compiler.Variable) [][]string {
	lines := [][]string{{""}}
	for j := range v.Cols {
		lines[0] = append(lines[0], label(v.Column(j)))
	}
	for row := range slices.Chunk(v.Values, v.Cols) {
		line := []string{label(v.Row(len(lines) - 1))}
		for _, value := range row {
			line = append(line, entry(value))
		}
		lines = append(lines, line)
	}
	for j := range v.Cols {
		signsAligned(lines, j+1)
	}
	return lines
}

// nonzerosByRow returns nil if there are too many of them, or none.
func nonzerosByRow(v compiler.Variable) (lines [][]string) {
	last := -1
	for k, value := range kernel.Nonzeros(v.Values) {
		if i := k / v.Cols; i != last {
			lines, last = append(lines, []string{label(v.Row(i))}), i
		}
		line := &lines[len(lines)-1]
		if *line = append(*line, label(v.Column(k%v.Cols))+": "+entry(value)); len(lines) > listedRows || len(*line) > listedWhole {
			return nil
		}
	}
	return lines
}

// signsAligned sets a column's other cells in by a space, if it has a negative number.
func signsAligned(rows [][]string, column int) [][]string {
	isNegative := func(row []string) bool { return strings.HasPrefix(row[column], "-") }
	if slices.ContainsFunc(rows, isNegative) {
		for _, row := range rows {
			if !isNegative(row) {
				row[column] = " " + row[column]
			}
		}
	}
	return rows
}
