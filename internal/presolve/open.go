package presolve

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Open makes a box of each set that lists its constraints, and gives the opponent a free multiplier for each of its equations.
// The way back leaves the vectors near their sets, but not within them.
func Open(p *problem.Problem) problem.Step {
	q, grid := *p, problem.GridOf(p.A)
	rows, cols := p.A.Dims()
	var sums [2][]float64 // that each seat's multipliers are priced by
	for seat, player := range q.Players() {
		blocks := slices.Clone(player.Blocks)
		for k, first := 0, 0; k < len(blocks); k, first = k+1, first+blocks[k].Set.Dim() {
			listed, ok := blocks[k].Set.(saddle.Polyhedron)
			if !ok {
				continue
			}
			c := listed.Constraints()
			if blocks[k].Set = (problem.Box{Lower: c.Lower, Upper: c.Upper}); c.Equations == nil {
				continue
			}
			if sums[1-seat] = append(sums[1-seat], c.Sums...); seat == 0 {
				grid.Parts = append(grid.Parts, problem.Tile{Matrix: c.Equations, Top: grid.Rows, Left: first})
				grid.Rows += len(c.Sums)
			} else {
				grid.Parts = append(grid.Parts, problem.Tile{Matrix: matrix.Scale(matrix.Transpose(c.Equations), -1), Top: first, Left: grid.Cols})
				grid.Cols += len(c.Sums)
			}
		}
		player.Blocks = blocks
	}
	for seat, player := range q.Players() {
		if count := len(sums[seat]); count > 0 {
			linear := append(padded(player.Linear, player.Dim()), sums[seat]...)
			*player = problem.Player{Blocks: append(player.Blocks, problem.Block{Set: problem.BoxOf(count, math.Inf(-1), math.Inf(1))}), Linear: linear}
		}
	}
	q.A = grid
	return problem.Step{Problem: &q, Unit: 1, Lines: []string{"each equation of a set gives the opponent a free multiplier"},
		Raise: func(z problem.Point) problem.Point { return problem.Point{X: z.X[:cols], Y: z.Y[:rows]} },
		Lower: func(z problem.Point) problem.Point {
			return problem.Point{X: padded(z.X, grid.Cols), Y: padded(z.Y, grid.Rows)}
		}}
}

// padded returns a copy with zeros added.
func padded(z []float64, n int) []float64 {
	long := make([]float64, n)
	copy(long, z)
	return long
}
