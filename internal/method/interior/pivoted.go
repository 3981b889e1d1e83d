package interior

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Eliminating a variable of little curvature squares the condition number, which a smooth matrix cannot afford.
// Those variables then join the border, and gonum's pivoted LU factors the whole, at some thirty times the cost.
const (
	mostPivoted           = 1200 // rows of that factor
	pivotedRegularization = 1e-15
)

type pivoted struct {
	lu    blas64.General
	swaps []int
	scale []float64
}

// startPivoting changes to that factor for good, and reports false if it has already, or the system is too large.
func (n *newton) startPivoting() bool {
	if n.pivoted != nil || 2*n.short+n.loose > mostPivoted {
		return false
	}
	n.pivoted = new(pivoted)
	return true
}

func (n *newton) leastCurvature() float64 {
	if n.pivoted != nil {
		return pivotedRegularization
	}
	return regularization
}

func (n *newton) factorPivoted(raised func(k int) float64) {
	n.border = n.border[:0]
	for i, inverse := range n.inverse {
		if inverse > 1 {
			n.border = append(n.border, i)
		}
	}
	slices.SortStableFunc(n.border, func(i, j int) int { return cmp.Compare(n.inverse[j], n.inverse[i]) })
	n.border = n.border[:min(len(n.border), mostPivoted-n.short, 2*n.short+n.loose)]
	for _, i := range n.border {
		n.inverse[i] = 0
	}
	for i, inverse := range n.inverse {
		n.roots[i] = math.Sqrt(inverse)
	}

	size := n.short + len(n.border)
	whole := matrix.NewDense(size, size)
	n.gram.Compute(whole, n.matrix, n.roots, nil)
	n.entries += n.matrix.Stored()
	for j := range n.short {
		whole.RowView(j)[j] += min(raised(j), 1e200)
	}
	var buf matrix.Buffer
	for k, i := range n.border {
		row := whole.RowView(n.short + k)
		n.matrix.Row(i, &buf).AddTo(row, 1)
		row[n.short+k] = -raised(n.short + i)
	}
	n.pivoted.factor(whole)
	n.reduced = make([]float64, size)
}

// factor takes over a symmetric matrix, given by its lower triangle.
func (p *pivoted) factor(a *matrix.Dense) {
	p.scale, p.swaps = make([]float64, a.Rows), make([]int, a.Rows)
	for i := range a.Rows {
		p.scale[i] = 1 / math.Sqrt(max(1, a.At(i, i)))
		for j := range i + 1 {
			v := a.At(i, j) * p.scale[i] * p.scale[j]
			a.RowView(i)[j], a.RowView(j)[i] = v, v
		}
	}
	p.lu = blas64.General{Rows: a.Rows, Cols: a.Cols, Stride: a.Cols, Data: a.Data}
	lapack64.Getrf(p.lu, p.swaps)
	for i := range a.Rows {
		if a.At(i, i) == 0 { // a dependent row, whose variable stays still
			a.RowView(i)[i] = 1e200
		}
	}
}

func (p *pivoted) solve(v []float64) {
	floats.Mul(v, p.scale)
	for i, j := range p.swaps {
		v[i], v[j] = v[j], v[i]
	}
	triangle := blas64.Triangular{Uplo: blas.Lower, Diag: blas.Unit, N: len(v), Stride: p.lu.Stride, Data: p.lu.Data}
	vector := blas64.Vector{N: len(v), Inc: 1, Data: v}
	blas64.Trsv(blas.NoTrans, triangle, vector)
	triangle.Uplo, triangle.Diag = blas.Upper, blas.NonUnit
	blas64.Trsv(blas.NoTrans, triangle, vector)
	floats.Mul(v, p.scale)
}
