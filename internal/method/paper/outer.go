package paper

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// measured is a point with its products, from which its gradient and its gap follow without a pass.
type measured struct {
	problem.Point
	ax, aty []float64
}

func (e *engine) newMeasured() measured {
	products := e.newPoint()
	return measured{e.newPoint(), products.Y, products.X}
}

func (e *engine) measure(run *method.Run, m measured) {
	e.pass.Both(e.a, m.ax, m.X, m.aty, m.Y)
	run.Spend(0, 2*e.a.Stored())
}

func (e *engine) offer(run *method.Run, m measured) {
	if point := e.stated(m.Point); run.Problem.Goal == nil {
		ax, aty := e.statedProducts(m)
		run.OfferScored(point, run.Judge.FromProducts(point, ax, aty))
	} else {
		run.Offer(point)
	}
}

// approach moves m by a share of the way to another point.
func (m measured) approach(to measured, share float64) {
	for _, pair := range [][2][]float64{{m.X, to.X}, {m.Y, to.Y}, {m.ax, to.ax}, {m.aty, to.aty}} {
		for k, v := range pair[1] {
			pair[0][k] += share * (v - pair[0][k])
		}
	}
}

// outerLoop is the paper's Algorithm 2. With a penalty its step is that of the strongly
// monotone outer loop, and it converges linearly.
type outerLoop struct {
	*engine
	run          *method.Run
	schedule     schedule
	z, half      measured
	average      measured
	averaged     float64 // the sum of the average's weights
	next, g0, g1 problem.Point
	drift        drift
	rebalancer   *rebalancer // nil where the weights are fixed
}

func (e *engine) newOuterLoop(run *method.Run) *outerLoop {
	o := &outerLoop{engine: e, run: run, z: e.newMeasured(), half: e.newMeasured(), average: e.newMeasured(),
		next: e.newPoint(), g0: e.newPoint(), g1: e.newPoint()}
	o.z.Point = e.first(run)
	e.measure(run, o.z)
	o.gradient(o.g0, o.z)
	o.schedule = e.newSchedule(run, o.g0)
	if e.x.space != nil && !e.Theory && certify.HasLines(run.Problem) {
		o.rebalancer = o.newRebalancer()
	}
	return o
}

// extragradient runs mirror_prox, row_column_vr and coordinate_vr, which differ in their half step alone.
func (e *engine) extragradient(run *method.Run) {
	o := e.newOuterLoop(run)
	for !run.Over() && o.halfStep() {
		e.measure(run, o.half)
		e.offer(run, o.half)
		if run.Met() {
			break
		}
		o.extraStep()
		if certify.HasLines(run.Problem) {
			o.drift.watch(run, e.stated(o.z.Point), &o.schedule)
		}
		if o.rebalancer != nil {
			o.rebalancer.watch(o)
		}
	}
	e.alpha = o.schedule.alpha
}

func (o *outerLoop) gradient(dst problem.Point, at measured) {
	o.x.gradient(dst.X, at.aty, at.X)
	o.y.gradient(dst.Y, at.ax, at.Y)
}

// halfStep is the relaxed proximal oracle: one exact step for mirror_prox, and otherwise the inner
// loop, Algorithms 3 and 4. It reports whether it came to its end.
func (o *outerLoop) halfStep() bool {
	if o.Method == MirrorProx {
		o.x.prox(o.half.X, o.g0.X, o.z.X, o.schedule.alpha)
		o.y.prox(o.half.Y, o.g0.Y, o.z.Y, o.schedule.alpha)
		o.run.Spend(1, 0)
		return true
	}
	o.beginInner()
	if o.sample(o.run, o.schedule.steps) == 0 {
		return false
	}
	if o.mean(o.half.Point); o.run.Over() {
		o.run.Offer(o.stated(o.half.Point))
		return false
	}
	return true
}

func (o *outerLoop) beginInner() {
	alpha := o.schedule.alpha
	eta := float64(max(o.batch, 1)) * o.schedule.span / (alpha * float64(o.schedule.steps))
	o.x.begin(o.z.X, o.z.X, o.g0.X, eta/o.x.weight, alpha*o.x.weight)
	o.y.begin(o.z.Y, o.z.Y, o.g0.Y, eta/o.y.weight, alpha*o.y.weight)
}

// extraStep steps from z along the half step's gradient, unless the schedule rejects the half step.
func (o *outerLoop) extraStep() {
	alpha := o.schedule.alpha
	o.gradient(o.g1, o.half)
	o.x.prox(o.next.X, o.g1.X, o.z.X, alpha)
	o.y.prox(o.next.Y, o.g1.Y, o.z.Y, alpha)
	excess := o.x.excess(o.g1.X, o.z.X, o.half.X, o.next.X, alpha) + o.y.excess(o.g1.Y, o.z.Y, o.half.Y, o.next.Y, alpha)
	if !o.schedule.accepts(excess) {
		return
	}
	o.averaged += 1 / alpha
	o.average.approach(o.half, 1/alpha/o.averaged)
	if o.averaged > 1/alpha {
		o.offer(o.run, o.average)
	}
	if o.run.Over() {
		return
	}
	o.z.Point, o.next = o.next, o.z.Point
	o.measure(o.run, o.z)
	o.gradient(o.g0, o.z)
}

// excess is the player's share of how far a half step breaks the oracle's promise (Definition 5),
// beyond rounding. The next iterate is the point at which it breaks it most.
func (p *player) excess(gradient, from, half, next []float64, alpha float64) float64 {
	regret, size := kernel.Dot(gradient, floats.SubTo(p.scratch, half, next)), kernel.AbsDot(gradient, half)
	if p.space != nil {
		paid, terms := p.space.Paid(half)
		later, _ := p.space.Paid(next)
		regret, size = regret+paid-later, size+terms
	} else if p.composite > 0 {
		paid := p.term.Value(half)
		regret, size = regret+paid-p.term.Value(next), size+math.Abs(paid)
	}
	return regret - alpha*p.weight*p.setup.Divergence(from, next) - 1e-14*size
}
