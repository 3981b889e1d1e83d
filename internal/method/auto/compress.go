package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// compressionStages takes a model most of whose rows lie under a few tall squares or norms. It solves the model on their triangular
// factors, and leaves it to the next stage if that has lost too many digits. BenchmarkTactics/compress measures the gain.
func compressionStages(p *problem.Problem) []stage {
	const affordedSteps = 300
	for seat, player := range p.Players() {
		long, short := float64(player.Dim()), float64(p.Players()[1-seat].Dim())
		left := float64(presolve.CompressedRows(p, seat))
		if 3*left < long && 8*long*short > leastLossEntries && perFlop*long*short*short < max(quick, affordedSteps*stepCost(p.A)) {
			return []stage{{interiorPart, "first on the triangular factors of the tall squares and norms", func(s *solver) error {
				return s.solveCompressed(seat)
			}}}
		}
	}
	return nil
}

func (s *solver) solveCompressed(seat int) error {
	if !s.uses(compressing) {
		return nil
	}
	step := settling(s.Problem).Then(func(p *problem.Problem) problem.Step { return presolve.Compress(p, seat) })
	s.Spend(0, s.Problem.A.Stored())
	s.Charge(perFlop * float64(s.Problem.A.Stored()) * float64(step.Players()[1-seat].Dim()))
	z, ok := s.solveAside(step.Problem, certify.Target{})
	if !ok {
		return nil
	}
	z = step.Raise(z)
	if score := s.Offer(z); math.IsInf(score.Gap(), 1) {
		s.offerRough(z)
	}
	return nil
}

// solveAside factors a problem that stands in for this one. It reports false unless that has ended near an optimum.
func (s *solver) solveAside(p *problem.Problem, target certify.Target) (problem.Point, bool) {
	const near, enough = 1e-2, 1e-10
	inner := s.nested(p, target)
	inner.rayless, inner.isBlock, inner.wanted.Tol = true, true, max(target.Tol, enough)
	_ = inner.finishProgram(math.Inf(1)) // without the memory it has no point
	z, score := inner.Best()
	return z, z.X != nil && z.Y != nil && score.Proof == certify.NoProof && (score.Shortfall() < near || score.Gap() < near*score.Unit)
}
