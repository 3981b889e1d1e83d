package product

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// ball projects a large ball's mirror image in O(1), from the inner products of the three vectors that make it up.
// Its entries are measured from its middle.
type ball struct {
	middle []float64
	radius float64
	pull   float64 // what one step's reach adds to the term's divisor
	// The inner products, named by the initials of start, drift and pushed.
	ss, sd, dd, sp, dp, pp float64
	// The running sums of those vectors' coefficients.
	starts, drifts, pushes float64
}

func newBall(set problem.Round) *ball {
	middle, radius := set.Sphere()
	return &ball{middle: middle, radius: radius}
}

func (b *ball) reset(entries []entry, pull float64) {
	*b = ball{middle: b.middle, radius: b.radius, pull: pull}
	for k, middle := range b.middle {
		e := &entries[k]
		e.start, e.drift, e.reference = e.start-middle, e.drift-pull*middle, e.reference-middle
	}
	for k := range entries {
		start, drift := entries[k].start, entries[k].drift
		b.ss, b.sd, b.dd = b.ss+start*start, b.sd+start*drift, b.dd+drift*drift
	}
}

// shrink returns the factor that turns the mirror image into the iterate.
func (b *ball) shrink(t instant) float64 {
	square := b.ss + t.reach*(2*b.sd+t.reach*b.dd) + t.fade*(2*(b.sp+t.reach*b.dp)+t.fade*b.pp)
	return 1 / max(1+t.reach*b.pull, math.Sqrt(max(square, 0))/b.radius)
}

func (b *ball) visit(t instant, weight float64) {
	weight *= b.shrink(t)
	b.starts, b.drifts, b.pushes = b.starts+weight, b.drifts+weight*t.reach, b.pushes+weight*t.fade
}

// push prepares for a change of an entry's pushed part, which must leave its running sum as it was.
func (b *ball) push(e *entry, change float64) {
	b.sp, b.dp, b.pp = b.sp+change*e.start, b.dp+change*e.drift, b.pp+change*(2*e.pushed+change)
	e.sum -= b.pushes * change
}

func (b *ball) mean(dst []float64, entries []entry, steps float64) {
	for k, e := range entries {
		dst[k] = (e.sum + b.starts*e.start + b.drifts*e.drift + b.pushes*e.pushed) / steps
	}
	for k, middle := range b.middle {
		dst[k] += middle
	}
}
