package picture

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// histogram counts the values, which lie between low and high.
func (p *panel) histogram(values []float64, low, high float64, shade int) *plotter.Polygon {
	const bins = 40
	counts := make([]float64, bins)
	for _, v := range values {
		if place := bins * (v - low) / (high - low); place >= 0 {
			counts[int(min(place, bins-1))]++
		}
	}
	p.Y.Tick.Marker = plot.TickerFunc(wholeTicks)
	return p.steps(low, (high-low)/bins, counts, hue(shade))
}

func (p *panel) upright(x float64) { p.dashed(plotter.XYs{{X: x}, {X: x, Y: p.Y.Max}}, ink()) }

// distances stands for an enclosing ball outside the plane.
func distances(points matrix.Matrix, center []float64, radius float64) *panel {
	rows, _ := points.Dims()
	lengths, unit := make([]float64, rows), cmp.Or(radius, 1)
	certify.NewRuler(points, center, 1/unit).Squares(lengths, 0)
	for i, square := range lengths {
		lengths[i] = unit * math.Sqrt(square)
	}
	p := newPanel("the points; dashed is the radius", "distance from the centre", "points").ruled()
	p.histogram(lengths, 0, unit, 0)
	p.upright(radius)
	return p
}

// projections stands for a margin outside the plane.
func projections(samples matrix.Matrix, labels []float64, w []float64, margin float64) *panel {
	along := make([]float64, len(labels))
	samples.Mul(along, w)
	classes := map[bool][]float64{}
	for i, v := range along {
		classes[labels[i] > 0] = append(classes[labels[i] > 0], v)
	}
	p := newPanel("the classes; dashed is the margin", "distance from the hyperplane", "samples").ruled()
	reach := max(slices.Max(along), -slices.Min(along), 2*margin)
	p.Legend.Add("+1", p.histogram(classes[true], margin, reach, 0))
	p.Legend.Add("-1", p.histogram(classes[false], -reach, -margin, 1))
	p.upright(margin)
	p.upright(-margin)
	p.Legend.Top = true
	return p
}

// regression draws the fit and the residuals: against a column where that tells the story, or else against the fit.
func regression(design matrix.Matrix, targets []float64, x []float64) []*panel {
	fitted := make([]float64, len(targets))
	design.Mul(fitted, x)
	along, name := fitted, "fitted, A x"
	if column, j := firstVarying(design); column != nil && smooth(sortedPairs(column, fitted)) {
		along, name = column, fmt.Sprintf("column %d of A", j+1)
	}
	fit := newPanel("the fit", name, "observed, b").ruled()
	fit.dots(sortedPairs(along, targets), hue(0))
	fit.line(sortedPairs(along, fitted), hue(1))

	misses := make([]float64, len(fitted))
	for i := range misses {
		misses[i] = targets[i] - fitted[i]
	}
	residuals := newPanel("the residuals", name, "b - A x").ruled()
	residuals.dots(sortedPairs(along, misses), hue(0))
	residuals.dashed(plotter.XYs{{X: slices.Min(along)}, {X: slices.Max(along)}}, ink())
	return []*panel{fit, residuals}
}

// firstVarying returns the first of the first two columns that is not constant, as an intercept is.
func firstVarying(a matrix.Matrix) ([]float64, int) {
	rows, cols := a.Dims()
	for j := range min(cols, 2) {
		column := make([]float64, rows)
		a.Col(j, new(matrix.Buffer)).AddTo(column, 1)
		if slices.Min(column) < slices.Max(column) {
			return column, j
		}
	}
	return nil, 0
}

func sortedPairs(x, y []float64) plotter.XYs {
	points := make(plotter.XYs, len(x))
	for i := range points {
		points[i] = plotter.XY{X: x[i], Y: y[i]}
	}
	points = drawable(points)
	slices.SortFunc(points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	return points
}

// smooth reports whether a curve turns at few of its points. A fit that rests on other columns too zigzags.
func smooth(points plotter.XYs) bool {
	turns := 0
	for k := 2; k < len(points); k++ {
		if (points[k].Y-points[k-1].Y)*(points[k-1].Y-points[k-2].Y) < 0 {
			turns++
		}
	}
	return turns <= len(points)/8
}
