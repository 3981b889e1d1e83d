package convex

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/model/value"
)

// dataNoise is the share of their magnitudes by which terms with rounded numbers may fall short of being convex.
const dataNoise = 0x1p-48

// reach returns the length of a line, in units that make each diagonal entry's magnitude 1.
func (v survey) reach(row []cell) (length float64) {
	for _, c := range row {
		if int(c.col) < len(v.diagonal)-1 && v.diagonal[c.col] > 0 {
			length += math.Abs(c.entry) / math.Sqrt(v.diagonal[c.col])
		}
	}
	return length
}

// raised returns an expansion's matrix, plus all that rounding in the user's numbers may have taken from it. A long weight
// can act only along its own lines. Long coefficients can act anywhere, but matter only as far as terms that are not
// convex reach. So a large square hides nothing.
func (s *side) raised(g *gram, e expansion, v survey) *gram {
	g = g.clone()
	add := func(weight float64, row []cell) {
		if weight > 0 && value.IsFinite(weight) {
			g.addSquare(weight, row)
		}
	}
	rounded, bent := make([]float64, g.n+1), make([]float64, g.n+1)
	for k := range e.products {
		p := &e.products[k]
		ofLeft, ofRight := make([]float64, p.left.count()), make([]float64, p.right.count())
		s.eachSummand(p, g.n, func(i int, t summand) {
			s.run.Tick()
			noise, left, right := dataNoise/2*math.Abs(p.coreWeight()*t.weight), v.reach(t.left), v.reach(t.right)
			if left > 0 && right > 0 && (isLong(p.coreWeight()) || isLong(t.weight)) {
				ofLeft[t.leftRow] += noise * right / left
				ofRight[i] += noise * left / right
			}
			if p.isRounded || hasLong(t.left, g.n) || hasLong(t.right, g.n) {
				v.spread(rounded, t.left, noise*right)
				v.spread(rounded, t.right, noise*left)
			}
			if !p.isSquare || t.weight < 0 {
				v.spread(bent, t.left, noise*right)
				v.spread(bent, t.right, noise*left)
			}
		})
		p.eachPair(func(i int, a, b []cell) {
			add(ofLeft[i], a)
			add(ofRight[i], b)
		})
	}
	for j := range g.n {
		add(min(rounded[j], bent[j]), []cell{{col: int32(j), entry: 1}})
	}
	return g
}

// spread adds a line's share of some noise to the diagonal entries of its columns.
func (v survey) spread(diagonal []float64, row []cell, noise float64) {
	for _, c := range row {
		diagonal[c.col] += noise * math.Abs(c.entry) * math.Sqrt(v.diagonal[c.col])
	}
}
