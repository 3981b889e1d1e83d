package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// rankCut is the pivot, of columns scaled to unit length, below which a column counts as dependent.
const rankCut = 1e-13

// QR is gonum's pivoted Householder factorisation of a matrix with its columns scaled to unit length.
type QR struct {
	factor blas64.General
	tau    []float64
	order  []int
	scale  []float64
	rank   int
}

// NewQR factors a copy of a.
func NewQR(a *matrix.Dense) *QR {
	q := &QR{
		factor: blas64.General{Rows: a.Rows, Cols: a.Cols, Stride: a.Cols, Data: make([]float64, len(a.Data))},
		tau:    make([]float64, min(a.Rows, a.Cols)), order: make([]int, a.Cols), scale: InverseColumnNorms(a, 0),
	}
	for i := range a.Rows {
		floats.MulTo(q.factor.Data[i*a.Cols:][:a.Cols], a.RowView(i), q.scale)
	}
	for j := range q.order {
		q.order[j] = -1 // free to move
	}
	work := []float64{0}
	lapack64.Geqp3(q.factor, q.order, q.tau, work, -1)
	work = make([]float64, int(work[0]))
	lapack64.Geqp3(q.factor, q.order, q.tau, work, len(work))
	q.takePivots(rankCut)
	return q
}

func (q *QR) takePivots(above float64) {
	for q.rank < len(q.tau) && math.Abs(q.factor.Data[q.rank*(q.factor.Stride+1)]) > above {
		q.rank++
	}
}

// Deepen also counts as independent the columns whose pivots only just stand out from the
// factor's rounding error, as that of times beside an intercept may. That error grows with the rows, of which a
// Condensed matrix stands for more than it has. It reports whether there are any such columns.
func (q *QR) Deepen(rows int) bool {
	before := q.rank
	q.takePivots(0x1p-53 * (16 + 2*math.Sqrt(float64(max(rows, q.factor.Rows)))))
	return q.rank > before
}

// Rank returns the number of independent columns.
func (q *QR) Rank() int { return q.rank }

// rotate multiplies v by the first rank reflectors of Q, or by their transpose.
func (q *QR) rotate(v []float64, transpose blas.Transpose) {
	if q.rank == 0 {
		return
	}
	reflectors := q.factor
	reflectors.Cols = q.rank
	lapack64.Ormqr(blas.Left, transpose, reflectors, q.tau[:q.rank], blas64.General{Rows: len(v), Cols: 1, Stride: 1, Data: v}, make([]float64, 1), 1)
}

func (q *QR) divide(v []float64, transpose blas.Transpose) {
	upper := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: q.rank, Stride: q.factor.Stride, Data: q.factor.Data}
	blas64.Trsv(transpose, upper, blas64.Vector{N: q.rank, Inc: 1, Data: v})
}

// Solve returns an x that minimises norm(A x - b), with zeros for the dependent columns.
func (q *QR) Solve(b []float64) []float64 {
	v := append([]float64(nil), b...)
	q.rotate(v, blas.Trans)
	q.divide(v, blas.NoTrans)
	x := make([]float64, len(q.order))
	for k, j := range q.order[:q.rank] {
		x[j] = v[k] * q.scale[j]
	}
	return x
}

// Residual returns the part of b that is orthogonal to the columns.
func (q *QR) Residual(b []float64) []float64 {
	v := append([]float64(nil), b...)
	q.rotate(v, blas.Trans)
	clear(v[:q.rank])
	q.rotate(v, blas.NoTrans)
	return v
}

// Energy returns g' inv(A'A) g, over the independent columns.
func (q *QR) Energy(g []float64) float64 {
	v := make([]float64, q.rank)
	for k, j := range q.order[:q.rank] {
		v[k] = g[j] * q.scale[j]
	}
	q.divide(v, blas.Trans)
	return kernel.Dot(v, v)
}

// Damped returns a with the rows of sqrt(ridge) times the identity beneath it.
func Damped(a *matrix.Dense, ridge float64) *matrix.Dense {
	if ridge == 0 {
		return a
	}
	tall := matrix.NewDense(a.Rows+a.Cols, a.Cols)
	copy(tall.Data, a.Data)
	for j := range a.Cols {
		tall.RowView(a.Rows + j)[j] = math.Sqrt(ridge)
	}
	return tall
}
