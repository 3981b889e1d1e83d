package presolve

import (
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Swap changes the seats: min over x, max over y of f becomes min over y, max over x of -f. It drops the goal.
func Swap(p *problem.Problem) problem.Step {
	swap := func(z problem.Point) problem.Point {
		return problem.Point{X: z.Y, Y: z.X, Ray: z.Ray, RayOfY: z.Ray != nil && !z.RayOfY}
	}
	return problem.Step{
		Problem: &problem.Problem{A: matrix.Scale(matrix.Transpose(p.A), -1), X: p.Y, Y: p.X, Constant: 0 - p.Constant, Doubt: p.Doubt},
		Raise:   swap, Lower: swap, Unit: -1, Lines: []string{"the players change seats, and the objective is negated"},
	}
}
