package answer

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// Series is the answers of one command.
type Series struct {
	Answers []*Answer
	// Keys name what tells the answers apart, if there are several: the swept params, or "method".
	Keys []string
	// Labels has a row for each answer, with a text for each key.
	Labels [][]string
}

// Add appends an answer with its labels.
func (s *Series) Add(a *Answer, labels ...string) {
	s.Answers, s.Labels = append(s.Answers, a), append(s.Labels, labels)
}

// WriteJSON writes an answer a line.
func (s *Series) WriteJSON(w io.Writer) error {
	for _, a := range s.Answers {
		if err := a.WriteJSON(w); err != nil {
			return err
		}
	}
	return nil
}

// WriteVectors writes a CSV row for each entry of each variable, and of each dual. Where one of
// them is a matrix, two more columns hold its rows and columns.
func (s *Series) WriteVectors(w io.Writer) error {
	header := []string{"variable", "index", "name", "value"}
	if slices.ContainsFunc(s.Answers, (*Answer).hasMatrix) {
		header = append(header, "row", "column")
	}
	return s.table(w, header, func(a *Answer, row func(...string)) {
		write := func(name string, c compiler.Constraint) {
			for k, value := range c.Values {
				cells := [...]string{name, strconv.Itoa(k + 1), entryName(c, k), cell(value), "", ""}
				if c.Cols > 0 {
					cells[4], cells[5] = plain.Cell(c.Row(k/c.Cols)), plain.Cell(c.Column(k%c.Cols))
				}
				row(cells[:len(header)]...)
			}
		}
		for _, v := range a.Variables {
			write(v.Name, compiler.Constraint{Variable: v})
		}
		for _, c := range a.Prices {
			if c.Name != "" {
				write(resolve.DualName(c.Name), c)
			}
		}
	})
}

func (a *Answer) hasMatrix() bool {
	return slices.ContainsFunc(a.Named(), func(v compiler.Variable) bool { return v.Cols > 0 })
}

// WriteTrace writes a CSV row for each time that a gap was measured.
func (s *Series) WriteTrace(w io.Writer) error {
	return s.table(w, []string{"iteration", "entries_read", "seconds", "lower", "upper"}, func(a *Answer, row func(...string)) {
		for _, p := range a.Trace {
			row(strconv.FormatInt(p.Iterations, 10), strconv.FormatInt(p.Entries, 10),
				strconv.FormatFloat(p.Seconds, 'f', 6, 64), cell(p.Score.Lower), cell(p.Score.Upper))
		}
	})
}

// table puts the keys last, so that the other columns keep their places in a sweep.
func (s *Series) table(w io.Writer, header []string, rows func(a *Answer, row func(cells ...string))) error {
	out := csv.NewWriter(w)
	_ = out.Write(append(header, s.Keys...)) // the writer keeps its first error
	var record []string
	for k, a := range s.Answers {
		var labels []string
		for _, label := range s.Labels[k] {
			labels = append(labels, plain.Cell(label))
		}
		rows(a, func(cells ...string) {
			record = append(append(record[:0], cells...), labels...)
			_ = out.Write(record)
		})
	}
	out.Flush()
	return out.Error()
}

func entryName(c compiler.Constraint, k int) string {
	switch {
	case c.Label != nil:
		return plain.Cell(c.Label(k))
	case c.Names == nil || c.Cols > 0:
		return ""
	}
	return plain.Cell(c.Names[k])
}

func cell(v float64) string {
	switch {
	case math.IsInf(v, 1):
		return "inf"
	case math.IsInf(v, -1):
		return "-inf"
	}
	return string(appendNumber(nil, v))
}
