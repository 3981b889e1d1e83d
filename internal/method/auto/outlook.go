package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// ahead is the cost of a block with all the last round's violators. The first rounds' are many in any game, but those rounds are cheap.
func (g *gameSet) ahead() float64 {
	const mostRounds, closingRounds = 50, 4 // like the next
	p, block := g.Problem, blockOutline(g.Problem, g.rows, g.cols)
	if g.ended || matrix.Err(p.A) != nil || !g.fits(block, g.committed) {
		return math.Inf(1)
	}
	pricing := pricingCost(p.A, len(g.cols))
	round := finisherCost(block) + pricing
	if g.hoped[0] <= len(g.rows) && g.hoped[1] <= len(g.cols) || g.formula != nil {
		return round
	}
	most := mostRounds * round
	if g.closing {
		most = closingRounds * round
	}
	rows, cols := g.hoped[0], g.hoped[1]
	if enough := rowsPerRank * g.rank(); float64(min(len(g.rows), len(g.cols))) < 1.4*enough {
		rows, cols = int(min(float64(rows), max(enough, float64(len(g.rows))))), int(min(float64(cols), max(enough, float64(len(g.cols)))))
	}
	ahead := round + finisherCost(blockOutline(p, kernel.UpTo(rows), kernel.UpTo(cols))) + pricing
	if !g.committed && g.isOutgrown(ahead) {
		return math.Inf(1)
	}
	return min(ahead, most)
}

// isOutgrown reports whether the rounds, which grow by half on each side, would add up to more than a factor of the whole.
func (g *gameSet) isOutgrown(ahead float64) bool {
	rows, cols := g.Problem.A.Dims()
	return 3*len(g.rows) > rows && 3*len(g.cols) > cols && 2*ahead > perFlop*g.countedNeeds(0).Flops
}

// A game of rank r has an answer of support r + 1. Its working set looks like that of any other game until it
// has a few times that many rows, and then ends at once. BenchmarkFamilies/exactly measures the gain.
const rowsPerRank = 2.5

// seemingRank guesses a dense matrix's rank from a small block. The cosine between two rows that are spread over
// r dimensions has the mean square 1/r, and seeing only n columns adds 1/n.
func seemingRank(a matrix.Matrix) float64 {
	const sampledRows, sampledCols = 32, 1024
	rows, cols := a.Dims()
	if matrix.IsSparse(a) || matrix.IsImplicit(a) || rows < sampledRows {
		return math.Inf(1)
	}
	block := matrix.Block(a, sampleBelow(rows, sampledRows), sampleBelow(cols, sampledCols))
	var ways [][]float64
	squares, pairs := 0.0, 0.0
	for i := 0; i < block.Rows; i += 2 { // differences, without their means, are free of the lines' own offsets
		way := floats.SubTo(block.RowView(i), block.RowView(i), block.RowView(i+1))
		floats.AddConst(-floats.Sum(way)/float64(len(way)), way)
		direction(way)
		for _, other := range ways {
			squares, pairs = squares+math.Pow(kernel.Dot(way, other), 2), pairs+1
		}
		ways = append(ways, way)
	}
	if excess := squares/pairs - 1/float64(block.Cols); excess > 0.5/float64(block.Cols) {
		return 1 / excess
	}
	return math.Inf(1)
}
