package display

import (
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// Runs is the table of a sweep or a comparison, printed a line at a time.
type Runs struct {
	// unique says that the first run had ranges.
	unique        bool
	keys, reports []string
	work          bool
	columns       Columns
	started       bool
}

// NewRuns returns a table whose first columns are the keys, wide enough for every row of labels.
// Its last columns are the named reports, or with work each run's counts.
func NewRuns(keys []string, labels [][]string, reports []string, work bool) *Runs {
	r := &Runs{keys: keys, reports: reports, work: work}
	r.columns.Fit(keys...)
	for _, row := range labels {
		r.columns.Fit(row...)
	}
	r.columns = append(r.columns, len("iteration_limit"), valueColumns, len("0.00012"), len("1.23 ms"))
	if work {
		r.columns = append(r.columns, len("123,456,789"))
	}
	return r
}

const valueColumns = len("-0.0001234567891")

// Line returns a run's line, and before the first the files that were read and the heading.
func (r *Runs) Line(a *answer.Answer, labels []string) string {
	value, gap := "-", "-"
	if a.HasValue() {
		value = Number(Tidy(a.Value, a.Score), digits(a.Score))
	}
	if a.HasValue() && answer.Finite(a.Gap()) {
		gap = Number(Tidy(a.Gap(), a.Score), 2)
	}
	if a.Exact != nil {
		if text := a.Exact.Value.RatString(); len(text) <= valueColumns {
			value = text
		}
		gap = "exact"
	}
	r.unique = r.unique || !r.started && a.Ranges != nil
	heading := slices.Concat(r.keys, []string{"status", "value", "gap", "time"})
	cells := slices.Concat(labels, []string{string(a.Status), value, gap, seconds(a.Seconds.Solve)})
	if r.work {
		heading = append(heading, "iterations", "entries read")
		cells = append(cells, Count(a.Iterations), Count(a.Entries))
	} else {
		heading = append(heading, r.reports...)
		for _, name := range r.reports {
			cell := "-"
			if at := slices.IndexFunc(a.Reports, func(report compiler.Named) bool { return report.Name == name }); at >= 0 {
				cell = Constant(a.Reports[at].Value, false)
			}
			cells = append(cells, cell)
		}
	}
	if r.unique {
		verdict := "-"
		if a.Ranges != nil {
			verdict = map[bool]string{true: "yes", false: "no"}[a.Ranges.Unique]
		}
		heading, cells = append(heading, "unique"), append(cells, verdict)
	}
	if r.started {
		return r.columns.Line(cells...)
	}
	r.started = true
	for _, name := range heading[len(r.columns):] {
		r.columns = append(r.columns, max(len(name), len("-0.000123456")))
	}
	return preamble(a.Loads) + r.columns.Line(heading...) + r.columns.Line(cells...)
}

func preamble(loads []compiler.Load) string {
	return Table("", LoadRows(loads)) + strings.Repeat("\n", min(len(loads), 1))
}
