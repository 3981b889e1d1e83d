package auto

import (
	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A working set solves a block exactly, prices the whole matrix, and adds the worst violators: up to half
// its size, but at least leastGrowth. It never drops any. BenchmarkTactics/workingset measures the gain.
const (
	leastGrowth = 32
	// It gives up when a round would cost more than so many first-order steps on the whole problem.
	dearestRound = 300
)

func hasWorkingSet(p *problem.Problem) bool {
	switch {
	case matrix.IsImplicit(p.A):
		return isGame(p)
	case isGeneral(p):
		return false
	case asksValue(p):
		return interior.Takes(p) && (p.X.IsPlain() || p.Y.IsPlain())
	}
	return recipeOf(p).pricer != nil
}

func (s *solver) growWorkingSet() error {
	switch {
	case !s.uses(selecting):
	case asksValue(s.Problem):
		s.paused = s.newGameSet(s.firstBlock())
		s.paused.grow(s.paused.trialBudget, s.alone)
	default:
		s.growRows(s.earlierSupport(), s.alone)
	}
	return nil
}

// affordsRound reports whether a block, of which it reads only the shape, is worth solving. A committed set needs only the memory.
func (s *solver) affordsRound(block *problem.Problem, committed bool) bool {
	return s.fits(block, committed) && (committed || finisherCost(block) < max(quick, dearestRound*stepCost(s.Problem.A)))
}

func (s *solver) fits(block *problem.Problem, committed bool) bool {
	bytes := finisherNeeds(block).Bytes + 12*float64(block.A.Stored())
	return bytes < s.allowance() || committed && bytes < s.Budget.Left()
}

// solveBlock returns a block's answer, to rounding error if it can. Its vectors are nil if it was cut short at once.
func (s *solver) solveBlock(block *problem.Problem, start problem.Point) (problem.Point, certify.Score) {
	s.Enter(workingSetPart)
	inner := s.nested(block, certify.Target{})
	inner.isBlock, inner.usefulGap = true, s.WantedGap()/16
	if start.X != nil {
		inner.Offer(start)
	}
	_ = inner.finish() // a block that does not fit has no answer
	point, score := inner.Best()
	if point.X == nil || point.Y == nil {
		return problem.Point{}, score
	}
	return point, score
}
