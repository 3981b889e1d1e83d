package maintainer

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// box has no counterpart in the paper. A box is separable, so each entry is left alone until it is
// needed. Unpushed, it moves one way along a geometric series until it meets a bound, which has a closed form.
type box struct {
	lower, upper, reference []float64
	entries                 []boxEntry
	decay, logKeep          float64
	steps                   float64
}

// boxEntry is measured from the reference. Its offset and sum are those after step stamp.
type boxEntry struct{ offset, sum, stamp, drift, lower, upper float64 }

// NewBox returns a maintainer of the vectors between two bounds, which may be infinite. A push costs O(1).
func NewBox(lower, upper []float64) saddle.Maintainer {
	return &box{lower: lower, upper: upper, entries: draw.Records[boxEntry](len(lower))}
}

func (b *box) Reset(c saddle.Course) {
	b.reference, b.decay, b.logKeep, b.steps = c.Reference, c.Decay, math.Log1p(-c.Decay), 0
	for k, start := range c.Start {
		from := at(c.Reference, k)
		b.entries[k] = boxEntry{offset: start - from, drift: at(c.Drift, k) + c.Decay*(start-from),
			lower: b.lower[k] - from, upper: b.upper[k] - from}
	}
}

func (b *box) Step(push *matrix.Line) {
	for place, amount := range push.Value {
		e := &b.entries[position(push, place)]
		offset, sum := b.coast(e)
		e.offset = e.clamp(offset + (e.drift - b.decay*offset + amount))
		e.sum, e.stamp = sum+e.offset, b.steps+1
	}
	b.steps++
}

func (e *boxEntry) clamp(offset float64) float64 { return min(max(offset, e.lower), e.upper) }

// coast returns an entry's offset and running sum now.
func (b *box) coast(e *boxEntry) (offset, sum float64) {
	steps, slope := b.steps-e.stamp, e.drift-b.decay*e.offset
	free, reach := steps, b.reach(steps)
	unbounded := e.offset + slope*reach
	if offset = e.clamp(unbounded); offset != unbounded {
		free = min(steps, math.Floor(b.stepsTo((offset-e.offset)/slope)))
		reach = b.reach(free)
	}
	return offset, e.sum + free*e.offset + slope*b.summedReach(free, reach) + (steps-free)*offset
}

// reach returns how far that many steps go, in units of the first.
func (b *box) reach(steps float64) float64 {
	if b.decay == 0 {
		return steps
	}
	return -math.Expm1(steps*b.logKeep) / b.decay
}

// stepsTo is the inverse of reach.
func (b *box) stepsTo(reach float64) float64 {
	if b.decay == 0 || reach == 0 {
		return reach
	}
	return math.Log1p(-min(1, b.decay*reach)) / b.logKeep
}

// summedReach returns reach(1) + ... + reach(steps), given the last.
func (b *box) summedReach(steps, last float64) float64 {
	if d := b.decay; d*steps < 3e-4 { // the closed form would cancel
		return steps * (steps + 1) / 2 * (1 - d*(steps-1)/3*(1-d*(steps-2)/4))
	}
	return (steps - (1-b.decay)*last) / b.decay
}

func (b *box) Offset(k int) float64 {
	e := &b.entries[k]
	return e.clamp(e.offset + (e.drift-b.decay*e.offset)*b.reach(b.steps-e.stamp))
}

func (b *box) Mean(dst []float64) {
	for k := range b.entries {
		_, sum := b.coast(&b.entries[k])
		dst[k] = at(b.reference, k) + sum/b.steps
	}
}
