package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

const (
	listedWhole   = 12 // entries that are all shown, in their own order
	listedLargest = 8  // of more than that
	nameColumns   = 40
	barColumns    = 20
)

// Largest returns the places of the entries of largest magnitude, largest first, and counts the nonzeros.
func Largest(values []float64, most int) (places []int, nonzeros int) {
	for k, v := range kernel.Nonzeros(values) {
		nonzeros++
		if len(places) == most && math.Abs(v) <= math.Abs(values[places[most-1]]) {
			continue
		}
		at, _ := slices.BinarySearchFunc(places, math.Abs(v), func(place int, size float64) int {
			return cmp.Or(cmp.Compare(size, math.Abs(values[place])), -1)
		})
		places = slices.Insert(places, at, k)
		places = places[:min(len(places), most)]
	}
	return places, nonzeros
}

// EntryName returns an entry's name, fit to be shown, or its index from 1.
func EntryName(v compiler.Variable, k int) string {
	return plain.Clip(plain.Text(v.Place(k)), nameColumns)
}

// variables writes each vector and matrix as a paragraph, and each run of numbers as one.
func variables(a *answer.Answer) (parts []string) {
	var numbers []compiler.Variable
	flush := func() {
		if numbers != nil {
			parts, numbers = append(parts, equations(numbers, Exact(a.Score))), nil
		}
	}
	for _, v := range a.Variables {
		switch {
		case !shows(a, v):
		case v.Number:
			numbers = append(numbers, v)
		case v.Cols > 0:
			flush()
			parts = append(parts, grid(v))
		default:
			flush()
			parts = append(parts, variable(v, role(a.Problem, v.Name), Exact(a.Score), notesOn(a, v)))
			if a.Problem == "objective" && v.Names == nil {
				parts[len(parts)-1] += outline(v.Values)
			}
		}
	}
	flush()
	return parts
}

func equations(numbers []compiler.Variable, exact bool) (text string) {
	var names Columns
	for _, v := range numbers {
		names.Fit(v.Name)
	}
	for _, v := range numbers {
		name := plain.Text(v.Name)
		text += name + strings.Repeat(" ", names[0]-plain.Width(name)) + " = " + withFraction(v.Values[0], entry(v.Values[0]), exact) + "\n"
	}
	return text
}

// outline draws a long vector in one line, since its largest entries say little of a series. Each mark is a stretch's mean.
func outline(values []float64) string {
	const mostMarks = 64
	if _, nonzeros := Largest(values, 1); nonzeros <= listedWhole {
		return ""
	}
	low, high := slices.Min(values), slices.Max(values)
	if entry(low) == entry(high) {
		return "  all are " + entry(low) + "\n"
	}
	var means []float64
	for stretch := range slices.Chunk(values, (len(values)+mostMarks-1)/mostMarks) {
		means = append(means, 0)
		for _, v := range stretch {
			means[len(means)-1] += (v/2 - low/2) / (high/2 - low/2) / float64(len(stretch))
		}
	}
	levels, marks := []rune("▁▂▃▄▅▆▇█"), ""
	for _, mean := range means {
		marks += string(levels[min(max(int(mean*float64(len(levels))), 0), len(levels)-1)])
	}
	return fmt.Sprintf("  all, from %s to %s: %s\n", entry(low), entry(high), marks)
}

func variable(v compiler.Variable, role string, exact bool, known notes) string {
	heading := v.Name
	if role != "" {
		heading += " (" + role + ")"
	}
	places, remark := listed(v.Values)
	if known.ranges != nil {
		places, remark = listedWithRanges(v.Values, known.ranges)
	}
	var rows [][]string
	fractions := exact
	for _, k := range places {
		value := v.Values[k]
		if exact && known.fractions == nil && v.Chances && value < 1e-14 {
			value = 0
		}
		row := []string{EntryName(v, k), entry(value), "", "", ""}
		if known.fractions != nil {
			row[2] = provedFraction(known.fractions[k], row[1])
		} else if guess := fraction(value); guess != "" {
			row[2] = "≈ " + guess
		}
		if known.ranges != nil {
			row[3] = rangeText(known.ranges[k])
		}
		if v.Chances {
			row[4] = bar(value, barColumns)
		}
		fractions = fractions && (row[2] != "" || !strings.ContainsAny(row[1], ".e"))
		rows = append(rows, row)
	}
	for _, row := range signsAligned(rows, 1) {
		if !fractions && known.fractions == nil {
			row[2] = ""
		}
	}
	return plain.Text(heading) + remark + "\n" + Table("  ", rows)
}

// listed picks the entries to show, and says what it left out.
func listed(values []float64) (places []int, remark string) {
	if len(values) <= listedWhole {
		for k := range values {
			places = append(places, k)
		}
		return places, ""
	}
	places, nonzeros := Largest(values, listedWhole)
	size := Count(int64(len(values)))
	switch {
	case nonzeros == 0:
		return nil, ": all " + size + " entries are 0"
	case nonzeros <= listedWhole:
		slices.Sort(places)
		return places, fmt.Sprintf(": %s among %s", counted(int64(nonzeros), "nonzero", "nonzeros"), size)
	case nonzeros == len(values):
		return places[:listedLargest], fmt.Sprintf(": the %d largest of %s", listedLargest, size)
	}
	return places[:listedLargest], fmt.Sprintf(": the %d largest of %s nonzeros among %s", listedLargest, Count(int64(nonzeros)), size)
}

// bar draws a share of that many columns, to the nearest eighth of one.
func bar(share float64, columns int) string {
	eighths := int(math.Round(min(max(share, 0), 1)*float64(8*columns) + 1e-9)) // equal shares get equal bars
	return strings.Repeat("█", eighths/8) + [...]string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

// Constant writes a report or a param on one line, cut short if it is long.
func Constant(v compiler.Value, exact bool) string {
	const mostEntries, mostRows = 8, 4
	switch v.Kind {
	case compiler.Number:
		return withFraction(v.Number, entry(v.Number), exact)
	case compiler.Text:
		return v.Text
	case compiler.Vector:
		text := list(len(v.Vector), mostEntries, func(k int) string { return entry(v.Vector[k]) })
		if len(v.Vector) > mostEntries {
			text += " (" + Count(int64(len(v.Vector))) + " entries)"
		}
		return text
	}
	rows, cols := v.Matrix.Dims()
	text := list(rows, mostRows, func(i int) string {
		return list(cols, mostRows, func(j int) string { return entry(v.Matrix.At(i, j)) })
	})
	if max(rows, cols) > mostRows {
		text += fmt.Sprintf(" (%d x %d)", rows, cols)
	}
	return text
}

func list(n, most int, item func(k int) string) string {
	var items []string
	for k := range min(n, most) {
		items = append(items, item(k))
	}
	if n > most {
		items = append(items, "…")
	}
	return "[" + strings.Join(items, ", ") + "]"
}
