package picture

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// Sweep draws the value, and the first few reports that are numbers, against a swept param.
func Sweep(name string, s *answer.Series) *Figure {
	const mostPanels = 4
	f := &Figure{title: name + ": a sweep of " + strings.Join(s.Keys, " and ")}
	first := slices.IndexFunc(s.Answers, (*answer.Answer).HasValue)
	if first < 0 {
		return f
	}
	value := func(a *answer.Answer) (float64, bool) { return display.Tidy(a.Value, a.Score), a.HasValue() }
	f.panels = []*panel{sweepPanel(s, cmp.Or(display.ValueName(s.Answers[first].Problem), "the value"), value, true)}
	for _, report := range s.Answers[first].Reports {
		if report.Value.Kind == compiler.Number && len(f.panels) < mostPanels {
			f.panels = append(f.panels, sweepPanel(s, report.Name, func(a *answer.Answer) (float64, bool) { return number(a.Reports, report.Name) }, false))
		}
	}
	return f
}

func number(list []compiler.Named, name string) (float64, bool) {
	for _, named := range list {
		if named.Name == name {
			return named.Value.Number, named.Value.Kind == compiler.Number && answer.Finite(named.Value.Number)
		}
	}
	return 0, false
}

// quantity reads one number from an answer, if it has it.
type quantity func(*answer.Answer) (float64, bool)

// sweepPanel has a curve for each setting of the other params. With bounds, a run that fell short shows its own.
func sweepPanel(s *answer.Series, name string, read quantity, bounds bool) *panel {
	key := longestNumericKey(s)
	if key < 0 {
		return sweepBars(s, name, read)
	}
	p := newPanel(name, s.Keys[key], "").ruled()
	places, logarithmic := placesAlong(s, key)
	var order []string
	curves := map[string]plotter.XYs{}
	for k, a := range s.Answers {
		x := places[k]
		y, known := read(a)
		if !known || !a.HasValue() {
			continue
		}
		others := setting(s, k, key)
		if curves[others] == nil {
			order = append(order, others)
		}
		if curves[others] = append(curves[others], plotter.XY{X: x, Y: y}); bounds && a.Status != host.Optimal {
			p.line(plotter.XYs{{X: x, Y: a.Lower}, {X: x, Y: a.Upper}}, grey(0xaa))
		}
	}
	for k, others := range order {
		slices.SortFunc(curves[others], func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		if line := p.curve(curves[others], hue(k)); others != "" && len(order) <= 8 {
			p.Legend.Add(plain.Clip(plain.Text(others), 30), line)
		}
	}
	if logarithmic {
		decades(&p.X)
	}
	if len(order) > 0 { // the legend takes the corner that the first curve leaves free
		curve := curves[order[0]]
		p.Legend.Top, p.Legend.Left = true, curve[len(curve)-1].Y > curve[0].Y
	}
	return p
}

// placesAlong returns each run's value of a param, or their logarithms if the values multiply.
func placesAlong(s *answer.Series, key int) (places []float64, logarithmic bool) {
	for _, a := range s.Answers {
		x, _ := number(a.Params, s.Keys[key])
		places = append(places, x)
	}
	sorted := slices.Sorted(slices.Values(places))
	least, middle, most := sorted[0], sorted[len(sorted)/2], sorted[len(sorted)-1]
	if !(least > 0 && most >= 100*least && middle < most/5) {
		return places, false
	}
	for k, x := range places {
		places[k] = math.Log10(x)
	}
	return places, true
}

// setting names run k's params, without one of them.
func setting(s *answer.Series, k, without int) string {
	var parts []string
	for key, name := range s.Keys {
		if key != without {
			parts = append(parts, name+" = "+s.Labels[k][key])
		}
	}
	return strings.Join(parts, ", ")
}

// longestNumericKey returns the key that takes the most values, among those that are always numbers, or -1.
func longestNumericKey(s *answer.Series) int {
	best, most := -1, 0
	for key, name := range s.Keys {
		seen := map[float64]bool{}
		numeric := !slices.ContainsFunc(s.Answers, func(a *answer.Answer) bool {
			v, ok := number(a.Params, name)
			seen[v] = true
			return a.HasValue() && !ok
		})
		if numeric && len(seen) > most {
			best, most = key, len(seen)
		}
	}
	return best
}

func sweepBars(s *answer.Series, name string, read quantity) *panel {
	var names []string
	var values []float64
	for k, a := range s.Answers {
		if v, known := read(a); known {
			names, values = append(names, strings.Join(s.Labels[k], ", ")), append(values, v)
		}
	}
	return namedBars(name, "", names, values, 0)
}
