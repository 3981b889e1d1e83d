package display

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// listedPrices is how many entries of a constraint are shown, if more than listedWhole have a price.
const listedPrices = 4

// prices lists the constraints that have a price, and then names the others.
func prices(a *answer.Answer) string {
	var text strings.Builder
	var single [][]string
	var free []string
	for _, c := range a.Prices {
		switch places, priced := Largest(c.Values, listedWhole); {
		case priced == 0:
			free = append(free, c.Title())
		case len(c.Values) == 1 && c.Label == nil:
			single = append(single, []string{c.Title(), entry(c.Values[0]), ""})
			if c.Name != "" {
				single[len(single)-1][2] = c.Excerpt()
			}
		default:
			text.WriteString(Table("  ", signsAligned(single, 1)) + pricedEntries(c, places, priced))
			single = nil
		}
	}
	text.WriteString(Table("  ", signsAligned(single, 1)))
	var parts []string
	if text.Len() > 0 {
		parts = append(parts, "binding constraints, with their prices (the value's slope in the right-hand side)\n"+text.String())
	}
	if free != nil {
		parts = append(parts, "constraints whose price is 0\n"+paragraphs(some(len(free), listedWhole, "; ", func(k int) string { return free[k] })))
	}
	return strings.Join(parts, "\n")
}

func pricedEntries(c compiler.Constraint, places []int, priced int) string {
	remark := fmt.Sprintf("%s of %s", Count(int64(priced)), counted(int64(len(c.Values)), "entry", "entries"))
	if priced > listedWhole {
		places, remark = places[:listedPrices], fmt.Sprintf("%s; the %d largest", remark, listedPrices)
	} else {
		slices.Sort(places)
	}
	var rows [][]string
	for _, k := range places {
		rows = append(rows, []string{place(c, k), entry(c.Values[k])})
	}
	return Table("  ", [][]string{{c.Title(), "(" + remark + ")"}}) + Table("    ", signsAligned(rows, 1))
}

func place(c compiler.Constraint, k int) string {
	return plain.Clip(plain.Text(c.Place(k)), nameColumns)
}

// some joins the first few of n items, and counts the rest.
func some(n, most int, separator string, item func(k int) string) string {
	var items []string
	for k := range min(n, most) {
		items = append(items, item(k))
	}
	if n > most {
		items = append(items, "and "+Count(int64(n-most))+" more")
	}
	return strings.Join(items, separator)
}

// entriesOf names the entries that are not 0, unless there is only one entry to speak of.
func entriesOf(c compiler.Constraint) string {
	places := c.Nonzeros()
	switch {
	case len(c.Values) == 1 && c.Label == nil:
		return ""
	case len(places) == len(c.Values) && len(places) > 1:
		return "all " + Count(int64(len(places))) + " entries"
	}
	return "at " + some(len(places), listedLargest, "; ", func(k int) string { return place(c, places[k]) })
}

func conflict(found *compiler.Conflict) string {
	var rows [][]string
	for _, c := range found.Constraints {
		rows = append(rows, []string{c.Name, fmt.Sprintf("line %d", c.Line), c.Excerpt(), entriesOf(c)})
	}
	text := "These constraints cannot be met together:\n"
	if len(rows) == 1 {
		text = "This constraint cannot be met:\n"
	}
	text += Table("  ", rows)
	switch domains := plain.Text(strings.Join(found.Domains, ", ")); {
	case len(found.Domains) == 1:
		text += "The domain of " + domains + " takes part too.\n"
	case len(found.Domains) > 1:
		text += "The domains of " + domains + " take part too.\n"
	}
	return text + "The JSON answer holds the certificate, which has been checked."
}

func runaway(directions []compiler.Variable) string {
	var rows [][]string
	for _, v := range directions {
		for _, way := range []struct {
			sign float64
			verb string
		}{{1, "rises"}, {-1, "falls"}} {
			part, moves := v, false
			part.Values = make([]float64, len(v.Values))
			for k, step := range v.Values {
				if way.sign*step > 0 {
					part.Values[k], moves = step, true
				}
			}
			if moves {
				rows = append(rows, []string{v.Name, way.verb, entriesOf(compiler.Constraint{Variable: part})})
			}
		}
	}
	return "The objective improves without end, since no constraint or domain stops this move:\n" + Table("  ", rows) +
		"The JSON answer holds a feasible point and the direction."
}
