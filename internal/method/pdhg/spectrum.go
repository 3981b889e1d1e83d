package pdhg

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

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

// lanczos is Golub and Kahan's process, which sees the scaled matrix as a bidiagonal one.
type lanczos struct {
	engine          *Engine
	x, y            metric
	random          *rand.PCG
	diagonal, above []float64
	// basis holds the right vectors, one after another, if it has room for them.
	basis, along       []float64
	u, v, nextU, nextV []float64
}

// newLanczos has room for a basis of that many vectors.
func (e *Engine) newLanczos(kept int) *lanczos {
	l := &lanczos{engine: e, x: e.x.metric(), y: e.y.metric(), random: rand.NewPCG(1, 2), u: e.y.moved, v: e.x.moved}
	l.basis, l.along = make([]float64, 0, kept*len(l.v)), make([]float64, kept)
	l.nextU, l.nextV = make([]float64, len(l.u)), make([]float64, len(l.v))
	clear(l.u)
	l.draw(l.v)
	return l
}

// draw sets v to a random direction that is new to the basis.
func (l *lanczos) draw(v []float64) {
	for k := range v {
		v[k] = float64(int64(l.random.Uint64()))
	}
	l.orthogonalize(v)
	unitize(v)
}

func (l *lanczos) orthogonalize(v []float64) {
	along := l.along[:len(l.basis)/len(v)]
	kernel.MulRows(along, l.basis, v)
	floats.Scale(-1, along)
	kernel.AddRows(v, l.basis, along)
	l.x.project(v)
	l.engine.entries += 4 * int64(len(l.basis)) // twice, at twice the bytes
}

// extend goes on to so many steps in all. It reports false if the process ends first.
func (l *lanczos) extend(steps int) bool {
	for op := l.engine.op; len(l.diagonal) < steps; {
		beta := 0.0
		if k := len(l.above); k > 0 {
			if beta = l.above[k-1]; !(beta > 1e-7) {
				return false
			}
		}
		scaledProduct(l.nextU, l.v, l.x, l.y, op.Mul)
		kernel.Combine(l.u, 1, l.nextU, -beta, l.u)
		alpha := unitize(l.u)
		scaledProduct(l.nextV, l.u, l.y, l.x, op.MulT)
		if len(l.basis) < cap(l.basis) {
			l.basis = append(l.basis, l.v...)
		}
		kernel.Combine(l.v, 1, l.nextV, -alpha, l.v)
		l.orthogonalize(l.v)
		l.diagonal, l.above = append(l.diagonal, alpha), append(l.above, unitize(l.v))
		l.engine.entries += 2 * op.Stored()
	}
	return true
}

// weightLeft estimates the squared Frobenius norm outside the basis.
func (l *lanczos) weightLeft() float64 {
	l.draw(l.nextV)
	scaledProduct(l.nextU, l.nextV, l.x, l.y, l.engine.op.Mul)
	l.engine.entries += l.engine.op.Stored()
	return float64(len(l.v)-len(l.diagonal)) * kernel.Dot(l.nextU, l.nextU)
}

// normLeft estimates the norm outside the basis, from the last steps: a large value would have grown in those.
func (l *lanczos) normLeft() float64 {
	const steps = 3
	from := max(0, len(l.diagonal)-steps)
	if last := l.above[len(l.above)-1]; !(last > 1e-7) {
		return last
	}
	return slices.Max(l.diagonal[from:]) + slices.Max(l.above[from:])
}

// unitize scales v to length 1, unless it is 0, and returns its old length.
func unitize(v []float64) float64 {
	length := kernel.Norm(v)
	if length > 1e-300 {
		floats.Scale(1/length, v)
	}
	return length
}

// singular returns the Ritz values, falling, and if asked the right vectors in terms of the basis, one after another.
// Without vectors it counts the last step's remainder too.
func (l *lanczos) singular(withVectors bool) (values, vectors []float64) {
	values, above, width := slices.Clone(l.diagonal), slices.Clone(l.above), 0
	if withVectors {
		width = len(values)
		vectors = make([]float64, width*width)
		for k := range width {
			vectors[k*width+k] = 1
		}
		l.engine.entries += 16 * int64(width*width) * int64(width) // what the rotations cost, in entries of a product
	} else {
		values = append(values, 0)
	}
	frobenius := math.Hypot(kernel.Norm(values), kernel.Norm(above))
	if !kernel.IsFinite(frobenius) || !(gonum.Implementation{}).Dbdsqr(blas.Upper, len(values), width, 0, 0, values, above, vectors, max(width, 1), nil, 1, nil, 1, make([]float64, 4*len(values))) {
		return []float64{frobenius}, vectors // which is never too small
	}
	return values, vectors
}

// norm estimates the scaled matrix's.
func (e *Engine) norm() float64 {
	process := e.newLanczos(0)
	process.extend(lanczosSteps)
	values, _ := process.singular(false)
	return values[0]
}
