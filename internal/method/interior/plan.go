package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// typicalIterations is how many factors a solve usually takes, polishing included.
const typicalIterations = 18

// What else takes as long as one flop of the register kernel.
const scalarFlop, passEntry, perVariable = 25, 80, 4000

// Takes reports whether the method has a barrier for each of a problem's sets.
func Takes(p *problem.Problem) bool {
	return !slices.ContainsFunc(slices.Concat(p.X.Blocks, p.Y.Blocks), func(b problem.Block) bool {
		_, round := b.Set.(problem.Round)
		_, listed := b.Set.(saddle.Polyhedron)
		_, conic := b.Set.(problem.Conic)
		return !round && !listed && !conic
	})
}

// Cost is that of a whole solve, in flops of a matrix product and in bytes.
type Cost struct{ Flops, Bytes float64 }

// census counts a side's variables, with those that the opponent's sets give it.
type census struct{ all, loose, bounded int }

func censusOf(p *problem.Problem) (sides [2]census) {
	for seat, player := range p.Players() {
		own, other := &sides[seat], &sides[1-seat]
		for _, b := range player.Blocks {
			own.all += b.Set.Dim()
			if _, conic := b.Set.(problem.Conic); conic {
				own.bounded++
				continue
			}
			listed, ok := b.Set.(saddle.Polyhedron)
			if !ok {
				own.bounded, other.all, other.bounded = own.bounded+1, other.all+1, other.bounded+1
				continue
			}
			c := listed.Constraints()
			other.all, other.loose = other.all+len(c.Sums), other.loose+len(c.Sums)
			for k, lower := range c.Lower {
				if !math.IsInf(lower, -1) || !math.IsInf(c.Upper[k], 1) {
					own.bounded++
				} else if b.Term == nil {
					own.loose++
				}
			}
		}
	}
	return sides
}

// DenseCost estimates a solve on the dense back end, from the problem's shape alone. The sparse one is taken only if it costs less.
func DenseCost(p *problem.Problem) Cost {
	if spread.Holds(p.A) {
		cost, _ := spreadCost(p, censusOf(p))
		return cost
	}
	cost, _ := denseCost(p.A.Stored(), censusOf(p))
	return cost
}

// denseCost also says whether it is cheaper to eliminate X.
func denseCost(entries int64, sides [2]census) (cost Cost, swap bool) {
	straight, swapped := eliminationCost(entries, sides[0], sides[1]), eliminationCost(entries, sides[1], sides[0])
	if swapped.Flops < straight.Flops {
		return swapped, true
	}
	return straight, false
}

func eliminationCost(entries int64, kept, eliminated census) Cost {
	rows, cols := float64(eliminated.all), float64(kept.all)
	stored, order := float64(entries)+rows+cols, cols+float64(eliminated.loose)
	gram, perEntry, squares := rows*cols*cols, 8*rows*cols/stored, 1.0
	if mostlyEmpty(stored, rows, cols) {
		gram, perEntry = scalarFlop*stored*stored/rows, 24
	}
	if eliminated.bounded == 0 {
		gram, squares = gram/typicalIterations, 2 // it is formed once, and kept
	}
	gram += 4 * float64(eliminated.loose) * cols * stored / rows
	return Cost{
		Flops: typicalIterations * (gram + order*order*order/3 + passEntry*(stored+order*order) + perVariable*(rows+cols)),
		Bytes: perEntry*stored + 8*squares*order*order + 300*(rows+cols),
	}
}

func mostlyEmpty(stored, rows, cols float64) bool { return 6*stored < rows*cols }

// Plan is a problem made ready for the method. Its factor has been costed, but not allocated.
type Plan struct {
	Cost
	// Ordered says that the cost of the sparse factor has been counted.
	Ordered          bool
	step             problem.Step
	center           problem.Point
	isSparse, pivots bool
	system           *system
	sparse           *sparse
}

// NewPlan chooses the side to eliminate and the back end, by counted work. It orders a sparse matrix only if the
// pattern that this needs takes at most so many products. It returns nil if it was stopped.
func NewPlan(p *problem.Problem, mostProducts float64, stop func() bool) *Plan {
	const leastOrdered = 64
	rows, cols := p.A.Dims()
	plan := &Plan{step: presolve.Open(p), center: problem.Point{X: make([]float64, cols), Y: make([]float64, rows)}}
	p.X.Center(plan.center.X)
	p.Y.Center(plan.center.Y)
	sides, stored := censusOf(p), p.A.Stored()
	var swap bool
	if spread.Holds(p.A) {
		if plan.Cost, swap = spreadCost(p, sides); swap {
			plan.step = plan.step.Then(presolve.Swap)
		}
		return plan
	}
	if !matrix.IsSparse(p.A) && min(rows, cols) > leastOrdered && fewNonzeros(p.A) {
		stored = matrix.Nonzeros(p.A)
	}
	plan.Cost, swap = denseCost(stored, sides)
	plan.isSparse = mostlyEmpty(float64(stored)+float64(rows+cols), float64(sides[1].all), float64(sides[0].all))
	if plan.isSparse && min(sides[0].all, sides[1].all) > leastOrdered {
		if ordered := plan.ordered(sides, mostProducts, stop); ordered != nil {
			if ordered.Ordered, plan.Ordered = true, true; ordered.Flops < plan.Flops {
				return ordered
			}
		}
	}
	if stop() {
		return nil
	}
	if swap {
		plan.step = plan.step.Then(presolve.Swap)
	}
	return plan
}

