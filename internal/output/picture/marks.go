package picture

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mgsolve/mgsolve/internal/output/display"
)

// mostMarks keeps a picture of millions of points quick to draw and small to store.
const mostMarks = 3000

// drawable drops the points that no axis can hold, and thins out the rest evenly.
func drawable(points plotter.XYs) (kept plotter.XYs) {
	stride := len(points)/mostMarks + 1
	for k, point := range points {
		if (k%stride == 0 || k == len(points)-1) && math.Abs(point.X) < 1e307 && math.Abs(point.Y) < 1e307 {
			kept = append(kept, point)
		}
	}
	return kept
}

func (p *panel) line(points plotter.XYs, c color.Color) *plotter.Line {
	line := &plotter.Line{XYs: drawable(points), LineStyle: draw.LineStyle{Color: c, Width: vg.Points(1.5)}}
	p.Add(line)
	return line
}

func (p *panel) dashed(points plotter.XYs, c color.Color) {
	line := p.line(points, c)
	line.Width, line.Dashes = vg.Points(1), []vg.Length{4, 3}
}

func (p *panel) glyphs(points plotter.XYs, style draw.GlyphStyle) *plotter.Scatter {
	scatter := &plotter.Scatter{XYs: drawable(points), GlyphStyle: style}
	p.Add(scatter)
	return scatter
}

// dots are smaller and fainter the more there are.
func (p *panel) dots(points plotter.XYs, c color.NRGBA) *plotter.Scatter {
	style := draw.GlyphStyle{Color: c, Radius: 2.2, Shape: draw.CircleGlyph{}}
	if len(points) > 300 {
		style.Color, style.Radius = faint(c, 0x90), 1.2
	}
	return p.glyphs(points, style)
}

// curve is a line that also marks its points, if they are few.
func (p *panel) curve(points plotter.XYs, c color.NRGBA) *plotter.Line {
	if len(points) <= 40 {
		p.dots(points, c)
	}
	return p.line(points, c)
}

func (p *panel) area(ring plotter.XYs, fill, edge color.Color) *plotter.Polygon {
	polygon := &plotter.Polygon{XYs: []plotter.XYs{drawable(ring)}, Color: fill}
	if edge != nil {
		polygon.LineStyle = draw.LineStyle{Color: edge, Width: vg.Points(1.2)}
	}
	if len(polygon.XYs[0]) > 0 {
		p.Add(polygon)
	}
	return polygon
}

// steps draws heights over bins of one width.
func (p *panel) steps(first, width float64, heights []float64, c color.NRGBA) *plotter.Polygon {
	ring := plotter.XYs{{X: first}}
	for k, height := range heights {
		left := first + float64(k)*width
		ring = append(ring, plotter.XY{X: left, Y: height}, plotter.XY{X: left + width, Y: height})
	}
	return p.area(append(ring, plotter.XY{X: first + float64(len(heights))*width}), faint(c, 0x50), c)
}

// widen gives a length to an axis whose data have none, or none that float64 can divide.
func widen(axis *plot.Axis) {
	size := max(math.Abs(axis.Min), math.Abs(axis.Max))
	switch {
	case !(axis.Min <= axis.Max):
		axis.Min, axis.Max = 1, 10
	case size < 1e-300:
		axis.Min, axis.Max = -1, 1
	case axis.Max-axis.Min <= 1e-13*size:
		axis.Min, axis.Max = axis.Min-size/10, axis.Max+size/10
	}
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, at any scale and offset.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	const most = 12
	rough := (high - low) / 7
	if size := max(math.Abs(low), math.Abs(high)); size > 1e3*(high-low) || size >= 1e7 {
		rough *= 2 // long labels
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for k := range most {
		if at := (math.Ceil(low/step-1e-9) + float64(k)) * step; at <= high+1e-9*step {
			ticks = append(ticks, plot.Tick{Value: min(max(at, low), high), Label: display.Number(at, 14)})
		}
	}
	return ticks
}

func wholeTicks(low, high float64) []plot.Tick {
	return slices.DeleteFunc(roundTicks(low, high), func(t plot.Tick) bool { return math.Abs(t.Value-math.Round(t.Value)) > 1e-6 })
}

// decades labels an axis whose data are logarithms to the base 10. With plot.LogScale
// instead, the library misplaces the axis's label and shrinks the frame to make room for it.
func decades(axis *plot.Axis) {
	if !(axis.Min <= axis.Max) {
		return
	}
	axis.Min = math.Floor(axis.Min)
	axis.Max = max(math.Ceil(axis.Max), axis.Min+1)
	var ticks plot.ConstantTicks
	for power := axis.Max; power >= axis.Min; power -= math.Ceil((axis.Max - axis.Min) / 7) {
		label := "1e" + display.Number(power, 3)
		if math.Abs(power) <= 2 {
			label = display.Number(math.Pow(10, power), 1)
		}
		ticks = append(ticks, plot.Tick{Value: power, Label: label})
	}
	axis.Tick.Marker = ticks
}
