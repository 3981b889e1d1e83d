package interior

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A polish is one way to take the iterate to rounding error.
type polish struct {
	// mend only removes the residuals, and leaves the gap. Otherwise the variables are put on the faces that
	// seem to bind and the others are solved for, which gives exact zeros without a crossover.
	mend bool
	// refactor does without the last factor, which nearly has those faces already.
	refactor bool
}

// polishes lists those that are worth trying now, the cheapest first.
func (s *solver) polishes(left float64) (list []polish) {
	if s.isSteep() {
		return nil
	}
	settled := s.switched <= int(tune("switched", 0)*s.degree)
	if len(s.cones) > 0 {
		if left < 1e-8 || left < 1e-5 && settled {
			list = append(list, polish{refactor: true})
		}
		return list
	}
	due := left < tune("polish", 1e-8) || left < tune("early", 1e-5) && settled
	if due && s.Far == 0 { // a program is usually degenerate, and then the last factor is too unlike the face's
		list = append(list, polish{})
	}
	if due && (s.Far > 0 || left < 1e-10) {
		list = append(list, polish{refactor: true})
	}
	if left < tune("mend", 1e-10) && s.Far > 0 {
		list = append(list, polish{mend: true})
	}
	return list
}

// isSteep reports whether a term's slope is infinite at its bounds, which then never bind.
func (s *solver) isSteep() bool {
	return slices.ContainsFunc(s.terms, func(t placedTerm) bool { return !t.Pull().Smooth })
}

// polish offers its point, and returns the shortfall.
func (s *solver) polish(how polish) float64 {
	const rounds, dust, runaway = 6, 1e-9, 1e3
	z, last := s.trial, math.Inf(1)
	copy(z, s.z)
	for _, b := range s.barriers {
		b.hold(z, how.mend)
	}
	for round := range rounds {
		s.linearize(z, s.gradient, s.curvature)
		for _, b := range s.barriers {
			b.face(z, s.gradient, s.curvature)
		}
		if round > 0 && s.Far > 0 && !s.hush(z) {
			break
		}
		if s.anchor(z); !how.refactor || round > 0 && len(s.cones) == 0 {
			s.newton.take(s.curvature)
		} else if !s.refactor() {
			return math.Inf(1)
		}
		square := 0.0
		if len(s.terms)+len(s.cones) == 0 {
			s.project(0, tune("pshare", 1e-10))
		} else {
			square = s.newton.step(s.step, s.gradient, 0, tune("pshare", 1e-10))
		}
		kernel.Axpy(z, -1, s.step)
		for k, v := range z {
			if math.Abs(v) < dust*math.Abs(s.step[k]) && s.lower[k] <= 0 && s.upper[k] >= 0 {
				z[k] = 0
			}
		}
		size := kernel.MaxAbs(s.step)
		if debug {
			fmt.Fprintf(os.Stderr, "      polish %v square %.1e step %.1e\n", how, square, size)
		}
		if !(size < runaway*kernel.MaxAbs(s.z)) {
			return math.Inf(1)
		}
		if !(size < last/2) || size == 0 {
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
		s.newton.step(s.spare, s.rhs, allowed, share)
		copy(s.side(side, s.step), s.side(side, s.spare))
	}
}

// hush clears the gradient where it is only rounding error, since mending a large line's would spoil the small ones.
// It reports whether anything is left to mend.
func (s *solver) hush(z []float64) (left bool) {
	noise := tune("noise", 8) * 0x1p-53
	for side, lines := range [2]matrix.Matrix{matrix.Transpose(s.matrix), s.matrix} {
		sizes := s.product.Multiply(lines, s.side(1-side, z), 0).Size
		gradient, linear, curvature := s.side(side, s.gradient), s.side(side, s.linear), s.side(side, s.curvature)
		for k, size := range sizes {
			if math.Abs(gradient[k]) <= noise*(size+math.Abs(linear[k])) || math.IsInf(curvature[k], 1) {
				gradient[k] = 0
			}
			left = left || gradient[k] != 0
		}
	}
	return left
}
