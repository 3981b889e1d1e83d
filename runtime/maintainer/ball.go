package maintainer

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const (
	// leastScale is how far the pushes' coefficient may shrink before it is moved into them; the running sum loses that factor in digits.
	leastScale = 1e-4
	// faded is a push that no longer matters in a unit ball, and trace stands for 0 in an entry that is listed as pushed.
	faded, trace = 1e-30, 1e-100
)

// mix holds one number for each of the three vectors that a ball's offset is made of.
type mix struct{ pushed, drift, reference float64 }

func (m mix) dot(v mix) float64 { return m.pushed*v.pushed + m.drift*v.drift + m.reference*v.reference }

// gram holds the inner products of those vectors, named by their initials.
type gram struct{ pp, pd, pr, dd, dr, rr float64 }

func (g *gram) add(weight float64, v mix) {
	p, d := weight*v.pushed, weight*v.drift
	g.pp, g.pd, g.pr = g.pp+p*v.pushed, g.pd+p*v.drift, g.pr+p*v.reference
	g.dd, g.dr, g.rr = g.dd+d*v.drift, g.dr+d*v.reference, g.rr+weight*v.reference*v.reference
}

// square returns the squared norm of the vectors mixed with those coefficients.
func (g *gram) square(c mix) float64 {
	return c.pushed*(c.pushed*g.pp+2*(c.drift*g.pd+c.reference*g.pr)) +
		(c.drift*(c.drift*g.dd+2*c.reference*g.dr) + c.reference*c.reference*g.rr)
}

// ball is IterateMaintainer for p = 2. It keeps the offset from the reference, not the iterate,
// and splits the drift into a multiple of the reference and a rest orthogonal to it, so that
// small offsets keep their digits.
type ball struct {
	entries     []ballEntry
	pushed      []int32 // the entries whose pushed part is not 0
	now, summed mix     // the coefficients of the offset, and their sums since the last fold
	products    gram
	keep, along float64 // a dense step multiplies by keep, and adds the drift and along times the reference
	due         int     // steps until the next fold
	steps       float64
	tree        *squareTree // only for sampling
}

type ballEntry struct {
	mix
	sum float64 // the offset's running sum, less what summed gives
}

// NewBall returns a maintainer of the unit ball at the origin. A push costs O(1), amortised.
func NewBall(n int) saddle.Maintainer { return newBall(n) }

func newBall(n int) *ball {
	return &ball{entries: draw.Records[ballEntry](n), pushed: make([]int32, 0, n)}
}

func (b *ball) Reset(c saddle.Course) {
	overlap, square := 0.0, 0.0
	for k, start := range c.Start {
		reference := at(c.Reference, k)
		e := mix{start - reference, at(c.Drift, k) + c.Decay*(start-reference), reference}
		b.entries[k], overlap, square = ballEntry{mix: e}, overlap+e.drift*reference, square+reference*reference
	}
	if b.along = 0; square >= 0.25 {
		b.along = overlap / square
		for k := range b.entries {
			b.entries[k].drift -= b.along * b.entries[k].reference
		}
	}
	b.now, b.summed, b.keep, b.steps = mix{pushed: 1}, mix{}, 1-c.Decay, 0
	b.fold()
}

// Step is the paper's Scale, AddDense, AddSparse, a Scale by the norm, and UpdateSum.
func (b *ball) Step(push *matrix.Line) {
	b.now = mix{b.keep * b.now.pushed, b.keep*b.now.drift + 1, b.keep*b.now.reference + b.along}
	if b.now.pushed < leastScale {
		b.rescale()
	}
	inverse := 1 / b.now.pushed
	b.add(push, inverse)
	now := b.now
	if square := b.products.square(mix{now.pushed, now.drift, now.reference + 1}); square > 1 {
		shrink := 1 / math.Sqrt(square)
		now = mix{shrink * now.pushed, shrink * now.drift, shrink*now.reference + (shrink - 1)}
		b.now = now
	}
	b.summed = mix{b.summed.pushed + now.pushed, b.summed.drift + now.drift, b.summed.reference + now.reference}
	b.steps++
	if b.due--; b.due == 0 {
		b.fold()
	}
}

// add adds a multiple of a push to the pushed vector, and leaves the running sum as it was.
func (b *ball) add(push *matrix.Line, factor float64) {
	sumPP, sumPD, sumPR, summed := b.products.pp, b.products.pd, b.products.pr, b.summed.pushed
	for place, amount := range push.Value {
		k, change := position(push, place), amount*factor
		e := &b.entries[k]
		if e.pushed == 0 {
			b.pushed = append(b.pushed, int32(k))
		}
		pp, pd, pr := change*(2*e.pushed+change), change*e.drift, change*e.reference
		sumPP, sumPD, sumPR = sumPP+pp, sumPD+pd, sumPR+pr
		e.sum -= summed * change
		if e.pushed += change; e.pushed == 0 {
			e.pushed = trace
		}
		if b.tree != nil {
			b.tree.add(k, pp, pd, pr)
		}
	}
	b.products.pp, b.products.pd, b.products.pr = sumPP, sumPD, sumPR
}

// rescale moves the pushes' coefficient into them. Each lasts through a few of these, so the cost is O(1) a push.
func (b *ball) rescale() {
	var fresh gram
	for _, k := range b.pushed {
		e := &b.entries[k]
		e.sum += b.summed.pushed * e.pushed
		if e.pushed *= b.now.pushed; math.Abs(e.pushed) < faded {
			e.pushed = 0
		}
		fresh.add(1, e.mix)
	}
	if b.tree != nil {
		b.tree.refresh(b.entries, b.pushed)
	}
	b.pushed = slices.DeleteFunc(b.pushed, func(k int32) bool { return b.entries[k].pushed == 0 })
	b.products.pp, b.products.pd, b.products.pr = fresh.pp, fresh.pd, fresh.pr
	b.now.pushed, b.summed.pushed = 1, 0
}

// fold writes out the offset and its running sum, and sums the inner products afresh.
func (b *ball) fold() {
	b.pushed, b.products = b.pushed[:0], gram{}
	for k := range b.entries {
		e := &b.entries[k]
		e.sum += b.summed.dot(e.mix)
		if e.pushed = b.now.dot(e.mix); e.pushed != 0 {
			b.pushed = append(b.pushed, int32(k))
		}
		b.products.add(1, e.mix)
	}
	b.now, b.summed, b.due = mix{pushed: 1}, mix{}, refreshPeriod(len(b.entries))
	if b.tree != nil {
		b.tree.resum(b.entries)
	}
}

func (b *ball) Offset(k int) float64 { return b.now.dot(b.entries[k].mix) }

func (b *ball) Mean(dst []float64) {
	for k, e := range b.entries {
		dst[k] = e.reference + (e.sum+b.summed.dot(e.mix))/b.steps
	}
}
