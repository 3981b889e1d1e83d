package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// rayHunt looks for the proof that a linear program has no optimum, on a scaled form of it.
type rayHunt struct {
	*solver
	step problem.Step
	// point is one of the form's. feasible is an X of the program itself, which an unbounded one needs.
	point    problem.Point
	feasible []float64
}

// seekRays gives at most so many iterations to each of two programs that always have an optimum. Without costs and with y
// bounded, a positive one shows that the program is infeasible. Without right-hand sides and with x bounded, a negative one shows that it is unbounded.
func (s *solver) seekRays(step problem.Step, iterations int64, solve func(*solver) error) {
	if !isProgram(s.Problem) || s.seeking || s.rayless || s.satisfied() && !s.cancels() && (s.proved() || !isSmall(s.Problem)) {
		return
	}
	h := &rayHunt{solver: s, step: step, point: startOf(step, problem.Point{})}
	unitCone := func(p problem.Player) problem.Player { return problem.In(p.Bounds().Cone(1)).Priced(p.Linear) }
	h.point.RayOfY = true
	if h.search(step.X.Priced(nil), unitCone(step.Y), iterations, solve); s.Over() {
		return
	}
	if h.feasible = s.feasiblePoint(iterations, solve); h.feasible != nil {
		h.point.RayOfY = false
		h.search(unitCone(step.X), step.Y.Priced(nil), iterations, solve)
	}
}

// derived returns a solver for another program on a matrix.
func (s *solver) derived(a matrix.Matrix, x, y problem.Player, iterations int64) *solver {
	inner := s.nested(&problem.Problem{A: a, X: x, Y: y, Goal: certify.Program{}}, certify.Target{})
	done, _ := s.Work()
	inner.alone, inner.MaxIterations = s.alone, done+max(1, s.Allow(iterations))
	return inner
}

func (h *rayHunt) search(x, y problem.Player, iterations int64, solve func(*solver) error) {
	rayOf := func(z problem.Point) []float64 {
		if h.point.RayOfY {
			return z.Y
		}
		return z.X
	}
	inner := h.derived(h.step.A, x, y, iterations)
	inner.seeking, inner.OnOffer = true, func(z problem.Point, _ method.Progress) { h.offer(rayOf(z)) }
	_ = solve(inner) // without the memory there is no proof
	if found, score := inner.Best(); score.Shortfall() < 1e-3 && math.Abs(score.Value) > 1e-9 {
		h.sharpen(rayOf(found))
	}
}

// feasiblePoint returns an X that meets every row, or nil.
func (s *solver) feasiblePoint(iterations int64, solve func(*solver) error) []float64 {
	p := s.Problem
	inner, feasible := s.derived(p.A, p.X.Priced(nil), p.Y, iterations), []float64(nil)
	inner.rayless = true
	inner.OnOffer = func(z problem.Point, at method.Progress) {
		if !math.IsInf(inner.Judge.Score(z).Upper, 1) {
			feasible = slices.Clone(z.X)
			inner.Stop()
		} else if at.Score.Proof != certify.NoProof {
			s.Offer(z)
		}
	}
	_ = solve(inner) // without the memory there is none
	return feasible
}

// offerVerdict offers a ray of the program itself.
func (s *solver) offerVerdict(verdict problem.Point) {
	center := s.Judge.Center()
	if verdict.X, verdict.Y = center.X, center.Y; !verdict.RayOfY {
		verdict.X = s.feasiblePoint(math.MaxInt32, (*solver).finish)
	}
	if verdict.X != nil {
		s.Offer(verdict)
	}
}

// offer offers a ray of the form if it proves something, as it is or rid of dust.
func (h *rayHunt) offer(ray []float64) {
	point := h.point
	point.Ray = slices.Clone(ray)
	for _, dust := range []float64{0, 1e-13, 1e-8} {
		least := dust * kernel.MaxAbs(ray)
		for k, v := range ray {
			if math.Abs(v) < least {
				point.Ray[k] = 0
			}
		}
		raised := h.step.Raise(point)
		if !point.RayOfY {
			raised.X = h.feasible
		}
		if score := h.Judge.Score(raised); score.Proof != certify.NoProof {
			h.OfferScored(raised, score)
			return
		}
	}
}
