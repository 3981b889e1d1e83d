package pdhg

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A few large singular values make every step short. With the scaled matrix as E + U S V' and
// s the norm of E, the engine solves instead, for free u and l,
//
//	min over x, u   max over y, l   y'E x + s y'U u + s l'V'x - s^2 l' inv(S) u
//
// whose norm is about s. BenchmarkTactics/lowrank measures the gain.
const (
	deflationSteps = 48
	// A value counts as large at this many times the middle one that is found.
	outstanding = 4
	// A matrix is searched if its squared Frobenius norm is under this many times its squared norm.
	suspiciousRank = 100
)

// lowRank is the operator of that problem. The rows of left and right are U's and V's columns, with the scales taken out.
type lowRank struct {
	Operator
	left, right *matrix.Dense
	values      []float64
	rest        float64

	small, ax, aty []float64
}

// Deflate takes out the large singular values, if there are any, and reports whether it did. It is for a new, equilibrated engine.
func (e *Engine) Deflate() bool {
	probe, norm := e.bidiagonalize(1, false), stepShare/e.eta
	if min(e.x.n, e.y.n) < 2*deflationSteps || len(probe.diagonal) == 0 ||
		float64(e.x.n)*probe.diagonal[0]*probe.diagonal[0] > suspiciousRank*norm*norm {
		return false
	}
	l := e.largeValues()
	if l == nil {
		return false
	}
	start, rank := e.Answer(), len(l.values)
	e.op, e.lowRank = l, l
	e.x.resize(e.x.n + rank)
	e.y.resize(e.y.n + rank)
	l.rest = max(e.bidiagonalize(lanczosSteps, false).norm(), 1e-3*l.values[rank-1]) // while rest is 0, the operator is E alone
	e.fitStep(lanczosSteps)
	e.startAt(l.extend(start.X, l.right), l.extend(start.Y, l.left))
	return true
}

func (e *Engine) largeValues() *lowRank {
	b := e.bidiagonalize(deflationSteps, true)
	values, right := b.singular()
	middle := 1e-4 * values[0] // if the process ended early, it has seen all
	if len(values) == deflationSteps {
		middle = max(middle, values[deflationSteps/2])
	}
	rank := 0
	for rank < len(values) && values[rank] > outstanding*middle {
		rank++
	}
	if rank == 0 || right == nil {
		return nil
	}
	l := &lowRank{Operator: e.op, left: matrix.NewDense(rank, e.y.n), right: matrix.NewDense(rank, e.x.n), values: values[:rank],
		small: make([]float64, rank), ax: make([]float64, e.y.n), aty: make([]float64, e.x.n)}
	mx, my := e.x.metric(), e.y.metric()
	for r := range rank {
		u, v := l.left.RowView(r), l.right.RowView(r)
		for k, direction := range b.basis {
			kernel.Axpy(v, right.At(k, r), direction)
		}
		scaledProduct(u, v, mx, my, e.op.Mul)
		l.values[r] = unitize(u)
		floats.Div(u, my.roots)
		floats.Div(v, mx.roots)
		e.entries += e.op.Stored()
	}
	return l
}

// extend appends the free entries that are optimal for z.
func (l *lowRank) extend(z []float64, vectors *matrix.Dense) []float64 {
	kernel.MulRows(l.small, vectors.Data, z)
	floats.Mul(l.small, l.values)
	floats.Scale(1/l.rest, l.small)
	return slices.Concat(z, l.small)
}

func (l *lowRank) Mul(dst, x []float64)  { l.product(dst, x, l.right, l.left, l.Operator.Mul) }
func (l *lowRank) MulT(dst, y []float64) { l.product(dst, y, l.left, l.right, l.Operator.MulT) }

func (l *lowRank) product(dst, z []float64, from, to *matrix.Dense, multiply func(dst, z []float64)) {
	multiply(dst[:to.Cols], z[:from.Cols])
	l.addDeparture(dst[:to.Cols], 1, z, from, to)
	for r, value := range l.values {
		dst[to.Cols+r] = -l.rest / value * l.small[r]
	}
}

// addDeparture adds sign times U (s u - S V'x) to dst, which is what the operator has beyond A x. It leaves the bracket in small.
func (l *lowRank) addDeparture(dst []float64, sign float64, z []float64, from, to *matrix.Dense) {
	kernel.MulRows(l.small, from.Data, z[:from.Cols])
	for r, value := range l.values {
		l.small[r] = sign * (l.rest*z[from.Cols+r] - value*l.small[r])
	}
	kernel.AddRows(dst, to.Data, l.small)
}

func (l *lowRank) plainProducts(s *state) (ax, aty []float64) {
	copy(l.ax, s.y.product)
	copy(l.aty, s.x.product)
	l.addDeparture(l.ax, -1, s.x.z, l.right, l.left)
	l.addDeparture(l.aty, -1, s.y.z, l.left, l.right)
	return l.ax, l.aty
}
