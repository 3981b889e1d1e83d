package display

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/rational"
)

// longestFraction is the most characters of a fraction that the text shows for an entry. The value may have twice as many.
const longestFraction = 48

// ExactValue writes a proved value.
func ExactValue(r *big.Rat) string {
	text, decimal := r.RatString(), Number(rational.Float(r), beyondThePoint(rational.Float(r), valueDigits, 6))
	switch {
	case len(text) > 2*longestFraction:
		return "about " + decimal + ", " + longFraction(r)
	case r.IsInt():
		return text
	}
	return text + " = " + decimal
}

func longFraction(r *big.Rat) string {
	return fmt.Sprintf("a fraction of %s digits", Count(int64(len(strings.TrimPrefix(r.Num().String(), "-"))+len(r.Denom().String()))))
}

// provedFraction writes an entry's fraction, or nothing for a whole number that the decimal says in full.
func provedFraction(r *big.Rat, decimal string) string {
	switch text := r.RatString(); {
	case text == decimal:
		return ""
	case len(text) > longestFraction:
		return "= " + longFraction(r)
	default:
		return "= " + text
	}
}

// headRows returns the labelled lines that say what an answer proves.
func headRows(a *answer.Answer) [][]string {
	rows := ScoreRows(a.Problem, a.Score)
	if a.Exact != nil {
		rows = ExactRows(a.Problem, a.Exact.Value)
	} else if a.ExactCertificate != nil {
		rows = append(rows, []string{"exact", "proved in rational arithmetic"})
	}
	if a.Rounded != 0 && (a.Exact != nil || a.ExactCertificate != nil) {
		rows = append(rows, []string{"data", fmt.Sprintf("has numbers that look rounded, such as %v; the proof takes them as they are", a.Rounded)})
	}
	if a.Selected != "" {
		rows = append(rows, []string{"select", "the equilibrium of greatest entropy"})
	}
	if r := a.Ranges; r != nil {
		rows = append(rows, UniqueRow(r.Unique, r.Proved))
	}
	return rows
}

// ExactRows returns the labelled lines for a proved value.
func ExactRows(problem string, r *big.Rat) [][]string {
	value := ExactValue(r)
	if name := ValueName(problem); name != "" {
		value += "  (" + name + ")"
	}
	return [][]string{{"value", value}, {"exact", "proved in rational arithmetic"}}
}

// UniqueRow returns the labelled line that says whether a game has one equilibrium, and how sure that is.
func UniqueRow(unique, proved bool) []string {
	text := map[bool]string{true: "yes", false: "no"}[unique]
	if proved {
		return []string{"unique", text + ", proved"}
	}
	return []string{"unique", text + ", if payoffs that differ by rounding error count as equal"}
}

// notes are what is known of a vector beyond its values. Either list may be nil.
type notes struct {
	fractions []*big.Rat
	ranges    [][2]float64
}

func notesOn(a *answer.Answer, v compiler.Variable) (n notes) {
	if a.Exact != nil {
		n.fractions = a.Exact.Variables[v.Name]
	}
	n.ranges = OpenRanges(a, v.Name)
	return n
}

// OpenRanges returns a player's ranges, unless there are none or the equilibrium is unique.
func OpenRanges(a *answer.Answer, player string) [][2]float64 {
	if a.Ranges == nil || a.Ranges.Unique {
		return nil
	}
	return a.Ranges.Of[player]
}

// Greatest returns the upper end of each range.
func Greatest(ranges [][2]float64) (ends []float64) {
	for _, r := range ranges {
		ends = append(ends, r[1])
	}
	return ends
}

// listedWithRanges picks the strategies to show by the most that any equilibrium gives them, since one that is idle here may not be so in all.
func listedWithRanges(values []float64, ranges [][2]float64) (places []int, remark string) {
	const about = ", and the range over all equilibria"
	places, _ = listed(Greatest(ranges))
	switch _, inPlay := Largest(Greatest(ranges), 1); {
	case len(places) == len(values):
		return places, about
	case len(places) == inPlay:
		return places, fmt.Sprintf("%s: the %d of %s that some equilibrium plays", about, inPlay, Count(int64(len(values))))
	default:
		return places, fmt.Sprintf("%s: %d of the %s that some equilibrium plays", about, len(places), Count(int64(inPlay)))
	}
}

func rangeText(r [2]float64) string {
	switch least, most := entry(r[0]), entry(r[1]); {
	case r[1] == 0:
		return "never played"
	case r[0] == r[1]:
		return "the same in all"
	case least == most:
		return fmt.Sprintf("varies by %.2g", r[1]-r[0])
	default:
		return least + " to " + most
	}
}

// unfinished says what a run that was cut short lacks.
func unfinished(a *answer.Answer, ending string) string {
	kept := "\nThis is the floating-point answer, and its bounds hold."
	if a.Exact != nil {
		kept = "\nThe exact answer stands."
	}
	if ending == "" {
		return paragraph(a.Hardship) + kept
	}
	return ending + " in the search for " + strings.Join(a.Missing, " and ") + "." + kept
}
