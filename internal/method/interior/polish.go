package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A polish is one way to take the iterate to rounding error.
type polish struct {
	// mend only removes the residuals, and leaves the gap. Otherwise the variables are put on the faces that
	// seem to bind and the others are solved for, which gives exact zeros without a crossover.
	mend bool
	// refactor does without the last factor, which nearly has those faces unless the optimum is degenerate.
	refactor bool
	// even weighs each variable by its distance from its bound, where the barrier has the square.
	// That halves the range of the factor's exponents, but needs entries near 1.
	even bool
}

// offerAll offers the iterate and its polishes until the run is over, and returns the least shortfall.
// A program's iterate seldom meets its rows to rounding error, so there it comes last.
func (s *solver) offerAll(left float64) float64 {
	shortfall, list := math.Inf(1), s.polishes(left)
	if s.Far == 0 {
		shortfall = s.Offer(s.raise(s.point(s.z)), left < nearer)
	}
	for _, how := range list {
		if !s.run.Over() && (!how.mend || !s.Enough()) {
			shortfall = min(shortfall, s.polish(how))
		}
	}
	if s.Far > 0 && !s.run.Met() {
		shortfall = min(shortfall, s.Offer(s.raise(s.point(s.z)), left < nearer))
	}
	return shortfall
}

// What is left of the way when a polish is first tried, and when the dearer ones are.
const near, nearer = 1e-8, 1e-10

// polishes lists those that are worth trying now, the best first.
func (s *solver) polishes(left float64) (list []polish) {
	const nearIfSettled, restless = 1e-5, 0.002
	if s.isSteep() || len(s.cones) > 0 || !(left < near || left < nearIfSettled && s.switched == 0) {
		return nil
	}
	isProgram := s.isProgram()
	if !isProgram && len(s.balls) == 0 {
		if list = append(list, polish{}); left >= nearer {
			return list
		}
	}
	if !isProgram || float64(s.switched) <= restless*s.degree || left < nearer/100 {
		list = append(list, polish{refactor: true, even: isProgram})
	}
	if isProgram && left < nearer {
		list = append(list, polish{mend: true, refactor: true, even: true})
	}
	return list
}

func (s *solver) isProgram() bool { return s.Far > 0 && !s.isCurved() }

// isSteep reports whether a term's slope is infinite at its bounds, which then never bind.
func (s *solver) isSteep() bool {
	return slices.ContainsFunc(s.terms, func(t placedTerm) bool { return !t.Pull().Smooth })
}

// polish offers its point, and returns the shortfall.
func (s *solver) polish(how polish) float64 {
	const rounds, share, runaway = 6, 1e-10, 1e3
	z, last := s.trial, runaway*kernel.MaxAbs(s.z)
	copy(z, s.z)
	for _, b := range s.barriers {
		b.(faceted).hold(z, how)
	}
	for round := range rounds {
		s.linearize(z, s.gradient, s.curvature)
		for _, b := range s.barriers {
			b.(faceted).face(z, s.gradient, s.curvature)
		}
		if round > 0 && s.isProgram() && !s.hush(z) {
			break
		}
		if s.anchor(z); !how.refactor || round > 0 && len(s.balls) == 0 && !how.mend {
			s.newton.take(s.curvature)
		} else if !s.refactor() {
			return math.Inf(1)
		}
		if !s.isCurved() {
			s.project(0, share)
		} else {
			s.newton.step(s.step, s.gradient, 0, share)
		}
		size := kernel.MaxAbs(s.step)
		if !(size < runaway*last) && (round == 0 || !how.mend) {
			break
		}
		s.move(z, s.step)
		if !(size < last/2 || how.mend) || size == 0 {
			break
		}
		last = size
	}
	return s.Offer(s.raise(s.point(z)), true)
}

// project sets each side's step from the other's gradient alone, which is Ye's finite termination. A joint step would
// divide a side's own gradient, which by now is rounding error, by a curvature that has faded, and wander along the face.
func (s *solver) project(allowed, share float64) {
	for side := range s.bounds {
		clear(s.rhs)
		copy(s.side(1-side, s.rhs), s.side(1-side, s.gradient))
		s.solve(s.spare, s.rhs, allowed, share)
		copy(s.side(side, s.step), s.side(side, s.spare))
	}
}

// hush clears the gradient where it is only rounding error, since mending a large line's would spoil the small ones.
// It reports whether anything is left to mend.
func (s *solver) hush(z []float64) (left bool) {
	const noise = 4 * outward.Unit
	for side, lines := range [2]matrix.Matrix{matrix.Transpose(s.matrix), s.matrix} {
		products := s.product.Multiply(lines, s.side(1-side, z), 0)
		gradient, linear, curvature := s.side(side, s.gradient), s.side(side, s.linear), s.side(side, s.curvature)
		for k, size := range products.Size {
			if s.isLoose[side*s.split+k] { // a long line's plain sum has more error than the judge allows
				gradient[k] = linear[k] + float64(1-2*side)*products.Middle[k]
			}
			if math.Abs(gradient[k]) <= noise*(size+math.Abs(linear[k])) || math.IsInf(curvature[k], 1) {
				gradient[k] = 0
			}
			left = left || gradient[k] != 0
		}
	}
	return left
}
