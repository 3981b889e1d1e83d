package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A product is the sum of weight times left times right, line by line. In a square the two are the same. It is never changed.
type product struct {
	origin
	left, right lines
	weights     []float64
	isSquare    bool
}

func square(o origin, l lines, weights []float64) *product {
	return &product{o, l, l, weights, true}
}

func isQuadratic(t *expr.Term) bool { return t.Kind == expr.Square || t.Kind == expr.Product }

func (s *side) isQuadraticAt(col int32) bool {
	if !s.isStandIn(col) {
		return false
	}
	t, _ := s.termAt(col)
	return isQuadratic(t)
}

func (s *side) isProductAt(standIn int32) bool {
	t, _ := s.termAt(standIn)
	return t.Kind == expr.Product
}

// productsOf returns what a weighed sum of stand-ins of second degree stands for.
func (s *side) productsOf(cells []cell) (products []*product) {
	s.eachTerm(cells, func(whole *term, entries []int32, weights []float64) {
		t := whole.part(s, entries)
		products = pass.Appended(products, &product{t.origin, t.args[0], t.args[len(t.args)-1], t.perLine(weights), t.kind == expr.Square})
	})
	return products
}

// A quadratic is a sum of squares with positive weights, and one line without tiles.
type quadratic struct {
	squares []*product
	rest    lines
}

// sumOfSquares is asSquares for products that must be convex.
func (s *side) sumOfSquares(products []*product, in place) quadratic {
	sum, culprit := s.asSquares(products)
	if culprit != nil {
		s.failProducts(products, culprit, in)
	}
	return sum
}

func (s *side) failProducts(products []*product, culprit *product, in place) {
	if culprit.isSquare {
		l := s.flat(culprit.left)
		if t := l.cells[0].col; s.isStandIn(t) {
			inner, _ := s.termAt(t)
			s.failCurvature(culprit.origin, s.nameIn(inner), in)
		}
		s.failCurvature(culprit.origin, s.blockAt(l.cells[0].col).Name, in)
	}
	cells := slices.Concat(culprit.left.cells, culprit.right.cells)
	if k := slices.IndexFunc(cells, func(c cell) bool { return s.isStandIn(c.col) }); k >= 0 {
		inner, _ := s.termAt(cells[k].col)
		s.open(inner) // which has the better hint for x log x
		s.fail(culprit.origin, "%s is not convex by the rules: a convex term e may be squared, as e .^ 2, if it is never negative, "+
			"and otherwise be weighed only by constants and by the other player's variables")
	}
	needs, definite, others := "convex", "positive", ""
	if in.kind == inObjective && s.maximises {
		needs, definite = "concave", "negative"
	}
	if len(products) > 1 {
		others = ", even with the other terms of second degree"
	}
	hint := ""
	if in.kind == inConstraint {
		hint = " on the smaller side; a * b >= c^2 for nonnegative a and b is norm([2 * c, a - b]) <= a + b"
	}
	s.fail(culprit.origin, "%s is not %s%s: products of one player's variables must add up to x' * Q * x for a %s semidefinite Q%s", needs, others, definite, hint)
}

// asSquares writes products as a sum of squares, or returns one that keeps them from being convex. It factors as few
// together as it can, since that rounds the data: each product alone, then those that fail, and at last all.
func (s *side) asSquares(products []*product) (sum quadratic, culprit *product) {
	sum.rest.offset = []float64{0}
	var failed []*product
	var rest []cell
	take := func(q quadratic) {
		sum.squares, rest = append(sum.squares, q.squares...), append(rest, q.rest.cells...)
		sum.rest.offset[0] += q.rest.offset[0]
	}
	var linear, nested []*product
	for _, p := range products {
		s.run.Tick()
		p = s.squaredIfMultiple(p)
		isNested := s.holdsStandIns(p.left) || s.holdsStandIns(p.right)
		if !isNested {
			linear = append(linear, p)
		}
		if p.isSquare && slices.Min(p.weights) >= 0 {
			if p = s.withoutZeros(p); p != nil {
				if sum.squares = append(sum.squares, p); isNested {
					nested = append(nested, p)
				}
			}
		} else if isNested {
			return sum, p
		} else if q, ok := s.factoredAlone(p); ok {
			take(q)
		} else {
			failed = append(failed, p)
		}
	}
	if failed != nil {
		q, ok := s.factored(failed)
		if !ok && len(linear) > len(failed) {
			q, ok = s.factored(linear)
			sum.squares, rest, sum.rest.offset[0] = nested, nil, 0
		}
		if !ok {
			varies := func(p *product) bool { return !p.left.isConstant() && !p.right.isConstant() }
			return sum, failed[max(0, slices.IndexFunc(failed, varies))]
		}
		take(q)
	}
	sum.rest.cells = tidied(rest)
	return sum, nil
}

func (s *side) factoredAlone(p *product) (quadratic, bool) {
	if len(p.weights) == 1 { // a square or indefinite
		return quadratic{}, false
	}
	return s.factored([]*product{p})
}

func (s *side) withoutZeros(p *product) *product {
	if !slices.Contains(p.weights, 0) {
		return p
	}
	var rows []int32
	var weights []float64
	for i, weight := range p.weights {
		if weight != 0 {
			rows, weights = append(rows, int32(i)), append(weights, weight)
		}
	}
	if rows == nil {
		return nil
	}
	return square(p.origin, s.picked(p.left, rows, nil), weights)
}

// joined returns the lines whose plain squares add up to some weighed ones.
func (s *side) joined(squares []*product) (all lines) {
	for _, q := range squares {
		roots := make([]float64, len(q.weights))
		for i, weight := range q.weights {
			roots[i] = math.Sqrt(weight)
		}
		all.append(s.picked(q.left, nil, roots))
	}
	return all
}

// squaredIfMultiple makes a square of a product in which each left line is a multiple of the right one, as in e' * e.
func (s *side) squaredIfMultiple(p *product) *product {
	if p.isSquare {
		return p
	}
	left, right := p.left, p.right
	ratios := slices.Repeat([]float64{math.NaN()}, len(p.weights))
	agrees := func(i int, a, b float64) bool {
		if math.IsNaN(ratios[i]) && b != 0 {
			ratios[i] = a / b
		}
		return a == 0 && b == 0 || math.Abs(a-ratios[i]*b) <= cancelled*math.Abs(a)
	}
	if slices.EqualFunc(left.tiles, right.tiles, areMultiples) {
		for k, t := range left.tiles {
			a, b := matrix.Unview(t.Matrix).Scale, matrix.Unview(right.tiles[k].Matrix).Scale
			for i, rows := 0, first(t.Dims()); i < rows; i++ {
				if !agrees(t.Top+i, a, b) {
					return p
				}
			}
		}
	} else if left, right = s.flat(left), s.flat(right); len(left.cells) != len(right.cells) {
		return &product{p.origin, left, right, p.weights, false}
	}
	if !slices.EqualFunc(left.cells, right.cells, func(a, b cell) bool { return inOrder(a, b) == 0 && agrees(int(a.row), a.entry, b.entry) }) {
		return p
	}
	for i, weight := range p.weights {
		if !agrees(i, left.offset[i], right.offset[i]) {
			return p
		} else if math.IsNaN(ratios[i]) {
			ratios[i] = 0
		}
		ratios[i] *= weight
	}
	return square(p.origin, p.right, ratios)
}

func first(rows, _ int) int { return rows }
