// Package interior is the dense finisher: one Mehrotra predictor-corrector method for every saddle
// problem whose domains are polyhedra, balls or the whole space.
package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

const (
	mostIterations = 200
	patience       = 12   // iterations without a better error
	boundaryShare  = 0.99 // of the way that a step may go
	regularization = 1e-10
)

// Solve iterates until the run is over or nothing improves. Each point that it offers is
// near its domains but perhaps not within them, and is the callee's to change.
func Solve(run *method.Run, p *minimax.Problem, offer func(x, y []float64)) {
	s := newSolver(newSystem(p))
	first, least, last, idle := s.complementarity(), math.Inf(1), math.Inf(1), 0
	for iteration := 0; iteration < mostIterations && idle < patience && !run.Over(); iteration++ {
		moved := s.iterate(s.complementarity() < 1e-3*first)
		run.Spend(1, s.newton.takeEntries())
		if !moved {
			return
		}
		offer(s.original(s.z))

		fallen := s.complementarity() / first
		if !run.Over() && s.worthPolishing(fallen) {
			polished := s.polish()
			run.Spend(0, s.newton.takeEntries())
			offer(s.original(polished))
		}
		now := max(fallen, s.infeasibility)
		if now < 0.9*least {
			least, idle = now, 0
		} else if now > last/2 {
			idle++
		}
		last = now
		if fallen < 1e-30 {
			return
		}
	}
}

// barrier is one finite bound of one variable. Its distance is kept apart from the
// variable, which far from the origin could not tell it from 0.
type barrier struct {
	at                   int
	sign                 float64 // 1 for a lower bound, -1 for an upper
	distance, multiplier float64
	pull                 float64 // the product of the two that the step aims for, over the distance
	active               bool    // whether the distance last fell faster than the multiplier
}

func (b *barrier) changes(step []float64) (distance, multiplier float64) {
	distance = b.sign * step[b.at]
	return distance, b.pull - b.multiplier - b.multiplier*distance/b.distance
}

type solver struct {
	*system
	newton   *newton
	z        []float64
	barriers []barrier

	gradient, curvature, rhs, step []float64
	infeasibility, error           float64
	failures                       int // iterations in which Newton's equations were solved too roughly to gain
	switched                       int // barriers whose activity the last step changed
}

func newSolver(sys *system) *solver {
	size := len(sys.variables)
	s := &solver{system: sys, newton: newNewton(sys), z: make([]float64, size), gradient: make([]float64, size),
		curvature: make([]float64, size), rhs: make([]float64, size), step: make([]float64, size)}
	for k, v := range sys.variables {
		s.z[k] = v.start
		for _, b := range []barrier{{at: k, sign: 1, distance: v.start - v.lower}, {at: k, sign: -1, distance: v.upper - v.start}} {
			if !math.IsInf(b.distance, 1) && !v.fixed() {
				b.multiplier = min(sys.reach[1-sys.sideOf(k)], sys.reach[0]*sys.reach[1]/b.distance)
				s.barriers = append(s.barriers, b)
			}
		}
	}
	return s
}

func (s *solver) complementarity() float64 {
	sum := math.SmallestNonzeroFloat64
	for _, b := range s.barriers {
		sum += b.distance * b.multiplier
	}
	return sum / float64(max(1, len(s.barriers)))
}

// iterate takes one step, and reports false if Newton's equations have broken down.
func (s *solver) iterate(refine bool) bool {
	s.linearize(s.z, s.gradient, s.curvature)
	copy(s.rhs, s.gradient)
	for k := range s.barriers {
		b := &s.barriers[k]
		s.curvature[b.at] += b.multiplier / b.distance
		s.rhs[b.at] -= b.sign * b.multiplier
	}
	s.infeasibility = kernel.MaxAbs(s.rhs)
	lastError := s.error
	s.error = max(s.infeasibility, s.complementarity())
	if s.aim(refine) > max(1e-14, s.error/10) && s.error > lastError/4 {
		// The dearer the other factor, the longer this one may fail.
		if s.failures++; s.failures > s.short/128 && s.newton.startPivoting() {
			s.aim(refine)
		}
	}
	if size := kernel.MaxAbs(s.step); !(size < 1e100) {
		return false
	}
	s.advance(s.lengths(boundaryShare))
	return true
}

// aim factors, predicts and corrects. If it refines the step, it returns the equations' residual.
func (s *solver) aim(refine bool) (residual float64) {
	for k := range s.barriers {
		s.barriers[k].pull = 0
	}
	s.newton.factor(s.curvature, s.newton.leastCurvature())
	s.direct(0)
	s.recenter()
	if refine {
		return s.direct(2)
	}
	return s.direct(0)
}

// direct finds the step towards the barriers' pulls.
func (s *solver) direct(refinements int) (residual float64) {
	kernel.Affine(s.rhs, s.gradient, 0, -1)
	for _, b := range s.barriers {
		s.rhs[b.at] += b.sign * b.pull
	}
	return s.newton.solve(s.step, s.rhs, refinements)
}

// recenter sets the pulls by Mehrotra's rule, from how far the step without them could go.
func (s *solver) recenter() {
	lengths, reached := s.lengths(1), 0.0
	for k := range s.barriers {
		b := &s.barriers[k]
		distance, multiplier := b.changes(s.step)
		own := s.sideOf(b.at)
		reached += (b.distance + lengths[own]*distance) * (b.multiplier + lengths[1-own]*multiplier)
	}
	now := s.complementarity()
	aim := now * min(1, math.Pow(reached/float64(len(s.barriers))/now, 3))
	// After a short step the second-order term is mostly extrapolation.
	trust := min(1, 10*min(lengths[0], lengths[1]))
	for k := range s.barriers {
		b := &s.barriers[k]
		distance, multiplier := b.changes(s.step)
		b.pull = (aim - trust*distance*multiplier) / b.distance
	}
}

// lengths returns how far each side may step. A barrier's multiplier moves with the other side,
// and only in a bilinear problem are the two independent.
func (s *solver) lengths(share float64) [2]float64 {
	inverse := [2]float64{share, share}
	for k := range s.barriers {
		b := &s.barriers[k]
		distance, multiplier := b.changes(s.step)
		own := s.sideOf(b.at)
		if -distance > inverse[own]*b.distance {
			inverse[own] = -distance / b.distance
		}
		if -multiplier > inverse[1-own]*b.multiplier {
			inverse[1-own] = -multiplier / b.multiplier
		}
	}
	for _, c := range s.curves { // a tangent says nothing of a ball beyond its own width
		inverse[0] = max(inverse[0], kernel.Norm(s.step[c.first:][:len(c.tangent)])/2)
	}
	if !s.bilinear {
		inverse[0] = max(inverse[0], inverse[1])
		inverse[1] = inverse[0]
	}
	return [2]float64{share / inverse[0], share / inverse[1]}
}

func (s *solver) advance(lengths [2]float64) {
	kernel.Axpy(s.z, lengths[0], s.step[:s.short])
	kernel.Axpy(s.z[s.short:], lengths[1], s.step[s.short:])
	s.switched = 0
	for k := range s.barriers {
		b := &s.barriers[k]
		distance, multiplier := b.changes(s.step)
		if active := distance/b.distance < multiplier/b.multiplier; active != b.active {
			b.active = active
			s.switched++
		}
		own := s.sideOf(b.at)
		b.distance += lengths[own] * distance
		b.multiplier += lengths[1-own] * multiplier
	}
}
