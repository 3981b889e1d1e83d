package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// semidefiniteRoot returns lines F for which F'F is the symmetric part of a square matrix, if there are any. Entry
// i, j of it is right to a small multiple of rounding error times the root of Qii Qjj.
func (w *lowering) semidefiniteRoot(at syntax.Span, a matrix.Matrix) (root lines, ok bool) {
	n := first(a.Dims())
	if !matrix.IsSparse(a) {
		q := w.run.NewDense(at, n, n)
		for i := range n {
			for j := range n {
				q.Data[i*n+j] = a.At(i, j)/2 + a.At(j, i)/2
			}
		}
		return w.pivotedRoot(at, q)
	}
	half := matrix.Scale(a, 0.5)
	cells := w.appendTile(w.appendTile(nil, problem.Tile{Matrix: half}), problem.Tile{Matrix: matrix.Transpose(half)})
	return w.sparseRoot(at, lines{cells: tidied(cells), offset: make([]float64, n)})
}

// leftOver is how much of a unit diagonal a factor with rows of n entries may miss, as rounding error.
func leftOver(n int) float64 { return 256 * float64(n+8) * outward.Unit }

// pivotedRoot is Cholesky's method with complete pivoting (Higham, 1990), on a unit diagonal. It stops at the matrix's
// rank, and checks that only rounding error is left. It overwrites q.
func (w *lowering) pivotedRoot(at syntax.Span, q *matrix.Dense) (root lines, ok bool) {
	n := q.Rows
	noise := leftOver(n) / 16
	scales, left := make([]float64, n), make([]float64, n)
	for i := range n {
		if d := q.Data[i*n+i]; d > 0 {
			scales[i], left[i] = math.Sqrt(d), 1
		} else if kernel.MaxAbs(q.RowView(i)) > 0 {
			return root, false
		}
	}
	for i, scale := range kernel.Nonzeros(scales) {
		for j, entry := range kernel.Nonzeros(q.RowView(i)) {
			q.Data[i*n+j] = entry / scale / scales[j]
		}
	}
	w.run.Reserve(at, (8+cellBytes)*float64(n)*float64(n))
	var factor, weights []float64
	var pivots []int
	remainder := func(i int) []float64 {
		w.run.Poll()
		weights = weights[:0]
		for k := range pivots {
			weights = append(weights, -factor[k*n+i])
		}
		row := q.RowView(i)
		if len(pivots) > 0 {
			kernel.AddRows(row, factor, weights)
		}
		for _, p := range pivots {
			row[p] = 0
		}
		return row
	}
	for p := floats.MaxIdx(left); left[p] > noise; p = floats.MaxIdx(left) {
		row := remainder(p)
		row[p] = left[p]
		floats.Scale(1/math.Sqrt(left[p]), row)
		for j, entry := range kernel.Nonzeros(row) {
			left[j] -= entry * entry
			root.cells = append(root.cells, cell{int32(len(pivots)), int32(j), entry * scales[j]})
		}
		if left[p], factor, pivots = 0, append(factor, row...), append(pivots, p); !(floats.Min(left) >= -leftOver(n)) {
			return root, false
		}
	}
	for i := range n {
		if !slices.Contains(pivots, i) && !(kernel.MaxAbs(remainder(i)) <= leftOver(n)) {
			return root, false
		}
	}
	root.offset = make([]float64, len(pivots))
	return root, true
}
