package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

// seekRays looks for the proof that a linear program has no optimum, with at most so many iterations for
// each of two programs that always have one. Without costs and with y bounded, a positive optimum shows
// that it is infeasible. Without right-hand sides and with x bounded, a negative one shows that it is unbounded.
func (s *solver) seekRays(iterations int64, solve func(*solver) error) {
	best, _ := s.Best()
	if s.Problem.Kind != minimax.LinearProgram || s.seeking || s.satisfied() || best.X == nil {
		return
	}
	p, point := s.Problem, minimax.Point{X: slices.Clone(best.X), Y: slices.Clone(best.Y), RayOfY: true}
	rayOf := func(z minimax.Point) []float64 {
		if point.RayOfY {
			return z.Y
		}
		return z.X
	}
	search := func(x, y minimax.Side) minimax.Point {
		inner := s.nested(&minimax.Problem{Kind: p.Kind, A: p.A, X: x, Y: y}, certify.Target{})
		inner.alone, inner.seeking = s.alone, true
		done, _ := s.Work()
		inner.MaxIterations = done + max(1, s.Allow(iterations))
		inner.OnOffer = func(z minimax.Point, _ method.Progress) { s.offerRay(point, rayOf(z)) }
		_ = solve(inner) // without the memory there is no proof
		found, score := inner.Best()
		if score.Residual < 1e-3 && math.Abs(score.Value) > 1e-6*kernel.MaxAbs(slices.Concat(x.Linear, y.Linear)) {
			s.sharpenRay(point, rayOf(found))
		}
		return found
	}
	feasible := search(minimax.Side{Domain: p.X.Domain}, minimax.Side{Domain: unitCone(p.Y), Linear: p.Y.Linear})
	if feasible.X != nil && !s.Over() {
		point.X, point.RayOfY = feasible.X, false
		search(minimax.Side{Domain: unitCone(p.X), Linear: p.X.Linear}, minimax.Side{Domain: p.Y.Domain})
	}
}

// unitCone returns the directions in which a side can move for ever, cut off at 1.
func unitCone(side minimax.Side) intervals {
	box := intervalsOf(side)
	for _, bounds := range [][]float64{box.lower, box.upper} {
		for k, bound := range bounds {
			if bounds[k] = 0; math.IsInf(bound, 0) {
				bounds[k] = math.Copysign(1, bound)
			}
		}
	}
	return box
}

// offerRay offers the point if the ray proves something, as it is or rid of dust.
func (s *solver) offerRay(point minimax.Point, ray []float64) {
	point.Ray = slices.Clone(ray)
	for _, dust := range []float64{0, 1e-13, 1e-8} {
		least := dust * kernel.MaxAbs(ray)
		for k, v := range ray {
			if math.Abs(v) < least {
				point.Ray[k] = 0
			}
		}
		if score := s.Judge.Score(point); score.Proof != certify.NoProof {
			s.OfferScored(point, score)
			return
		}
	}
}
