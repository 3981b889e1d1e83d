package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// takeSquares states the objective's terms of second degree. Those that multiply no two different entries are added up
// first, so that their weights may cancel, and so that a block whose entries weigh the same has them as its own term.
func (s *side) takeSquares(products []*product) {
	var diagonal, others []*product
	for _, p := range products {
		if p, isDiagonal := s.asDiagonal(p); isDiagonal {
			diagonal = append(diagonal, p)
		} else {
			others = append(others, p)
		}
	}
	s.expectNearIfRounded(diagonal)
	sum, culprit := s.asSquares(others)
	if all := slices.Concat(others, diagonal); culprit != nil && diagonal != nil && s.expansionOf(all).isModest() {
		// The others need the diagonal ones, and would cancel against their rounded centres.
		reason := s.lostDigits
		if whole, still := s.asSquares(all); still == nil {
			sum, culprit, diagonal = whole, nil, nil
		} else {
			s.lostDigits = reason
		}
	}
	weights, centres := s.addUp(diagonal)
	wrong := slices.IndexFunc(weights, func(weight float64) bool { return weight < 0 })
	switch {
	case culprit != nil && diagonal == nil:
		s.failProducts(others, culprit, place{})
	case wrong >= 0 && others == nil:
		s.failDiagonal(diagonal, wrong)
	case wrong >= 0 || culprit != nil:
		all, alone := append(others, s.squaresAbout(diagonal[0], weights, centres)), culprit
		if sum, culprit = s.asSquares(all); culprit != nil && alone == nil {
			s.expectDigits(culprit)
			s.failDiagonal(diagonal, wrong)
		} else if culprit != nil {
			s.failProducts(all, alone, place{})
		}
	case diagonal != nil:
		if s.keepSquares(diagonal, weights, centres); expr.NilIfZero(weights) != nil {
			sum.squares = append(sum.squares, s.squaresAbout(s.firstOn(diagonal, weights), weights, centres))
		}
	}
	s.pay(sum.rest, []float64{1})
	for _, q := range sum.squares {
		s.giveSquare(q)
	}
}

// asDiagonal returns a product without tiles, if each of its lines is a function of one of the user's entries, or linear.
func (s *side) asDiagonal(p *product) (_ *product, isDiagonal bool) {
	if p.core != nil {
		return p, false
	}
	for _, t := range slices.Concat(p.left.tiles, p.right.tiles) {
		if rows, cols := t.Dims(); t.Stored() > int64(max(rows, cols)) { // to look would be dear, and it is not diagonal but by a miracle
			return p, false
		}
	}
	flat := p
	if len(p.left.tiles)+len(p.right.tiles) > 0 {
		if flat = square(p.origin, s.flat(p.left), p.weights); !p.isSquare {
			flat.right, flat.isSquare = s.flat(p.right), false
		}
	}
	flat.isRounded, flat.lost = p.isRounded, p.lost
	isDiagonal = !s.holdsStandIns(flat.left) && !s.holdsStandIns(flat.right)
	flat.eachPair(func(_ int, a, b []cell) {
		isDiagonal = isDiagonal && (len(a) == 0 || len(b) == 0 || len(a) == 1 && len(b) == 1 && a[0].col == b[0].col)
	})
	if !isDiagonal {
		return p, false
	}
	return flat, true
}

// eachPair calls f for every line of a product, with the cells of both factors.
func (p *product) eachPair(f func(i int, a, b []cell)) {
	rest := p.right.cells
	p.left.eachRow(func(i int, a []cell) {
		n := 0
		for n < len(rest) && int(rest[n].row) == i {
			n++
		}
		f(i, a, rest[:n])
		rest = rest[n:]
	})
}

// payLinearLines takes the lines of diagonal products in which a factor is constant.
func (s *side) payLinearLines(products []*product) {
	for _, p := range products {
		p.eachPair(func(i int, a, b []cell) {
			if len(a) > 0 && len(b) > 0 {
				return
			}
			left, right := s.product(p.weights[i], p.left.offset[i], inScales), s.product(p.weights[i], p.right.offset[i], inScales)
			for _, c := range a {
				s.chargeProduct(int(c.col), right, c.entry)
			}
			for _, c := range b {
				s.chargeProduct(int(c.col), left, c.entry)
			}
			s.constant.AddProduct(s.sign()*left, p.right.offset[i])
		})
	}
}

// keepSquares makes the squares their block's own term where it can, and sets their weights to 0.
func (s *side) keepSquares(products []*product, weights, centres []float64) {
	written, isUnsure := products[0], map[*userBlock]bool{}
	for _, p := range products {
		for k := 0; p.isRounded && k < len(p.left.cells); k++ {
			if col := p.left.cells[k].col; math.Abs(centres[col]) > nearCentre {
				isUnsure[s.blockAt(col)] = true
			}
		}
	}
	for k := range s.blocks {
		b := &s.blocks[k]
		own := b.Of(weights)
		if own[0] == 0 || floats.Max(own)-floats.Min(own) > cancelled*own[0] || b.Term != nil || isMirrored(b.Set) || isUnsure[b] {
			continue
		}
		s.slipUnless(isEven(own), inWeights)
		b.Term = problem.Quadratic{Weight: 2 * own[0], Anchor: expr.NilIfZero(b.Of(centres))}
		clear(own)
		s.noteOwnTerm(written.at, b.Name, "sqnorm")
	}
}

// isMirrored reports whether a set is solved as a simplex of its corners, which can carry no term.
func isMirrored(set problem.Set) bool {
	if set, ok := set.(problem.Substitutable); ok {
		standard, _ := set.Standard()
		return standard.Mirrored
	}
	return false
}

// squaresAbout returns the squares whose weights are not 0 as a product, at the place of another.
func (s *side) squaresAbout(written *product, weights, centres []float64) *product {
	var l lines
	var kept []float64
	for col, weight := range weights {
		if weight != 0 {
			l.cells = append(l.cells, cell{int32(len(kept)), int32(col), 1})
			l.offset, kept = append(l.offset, 0-centres[col]), append(kept, weight)
		}
	}
	if kept == nil {
		l.offset, kept = []float64{0}, []float64{0}
	}
	return square(written.origin, l, kept)
}

// firstOn returns the first diagonal product that takes an entry whose weight is not 0.
func (s *side) firstOn(products []*product, weights []float64) *product {
	return products[slices.IndexFunc(products, func(p *product) bool {
		return slices.ContainsFunc(p.left.cells, func(c cell) bool { return weights[c.col] != 0 })
	})]
}

// failDiagonal points at the first product that gives an entry a negative weight.
func (s *side) failDiagonal(products []*product, wrong int) {
	for k := range products {
		s.eachSquare(products[k:k+1], func(q squareLine) {
			if int(q.col) == wrong && q.weight*q.a*q.b < 0 {
				s.failCurvature(products[k].origin, s.blockAt(q.col).Name, place{})
			}
		})
	}
}
