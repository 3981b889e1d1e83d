package product

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// leastRange stands in for the range of an entry that cannot move.
const leastRange = 0x1p-300

// extents are the sizes of a player's entries.
type extents struct {
	space *Space
	// usual is how far an entry usually lies from its centre, theta its share of its setup's range, and masses
	// the magnitudes of its bilinear terms at such a point.
	usual, theta, masses []float64
	// open lists the stretches that have no end, whose sizes are guesses. Endless counts their entries, by name.
	open    []openSpan
	endless map[string]float64
	// peaks is nil, or has each line's largest entry in the opponent's simplices, on which those may gather all their mass.
	peaks []float64
	slope []float64 // the gradient at the centres
}

type openSpan struct {
	problem.Span
	pull float64
	name string
}

func (s *Space) extents() *extents {
	e := &extents{space: s, endless: map[string]float64{}, usual: make([]float64, len(s.anchor)), theta: make([]float64, len(s.anchor))}
	for k := range s.blocks {
		switch b := &s.blocks[k]; {
		case b.kind == entrywise:
			for k := b.Lo; k < b.Hi; k++ {
				lower, upper := b.box.Interval(k - b.Lo)
				e.set(problem.Span{Lo: k, Hi: k + 1}, square(upper/2-lower/2)/2, b)
			}
		case problem.IsBounded(b.set):
			e.set(b.Span, b.setup.Range(), b)
		default:
			e.set(b.Span, math.Inf(1), b)
		}
	}
	return e
}

func (e *extents) set(span problem.Span, theta float64, b *block) {
	n := float64(span.Hi - span.Lo)
	if math.IsInf(theta, 1) {
		e.open, theta = append(e.open, openSpan{span, b.pull, b.name}), n/2
		e.endless[b.name] += n
	}
	for k := span.Lo; k < span.Hi; k++ {
		e.theta[k] = max(theta/n, leastRange)
		if e.usual[k] = math.Sqrt(2 * e.theta[k]); b.entropic && n > 1 {
			e.usual[k] = 1 / n
		}
	}
}

// measure sets the masses, in one pass.
func (g *Game) measure(x, y *extents) {
	rows, cols := norms(scaled(g.stated, y.usual, x.usual))
	x.masses, y.masses = cols.Mass[1], rows.Mass[1]
	g.Passes++
	for _, e := range []*extents{x, y} {
		for _, open := range e.open {
			for k := open.Lo; k < open.Hi && e.peaks != nil; k++ {
				e.masses[k] = max(e.masses[k], e.usual[k]*e.peaks[k])
			}
		}
	}
}

// findPeaks takes the matrix with a row for each of a player's entries, and reports whether it had to read it.
func (e *extents) findPeaks(lines matrix.Matrix, opponent *Space) bool {
	mask := make([]float64, len(opponent.anchor))
	for _, b := range opponent.blocks {
		if b.entropic {
			floats.AddConst(1, b.Of(mask))
		}
	}
	if e.open == nil || floats.Max(mask) == 0 {
		return false
	}
	rows, _ := norms(scaled(lines, slices.Repeat([]float64{1}, len(e.usual)), mask))
	e.peaks = rows.Peak
	return true
}

// guess sizes the entries that have no end. A multiplier grows until it balances what else acts on the opponent,
// so those of each constraint, term or variable get that much mass, in equal shares. A few damped rounds settle both players.
func (g *Game) guess(x, y *extents) {
	const rounds = 8
	centerX, centerY := make([]float64, len(x.usual)), make([]float64, len(y.usual))
	x.space.player.Center(centerX)
	y.space.player.Center(centerY)
	x.slope, y.slope = make([]float64, len(centerX)), make([]float64, len(centerY))
	new(linalg.Pass).Both(g.stated, y.slope, centerX, x.slope, centerY)
	g.Passes += 2
	if x.findPeaks(matrix.Transpose(g.stated), y.space) {
		g.Passes++
	}
	if y.findPeaks(g.stated, x.space) {
		g.Passes++
	}
	floats.Scale(-1, y.slope)
	x.addOwnSlope(centerX)
	y.addOwnSlope(centerY)
	for range rounds {
		g.measure(x, y)
		onX, onY := x.forces(y), y.forces(x)
		x.balance(onY, y.open == nil)
		y.balance(onX, x.open == nil)
		if x.open == nil || y.open == nil {
			return
		}
	}
}

func (e *extents) addOwnSlope(center []float64) {
	kernel.Axpy(e.slope, 1, e.space.player.Linear)
	for _, open := range e.open {
		for k := open.Lo; k < open.Hi; k++ {
			e.slope[k] += open.pull * (center[k] - e.space.anchor[k])
		}
	}
}

// forces returns the mass of all that acts on a player, but for the opponent's entries without an end.
func (e *extents) forces(opponent *extents) float64 {
	sum, next := kernel.AbsDot(e.slope, e.usual), 0
	for _, open := range opponent.open {
		sum, next = sum+floats.Sum(opponent.masses[next:open.Lo]), open.Hi
	}
	return sum + floats.Sum(opponent.masses[next:])
}

// balance moves the guesses halfway, or all the way, to where they would balance the forces on the opponent or meet their own terms.
func (e *extents) balance(forces float64, fully bool) {
	for _, open := range e.open {
		n, usual, wanted := float64(open.Hi-open.Lo), e.usual[open.Lo], math.Inf(1)
		line := floats.Sum(open.Of(e.masses)) / n / usual
		if forces > 0 {
			wanted = forces / e.endless[open.name] / line
		}
		if push := line + floats.Norm(open.Of(e.slope), 1)/n; open.pull > 0 && push > 0 {
			wanted = min(wanted, push/open.pull)
		}
		if !fully {
			wanted = math.Sqrt(wanted) * math.Sqrt(usual)
		}
		if theta := square(wanted) / 2; theta > 0 && theta < math.MaxFloat64/n {
			for k := open.Lo; k < open.Hi; k++ {
				e.usual[k], e.theta[k] = wanted, theta
			}
		}
	}
}
