package presolve

import (
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Flatten copies a grid that is mostly empty into one sparse matrix, whose rows are quick to read.
func Flatten(p *problem.Problem) problem.Step {
	flat := *p
	if grid, ok := matrix.Unview(p.A).Base.(*problem.Grid); ok && IsMostlyEmpty(grid) {
		flat.A = problem.GridOf(p.A).Sparse()
	}
	return problem.Same(&flat)
}

// IsMostlyEmpty reports whether an operator is best read as a sparse matrix.
func IsMostlyEmpty(a matrix.Matrix) bool {
	rows, cols := a.Dims()
	return matrix.IsSparse(a) || 3*float64(a.Stored()) < float64(rows)*float64(cols)
}
