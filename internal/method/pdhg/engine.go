// Package pdhg is the primal-dual hybrid gradient method, once for every domain and penalty:
//
//	x+ = prox(x - (eta / w) dx A'y)
//	y+ = prox(y + (eta w) dy (2 A x+ - A x))
//
// It carries A x and A'y along with x and y, so a step multiplies twice and the gap is free.
package pdhg

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// The step's share of its limit, and how far the averaging scheme overshoots.
const (
	stepShare      = 0.97
	overRelaxation = 1.95
)

// Engine iterates on one problem, whose entries should be of about unit size.
type Engine struct {
	op   Operator
	x, y *player
	// next is the last step's result from now. held is the running mean, or Halpern's anchor.
	now, next, held state
	lowRank         *lowRank

	eta, weight float64
	halpern     *restarts // nil while averaging
	// Steps counts all steps, and age those since the last restart.
	Steps, age int
	entries    int64
	loop       parallel.Loop[relaxation]
}

// New starts at a point within the domains, with an averaging scheme. The caller must then set the
// scales, by Equilibrate or Reweight.
func New(op Operator, x, y problem.Player, start problem.Point) *Engine {
	e := &Engine{op: op, x: newPlayer(x), y: newPlayer(y), weight: 1}
	e.startAt(start.X, start.Y)
	return e
}

func (e *Engine) startAt(x, y []float64) {
	e.now, e.next, e.held = newState(len(x), len(y)), newState(len(x), len(y)), newState(len(x), len(y))
	copy(e.next.x.z, x)
	copy(e.next.y.z, y)
	e.multiply(e.next.y.product, e.next.x.z)
	e.multiplyT(e.next.x.product, e.next.y.z)
	e.restart()
}

func (e *Engine) restart() {
	copy(e.now.all, e.next.all)
	copy(e.held.all, e.next.all)
	e.age = 0
}

func (e *Engine) multiply(ax, x []float64) {
	e.op.Mul(ax, e.x.fromAnchor(x))
	e.y.addOffset(ax)
	e.entries += e.op.Stored()
}

func (e *Engine) multiplyT(aty, y []float64) {
	e.op.MulT(aty, e.y.fromAnchor(y))
	e.x.addOffset(aty)
	e.entries += e.op.Stored()
}

// TakeEntries returns how many entries were read since the last call.
func (e *Engine) TakeEntries() (entries int64) {
	entries, e.entries = e.entries, 0
	return entries
}

// Step takes one step. It does not allocate.
func (e *Engine) Step() {
	now, next := &e.now, &e.next
	e.x.prox(next.x.z, now.x.z, e.x.price(1, now.x.product, 0, nil), e.eta/e.weight)
	e.multiply(next.y.product, next.x.z)
	e.y.prox(next.y.z, now.y.z, e.y.price(-2, next.y.product, 1, now.y.product), e.eta*e.weight)
	e.multiplyT(next.x.product, next.y.z)
	e.Steps++

	if e.halpern == nil {
		if e.age%16 == 0 {
			e.residual()
		}
		e.relax(overRelaxation, 0, 3/float64(e.age+3))
	} else if e.halpern.due(e.residual(), e.age, e.Steps) {
		e.rebalance()
		e.restart()
	} else {
		e.relax(2, 1/float64(e.age+2), 0)
	}
}

type relaxation struct {
	e                 *Engine
	leap, pull, blend float64
}

func (e *Engine) relax(leap, pull, blend float64) {
	e.age++
	n := len(e.now.all)
	e.loop.Sum(n, vectorWork*int64(n), relaxation{e, leap, pull, blend}, func(r *relaxation, lo, hi int) (_, _ float64) {
		kernel.Relax(r.e.now.all[lo:hi], r.e.held.all[lo:], r.e.next.all[lo:], r.leap, r.pull, r.blend)
		return
	})
}

// residual returns the last step's length in the method's own norm. If that is
// no norm, the matrix's was underestimated, and it shortens the steps to come.
func (e *Engine) residual() float64 {
	moveX, _ := e.x.move(e.now.x, e.next.x)
	moveY, coupling := e.y.move(e.now.y, e.next.y)
	square := (e.weight*moveX + moveY/e.weight) / e.eta
	if 2*math.Abs(coupling) > square && min(moveX, moveY) > e.op.Noise()*e.op.Noise() {
		e.eta *= 0.9
	}
	return math.Sqrt(max(0, square-2*coupling))
}

// answer is the state that the scheme proposes.
func (e *Engine) answer() *state {
	if e.halpern == nil {
		return &e.held
	}
	return &e.next
}

// Answer returns the proposed point, which is valid until the next step.
func (e *Engine) Answer() problem.Point { return e.pointOf(e.answer()) }

// Latest returns the last step's point, which has exact zeros.
func (e *Engine) Latest() problem.Point { return e.pointOf(&e.next) }

func (e *Engine) pointOf(s *state) problem.Point {
	return problem.Point{X: s.x.z[:e.x.n], Y: s.y.z[:e.y.n]}
}

// Bounds estimates what a Proposal would prove, without reading the matrix.
func (e *Engine) Bounds() (lower, upper float64) {
	z, s := e.Answer(), e.answer()
	ax, aty := s.y.product, s.x.product
	if e.lowRank != nil {
		ax, aty = e.lowRank.hopedProducts(s)
	}
	return e.x.BestReply(1, aty, e.x.scratch[:e.x.n]) - e.y.Cost(z.Y), e.x.Cost(z.X) - e.y.BestReply(-1, ax, e.y.scratch[:e.y.n])
}

// Correct takes the last Proposal's true products. If the engine's are off by more than the allowance, it
// multiplies only differences from that point from now on, so an operator's error shrinks with them.
func (e *Engine) Correct(ax, aty []float64, allowance float64) {
	believedAX, believedATY := e.answer().y.product, e.answer().x.product
	if e.lowRank != nil {
		believedAX, believedATY = e.lowRank.proposedProducts(e.answer())
	}
	errorY, errorX := e.y.scratch[:e.y.n], e.x.scratch[:e.x.n]
	kernel.Combine(errorY, 1, ax, -1, believedAX)
	kernel.Combine(errorX, 1, aty, -1, believedATY)
	if max(kernel.MaxAbs(errorX), kernel.MaxAbs(errorY)) <= allowance {
		return
	}
	for _, s := range []*state{&e.now, &e.next, &e.held} {
		kernel.Axpy(s.x.product, 1, errorX)
		kernel.Axpy(s.y.product, 1, errorY)
	}
	e.x.anchorAt(e.answer().x)
	e.y.anchorAt(e.answer().y)
}
