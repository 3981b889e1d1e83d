package auto

import (
	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A working set solves a block exactly, prices the whole matrix, and adds the worst violators: up to half
// its size, but at least leastGrowth. It never drops any. BenchmarkTactics/workingset measures the gain.
const leastGrowth = 32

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

func (s *solver) growWorkingSet() error { return s.compete(workingSetEntry(s.Problem)) }

func workingSetEntry(p *problem.Problem) entry {
	return entry{workingSetPart, "few of the " + sizeOf(p) + " rows and columns may matter; it falls behind if violators stay many",
		func(s *solver, _ *contest) contender {
			if !s.uses(selecting) {
				return absent{}
			}
			return &deferred{solver: s, start: func() contender {
				if asksValue(p) {
					rows, cols := s.firstBlock()
					return s.newGameSet(rows, cols, s.alone)
				}
				return s.newRowSet(s.earlierSupport(), s.alone)
			}}
		}}
}

func (s *solver) fits(block *problem.Problem, committed bool) bool {
	bytes := finisherNeeds(block).Bytes + 12*float64(block.A.Stored())
	return bytes < s.allowance() || committed && bytes < s.ceiling()
}

// solveBlock returns a block's answer, to rounding error if it can. Its vectors are nil if it was cut short at once.
func (s *solver) solveBlock(block *problem.Problem, start problem.Point) (problem.Point, certify.Score) {
	s.Enter(workingSetPart)
	inner := s.nested(block, certify.Target{})
	inner.isBlock, inner.usefulGap = true, s.WantedGap()/16
	inner.hasRivals = !s.alone && asksValue(s.Problem) && !matrix.IsImplicit(s.Problem.A)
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
