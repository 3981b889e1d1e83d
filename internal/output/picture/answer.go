package picture

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Answer draws an answer as its users think of it, beside the gap's fall. The problem is the stated one.
func Answer(name string, a *answer.Answer, p *problem.Problem) *Figure {
	f := &Figure{title: fmt.Sprintf("%s: %s", name, a.Status)}
	if a.HasValue() {
		f.title += "; " + cmp.Or(display.ValueName(a.Problem), "the value") + " " + finding(a)
		if a.Ranges != nil && a.Ranges.Unique {
			f.title += "; the equilibrium is unique"
		}
		f.panels = append(solution(a, p), prices(a.Prices)...)
	} else {
		f.panels = noOptimum(a)
	}
	if left := len(f.panels) - (mostPanels - 1); left > 0 {
		f.panels, f.title = f.panels[:mostPanels-1], fmt.Sprintf("%s (%d more panels are left out)", f.title, left)
	}
	points := slices.Compact(fall(a, func(p host.Progress) float64 { return float64(p.Iterations) }))
	if len(points) > 1 && a.Conflict == nil && a.Runaway == nil {
		gap := gapPanel(a, "iterations")
		gap.curve(points, hue(2))
		gap.X.Min, gap.X.Max, gap.X.Tick.Marker = 0, max(gap.X.Max, 1), plot.TickerFunc(wholeTicks)
		decades(&gap.Y)
		f.panels = append(f.panels, gap)
	}
	return f
}

// finding gives the bounds, unless they pin the value down, since a picture travels without the rest of the answer.
func finding(a *answer.Answer) string {
	s := a.Score
	if a.Exact != nil && a.Exact.Value.Num().IsInt64() && a.Exact.Value.Denom().IsInt64() {
		return "is exactly " + display.ExactValue(a.Exact.Value)
	}
	if display.Exact(s) || !answer.Finite(s.Gap()) {
		return "is " + display.Value(s)
	}
	return "lies in " + display.Bounds(s)
}

func solution(a *answer.Answer, p *problem.Problem) (panels []*panel) {
	if _, cols := p.A.Dims(); len(a.Variables) > 0 && !matrix.IsImplicit(p.A) {
		first, weights := a.Variables[0], a.Vectors()["weights"]
		if own := portraits()[a.Problem]; own != nil {
			panels = own(portrait{p, first, weights, a.Value, cols == 2})
		}
	}
	for shade, v := range a.Variables {
		if ranges := display.OpenRanges(a, v.Name); ranges != nil {
			panels = append(panels, whiskered(v, ranges, shade))
		}
	}
	if panels != nil {
		return panels
	}
	return variables(a.Variables)
}

// portrait is what a template's own picture is drawn from.
type portrait struct {
	*problem.Problem
	first   compiler.Variable
	weights []float64
	value   float64
	plane   bool
}

// portraits is the table of the templates that have a picture of their own. One that returns nil leaves the vectors to be drawn.
func portraits() map[string]func(portrait) []*panel {
	return map[string]func(portrait) []*panel{
		compiler.EnclosingBall: func(p portrait) []*panel {
			if p.plane {
				return []*panel{enclosingBall(p.A, p.first.Values, p.value, p.weights)}
			}
			return []*panel{distances(p.A, p.first.Values, p.value), vector(p.first, 1)}
		},
		compiler.MaxMargin: func(p portrait) []*panel {
			switch labels := p.Goal.(certify.Margin).Labels; {
			case p.plane:
				return []*panel{separation(p.A, labels, p.first.Values, p.value, p.weights)}
			case p.value > 0:
				return []*panel{projections(p.A, labels, p.first.Values, p.value), vector(p.first, 2)}
			}
			return nil
		},
		compiler.InscribedBall: func(p portrait) []*panel {
			if p.plane && p.value > 0 {
				return []*panel{inscribedBall(p.A, p.Y.Linear, p.first.Values, p.value)}
			}
			return nil
		},
		compiler.LeastSquares: func(p portrait) []*panel { return regression(p.A, p.Y.Linear, p.first.Values) },
	}
}

const mostBars = 20

