package paper

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// rebalancer serves products with sets that have no end, whose sizes were guesses. At growing intervals it weighs the
// players by how far each has come, as the primal weight of PDLP does (Applegate et al. 2021), and begins a new average.
type rebalancer struct {
	mark        problem.Point
	first       float64 // X's weight at the start
	steps, done int
}

func (o *outerLoop) newRebalancer() *rebalancer {
	return &rebalancer{mark: o.z.Clone(), first: o.x.weight}
}

func (r *rebalancer) watch(o *outerLoop) {
	// A player that has arrived stops moving, which would make its steps shrink for ever.
	const shortest, mostChange = 32, 100
	if r.steps++; r.steps < max(shortest, r.done/4) {
		return
	}
	r.steps, r.done, o.averaged = 0, r.done+r.steps, 0
	if wanted := o.y.distance(r.mark.Y, o.z.Y) / o.x.distance(r.mark.X, o.z.X); wanted > 0 && !math.IsInf(wanted, 1) {
		weight := o.x.weight * math.Sqrt(min(max(wanted/o.x.weight, 1.0/mostChange), mostChange))
		o.x.weight = min(max(weight, r.first/mostChange), r.first*mostChange)
		o.y.weight = 1 / o.x.weight
	}
	copy(r.mark.X, o.z.X)
	copy(r.mark.Y, o.z.Y)
}

// distance measures from the middle, since a divergence from an entry that had all but vanished would overstate the way.
func (p *player) distance(from, to []float64) float64 {
	kernel.Combine(p.scratch, 0.5, from, 0.5, to)
	return math.Sqrt(p.setup.Divergence(p.scratch, from) + p.setup.Divergence(p.scratch, to))
}
