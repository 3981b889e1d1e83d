package pdhg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// mender moves a mixed strategy to where its free entries say that it is. The large values magnify the difference, which would
// be most of the gap, while the rest of the matrix hardly feels the move. Each weight changes in proportion to itself.
type mender struct {
	// vectors has a row for each entry: the singular vectors' there, and a 1, which keeps the total.
	vectors *matrix.Dense
	gram    linalg.Gram
	factor  *linalg.Cholesky
	// move is the last one, or nil if that would have left the set.
	move []float64
}

// newMender takes the vectors as rows. It returns nil for a player who does more than mix.
func newMender(p *player, vectors *matrix.Dense) *mender {
	if !p.IsDistribution() {
		return nil
	}
	width := vectors.Rows + 1
	m := &mender{vectors: matrix.NewDense(p.n, width), factor: linalg.NewCholesky(width, 0)}
	for k := range p.n {
		row := m.vectors.RowView(k)
		for r := range vectors.Rows {
			row[r] = vectors.Data[r*p.n+k]
		}
		row[width-1] = 1
	}
	return m
}

func (m *mender) works() bool { return m != nil && m.move != nil }

// mend returns z moved by so much along each vector, or z itself.
func (m *mender) mend(z, along []float64) []float64 {
	const farthest = 0.9 // of a weight
	if m == nil {
		return z
	}
	roots := make([]float64, len(z))
	for k, weight := range z {
		roots[k] = math.Sqrt(max(weight, 0))
	}
	m.gram.Compute(m.factor.Dense, m.vectors, roots, nil)
	m.move = nil
	if m.factor.Factor() > 0 {
		return z
	}
	shares, along := roots, append(along, 0)
	m.factor.Solve(along)
	m.vectors.Mul(shares, along)
	for k, weight := range z {
		if weight > 0 && !(math.Abs(shares[k]) < farthest) {
			return z
		}
	}
	m.move = floats.MulTo(shares, shares, z)
	return floats.AddTo(make([]float64, len(z)), z, m.move)
}

// Strain returns the factor by which deflation has lengthened the steps if the last Proposal could not be mended, and otherwise 1.
func (e *Engine) Strain() float64 {
	if l := e.lowRank; l != nil && (l.ofX != nil && !l.ofX.works() || l.ofY != nil && !l.ofY.works()) {
		return l.gain
	}
	return 1
}

// Proposal returns the point that is worth measuring: the Answer, or one very near it. It is valid until the next step.
func (e *Engine) Proposal() problem.Point {
	z, l := e.Answer(), e.lowRank
	if l == nil {
		return z
	}
	along := func(product []float64) []float64 {
		brackets := slices.Clone(product)
		for r, slope := range l.slope {
			brackets[r] /= -slope * (l.removed[r] + slope*l.coupling[r])
		}
		return brackets
	}
	const gramEntries = 0.25 // what a multiply-add of the register kernel costs, in entries of a product
	e.entries += int64(gramEntries * float64(l.left.Stored()+l.right.Stored()) * float64(len(l.slope)))
	s := e.answer()
	return problem.Point{X: l.ofX.mend(z.X, along(s.y.product[e.y.n:])), Y: l.ofY.mend(z.Y, along(s.x.product[e.x.n:]))}
}

// addProduct adds the last move's part to a product.
func (m *mender) addProduct(product []float64, multiply func(dst, z []float64)) {
	if m.works() {
		part := make([]float64, len(product))
		multiply(part, m.move)
		kernel.Axpy(product, 1, part)
	}
}
