package picture

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/display"
)

// whiskered draws a strategy as bars, each with its range over all equilibria. Of many it takes those that can weigh the most.
func whiskered(v compiler.Variable, ranges [][2]float64, shade int) *panel {
	title := v.Name + ", with the range over all equilibria"
	places, inPlay := display.Largest(display.Greatest(ranges), mostBars)
	switch {
	case len(ranges) <= mostBars:
		places = nil
		for k := range ranges {
			places = append(places, k)
		}
	case inPlay > mostBars:
		title = fmt.Sprintf("%s, with ranges: %d of the %d in play", v.Name, mostBars, inPlay)
	default:
		slices.Sort(places)
		title = fmt.Sprintf("%s, with ranges: the %d of %d in play", v.Name, inPlay, len(ranges))
	}
	p := bars(v, title, places, shade)
	for bar, k := range places {
		const tip = 0.18
		least, most, y := ranges[k][0], ranges[k][1], -float64(bar)
		if most > 0 {
			p.line(plotter.XYs{{X: least, Y: y - tip}, {X: least, Y: y + tip}, {X: least, Y: y}, {X: most, Y: y}, {X: most, Y: y + tip}, {X: most, Y: y - tip}},
				grey(0x20)).Width = vg.Points(1)
			p.X.Max = max(p.X.Max, 1.02*most)
		}
	}
	return p
}
