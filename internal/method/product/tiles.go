package product

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// scaled returns the tiles of a matrix with a factor for each row and column, without a copy.
func scaled(a matrix.Matrix, rows, cols []float64) *problem.Grid {
	grid := problem.GridOf(a)
	for k, t := range grid.Parts {
		m, n := t.Dims()
		view := matrix.Unview(t.Matrix)
		own := &presolve.Rescaled{Base: view.Base, Rows: rows[t.Top:][:m], Cols: cols[t.Left:][:n]}
		if view.Transposed { // a pass then follows the storage
			own.Rows, own.Cols = own.Cols, own.Rows
		}
		view.Base = own
		grid.Parts[k].Matrix = &view
	}
	return grid
}

// norms is matrix.Norms, tile by tile.
func norms(grid *problem.Grid) (rows, cols matrix.LineNorms) {
	rows, cols = newNorms(grid.Rows), newNorms(grid.Cols)
	for _, t := range grid.Parts {
		ofRows, ofCols := matrix.Norms(t.Matrix)
		addNorms(rows, t.Top, ofRows)
		addNorms(cols, t.Left, ofCols)
	}
	return rows, cols
}

func newNorms(n int) matrix.LineNorms {
	return matrix.LineNorms{Mass: [3][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}, Peak: make([]float64, n)}
}

func addNorms(sum matrix.LineNorms, first int, part matrix.LineNorms) {
	for power, masses := range part.Mass {
		kernel.Axpy(sum.Mass[power][first:], 1, masses)
	}
	for k, peak := range part.Peak {
		sum.Peak[first+k] = max(sum.Peak[first+k], peak)
	}
}

// Norms measures the rows and the columns of A, in one pass.
func (g *Game) Norms() (rows, cols matrix.LineNorms) {
	return norms(scaled(g.stated, g.Y.Units, g.X.Units))
}

// CopyBytes returns the memory that Copy takes.
func (g *Game) CopyBytes() float64 {
	return min(12*float64(g.stated.Stored()), 8*float64(len(g.X.Units))*float64(len(g.Y.Units)))
}

// Copy stores A as one matrix, dense or sparse, in one pass.
func (g *Game) Copy() {
	if grid := scaled(g.stated, g.Y.Units, g.X.Units); g.CopyBytes() < 12*float64(g.stated.Stored()) {
		g.A = grid.Dense()
	} else {
		g.A = grid.Sparse()
	}
}
