package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Choices rest on counted costs, never on the clock, so that runs repeat. The unit is about a nanosecond on two cores.
const (
	perFlop        = 0.025 // in the register kernel
	perSlowFlop    = 0.5   // in gonum's QR
	perDenseEntry  = 0.06  // in float32
	perSparseEntry = 0.5
	perVectorEntry = 4 // for all that a step does to it

	// quick is a cost that nobody waits for.
	quick = 5e7
	// hopefulSteps is how few first-order steps a problem may take, if all goes well.
	hopefulSteps = 100
)

// stepCost is the price of a first-order step on a copy of the matrix.
func stepCost(a matrix.Matrix) float64 {
	rows, cols := a.Dims()
	return stepCostOf(a.Stored(), problem.IsMostlyEmpty(a), rows, cols)
}

func stepCostOf(stored int64, sparse bool, rows, cols int) float64 {
	const overhead = 500
	perEntry := perDenseEntry
	if sparse {
		perEntry = perSparseEntry
	}
	return 2*perEntry*float64(stored) + perVectorEntry*float64(rows+cols) + overhead
}

// exactCost is the price of both products with the matrix itself, and of the bounds that follow from them.
func exactCost(a matrix.Matrix) float64 {
	rows, cols := a.Dims()
	return stepCostOf(2*a.Stored(), matrix.IsSparse(a), 2*rows, 2*cols)
}

// copyCost is the price of copying so many of a matrix's entries to fresh memory.
func copyCost(a matrix.Matrix, entries int64) float64 {
	const perDenseCopy, perSparseCopy = 1, 15
	if matrix.IsSparse(a) {
		return perSparseCopy * float64(entries)
	}
	return perDenseCopy * float64(entries)
}

// proxCost is what a player's steps cost beyond those on a plain simplex.
func proxCost(p problem.Player) (cost float64) {
	const perDearEntry = 40
	for _, b := range p.Blocks {
		_, scalable := b.Set.(problem.Scalable)
		_, round := b.Set.(problem.Round)
		if !scalable && !round || b.Term != nil && !b.Term.Pull().Smooth {
			cost += perDearEntry * float64(b.Set.Dim())
		}
	}
	return cost
}

// pricingCost is the price of both products with a point that uses so many columns.
func pricingCost(a matrix.Matrix, cols int) float64 {
	const perPickedEntry = 2
	if rows, _ := a.Dims(); !matrix.IsSparse(a) {
		return min(stepCost(a), perPickedEntry*float64(rows)*float64(cols))
	}
	return 2 * stepCost(a)
}

// finisherNeeds estimates the interior point method's needs on a problem, of which it reads only the shape.
func finisherNeeds(p *problem.Problem) interior.Cost {
	if !interior.Takes(p) {
		return interior.Cost{Flops: math.Inf(1), Bytes: math.Inf(1)}
	}
	if outline := recipeOf(p).outline; outline != nil {
		p = outline(p.A)
	}
	return interior.DenseCost(p)
}

func finisherCost(p *problem.Problem) float64 { return perFlop * finisherNeeds(p).Flops }

// factorsCost is the price of so many iterations of the finisher, with its set-up and its polish.
func factorsCost(whole interior.Cost, iterations int64) float64 {
	const usual, around = 18, 2
	return perFlop * whole.Flops * float64(iterations+around) / usual
}

// blockOutline returns the problem on some rows and columns, with a matrix that has only its shape.
func blockOutline(p *problem.Problem, rows, cols []int32) *problem.Problem {
	block := &problem.Problem{A: outline{p.A, len(rows), len(cols)}, X: p.X.On(cols), Y: p.Y.On(rows), Constant: p.Constant}
	if p.Goal != nil {
		block.Goal = p.Goal.OnRows(rows)
	}
	return block
}

// outline stands for a block of a matrix that has not been copied yet, in an estimate.
type outline struct {
	matrix.Matrix
	rows, cols int
}

func (s outline) Dims() (rows, cols int) { return s.rows, s.cols }

func (s outline) Stored() int64 {
	rows, cols := s.Matrix.Dims()
	return int64(float64(s.Matrix.Stored()) * float64(s.rows) / float64(rows) * float64(s.cols) / float64(cols))
}

// allowance is the memory that a tactic may take for speed alone. It keeps the peak
// within twice a dense matrix, or three times a sparse one, plus 100 MB.
func (s *solver) allowance() float64 {
	const spare = 60e6
	if matrix.IsImplicit(s.Problem.A) {
		return s.Budget.Left() / 2
	}
	perEntry := 4.0 // the other half of the second matrix is a float32 copy
	if matrix.IsSparse(s.Problem.A) {
		perEntry = 8
	}
	return min(s.Budget.Left(), spare+perEntry*s.share())
}

// share is how many of the matrix's entries one rank has.
func (s *solver) share() float64 {
	return float64(s.Problem.A.Stored()) / float64(spread.Ranks(s.Problem.A))
}

// ceiling is the memory that a part may take when the others have failed. It keeps rank 0 from gathering most of a spread matrix.
func (s *solver) ceiling() float64 {
	const spare = 100e6
	if !spread.Holds(s.Problem.A) {
		return s.Budget.Left()
	}
	return min(s.Budget.Left(), spare+24*min(s.share(), float64(s.Problem.A.Stored())/4))
}

// reserve takes memory for a copy, if there is any, until the contest ends.
func (s *solver) reserve(bytes float64) bool {
	if s.Budget.Reserve(bytes, "a copy") != nil {
		return false
	}
	s.reserved += bytes
	return true
}

// affordsSlices reports whether the copies keep the peak within three times a sparse matrix, plus 100 MB.
func (s *solver) affordsSlices(a matrix.Matrix) bool {
	const spare, perVectorEntry = 65e6, 280 // all that host and plugin hold for a row or column
	rows, cols := a.Dims()
	return spread.Holds(a) || s.reserved+pdhg.SlicedBytes(a)+perVectorEntry*float64(rows+cols) < spare+24*float64(a.Stored())
}
