package picture

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func newPlane(title string) *panel {
	p := newPanel(title, "coordinate 1", "coordinate 2").ruled()
	p.square = true
	return p
}

func pointAt(a matrix.Matrix, i int) plotter.XY { return plotter.XY{X: a.At(i, 0), Y: a.At(i, 1)} }

func pointsOf(a matrix.Matrix, wanted func(i int) bool) (points plotter.XYs) {
	rows, _ := a.Dims()
	for i := range rows {
		if wanted(i) {
			points = append(points, pointAt(a, i))
		}
	}
	return points
}

// ringWeighty marks the rows that hold the answer in place.
func (p *panel) ringWeighty(a matrix.Matrix, weights []float64) {
	var points plotter.XYs
	least := kernel.MaxAbs(weights) / 1e4
	for i, weight := range kernel.Nonzeros(weights) {
		if weight > least {
			points = append(points, pointAt(a, i))
		}
	}
	p.glyphs(points, draw.GlyphStyle{Color: ink(), Radius: 4.5, Shape: draw.RingGlyph{}})
}

func (p *panel) ball(center []float64, radius float64) {
	const corners = 180
	var ring plotter.XYs
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		ring = append(ring, plotter.XY{X: center[0] + radius*cos, Y: center[1] + radius*sin})
	}
	p.area(ring, faint(hue(1), 0x20), hue(1))
	p.glyphs(plotter.XYs{{X: center[0], Y: center[1]}}, draw.GlyphStyle{Color: hue(1), Radius: 3.5, Shape: draw.PyramidGlyph{}})
}

func enclosingBall(points matrix.Matrix, center []float64, radius float64, weights []float64) *panel {
	p := newPlane("the ball; ringed points fix it")
	p.dots(pointsOf(points, func(int) bool { return true }), hue(0))
	p.ball(center, radius)
	p.ringWeighty(points, weights)
	return p
}

func separation(samples matrix.Matrix, labels []float64, w []float64, margin float64, weights []float64) *panel {
	p := newPlane("the classes: +1 in blue, -1 in orange")
	if margin > 0 {
		p.Title.Text = "+1 in blue, -1 in orange; ringed samples fix the margin"
		p.Add(strip{plotter.XY{X: w[0], Y: w[1]}, margin})
	}
	p.dots(pointsOf(samples, func(i int) bool { return labels[i] > 0 }), hue(0))
	p.dots(pointsOf(samples, func(i int) bool { return labels[i] < 0 }), hue(1))
	if margin > 0 {
		p.ringWeighty(samples, weights)
	}
	return p
}

// strip is the band about the hyperplane. It has no range of its own, and runs across whatever the axes show.
type strip struct {
	normal plotter.XY
	margin float64
}

// Plot implements plot.Plotter.
func (s strip) Plot(c draw.Canvas, p *plot.Plot) {
	reach := 2 * max(math.Abs(p.X.Min), math.Abs(p.X.Max), math.Abs(p.Y.Min), math.Abs(p.Y.Max))
	edge := func(offset float64) plotter.XYs {
		x, y := offset*s.normal.X, offset*s.normal.Y
		return plotter.XYs{{X: x - reach*s.normal.Y, Y: y + reach*s.normal.X}, {X: x + reach*s.normal.Y, Y: y - reach*s.normal.X}}
	}
	above, below := edge(s.margin), edge(-s.margin)
	(&plotter.Polygon{XYs: []plotter.XYs{{above[0], above[1], below[1], below[0]}}, Color: faint(hue(2), 0x30)}).Plot(c, p)
	(&plotter.Line{XYs: edge(0), LineStyle: draw.LineStyle{Color: hue(2), Width: 1.5}}).Plot(c, p)
}

// inscribedBall shows the polygon within ten radii of the centre, since it may have no end.
func inscribedBall(faces matrix.Matrix, offsets []float64, center []float64, radius float64) *panel {
	x, y, reach := center[0], center[1], 10*radius
	polygon := plotter.XYs{{X: x - reach, Y: y - reach}, {X: x + reach, Y: y - reach}, {X: x + reach, Y: y + reach}, {X: x - reach, Y: y + reach}}
	for i, offset := range offsets {
		polygon = clip(polygon, pointAt(faces, i), offset)
	}
	p := newPlane("the largest ball within the polygon")
	p.area(polygon, faint(hue(0), 0x20), hue(0))
	p.ball(center, radius)
	return p
}

// clip keeps the part of a convex polygon where normal'z <= offset.
func clip(polygon plotter.XYs, normal plotter.XY, offset float64) (kept plotter.XYs) {
	room := func(z plotter.XY) float64 { return offset - normal.X*z.X - normal.Y*z.Y }
	for k, from := range polygon {
		to := polygon[(k+1)%len(polygon)]
		if room(from) >= 0 {
			kept = append(kept, from)
		}
		if (room(from) >= 0) != (room(to) >= 0) {
			t := room(from) / (room(from) - room(to))
			kept = append(kept, plotter.XY{X: from.X + t*(to.X-from.X), Y: from.Y + t*(to.Y-from.Y)})
		}
	}
	return kept
}
