package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/minimax"
)

// typicalIterations is how many factors a solve usually takes, polishing included.
const typicalIterations = 18

// layout is the price of eliminating one side rather than the other.
type layout struct{ flops, bytes float64 }

// Cost estimates a whole solve, in flops of a matrix product and in bytes. Both domains must be ones that it Takes.
func Cost(p *minimax.Problem) (flops, bytes float64) {
	x, y := newPlayer(p.X, p.Kind), newPlayer(p.Y, p.Kind)
	best := layoutOf(p, x, y)
	if other := layoutOf(p, y, x); other.flops < best.flops {
		best = other
	}
	return best.flops, best.bytes
}

func layoutOf(p *minimax.Problem, short, long *player) layout {
	// What else takes as long as one flop of the register kernel.
	const scalarFlop, passEntry, perVariable = 25, 80, 4000

	cols, rows := len(short.size)+long.constraints(), len(long.size)+short.constraints()
	border, bounded := short.equations(), long.ball || short.ball
	for k, lower := range long.Lower {
		free := math.IsInf(lower, -1) && math.IsInf(long.Upper[k], 1)
		if free && !long.ball && long.side.Penalty.Kind == minimax.NoPenalty {
			border++
		}
		bounded = bounded || !free
	}
	stored, order := float64(p.A.Stored())+float64(rows+cols), float64(cols+border)
	gram := float64(rows) * float64(cols) * float64(cols)
	perEntry := 8 * float64(rows) * float64(cols) / stored
	if mostlyEmpty(stored, rows, cols) {
		gram, perEntry = scalarFlop*stored*stored/float64(rows), 24
	}
	squares := 1.0
	if !bounded {
		gram, squares = gram/typicalIterations, 2 // it is formed once, and kept
	}
	return layout{
		flops: typicalIterations * (gram + order*order*order/3 + passEntry*(stored+order*order) + perVariable*float64(rows+cols)),
		bytes: perEntry*stored + 8*squares*order*order + 250*float64(rows+cols),
	}
}
