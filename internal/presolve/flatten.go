package presolve

import (
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Flatten copies a grid that is mostly empty into one sparse matrix, whose rows are quick to read.
func Flatten(p *problem.Problem) problem.Step {
	flat := *p
	if grid, ok := matrix.Unview(p.A).Base.(*problem.Grid); ok && problem.IsMostlyEmpty(grid) {
		flat.A = problem.GridOf(p.A).Sparse()
	}
	return problem.Same(&flat)
}
