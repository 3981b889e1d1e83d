package picture

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// Comparison draws each method's gap against time and against the entries that it read.
func Comparison(name string, s *answer.Series) *Figure {
	return &Figure{title: name + ": the methods compared", panels: []*panel{
		methodsPanel(s, "seconds", func(p host.Progress) float64 { return math.Log10(p.Seconds) }),
		methodsPanel(s, "entries read", func(p host.Progress) float64 { return math.Log10(float64(p.Entries)) }),
	}}
}

func methodsPanel(s *answer.Series, cost string, logarithm func(host.Progress) float64) *panel {
	p := gapPanel(s.Answers[0], cost)
	p.Title.Text = "by " + cost
	var ends []float64
	for k, a := range s.Answers {
		points := fall(a, logarithm)
		p.Legend.Add(plain.Text(s.Labels[k][0]), p.line(points, hue(k)))
		if last := len(points) - 1; last >= 0 {
			p.dots(points[last:], hue(k))
			ends = append(ends, points[last].Y)
		}
	}
	// One method that reaches rounding error would flatten all the others, so it leaves by the bottom.
	if slices.Sort(ends); len(ends) > 1 {
		p.Y.Min = max(p.Y.Min, ends[1]-2)
	}
	decades(&p.X)
	decades(&p.Y)
	p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = true, vg.Points(4), vg.Points(4)
	return p
}

func gapPanel(a *answer.Answer, along string) *panel {
	if answer.Finite(a.Residual) {
		return newPanel("the error's fall", along, "relative error").ruled()
	}
	return newPanel("the gap's fall", along, "upper bound - lower bound").ruled()
}

// fall returns the logarithm of the gap along a trace. A gap of 0 is drawn at the rounding error.
func fall(a *answer.Answer, along func(host.Progress) float64) (points plotter.XYs) {
	const epsilon = 0x1p-53
	floor := epsilon
	if !answer.Finite(a.Residual) && a.HasValue() {
		floor = cmp.Or(a.Rounding/8, epsilon*math.Abs(a.Value), epsilon)
	}
	for _, step := range a.Trace {
		points = append(points, plotter.XY{X: along(step), Y: math.Log10(cmp.Or(step.Score.Shortfall(), floor))})
	}
	return drawable(points)
}
