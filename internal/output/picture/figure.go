// Package picture draws answers, sweeps and comparisons with gonum/plot.
package picture

import (
	"image/color"
	"io"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// Figure is a title over a few panels.
type Figure struct {
	title  string
	panels []*panel
}

type panel struct {
	*plot.Plot
	// square asks for the same scale on both axes, so that a ball is round.
	square bool
	// key, if there is one, explains the panel's colours at its side.
	key *panel
}

const (
	panelWidth, panelHeight = 300 * vg.Inch / 72, 270 * vg.Inch / 72
	titleHeight             = 34 * vg.Inch / 72
	margin                  = 14 * vg.Inch / 72
	mostPanels              = 12
	dotsPerInch             = 144
)

// WriteSVG writes the figure as SVG.
func (f *Figure) WriteSVG(w io.Writer) error {
	return f.write(w, vgsvg.New(f.size()))
}

// WritePNG writes the figure as PNG.
func (f *Figure) WritePNG(w io.Writer) error {
	return f.write(w, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.size()), vgimg.UseDPI(dotsPerInch))})
}

func (f *Figure) grid() (rows, cols int) {
	const mostAbreast = 3
	if len(f.panels) == 4 {
		return 2, 2
	}
	cols = min(max(len(f.panels), 1), mostAbreast)
	return max((len(f.panels)+cols-1)/cols, 1), cols
}

func (f *Figure) size() (width, height vg.Length) {
	rows, cols := f.grid()
	return max(vg.Length(cols), 1.7) * panelWidth, vg.Length(rows)*panelHeight + titleHeight
}

func (f *Figure) write(w io.Writer, canvas vg.CanvasWriterTo) error {
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	title := draw.TextStyle{Color: ink(), Font: face(13), YAlign: draw.YTop, Handler: plot.DefaultTextHandler}
	title.Font.Weight = xfont.WeightBold
	whole.FillText(title, vg.Point{X: margin, Y: whole.Max.Y - margin/2}, plain.Text(f.title))

	tiles := draw.Tiles{PadTop: titleHeight, PadBottom: margin / 2, PadLeft: margin, PadRight: margin, PadX: 1.5 * margin, PadY: margin}
	tiles.Rows, tiles.Cols = f.grid()
	for k, p := range f.panels {
		p.drawOn(tiles.At(whole, k%tiles.Cols, k/tiles.Cols))
	}
	_, err := canvas.WriteTo(w)
	return err
}

func (p *panel) drawOn(c draw.Canvas) {
	widen(&p.X)
	widen(&p.Y)
	if p.key != nil {
		keyWidth := 2.2*margin + p.key.widestLabel()
		beside := draw.Crop(c, c.Size().X-keyWidth+margin/2, 0, 0, 0)
		c = draw.Crop(c, 0, -keyWidth, 0, 0)
		beside.Min.Y = p.DataCanvas(c).Min.Y
		p.key.drawOn(beside)
	}
	if p.square {
		p.equalScales(c)
		p.equalScales(c) // the new ticks' labels may have moved the frame
	}
	p.Draw(c)
}

func (p *panel) widestLabel() (width vg.Length) {
	widen(&p.Y)
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		width = max(width, p.Y.Tick.Label.Width(tick.Label))
	}
	return width
}

func (p *panel) equalScales(c draw.Canvas) {
	frame := p.DataCanvas(c)
	width, height := float64(frame.Size().X), float64(frame.Size().Y)
	unit := max((p.X.Max-p.X.Min)/width, (p.Y.Max-p.Y.Min)/height)
	stretch := func(axis *plot.Axis, length float64) {
		middle := axis.Min/2 + axis.Max/2
		axis.Min, axis.Max = middle-unit*length/2, middle+unit*length/2
	}
	stretch(&p.X, width)
	stretch(&p.Y, height)
}

func newPanel(title, x, y string) *panel {
	p := plot.New()
	p.Title.Text, p.Title.Padding = plain.Text(title), vg.Points(6)
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = face(10.5), ink()
	p.X.Label.Text, p.Y.Label.Text = plain.Text(x), plain.Text(y)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = face(9.5), ink()
		axis.Tick.Label.Font, axis.Tick.Label.Color = face(8.5), ink()
		axis.Color, axis.Tick.Color, axis.Tick.Length = grey(0x99), grey(0x99), vg.Points(3)
		axis.Tick.Marker, axis.Label.Padding = plot.TickerFunc(roundTicks), vg.Points(3)
	}
	p.Legend.TextStyle.Font, p.Legend.TextStyle.Color, p.Legend.ThumbnailWidth = face(8.5), ink(), vg.Points(14)
	p.Legend.Padding = vg.Points(2)
	return &panel{Plot: p}
}

// ruled puts a faint grid behind what is added later.
func (p *panel) ruled() *panel {
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = grey(0xe8), grey(0xe8)
	p.Add(grid)
	return p
}

func face(points vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: points}
}

func ink() color.Color         { return grey(0x22) }
func grey(v uint8) color.Color { return color.Gray{Y: v} }

// hue returns the k-th of Okabe and Ito's colours, which the colour-blind can tell apart.
func hue(k int) color.NRGBA {
	hues := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333, 0xf0e442}
	rgb := hues[k%len(hues)]
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 0xff}
}

func faint(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}
