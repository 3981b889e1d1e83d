package interior

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// mostPivoted is the order of the largest pivoted factor.
const mostPivoted = 1000

// pivoted is the back end of last resort. Eliminating a variable of little curvature squares the condition number, which
// nearly dependent lines cannot afford. Here those variables stay on the border, and gonum's LU factors the whole, at some thirty times the cost.
type pivoted struct {
	rows  []int
	gram  linalg.Gram
	lu    blas64.General
	swaps []int
	scale []float64
}

func (p *pivoted) border() []int { return p.rows }

// choose keeps the rows that would add most to the leading block.
func (p *pivoted) choose(n *newton) {
	stiffness := make([]float64, len(n.inverse))
	p.rows = p.rows[:0]
	for i, d := range n.curvature[n.split:] {
		n.inverse[i], stiffness[i] = 1/d, kernel.Norm(n.matrix.Row(i, &n.buf).Value)/math.Sqrt(d)
		if p.rows = append(p.rows, i); d == 0 {
			stiffness[i] = math.Inf(1)
		}
	}
	slices.SortStableFunc(p.rows, func(i, j int) int { return cmp.Compare(stiffness[j], stiffness[i]) })
	p.rows = p.rows[:min(len(p.rows), mostPivoted-n.split, 3*n.split+32)]
	slices.Sort(p.rows)
	for _, i := range p.rows {
		n.inverse[i] = 0
	}
}

func (p *pivoted) factor(n *newton, stop func(done float64) bool) bool {
	p.choose(n)
	size, roots := n.split+len(p.rows), make([]float64, len(n.inverse))
	for i, inverse := range n.inverse {
		roots[i] = math.Sqrt(inverse)
	}
	whole := matrix.NewDense(size, size)
	p.gram.Compute(whole, n.matrix, roots, nil)
	diagonal := make([]float64, n.split)
	for j := range diagonal {
		whole.RowView(j)[j] += n.curvature[j]
		diagonal[j] = whole.At(j, j)
	}
	for b, i := range p.rows {
		row, d := whole.RowView(n.split+b), n.curvature[n.split+i]
		n.matrix.Row(i, &n.buf).AddTo(row, 1)
		for j, v := range row[:n.split] {
			diagonal[j] += v * v * inverseOrZero(d)
		}
		row[n.split+b] = -d
	}
	n.weigh(func(j int) float64 { return diagonal[j] })
	p.balance(whole, n.split)
	p.lu, p.swaps = blas64.General{Rows: size, Cols: size, Stride: size, Data: whole.Data}, make([]int, size)
	lapack64.Getrf(p.lu, p.swaps)
	for i := range size {
		if whole.At(i, i) == 0 { // a dependent row, whose variable stays still
			whole.RowView(i)[i] = 1e200
		}
	}
	return !stop(1)
}

// balance fills in the upper triangle, takes out the variables that are held, and scales each line's largest entry to about 1.
func (p *pivoted) balance(a *matrix.Dense, positive int) {
	const rounds, regularization = 6, 0x1p-60
	p.scale = make([]float64, a.Rows)
	for i := range a.Rows {
		if p.scale[i] = 1; math.IsInf(a.At(i, i), 0) {
			p.scale[i], a.RowView(i)[i] = 0, 0
		}
		for j := range i {
			a.RowView(j)[i] = a.At(i, j)
		}
	}
	change := slices.Clone(p.scale)
	for round := range rounds {
		for i := range a.Rows {
			floats.Mul(a.RowView(i), change)
			floats.Scale(change[i], a.RowView(i))
		}
		for i := 0; i < a.Rows && round < rounds-1; i++ {
			change[i] = 1 / outward.PowerOfTwo(math.Sqrt(kernel.MaxAbs(a.RowView(i))/2))
			p.scale[i] *= change[i]
		}
	}
	for i := range a.Rows {
		a.RowView(i)[i] += math.Copysign(regularization, float64(positive-i)-0.5)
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
