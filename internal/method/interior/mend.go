package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// mendIfDue offers the iterate with its lines made to hold, so that both its objectives are bounds. It uses the factor
// that the next step needs anyway, in whose norm the least change stays inside the barriers.
func (s *solver) mendIfDue() {
	const due, rounds, share = 1e-6, 5, 1e-12
	if !s.Mend || !s.isCurved() || s.left() > due {
		return
	}
	z := s.trial
	copy(z, s.z)
	s.unmended = append(s.unmended[:0], s.gradient...)
	for round := range rounds {
		if s.keepFaults(round == 0); !s.hush(z) {
			break
		}
		s.shearLines()
		s.project(0, share)
		s.move(z, s.step)
		s.linearize(z, s.gradient, s.spare)
	}
	s.shearLines()
	copy(s.gradient, s.unmended)
	s.mended = s.Offer(s.raise(s.point(z)), true)
}

// keepFaults leaves in the gradient what keeps a best reply from being finite. At first
// that is all by which it differs from a lone bound's multiplier, so that the step does not break another line.
func (s *solver) keepFaults(first bool) {
	faults := s.spare
	for k, loose := range s.isLoose {
		if faults[k] = 0; loose {
			faults[k] = s.gradient[k]
		}
	}
	for _, b := range s.bounds {
		for k := range b.all {
			c := &b.all[k]
			if lone := math.IsInf(s.upper[c.at]-s.lower[c.at], 1); lone && (first || c.sign*s.gradient[c.at] < 0) {
				faults[c.at] = s.gradient[c.at] - c.sign*c.multiplier
			}
		}
	}
	for _, t := range s.terms {
		clear(t.Of(faults))
	}
	copy(s.gradient, faults)
	for k := range s.cones {
		s.cones[k].lines.restore()
	}
}

// move takes a step away. An entry that all but cancels was meant to be 0.
func (s *solver) move(z, step []float64) {
	const dust = 1e-9
	kernel.Axpy(z, -1, step)
	for k, v := range z {
		if math.Abs(v) < dust*math.Abs(step[k]) && s.lower[k] <= 0 && s.upper[k] >= 0 {
			z[k] = 0
		}
	}
}
