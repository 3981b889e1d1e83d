package pdhg

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// Equilibrate scales each entry's step by one over the magnitudes in its row or column.
func (e *Engine) Equilibrate(rows, cols []float64) {
	e.x.scaleBy(cols)
	e.y.scaleBy(rows)
	e.fitStep()
}

// EquilibrateBy is Equilibrate with the operator's own sums.
func (e *Engine) EquilibrateBy(op Weigher) {
	rows, cols := e.y.scratch, e.x.scratch
	op.Weigh(rows, e.x.scale, cols, e.y.scale) // a new engine's scales are ones
	e.Equilibrate(rows, cols)
}

// scaleBy floors the sums by their typical size, which a few huge ones do not raise.
func (p *player) scaleBy(sums []float64) {
	for span, b := range p.All() {
		own, scale := span.Of(sums), span.Of(p.scale)
		mean := floats.Sum(own) / float64(len(own))
		if !(mean > 1e-100) {
			mean = 1e-100 // a zero matrix asks for best replies at once
		}
		_, scalable := b.Set.(problem.Scalable)
		floor := 1e-3 * min(mean, 100*geometricMean(own))
		for k, sum := range own {
			if scale[k] = 1 / mean; scalable {
				scale[k] = 1 / max(sum, floor)
			}
		}
	}
}

// geometricMean leaves out zeros, and is right to a factor of two.
func geometricMean(values []float64) float64 {
	exponents, count := 0, 0
	for _, v := range kernel.Nonzeros(values) {
		exponents, count = exponents+max(int(math.Float64bits(v)>>52)-1023, -300), count+1
	}
	return math.Ldexp(1, exponents/max(count, 1))
}

// Reweight lengthens the steps of a sparse game's heavy entries, and of those that face only light ones.
// Without it a few weak columns hold the gap open. Both sides must be simplices.
func (e *Engine) Reweight(op Weigher) {
	mean := e.Answer()
	a, b := e.x.moved, e.y.moved
	kernel.Affine(a, mean.X, -1/float64(len(a)), 1)
	kernel.Affine(b, mean.Y, -1/float64(len(b)), 1)
	op.Weigh(e.y.scale, a, e.x.scale, b)
	for _, p := range []*player{e.x, e.y} {
		floor := math.Max(1e-3*floats.Sum(p.scale)/float64(p.n), 1e-100)
		for k, weight := range p.moved {
			p.scale[k] = weight / math.Max(p.scale[k], floor)
		}
	}
	e.entries += 2 * op.Stored()
	e.fitStep()
}

// fitStep sets the step from the norm of the scaled matrix.
func (e *Engine) fitStep() { e.eta = stepShare / math.Max(e.norm(), 1e-3) }

// Shorten multiplies the step, until the scales next change.
func (e *Engine) Shorten(factor float64) { e.eta *= factor }
