package auto

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// firstBlock returns the best replies to the start, or to a sample of the opponent's strategies, and the best replies to those.
func (s *solver) firstBlock() (rows, cols []int32) {
	p := s.Problem
	z := problem.Point{X: s.opening(p.X, s.Start.X), Y: s.opening(p.Y, s.Start.Y)}
	keepsOpening := func(own []float64) bool {
		return matrix.IsImplicit(p.A) || s.Start.X != nil && countNonzeros(own) <= smallSide
	}
	if keepsOpening(z.X) && keepsOpening(z.Y) {
		rows, cols = supportOf(z.Y), supportOf(z.X)
	}
	for range 2 {
		ax, aty := s.priceGame(z)
		rows = reply(p.Y, pricesOf(p.Y, -1, ax), z.Y, rows)
		cols = reply(p.X, pricesOf(p.X, 1, aty), z.X, cols)
	}
	return rows, cols
}

// reply adds a side's best replies to its set, and makes z their even mixture.
func reply(side problem.Player, prices, z []float64, set []int32) []int32 {
	if !side.IsPlain() {
		return kernel.UpTo(len(prices))
	}
	replies := places(lowestOf(leastGrowth*3/4, prices, nil))
	unpick(z, slices.Repeat([]float64{1 / float64(len(replies))}, len(replies)), replies)
	return union(set, replies)
}

func (s *solver) opening(side problem.Player, start []float64) []float64 {
	if start != nil {
		return slices.Clone(start)
	}
	z := memory.Make[float64](side.Dim())
	if !side.IsPlain() || matrix.IsSparse(s.Problem.A) {
		side.Center(z)
		return z
	}
	sample := sampleBelow(len(z), leastGrowth)
	for _, k := range sample {
		z[k] = 1 / float64(len(sample))
	}
	return z
}

// priceGame offers a point and returns its products, which read only the lines that it uses.
func (s *solver) priceGame(z problem.Point) (ax, aty []float64) {
	a := s.Problem.A
	ax, aty = memory.Make[float64](len(z.Y)), memory.Make[float64](len(z.X))
	a.Mul(ax, z.X)
	a.MulT(aty, z.Y)
	s.Spend(0, outline{a, countNonzeros(z.Y), len(z.X)}.Stored()+outline{a, len(z.Y), countNonzeros(z.X)}.Stored())
	s.Charge(pricingCost(a, countNonzeros(z.X)))
	s.OfferScored(z, s.Judge.FromProducts(z, ax, aty))
	return ax, aty
}

// gameSet is the working set of a problem with one or two plain simplices.
type gameSet struct {
	*solver
	rows, cols []int32
	z          problem.Point
	// hoped counts the rows and the columns of the last block, with all its violators.
	hoped [2]int
	// closing says that the last round narrowed its gap well, and used little of its block. In a game of large support it uses half.
	closing bool
	gap     float64
	// A committed set may take memory beyond the allowance.
	committed, ended bool

	rank    func() float64
	formula *formulaWatch
	random  *rand.Rand
}

func (s *solver) newGameSet(rows, cols []int32, committed bool) *gameSet {
	m, n := s.Problem.A.Dims()
	g := &gameSet{solver: s, rows: rows, cols: cols, committed: committed, gap: math.Inf(1), z: problem.Point{X: memory.Make[float64](n), Y: memory.Make[float64](m)}}
	g.rank = sync.OnceValue(func() float64 { return seemingRank(s.Problem.A) })
	if matrix.IsImplicit(s.Problem.A) {
		g.formula, g.random = new(formulaWatch), rand.New(rand.NewPCG(s.Seed, 0))
	}
	return g
}

// turn solves the block, and adds the violators.
func (g *gameSet) turn() {
	p := g.Problem
	block := blockOutline(p, g.rows, g.cols)
	g.Spend(0, block.A.Stored())
	block.A = blockOf(p.A, g.rows, g.cols)
	answer, _ := g.solveBlock(block, problem.Point{})
	if g.ended = answer.X == nil; g.ended {
		return
	}
	unpick(g.z.X, answer.X, g.cols)
	unpick(g.z.Y, answer.Y, g.rows)
	ax, aty := g.priceGame(g.z)

	g.rows, g.hoped[0] = enlarge(g.rows, pricesOf(p.Y, -1, ax), g.random)
	g.cols, g.hoped[1] = enlarge(g.cols, pricesOf(p.X, 1, aty), g.random)
	_, best := g.Best()
	rows, cols := block.A.Dims()
	gap := g.Judge.FromProducts(g.z, ax, aty).Gap()
	g.closing, g.gap = 1.5*gap < g.gap && 3*min(countNonzeros(answer.X), countNonzeros(answer.Y)) < min(rows, cols), gap
	g.ended = g.hoped == [2]int{rows, cols} || !g.committed && g.formula != nil && g.formula.stuck(best.Gap(), len(g.rows)+len(g.cols))
}

// blockOf copies a block. One with all the columns of a sparse matrix, or all its rows, stays sparse.
func blockOf(a matrix.Matrix, rows, cols []int32) matrix.Matrix {
	switch m, n := a.Dims(); {
	case len(cols) == n:
		return pickRows(a, rows)
	case len(rows) == m && matrix.IsSparse(a):
		return matrix.Transpose(pickRows(matrix.Transpose(a), cols))
	}
	return matrix.Block(a, rows, cols)
}

// enlarge adds the worst of the violators, which are cheaper than any member. With a source of chance, most
// are drawn at random instead: the worst of a fine grid are neighbours, and teach no more than one of them.
// It also returns how many members and violators there were.
func enlarge(set []int32, prices []float64, random *rand.Rand) ([]int32, int) {
	level := math.Inf(1)
	for _, k := range set {
		level = min(level, prices[k])
	}
	var violators []int32
	for k, price := range prices {
		if price < level {
			violators = append(violators, int32(k))
		}
	}
	quota, all := max(leastGrowth, len(set)/2), len(set)+len(violators)
	if len(violators) <= quota {
		return union(set, violators), all
	}
	var drawn []int32
	if random != nil {
		drawn = sampleBy(random, len(violators), quota*2/3)
		for k, at := range drawn {
			drawn[k] = violators[at]
		}
	}
	return union(set, slices.Concat(drawn, places(lowestOf(quota-len(drawn), prices, nil)))), all
}
