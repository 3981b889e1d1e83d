package presolve

import (
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Flatten copies a grid that is mostly empty into one sparse matrix, whose rows are quick to read. A spread one is only read as such.
func Flatten(p *problem.Problem) problem.Step {
	flat := *p
	if grid, ok := matrix.Unview(p.A).Base.(*problem.Grid); ok && problem.IsMostlyEmpty(grid) {
		if spread.Holds(grid) {
			flat.A = spread.Lean(problem.GridOf(p.A))
		} else {
			flat.A = problem.GridOf(p.A).Sparse()
		}
	}
	return problem.Same(&flat)
}
