package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// anchoring is the diagonal that keeps a polish near the iterate where the optimum is not unique.
const anchoring = 1e-7

// worthPolishing reports whether the active bounds are likely known. An entropic term has none.
func (s *solver) worthPolishing(fallen float64) bool {
	return !s.entropic && (fallen < 1e-8 || fallen < 1e-4 && s.switched == 0)
}

// polish puts the variables on their active bounds and solves for the others, which
// reaches rounding error and exact zeros without a crossover.
func (s *solver) polish() []float64 {
	z, held := slices.Clone(s.z), make([]bool, len(s.z))
	for _, b := range s.barriers {
		if v := s.variables[b.at]; b.active && b.distance <= (v.upper-v.lower)/2 {
			if z[b.at], held[b.at] = v.lower, true; b.sign < 0 {
				z[b.at] = v.upper
			}
		}
	}
	for round := range 5 {
		s.linearize(z, s.gradient, s.curvature)
		if round == 0 || s.curves != nil {
			for k := range held {
				if held[k] {
					s.curvature[k] = math.Inf(1)
				}
			}
			s.newton.factor(s.curvature, anchoring)
		}
		s.newton.solve(s.step, s.gradient, 0)
		kernel.Axpy(z, -1, s.step)
	}
	return z
}
