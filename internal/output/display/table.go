package display

import (
	"strings"

	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// Columns lays out rows whose widths are fixed beforehand, so that each can be printed as it comes.
type Columns []int

// Fit widens the columns to hold a row.
func (c *Columns) Fit(cells ...string) {
	for k, cell := range cells {
		if k == len(*c) {
			*c = append(*c, 0)
		}
		(*c)[k] = max((*c)[k], plain.Width(plain.Text(cell)))
	}
}

// Line returns a row, with its line end. Every cell passes through plain.Text, and empty columns take no room.
func (c Columns) Line(cells ...string) string {
	var line strings.Builder
	for k, cell := range cells {
		cell = plain.Text(cell)
		line.WriteString(cell)
		room := 0
		if k < len(c) {
			room = c[k]
		}
		if room > 0 || cell != "" {
			line.WriteString(strings.Repeat(" ", 2+max(0, room-plain.Width(cell))))
		}
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}

// Table returns rows in columns, each line after the indent.
func Table(indent string, rows [][]string) string {
	var columns Columns
	for _, row := range rows {
		columns.Fit(row...)
	}
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(indent + columns.Line(row...))
	}
	return text.String()
}
