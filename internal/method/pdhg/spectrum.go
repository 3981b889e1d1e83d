package pdhg

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// lanczosSteps find the norm to within about a percent.
const lanczosSteps = 12

// metric turns a player's vectors into those of the scaled matrix. A set with a total never moves along its normal, so that is projected out.
type metric struct {
	roots, normal, scratch []float64
	totalled               []problem.Span
}

func (p *player) metric() metric {
	m := metric{roots: make([]float64, len(p.scale)), scratch: p.scratch}
	for k, scale := range p.scale {
		m.roots[k] = math.Sqrt(scale)
	}
	m.normal = slices.Clone(m.roots)
	for span, b := range p.All() {
		if _, ok := b.Set.(problem.Totalled); ok {
			unitize(span.Of(m.normal))
			m.totalled = append(m.totalled, span)
		}
	}
	return m
}

func (m metric) project(v []float64) {
	for _, span := range m.totalled {
		kernel.Axpy(span.Of(v), -kernel.Dot(span.Of(m.normal), span.Of(v)), span.Of(m.normal))
	}
}

// scaledProduct sets dst to the scaled matrix times v, where multiply is the plain one.
func scaledProduct(dst, v []float64, from, to metric, multiply func(dst, v []float64)) {
	multiply(dst, floats.MulTo(from.scratch, v, from.roots))
	floats.Mul(dst, to.roots)
	to.project(dst)
}

// bidiagonal is the scaled matrix as Golub and Kahan's process sees it.
type bidiagonal struct {
	diagonal, above []float64
	basis           [][]float64 // of the columns' space, if kept
}

func (e *Engine) bidiagonalize(steps int, keepBasis bool) (b bidiagonal) {
	mx, my := e.x.metric(), e.y.metric()
	v, nextV, u, nextU := e.x.moved, make([]float64, len(mx.roots)), e.y.moved, make([]float64, len(my.roots))
	random := rand.NewPCG(1, 2)
	for k := range v {
		v[k] = float64(int64(random.Uint64()))
	}
	mx.project(v)
	clear(u)
	for beta := 0.0; len(b.diagonal) < steps && unitize(v) > 1e-7; {
		scaledProduct(nextU, v, mx, my, e.op.Mul)
		kernel.Combine(u, 1, nextU, -beta, u)
		alpha := unitize(u)
		scaledProduct(nextV, u, my, mx, e.op.MulT)
		if keepBasis {
			b.basis = append(b.basis, slices.Clone(v))
		}
		kernel.Combine(v, 1, nextV, -alpha, v)
		for _, earlier := range slices.Backward(b.basis) {
			kernel.Axpy(v, -kernel.Dot(earlier, v), earlier)
		}
		mx.project(v)
		beta = kernel.Norm(v)
		b.diagonal, b.above = append(b.diagonal, alpha), append(b.above, beta)
		e.entries += 2 * e.op.Stored()
	}
	return b
}

// unitize scales v to length 1, unless it is 0, and returns its old length.
func unitize(v []float64) float64 {
	length := kernel.Norm(v)
	if length > 1e-300 {
		floats.Scale(1/length, v)
	}
	return length
}

// singular returns the Ritz values, falling, and the right vectors in terms of the basis.
func (b bidiagonal) singular() ([]float64, *mat.Dense) {
	k := len(b.diagonal)
	if k == 0 {
		return []float64{0}, nil
	}
	small := mat.NewDense(k, k+1, nil)
	for i := range k {
		small.Set(i, i, b.diagonal[i])
		small.Set(i, i+1, b.above[i])
	}
	var svd mat.SVD
	var right mat.Dense
	if !svd.Factorize(small, mat.SVDThinV) {
		return []float64{mat.Norm(small, 2)}, nil // the Frobenius norm is never too small
	}
	svd.VTo(&right)
	return svd.Values(nil), &right
}

func (b bidiagonal) norm() float64 {
	values, _ := b.singular()
	return values[0]
}
