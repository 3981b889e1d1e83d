package picture

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// mostCells is how many rows, and how many columns, a heat map can show apart.
const mostCells = 200

// heatMap draws a matrix with its first row on top. 0 is white, unless the entries all lie far from it.
func heatMap(v compiler.Variable) *panel {
	rows, cols := len(v.Values)/v.Cols, v.Cols
	p := newPanel(fmt.Sprintf("%s, %d x %d", v.Name, rows, cols), "column", "row")
	scale := scaleOf(v.Values)
	left, right, top, bottom := 0.5, 0.5+float64(cols), -0.5, -0.5-float64(rows)
	p.Add(plotter.NewImage(scale.paint(v.Values, rows, cols), left, bottom, right, top))
	p.line(plotter.XYs{{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}}, grey(0x99)).Width = p.X.Width
	p.X.Tick.Marker, p.Y.Tick.Marker = lineTicks(cols, 1, v.ColNames), lineTicks(rows, -1, v.Names)
	p.X.Padding, p.Y.Padding = 0, 0
	if v.Names != nil && rows <= mostBars {
		p.Y.Label.Text = ""
	}
	if v.ColNames != nil && cols <= mostBars {
		p.X.Label.Text = ""
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YCenter
	}
	if rows <= mostBars && cols <= 7 {
		p.Add(cellLabels{v, scale})
	}
	p.key = scale.key()
	return p
}

// lineTicks names n rows or columns, or numbers some of them.
func lineTicks(n int, sign float64, names []string) (ticks plot.ConstantTicks) {
	if names != nil && n <= mostBars {
		for k, name := range names {
			ticks = append(ticks, plot.Tick{Value: sign * float64(k+1), Label: plain.Clip(plain.Text(name), 16) + " "})
		}
		return ticks
	}
	for _, tick := range wholeTicks(0.5, float64(n)+0.5) {
		ticks = append(ticks, plot.Tick{Value: sign * tick.Value, Label: tick.Label})
	}
	return ticks
}

// A colourScale is white at blank, and darkens towards blue above that and towards red below.
type colourScale struct{ low, blank, high float64 }

func scaleOf(values []float64) colourScale {
	low, high := slices.Min(values), slices.Max(values)
	switch {
	case low > high/2 && low < high:
		return colourScale{low, low, high}
	case high < low/2 && low < high:
		return colourScale{low, high, high}
	case low == 0 && high == 0:
		return colourScale{0, 0, 1}
	}
	return colourScale{min(low, 0), 0, max(high, 0)}
}

func (s colourScale) depth(v float64) float64 {
	return math.Abs(v/2-s.blank/2) / max(s.high/2-s.blank/2, s.blank/2-s.low/2, math.SmallestNonzeroFloat64)
}

func (s colourScale) colour(v float64) color.NRGBA {
	full, depth := hue(0), s.depth(v)
	if v < s.blank {
		full = hue(1)
	}
	mix := func(channel uint8) uint8 { return uint8(math.Round(255 - min(depth, 1)*float64(255-channel))) }
	return color.NRGBA{R: mix(full.R), G: mix(full.G), B: mix(full.B), A: 0xff}
}

// paint gives each cell a block of pixels, so that a viewer does not blur it. Where entries
// must share a cell, the one that stands out most colours it, so that none is lost.
func (s colourScale) paint(values []float64, rows, cols int) image.Image {
	const pixels = 800
	high, wide := min(rows, mostCells), min(cols, mostCells)
	cells := slices.Repeat([]float64{s.blank}, high*wide)
	for k, v := range values {
		if cell := &cells[k/cols*high/rows*wide+k%cols*wide/cols]; s.depth(v) > s.depth(*cell) {
			*cell = v
		}
	}
	tall, broad := pixels/high, pixels/wide
	painted := image.NewNRGBA(image.Rect(0, 0, wide*broad, high*tall))
	for k, v := range cells {
		colour := s.colour(v)
		for n := range tall * broad {
			painted.SetNRGBA(k%wide*broad+n%broad, k/wide*tall+n/broad, colour)
		}
	}
	return painted
}

// key returns the bar that explains the colours.
func (s colourScale) key() *panel {
	const steps = 100
	shades := make([]float64, steps)
	for k := range shades {
		share := (float64(k) + 0.5) / steps
		shades[k] = s.high*(1-share) + s.low*share
	}
	p := newPanel(" ", "", "")
	p.Add(plotter.NewImage(s.paint(shades, steps, 1), 0, s.low, 1, s.high))
	p.HideX()
	p.Y.Padding = 0
	return p
}

// cellLabels writes each entry into its cell.
type cellLabels struct {
	compiler.Variable
	scale colourScale
}

// Plot implements plot.Plotter.
func (l cellLabels) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := draw.TextStyle{Font: face(7.5), XAlign: draw.XCenter, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
	for k, v := range l.Values {
		if style.Color = ink(); l.scale.depth(v) > 0.65 {
			style.Color = color.White
		}
		if text := display.Number(v, 3); style.Width(text) < x(2)-x(1) {
			c.FillText(style, vg.Point{X: x(float64(k%l.Cols + 1)), Y: y(-float64(k/l.Cols + 1))}, text)
		}
	}
}
