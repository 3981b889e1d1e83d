package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// rowSet is the working set of a margin or a ball.
type rowSet struct {
	*solver
	price pricer
	// A committed set may take memory beyond the allowance.
	committed, ended bool

	rows []int32
	// used is the share of the last block's rows that had weight.
	used float64
	// least is the smallest growth. It is large where a pass costs more than a row of the block does.
	least int
	// warm says that a block should start from the best X so far.
	warm bool
}

// pricer offers a block's answer, and returns the rows that it serves worst, the worst first.
type pricer func(z problem.Point, block certify.Score) []priced

func (r *rowSet) quota() int { return max(r.least, len(r.rows)/2) }

// add fills the quota with the first rows that are new, violated or not.
func (r *rowSet) add(worst []priced) {
	fresh := slices.DeleteFunc(slices.Clone(worst), r.holds)
	r.rows = union(r.rows, places(fresh[:min(len(fresh), r.quota())]))
}

func (r *rowSet) holds(row priced) bool {
	_, in := slices.BinarySearch(r.rows, row.at)
	return in
}

// earlierSupport returns the rows that the best weights so far use, if they leave any out.
func (s *solver) earlierSupport() []int32 {
	best, _ := s.Best()
	if support := supportOf(best.Y); len(support) < len(best.Y) {
		return support
	}
	return nil
}

func (s *solver) newRowSet(rows []int32, committed bool) *rowSet {
	_, n := s.Problem.A.Dims()
	r := &rowSet{solver: s, committed: committed, rows: rows, least: min(max(leastGrowth, n+n/4, int(s.Problem.A.Stored()>>14)), 256)}
	r.price = recipeOf(s.Problem).pricer(s, r)
	return r
}

func (r *rowSet) block() *problem.Problem {
	_, n := r.Problem.A.Dims()
	return blockOutline(r.Problem, r.rows, kernel.UpTo(n))
}

// ahead expects the more rounds, the more of its block the last answer used.
func (r *rowSet) ahead() float64 {
	const crowdedRounds = 4
	if block := r.block(); !r.ended && r.fits(block, r.committed) {
		return (1 + crowdedRounds*r.used*r.used) * (finisherCost(block) + exactCost(r.Problem.A))
	}
	return math.Inf(1)
}

// turn solves the block, and adds the rows that it serves worst.
func (r *rowSet) turn() {
	block := r.block()
	r.Spend(0, block.A.Stored())
	block.A = pickRows(r.Problem.A, r.rows)
	var start problem.Point
	if best, _ := r.Best(); r.warm {
		start.X = best.X
	}
	z, score := r.solveBlock(block, start)
	if r.ended = z.X == nil; r.ended {
		return
	}
	r.used = float64(countNonzeros(z.Y)) / float64(len(r.rows))
	worst := r.price(z, score)
	r.Charge(exactCost(r.Problem.A))
	r.ended = r.holds(worst[0]) // then the block is as wrong as the whole
	r.add(worst)
}

// slackPricer starts from a sample of the rows. Price offers a point, and sets each row's slack.
func (s *solver) slackPricer(set *rowSet, price func(slacks []float64, z problem.Point)) pricer {
	rows, cols := s.Problem.A.Dims()
	if set.rows == nil {
		set.rows = sampleBy(fixedRandom(), rows, min(4*cols, 2*set.least)+leastGrowth)
	}
	weights, slacks := memory.Make[float64](rows), memory.Make[float64](rows)
	return func(z problem.Point, _ certify.Score) []priced {
		unpick(weights, z.Y, set.rows)
		z.Y = weights
		price(slacks, z)
		return lowestOf(len(set.rows)+set.quota(), slacks, nil)
	}
}
