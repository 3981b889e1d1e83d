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
	var equations [2]stack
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
			equations[seat].add(c, first)
		}
		player.Blocks = blocks
	}
	if e := equations[0]; e.sums != nil {
		grid.Parts, grid.Rows = append(grid.Parts, problem.Tile{Matrix: e.matrix(cols), Top: rows}), rows+len(e.sums)
	}
	if e := equations[1]; e.sums != nil {
		grid.Parts, grid.Cols = append(grid.Parts, problem.Tile{Matrix: matrix.Scale(matrix.Transpose(e.matrix(rows)), -1), Left: cols}), cols+len(e.sums)
	}
	for seat, player := range q.Players() {
		if count := len(equations[1-seat].sums); count > 0 {
			linear := append(padded(player.Linear, player.Dim()), equations[1-seat].sums...)
			*player = problem.Player{Blocks: append(player.Blocks, problem.Block{Set: problem.BoxOf(count, math.Inf(-1), math.Inf(1)), Auxiliary: true}), Linear: linear}
		}
	}
	if q.A = grid; grid.Rows == rows && grid.Cols == cols {
		q.A = p.A
	}
	return problem.Step{Problem: &q, Unit: 1, Lines: []string{"each equation of a set gives the opponent a free multiplier"},
		Raise: func(z problem.Point) problem.Point {
			if z.X, z.Y = z.X[:cols], z.Y[:rows]; z.RayOfY {
				z.Ray = z.Ray[:rows]
			} else if z.Ray != nil {
				z.Ray = z.Ray[:cols]
			}
			return z
		},
		Lower: func(z problem.Point) problem.Point {
			return problem.Point{X: padded(z.X, grid.Cols), Y: padded(z.Y, grid.Rows)}
		}}
}

// stack gathers the equations of a player's sets into one matrix.
type stack struct {
	ends   []int
	index  []int32
	values []float64
	sums   []float64
}

func (s *stack) add(c saddle.Constraints, first int) {
	for i, sum := range c.Sums {
		row := c.Equations.RowView(i)
		for _, j := range row.Index {
			s.index = append(s.index, int32(first)+j)
		}
		s.values, s.sums, s.ends = append(s.values, row.Value...), append(s.sums, sum), append(s.ends, len(s.index))
	}
}

func (s *stack) matrix(cols int) *matrix.Sparse {
	return &matrix.Sparse{Rows: len(s.sums), Cols: cols, Start: append([]int{0}, s.ends...), Index: s.index, Value: s.values}
}

// padded returns a copy with zeros added.
func padded(z []float64, n int) []float64 {
	long := make([]float64, n)
	copy(long, z)
	return long
}