// NewCarefulPlan returns the plan on the pivoted factor, or nil if the problem is too large for that.
func NewCarefulPlan(p *problem.Problem) *Plan {
	const slowFlop = 20
	plan, sides := NewPlan(p, 0, func() bool { return false }), censusOf(p)
	kept, eliminated := sides[0], sides[1]
	if plan.step.Unit < 0 {
		kept, eliminated = eliminated, kept
	}
	order := float64(min(kept.all+eliminated.all, 4*kept.all+32, mostPivoted))
	if float64(kept.all+max(min(kept.all, eliminated.all), eliminated.loose)) > order || spread.Holds(p.A) {
		return nil
	}
	plan.pivots = true
	plan.Flops, plan.Bytes = plan.Flops+typicalIterations*slowFlop*order*order*order, plan.Bytes+16*order*order
	return plan
}

// fewNonzeros looks at a few rows of a matrix that stores its zeros.
func fewNonzeros(a matrix.Matrix) bool {
	const samples = 8
	var buf matrix.Buffer
	rows, cols := a.Dims()
	count := 0
	for k := range samples {
		for _, v := range a.Row(k*rows/samples, &buf).Value {
			if v != 0 {
				count++
			}
		}
	}
	return mostlyEmpty(float64(count), samples, float64(cols))
}

// ordered returns the plan on the sparse back end, or nil.
func (plan Plan) ordered(sides [2]census, mostProducts float64, stop func() bool) *Plan {
	copied, problemCopy := problem.GridOf(plan.step.A).Sparse(), *plan.step.Problem
	problemCopy.A, plan.step.Problem = copied, &problemCopy
	rowLengths, colLengths := make([]int, copied.Rows), make([]int, copied.Cols)
	for i := range rowLengths {
		rowLengths[i] = copied.Start[i+1] - copied.Start[i]
	}
	for _, j := range copied.Index {
		colLengths[j]++
	}
	_, straight := splitLines(rowLengths, copied.Cols)
	_, swapped := splitLines(colLengths, copied.Rows)
	if min(straight, swapped) >= mostProducts {
		return nil
	}
	if effort(swapped, sides[1], sides[0]) < effort(straight, sides[0], sides[1]) {
		plan.step, straight = plan.step.Then(presolve.Swap), swapped
	}
	if straight > mostProducts || copied.Stored() > math.MaxInt32/2 {
		return nil
	}
	plan.system = newSystem(plan.step.Problem, true)
	m := plan.system.matrix.(*matrix.Sparse)
	lengths := make([]int, m.Rows)
	for i := range lengths {
		lengths[i] = m.Start[i+1] - m.Start[i]
	}
	border, _ := splitLines(lengths, m.Cols)
	if plan.sparse = newSparse(m, border, stop); plan.sparse == nil {
		return nil
	}
	a, size := plan.sparse.analysis, float64(plan.system.size())
	plan.Cost = Cost{
		Flops: 2 * typicalIterations * (a.Flops + scalarFlop*float64(plan.sparse.products) + passEntry*float64(m.Stored()+a.Nonzeros) + perVariable*size/2),
		Bytes: a.Bytes + 12*float64(len(plan.sparse.pattern.Index)) + 32*float64(m.Stored()) + 300*size,
	}
	return &plan
}

// effort ranks the two ways to eliminate. A loose variable can only be eliminated roughly, and an equality's multiplier suffers most.
func effort(products float64, kept, eliminated census) float64 {
	const perKept, perLoose = 20, 200
	return (products + perKept*float64(kept.all)) * (1 + perLoose*float64(max(eliminated.loose-kept.loose, 0))/float64(eliminated.all))
}

// splitLines picks the lines that are so much longer than the rest that they are better left on
// the border. It also returns the products that eliminating the others takes, with the border's share.
func splitLines(lengths []int, order int) (border []int, products float64) {
	const shortest, mostLines, outstanding = 40, 500, 10
	total := 0.0
	var longest []int
	for i, length := range lengths {
		if total, products = total+float64(length), products+float64(length)*float64(length)/2; length >= shortest {
			longest = append(longest, i)
		}
	}
	slices.SortStableFunc(longest, func(i, j int) int { return lengths[j] - lengths[i] })
	rest, best, count := products, products/2, 0
	for k, i := range longest[:min(len(longest), mostLines)] {
		length, taken := float64(lengths[i]), float64(k+1)
		total, rest = total-length, rest-length*length/2
		cost := rest + taken*float64(order)*(1+taken/scalarFlop)
		if cost < best && length > outstanding*total/max(float64(len(lengths))-taken, 1) && length*length > 8*float64(order) {
			best, products, count = cost, cost, k+1
		}
	}
	border = longest[:count]
	slices.Sort(border)
	return border, products
}
