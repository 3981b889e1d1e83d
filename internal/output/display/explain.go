package display

import (
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
)

// Explanation is what explain says of a model, also as JSON.
type Explanation struct {
	Problem string `json:"problem"`
	paper.Explanation
	Lowering []string        `json:"lowering"`
	Parts    []Part          `json:"parts,omitempty"`
	Auto     []string        `json:"auto"`
	Loads    []compiler.Load `json:"-"`
}

// Text returns the explanation for a person.
func (e Explanation) Text() string {
	head := [][]string{{"problem", e.Problem}, {"geometry", e.Geometry},
		{"matrix", counted(int64(e.Rows), "row", "rows") + ", " + counted(int64(e.Columns), "column", "columns")}}
	parts := []string{Table("", append(head, LoadRows(e.Loads)...))}
	section := func(title, body string) {
		if body != "" {
			parts = append(parts, title+"\n"+body)
		}
	}
	section("Lowering", paragraphs(e.Lowering...))
	section("The minimiser's entries", partsOf(e.Parts, "min"))
	section("The maximiser's entries", partsOf(e.Parts, "max"))
	section("The paper's route", paragraphs(e.Route, e.Step))
	setup := "Local-norm setup"
	if e.Estimated {
		setup += ", estimated from a few rows and columns"
	}
	section(setup, Table("  ", e.constants()))
	work := "The paper's bounds on entries read, without constants and logarithms"
	if e.Gap > 0 {
		work += ", at a gap of " + Number(e.Gap, 2)
	}
	section(work, e.methods())
	section("What auto would do", paragraphs(e.Auto...))
	return strings.Join(parts, "\n")
}

// paragraphs wraps each text, with the lines after its first set in.
func paragraphs(texts ...string) string {
	const columns = 96
	var lines [][]string
	for _, text := range texts {
		for k, word := range strings.Fields(text) {
			switch last := len(lines) - 1; {
			case k == 0:
				lines = append(lines, []string{word})
			case len(lines[last][0])+len(word) >= columns:
				lines = append(lines, []string{"  " + word})
			default:
				lines[last][0] += " " + word
			}
		}
	}
	return Table("  ", lines)
}

func (e Explanation) constants() [][]string {
	rows := [][]string{
		{"nnz", Count(e.NNZ), "nonzero entries"},
		{"rcs", Count(e.RCS), "the most nonzeros in a row or a column"},
		{"theta", entry(e.Theta), "the range of the distance-generating function"},
		{"L_mv", entry(e.Lmv), "the constant of methods that take whole products"},
		{"L_rc", entry(e.Lrc), "of those that sample a row and a column"},
		{"L_co", entry(e.Lco), "of those that sample single entries"},
	}
	if e.Sampling != "" {
		rows = append(rows, []string{"sampling", e.Sampling, "the coordinate methods' default"})
	}
	return rows
}

func (e Explanation) methods() string {
	var rows [][]string
	var obstacles []string
	for _, work := range e.Work {
		entries := ""
		if work.Entries > 0 {
			entries = fmt.Sprintf("%.1e", work.Entries)
		}
		if work.Obstacle == "" {
			rows = append(rows, []string{work.Method, entries, work.Bound})
		} else {
			obstacles = append(obstacles, work.Method+" cannot run: "+work.Obstacle)
		}
	}
	return Table("  ", rows) + paragraphs(obstacles...)
}
