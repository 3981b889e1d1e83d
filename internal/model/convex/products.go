package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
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
	// core may be set. If isRounded, the compiler has rounded the lines.
	core      *core
	isRounded bool
	lost      lostOffsets
}

// lostOffsets has what rounding has taken from the offsets of the left and the right lines. It matters where they
// cancel, as in (x - p) (x - q) with p near q. Nil is zeros.
type lostOffsets [2][]float64

func (l lostOffsets) at(factor, line int) float64 {
	if l[factor] == nil {
		return 0
	}
	return l[factor][line]
}

func square(o origin, l lines, weights []float64) *product {
	return &product{origin: o, left: l, right: l, weights: weights, isSquare: true}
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
		p := &product{t.origin, t.args[0], t.args[len(t.args)-1], t.perLine(weights), t.kind == expr.Square, nil, t.isRounded, t.lost}
		if t.core != nil {
			p = s.withCore(p, *t.core)
		}
		products = pass.Appended(products, p)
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
	if s.expectDigits(culprit); culprit.isSquare {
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

// A convexPart is a product that is convex by itself, and its squares.
type convexPart struct {
	written *product
	quadratic
}

// asSquares writes products as a sum of squares, or returns one that keeps them from being convex. It multiplies as few
// out together as it can: each product alone, then those that fail, then with the squares of single entries, and at last all.
func (s *side) asSquares(products []*product) (sum quadratic, culprit *product) {
	var parts []convexPart
	var failed []*product
	for _, p := range products {
		s.run.Tick()
		if p = s.squaredIfMultiple(p); p.isSquare && slices.Min(p.weights) >= 0 {
			if p = s.withoutZeros(p); p != nil {
				parts = append(parts, convexPart{p, quadratic{squares: []*product{p}}})
			}
		} else if s.isNested(p) {
			s.lostDigits = ""
			return sum, p
		} else if q, ok := s.factoredAlone(p); ok {
			parts = append(parts, convexPart{p, q})
		} else {
			failed = append(failed, p)
		}
	}
	if failed != nil {
		var ok bool
		written := parts
		if parts, ok = s.withFailed(written, failed, true); !ok {
			parts, ok = s.withFailed(written, failed, false)
		}
		if !ok {
			varies := func(p *product) bool { return !p.left.isConstant() && !p.right.isConstant() }
			return sum, failed[max(0, slices.IndexFunc(failed, varies))]
		}
	}
	var constant outward.Sum
	for _, part := range parts {
		sum.squares, sum.rest.cells = append(sum.squares, part.squares...), append(sum.rest.cells, part.rest.cells...)
		for _, offset := range part.rest.offset {
			constant.Add(offset)
		}
	}
	s.slipUnless(constant.IsExact(), inSums)
	sum.rest = lines{cells: s.added(sum.rest.cells), offset: []float64{constant.Value()}}
	return sum, nil
}

func (s *side) isNested(p *product) bool { return s.holdsStandIns(p.left) || s.holdsStandIns(p.right) }

// withFailed adds products that are not convex by themselves to some parts, of which they swallow those that they need.
func (s *side) withFailed(parts []convexPart, failed []*product, isStrict bool) (_ []convexPart, ok bool) {
	isSingle := func(p *product) bool { return p.isSquare && p.left.stored() <= int64(p.left.count()) }
	tried := 0
	for _, joins := range []func(*product) bool{func(*product) bool { return false }, isSingle, func(*product) bool { return true }} {
		together, apart := slices.Clone(failed), []convexPart(nil)
		for _, part := range parts {
			if joins(part.written) && !s.isNested(part.written) {
				together = append(together, part.written)
			} else {
				apart = append(apart, part)
			}
		}
		if len(together) == tried {
			continue
		}
		if q, ok := s.factored(together, isStrict); ok {
			return append(apart, convexPart{quadratic: q}), true
		}
		tried = len(together)
	}
	return nil, false
}

func (s *side) factoredAlone(p *product) (quadratic, bool) {
	switch {
	case p.core != nil:
		return s.factoredCore(p)
	case len(p.weights) == 1: // a square or indefinite
		return quadratic{}, false
	}
	return s.factored([]*product{p}, false)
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
			roots[i] = s.root(weight)
		}
		all.append(s.picked(q.left, nil, roots))
	}
	return all
}

// squaredIfMultiple makes a square of a product in which each left line is a multiple of the right one, as in e' * e.
func (s *side) squaredIfMultiple(p *product) *product {
	if p.isSquare || p.core != nil {
		return p
	}
	left, right := p.left, p.right
	ratios := slices.Repeat([]float64{math.NaN()}, len(p.weights))
	firsts, isLoose := make([][2]float64, len(ratios)), p.isRounded || hasLong(left.cells, s.columns) || hasLong(right.cells, s.columns)
	isExact := true
	agrees := func(i int, a, b float64) bool {
		if math.IsNaN(ratios[i]) && b != 0 {
			ratios[i], firsts[i] = a/b, [2]float64{a, b}
		}
		miss := kernel.Tally{}.Plus(a, firsts[i][1]).Plus(-b, firsts[i][0])
		isExact = isExact && (b == 0 || math.FMA(ratios[i], b, -a) == 0)
		return a == 0 && b == 0 || math.Abs(a-ratios[i]*b) <= cancelled*math.Abs(a) && (isLoose || miss.High+miss.Low == 0)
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
		return &product{origin: p.origin, left: left, right: right, weights: p.weights, isRounded: p.isRounded, lost: p.lost}
	}
	if !slices.EqualFunc(left.cells, right.cells, func(a, b cell) bool { return inOrder(a, b) == 0 && agrees(int(a.row), a.entry, b.entry) }) {
		return p
	}
	isStrict := isExact && isFarOff(p) // there the last bits of the offsets are whole units of the variables
	for i, weight := range p.weights {
		if !agrees(i, left.offset[i], right.offset[i]) {
			return p
		} else if isStrict && p.offsetsDiffer(i, ratios[i]) {
			return p
		} else if math.IsNaN(ratios[i]) {
			ratios[i] = 0
		}
		ratios[i] = s.product(ratios[i], weight, inWeights)
	}
	s.slipUnless(isExact, inFactors)
	result := square(p.origin, p.right, ratios)
	result.isRounded = p.isRounded || !isExact
	return result
}

// offsetsDiffer reports whether a line's left offset is not that multiple of the right one, in twice the precision.
func (p *product) offsetsDiffer(i int, ratio float64) bool {
	miss := kernel.Tally{High: p.left.offset[i], Low: p.lost.at(0, i)}.Plus(-ratio, p.right.offset[i]).Plus(-ratio, p.lost.at(1, i))
	return math.Abs(miss.High+miss.Low) > 0x1p-90*math.Abs(p.left.offset[i])
}

func first(rows, _ int) int { return rows }