// vector draws a short or named vector as bars, and a long one as a curve over its indices.
func vector(v compiler.Variable, shade int) *panel {
	places, nonzeros := display.Largest(v.Values, mostBars)
	switch {
	case len(v.Values) <= mostBars:
		places = nil
		for k := range v.Values {
			places = append(places, k)
		}
		return bars(v, v.Name, places, shade)
	case v.Names != nil && nonzeros > mostBars:
		return bars(v, fmt.Sprintf("%s: the %d largest of %d nonzeros", v.Name, mostBars, nonzeros), places, shade)
	case v.Names != nil && nonzeros > 0:
		slices.Sort(places)
		return bars(v, fmt.Sprintf("%s: the nonzeros, %d of %d", v.Name, nonzeros, len(v.Values)), places, shade)
	case v.Chances:
		return distribution(v, nonzeros, shade)
	}
	if nonzeros > 0 && nonzeros < len(v.Values)*2/3 && len(v.Values) <= 400 && !isSeries(v.Values) {
		p := newPanel(v.Name, "index", "value").ruled() // dots would lie mostly on the axis
		p.steps(0.5, 1, v.Values, hue(shade)).Width = vg.Points(0.5)
		return p
	}
	return profile(v, shade)
}

func bars(v compiler.Variable, title string, places []int, shade int) *panel {
	var names []string
	var values []float64
	for _, k := range places {
		names, values = append(names, display.EntryName(v, k)), append(values, v.Values[k])
	}
	if v.Chances {
		return namedBars(title, "probability", names, values, shade)
	}
	return namedBars(title, "value", names, values, shade)
}

// namedBars lie on their sides, so that the names can be read, with the first on top.
func namedBars(title, quantity string, names []string, values []float64, shade int) *panel {
	p := newPanel(title, quantity, "")
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = nil, grey(0xe8)
	p.Add(grid)
	var ticks plot.ConstantTicks
	for k, v := range values {
		y := -float64(k)
		p.area(plotter.XYs{{X: 0, Y: y - 0.36}, {X: v, Y: y - 0.36}, {X: v, Y: y + 0.36}, {X: 0, Y: y + 0.36}}, hue(shade), nil)
		ticks = append(ticks, plot.Tick{Value: y, Label: plain.Clip(plain.Text(names[k]), 26) + " "})
	}
	p.Y.Min, p.Y.Max = 0.4-float64(len(values)), 0.6
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width, p.Y.Padding = ticks, 0, 0, 0
	return p
}

// distribution adds up neighbours where there are too many to see, or where a thin sample stands for a density.
func distribution(v compiler.Variable, nonzeros, shade int) *panel {
	n, bins := len(v.Values), 250
	if n > bins && nonzeros > mostBars && nonzeros < n/8 {
		bins = 40
	}
	width := (n + bins - 1) / bins
	heights := make([]float64, (n+width-1)/width)
	for k, chance := range kernel.Nonzeros(v.Values) {
		heights[k/width] += chance
	}
	quantity := "probability"
	if width > 1 {
		quantity += " per " + display.Count(int64(width)) + " entries"
	}
	p := newPanel(v.Name, "index", quantity).ruled()
	p.steps(0.5, float64(width), heights, hue(shade))
	p.X.Min = 0
	return p
}

// isSeries reports whether neighbours are far more alike than chance would make them, as a schedule's hours are.
func isSeries(values []float64) bool {
	return stat.Correlation(values[1:], values[:len(values)-1], nil) > max(0.3, 3/math.Sqrt(float64(len(values))))
}

// profile draws the least and the largest entry of each stretch, so that no spike is lost.
func profile(v compiler.Variable, shade int) *panel {
	width := 2*len(v.Values)/mostMarks + 1
	var points plotter.XYs
	for first := 0; first < len(v.Values); first += width {
		stretch, at := v.Values[first:min(first+width, len(v.Values))], float64(first+1)
		if points = append(points, plotter.XY{X: at, Y: slices.Min(stretch)}); width > 1 {
			points = append(points, plotter.XY{X: at, Y: slices.Max(stretch)})
		}
	}
	p := newPanel(v.Name, "index", "value").ruled()
	if width == 1 && !smooth(points) && !isSeries(v.Values) {
		p.dots(points, hue(shade)) // neighbours have nothing to do with each other
	} else {
		p.line(points, hue(shade)).Width = vg.Points(1)
	}
	return p
}
