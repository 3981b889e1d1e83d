package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// backEnd factors Newton's matrix once the long side is eliminated:
//
//	[ Ds + M' inverse M    B' ]
//	[ B                   -Db ]
//
// where B has the rows of M that stay on the border, and inverse is 0 on those.
type backEnd interface {
	// border lists those rows. It may change in factor.
	border() []int
	// factor sets the newton's inverse on the border, and its weights. It reports false if it was stopped.
	factor(n *newton, stop func(done float64) bool) bool
	solve(v []float64)
}

// mostRefinements is how many corrections a solve may combine.
const mostRefinements = 8

// newton solves [Ds, M'; -M, Dl] step = rhs, where s is the short side and l the long one. The matrix is quasi-definite (Vanderbei).
type newton struct {
	*system
	backEnd
	curvature []float64
	// inverse is that of the eliminated rows' curvature. A row of the border may have one too, which stiffens the leading block.
	inverse []float64
	// weights turn the squares of a residual into the objective's units, roughly. They cover the short side and then the border.
	weights []float64

	reduced, residual, whole []float64
	ways, images             [mostRefinements][]float64
	buf                      matrix.Buffer
}

func newNewton(s *system, b backEnd) *newton {
	return &newton{system: s, backEnd: b, inverse: make([]float64, s.size()-s.split), whole: make([]float64, s.size())}
}

// take changes the diagonal but not the factor, which then only preconditions.
func (n *newton) take(curvature []float64) {
	n.curvature = curvature
	border := n.border()
	for i, d := range curvature[n.split:] {
		if len(border) > 0 && border[0] == i {
			border = border[1:]
		} else {
			n.inverse[i] = 1 / d
		}
	}
}

// refactor takes a diagonal, and reports false if it was stopped.
func (n *newton) refactor(curvature []float64, stop func(done float64) bool) bool {
	n.take(curvature)
	n.entries += n.matrix.Stored()
	ok := n.factor(n, stop)
	if size := n.split + len(n.border()); len(n.reduced) != size {
		n.reduced, n.residual, n.ways = make([]float64, size), make([]float64, size), [mostRefinements][]float64{}
	}
	return ok
}

// step solves the equations, and refines until the residual's weighted square is under what is allowed, or that share of
// the right-hand side's, or stops falling. It reports whether it refined. That is by generalised conjugate residuals, so a rough factor cannot make it diverge.
func (n *newton) step(step, rhs []float64, allowed, share float64) (refined bool) {
	allowed = max(allowed, share*n.eliminate(step, rhs))
	if math.IsInf(allowed, 1) {
		return false
	}
	n.multiply(n.residual, step)
	n.gather(n.reduced, rhs)
	kernel.Combine(n.residual, -1, n.residual, 1, n.reduced)
	square := n.inner(n.residual, n.residual)
	refined = square > allowed
	for k, slow := 0, 0; k < mostRefinements && square > allowed && slow < 2; k++ {
		if n.ways[k] == nil {
			n.ways[k], n.images[k] = make([]float64, n.size()), make([]float64, len(n.residual))
		}
		way, image := n.ways[k], n.images[k]
		clear(n.whole)
		copy(n.whole, n.residual[:n.split])
		for b, i := range n.border() {
			n.whole[n.split+i] = n.residual[n.split+b]
		}
		n.eliminate(way, n.whole)
		n.multiply(image, way)
		for j := range k {
			share := n.inner(image, n.images[j])
			kernel.Axpy(image, -share, n.images[j])
			kernel.Axpy(way, -share, n.ways[j])
		}
		length := math.Sqrt(n.inner(image, image))
		if !(length > 0 && length < math.MaxFloat64) {
			break
		}
		kernel.Affine(image, image, 0, 1/length)
		kernel.Affine(way, way, 0, 1/length)
		share := n.inner(n.residual, image)
		kernel.Axpy(step, share, way)
		kernel.Axpy(n.residual, -share, image)
		before := square
		if square = n.inner(n.residual, n.residual); square > before/2 {
			slow++
		}
	}
	return refined
}

func (n *newton) inner(u, v []float64) (sum float64) {
	for k, weight := range n.weights {
		sum += weight * u[k] * v[k]
	}
	return sum
}

// gather sets dst to a vector's entries on the short side and the border, with 0 for those that are held.
func (n *newton) gather(dst, whole []float64) {
	for k, d := range n.curvature[:n.split] {
		if dst[k] = whole[k]; math.IsInf(d, 1) {
			dst[k] = 0
		}
	}
	for b, i := range n.border() {
		if dst[n.split+b] = whole[n.split+i]; math.IsInf(n.curvature[n.split+i], 1) {
			dst[n.split+b] = 0
		}
	}
}

// multiply sets dst to the rows of Newton's matrix that elimination does not meet exactly, times a step.
func (n *newton) multiply(dst, step []float64) {
	n.matrix.MulT(n.whole[:n.split], step[n.split:])
	for k, d := range n.curvature[:n.split] {
		n.whole[k] += d * step[k]
	}
	for _, i := range n.border() {
		n.whole[n.split+i] = n.curvature[n.split+i]*step[n.split+i] - n.matrix.Row(i, &n.buf).Dot(step[:n.split])
	}
	n.entries += n.matrix.Stored()
	n.gather(dst, n.whole)
}

// eliminate solves by the factor alone. It returns the weighted square of the right-hand side that the factor gets.
func (n *newton) eliminate(step, rhs []float64) (square float64) {
	own, other, otherRHS := step[:n.split], step[n.split:], rhs[n.split:]
	for i, inverse := range n.inverse {
		other[i] = inverse * otherRHS[i]
	}
	n.matrix.MulT(own, other)
	kernel.Combine(own, -1, own, 1, rhs)
	for _, i := range n.border() {
		other[i] = -otherRHS[i]
	}
	n.gather(n.reduced, step)
	square = n.inner(n.reduced, n.reduced)
	n.solve(n.reduced)
	for k, d := range n.curvature[:n.split] {
		if own[k] = n.reduced[k]; math.IsInf(d, 1) {
			own[k] = 0
		}
	}
	n.matrix.Mul(other, own)
	for i, inverse := range n.inverse {
		other[i] = inverse * (other[i] + otherRHS[i])
	}
	for b, i := range n.border() {
		if other[i] += n.reduced[n.split+b]; math.IsInf(n.curvature[n.split+i], 1) {
			other[i] = 0
		}
	}
	n.entries += 2 * n.matrix.Stored()
	return square
}

// weigh sets the weights from the leading block's diagonal. A row of the border gets the
// one at which it would add as much to that block, relatively, as the block has itself.
func (n *newton) weigh(diagonal func(j int) float64) {
	n.weights = n.weights[:0]
	for j := range n.split {
		n.weights = append(n.weights, inverseOrZero(diagonal(j)))
	}
	for _, i := range n.border() {
		row, sum := n.matrix.Row(i, &n.buf), n.curvature[n.split+i]
		for k, v := range row.Value {
			sum += v * v * n.weights[row.Position(k)]
		}
		n.weights = append(n.weights, inverseOrZero(sum))
	}
}

func inverseOrZero(v float64) float64 {
	if v > 0x1p-1000 {
		return 1 / v
	}
	return 0
}
