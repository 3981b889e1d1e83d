package interior

import (
	"cmp"
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// products returns the mean of the barriers' products, that far along the step.
func (s *solver) products(far lengths) float64 {
	sum := math.SmallestNonzeroFloat64
	for _, b := range s.barriers {
		sum += b.products(far)
	}
	return sum / s.degree
}

// anchor gives each loose variable that is eliminated the curvature that a bound as far away as 0 would give it.
// That is a proximal term, which slows the variable's move and fades with mu.
func (s *solver) anchor(z []float64) {
	if _, anchors := s.newton.backEnd.(*sparse); !anchors {
		return
	}
	mu, least := max(s.mu, 1e-200), 0.0
	if s.isCurved() && s.Far > 0 { // with no face to polish on, the factor must stay sound to the end
		if least = leastLoose; !s.isOpen {
			mu = max(mu, leastAnchor*s.termsSize()/s.degree)
		}
	}
	for k := s.split; k < len(z); k++ {
		if s.isLoose[k] {
			s.curvature[k] = max(cmp.Or(s.LooseShare, looseShare)*mu/(z[k]*z[k]+1), least)
		}
	}
}

// takeStep reports false if the run is over, or Newton's equations have broken down.
func (s *solver) takeStep() bool {
	s.linearize(s.z, s.gradient, s.curvature)
	for _, b := range s.barriers {
		b.curve(s.z, s.curvature)
	}
	if s.anchor(s.z); !s.refactor() {
		return false
	}
	if s.mendIfDue(); s.run.Over() {
		return false
	}
	allowed := math.Inf(1)
	s.lag = lengths{}
	if s.isRough {
		allowed = accuracy * s.mu
	}
	far := s.direct(s.step, allowed).within(1)
	// After a short step the second-order term is mostly extrapolation.
	fall := min(1, s.products(far)/s.mu)
	aim, trust := s.mu*fall*fall*fall, min(1, 10*min(far[0], far[1]))
	for _, b := range s.barriers {
		b.recenter(aim, trust)
	}
	s.holdBack(max(fall*fall*fall, fall/10, 1e-4))
	far = s.correct(s.direct(s.step, accuracy*s.mu), aim)
	if size := kernel.MaxAbs(s.step); !(size < 1e150) {
		return false
	}
	s.advance(far)
	return true
}

// holdBack keeps a program's residuals from falling far ahead of mu. Where one side has no interior, its slacks are
// as small as its residual, so the other side would run off along a ray of optima, and its terms drown the answer.
func (s *solver) holdBack(fall float64) {
	const ahead = 1e-2
	for side := range s.lag {
		if s.isProgram() {
			s.lag[side] = min(fall*min(1, ahead*s.mu/s.firstMu/(s.unmet[1-side]+math.SmallestNonzeroFloat64)), 0.5)
		}
	}
}

func (l lengths) within(most float64) lengths { return lengths{min(l[0], most), min(l[1], most)} }

// direct finds the step towards the barriers' aims, and returns how far it can go. Only in a bilinear problem are the sides independent.
func (s *solver) direct(step []float64, allowed float64) lengths {
	kernel.Affine(s.rhs, s.gradient, 0, -1)
	for _, b := range s.barriers {
		b.pull(s.rhs)
	}
	for side, share := range s.lag {
		if share > 0 {
			kernel.Axpy(s.side(side, s.rhs), share, s.side(side, s.gradient))
			s.bounds[side].release(s.rhs, share)
		}
	}
	const nearRounding = 1e-28
	s.isRough = s.solve(step, s.rhs, allowed, nearRounding) || s.isRough
	return s.follow(step)
}

func (s *solver) follow(step []float64) lengths {
	far := lengths{2, 2}
	for _, b := range s.barriers {
		b.follow(step, &far)
	}
	if len(s.terms) > 0 || s.isCautious() {
		return far.within(min(far[0], far[1]))
	}
	return far
}

// isCautious reports whether the sides step alike, which is slower with cones but keeps nearer their centres. It is for the further starts.
func (s *solver) isCautious() bool { return len(s.cones) > 0 && (s.Far == 0 || s.Inflation > 0) }

// correct tries to lengthen the step, by aiming further and pulling in the products that would then be outliers.
func (s *solver) correct(far lengths, aim float64) lengths {
	const enough, leastGain = 0.9, 1.01
	for k := 0; k < s.correctors && min(far[0], far[1]) < enough; k++ {
		hoped := lengths{1.5*far[0] + 0.2, 1.5*far[1] + 0.2}.within(1)
		for _, b := range s.barriers {
			b.correct(hoped, aim)
		}
		before, next := far.within(1), s.direct(s.trial, accuracy*s.mu)
		if after := next.within(1); !(after[0]*after[1] > leastGain*before[0]*before[1]) {
			for _, b := range s.barriers {
				b.undo()
			}
			return s.follow(s.step)
		}
		s.step, s.trial, far = s.trial, s.step, next
	}
	return far
}

// advance stops short of the boundary, by less the more the step gains.
func (s *solver) advance(far lengths) {
	share := 1 - min(max(0.1*s.products(far.within(1))/s.mu, 1e-4), 0.1)
	if len(s.balls)+len(s.cones) > 0 || s.isSteep() {
		share = min(share, 0.99)
	}
	far = lengths{share * far[0], share * far[1]}.within(1)
	for side, length := range far {
		kernel.Axpy(s.side(side, s.z), length, s.side(side, s.step))
		s.unmet[side] *= 1 - length*(1-s.lag[1-side])
	}
	s.switched = 0
	for _, b := range s.barriers {
		s.switched += b.advance(s.z, far)
	}
	if s.isOpen {
		s.mu /= 1e4
	} else {
		s.mu = s.products(lengths{})
	}
}

// refactor reports false if the run is over first.
func (s *solver) refactor() bool {
	defer s.run.Factoring(0)
	s.shearLines()
	return s.newton.refactor(s.curvature, func(done float64) bool {
		s.run.Factoring(done)
		return s.run.Over()
	})
}

func (s *solver) shearLines() {
	for _, c := range s.sheared {
		c.lines.shear(c.slope)
	}
}

// solve is newton.step in the problem's own variables. It overwrites the right-hand side.
func (s *solver) solve(step, rhs []float64, allowed, share float64) (refined bool) {
	for _, c := range s.sheared {
		c.shear(rhs)
	}
	refined = s.newton.step(step, rhs, allowed, share)
	for _, c := range s.sheared {
		c.unshear(step)
	}
	return refined
}
