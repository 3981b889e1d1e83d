package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A spread matrix stays where it is. The side over its rows is eliminated, the ranks add up the Gram matrix, and rank 0 factors that.

// spreadCost is denseCost for such a problem. It is infinite if rank 0 would hold more than about its share: of a matrix that
// is not tall, or of the lines of cones, which are copied.
func spreadCost(p *problem.Problem, sides [2]census) (cost Cost, swap bool) {
	const anyway = 1 << 22
	swap = spread.Across(p.A)
	kept, eliminated := sides[0], sides[1]
	if swap {
		kept, eliminated = eliminated, kept
	}
	stored, order := float64(p.A.Stored()), float64(kept.all+eliminated.loose)
	held := order * order
	for seat, player := range p.Players() {
		for _, b := range player.Blocks {
			if _, conic := b.Set.(problem.Conic); conic {
				held += float64(b.Set.Dim()) * min(float64(sides[1-seat].all), 4*stored/float64(sides[seat].all))
			}
		}
	}
	if !swap && !spread.Along(p.A) || held > max(stored/float64(spread.Ranks(p.A)), min(stored, anyway)) {
		return Cost{math.Inf(1), math.Inf(1)}, swap
	}
	cost = eliminationCost(p.A.Stored(), kept, eliminated)
	cost.Bytes = 24*held + 300*float64(kept.all+eliminated.all)
	return cost, swap
}

// addCells gives a spread system's grid a tile of zeros at those positions. What shearing adds to them adds to the entries beneath.
func addCells(grid *problem.Grid, positions []position) {
	empty := &matrix.Sparse{Rows: grid.Rows, Cols: grid.Cols, Start: make([]int, grid.Rows+1)}
	grid.Parts = append(grid.Parts, problem.Tile{Matrix: withCells(empty, positions)})
}

// cellInTiles finds a position in the last tile that the system has added for it.
func cellInTiles(grid *problem.Grid, at position) *float64 {
	for _, t := range slices.Backward(grid.Parts) {
		i, own := int(at[0])-t.Top, t.Matrix.(*matrix.Sparse)
		if i < 0 || i >= own.Rows {
			continue
		}
		if place, stored := slices.BinarySearch(own.RowView(i).Index, at[1]-int32(t.Left)); stored {
			return &own.RowView(i).Value[place]
		}
	}
	return nil
}
