package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

// finish runs the interior point method on the whole problem.
func (s *solver) finish() error {
	_, bytes := finisherNeeds(s.Problem)
	if err := s.Budget.Reserve(bytes, "the interior point method's factor"); err != nil {
		return err
	}
	s.Enter(interiorPart)
	attempts := 1
	if s.Problem.Kind == minimax.InscribedBall || s.Problem.Kind == minimax.MaxMargin {
		attempts = 3 // each is scaled by the last one's answer
	}
	for ; attempts > 0 && !s.Over(); attempts-- {
		f := s.newForm()
		interior.Solve(s.Run, f.Problem, func(x, y []float64) { s.Offer(f.raise(x, y)) })
		s.retrying = !s.Over()
	}
	s.Budget.Release(bytes)
	if !s.Over() {
		s.seekRays(math.MaxInt32, (*solver).finish)
	}
	return nil
}

// worthFinishing compares the finisher's needs with what a slower method has spent and is likely still to spend.
// Beyond the allowance, memory is taken only when that method has clearly failed.
func (s *solver) worthFinishing(p *minimax.Problem, spent, ahead float64) bool {
	cost, bytes := finisherNeeds(p)
	if bytes > s.allowance() {
		return spent > 4*cost && bytes < s.Budget.Left()
	}
	return max(spent, ahead) > cost
}
