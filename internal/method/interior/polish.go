package interior

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// polish puts the variables on the faces that seem to bind and solves for the others, which reaches rounding error and
// exact zeros without a crossover. The last factor nearly has those faces already, so it is tried first. It returns the least shortfall.
func (s *solver) polish(left float64) float64 {
	shortfall := math.Inf(1)
	if slices.ContainsFunc(s.terms, func(t placedTerm) bool { return !t.Pull().Smooth }) { // its bounds never bind
		return shortfall
	}
	if len(s.cones) == 0 {
		shortfall = s.settle(false)
	}
	if !s.run.Over() && (len(s.cones) > 0 || left < tune("refactor", 1e-10)) {
		shortfall = min(shortfall, s.settle(true))
	}
	return shortfall
}

func (s *solver) settle(refactor bool) float64 {
	const rounds, dust, runaway = 6, 1e-9, 1e3
	z := slices.Clone(s.z)
	for _, b := range s.barriers {
		b.hold(z)
	}
	last := math.Inf(1)
	for round := range rounds {
		s.linearize(z, s.gradient, s.curvature)
		for _, b := range s.barriers {
			b.face(z, s.gradient, s.curvature)
		}
		if s.anchor(z); !refactor || round > 0 && len(s.cones) == 0 {
			s.newton.take(s.curvature)
		} else if !s.refactor() {
			return math.Inf(1)
		}
		square := s.newton.step(s.step, s.gradient, 0, tune("pshare", 1e-10))
		kernel.Axpy(z, -1, s.step)
		moved := 0.0
		for k, v := range z {
			if math.Abs(v) < dust*math.Abs(s.step[k]) && s.lower[k] <= 0 && s.upper[k] >= 0 {
				z[k] = 0
			}
			moved += math.Abs(s.step[k] * s.gradient[k])
		}
		if debug {
			fmt.Fprintf(os.Stderr, "      polish %v square %.1e step %.1e moved %.1e\n", refactor, square, kernel.MaxAbs(s.step), moved)
		}
		size := kernel.MaxAbs(s.step)
		if !(size < runaway*kernel.MaxAbs(s.z)) {
			return math.Inf(1)
		}
		if !(size < last/2) || size == 0 {
			break
		}
		last = size
	}
	s.run.Spend(0, s.entries)
	s.entries = 0
	return s.Offer(s.raise(s.point(z)), true)
}
