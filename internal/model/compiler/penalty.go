package compiler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A penalty is a problem.Term while the objective's terms are gathered, when its weight may have either sign.
type penalty struct {
	Kind   penaltyKind
	Weight float64
	Anchor []float64
}

type penaltyKind int

const (
	noPenalty penaltyKind = iota
	quadratic
	entropic
)

func (p penalty) term() problem.Term {
	return []problem.Term{quadratic: problem.Quadratic{Weight: p.Weight, Anchor: p.Anchor}, entropic: problem.Entropic{Weight: p.Weight, Anchor: p.Anchor}}[p.Kind]
}

// A penaltyTerm is a penalty as the objective has it.
type penaltyTerm struct {
	penalty
	seat seat
	at   syntax.Span
	// uneven, if it is not nil, makes the term Weight/2 times the sum of its entries times the squares of z's.
	uneven *matrix.Line
}

// square expands (s z + p)'(t z + q) about its lowest point, which keeps the digits of a distant one.
func (c *compiler) square(at syntax.Span, own seat, a, b *form) value {
	if a.maps[own].Kind != Number || b.maps[own].Kind != Number {
		return c.unevenSquare(at, own, a, b)
	}
	s, t := a.maps[own].Number, b.maps[own].Number
	if s == 0 || t == 0 {
		if t == 0 {
			a, b = b, a
		}
		if a.offset == nil {
			return (&form{size: 1}).value()
		}
		return c.dotConstant(at, a.offset, b.value())
	}
	term := penaltyTerm{penalty{Kind: quadratic, Weight: 2 * s * t}, own, at, nil}
	result := &form{size: 1}
	if a.offset != nil || b.offset != nil {
		p, q := c.newVector(at, a.size), c.newVector(at, a.size)
		kernel.Axpy(p, -0.5/s, a.offset)
		kernel.Axpy(q, -0.5/t, b.offset)
		apart := floats.Distance(p, q, 2)
		floats.Add(p, q)
		term.Anchor, result.offset = p, []float64{-s * t * apart * apart}
	}
	result.penalties = []penaltyTerm{term}
	return result.value()
}

func (c *compiler) failSquare(at syntax.Span, own seat) {
	name := c.players[own].statement.Name.Text
	c.failTerm(at, "the terms of second degree in `"+name+"` must add up to a multiple of sqnorm("+name+") or sqnorm("+name+" - p); "+
		"sqnorm(v) / 2 is the largest u' * v - sqnorm(u) / 2 over u in reals, and see the least_squares template")
}

// unevenSquare expands (S z + p)'(T z + q) where S'T is diagonal, as in z[1]^2. Such terms must add up to even weights.
func (c *compiler) unevenSquare(at syntax.Span, own seat, a, b *form) value {
	var maps [2]value
	for k, f := range []*form{a, b} {
		maps[k] = c.explicit(at, *f.maps[own], f.size)
		if rows, cols := maps[k].dims(); !isSmall(maps[k]) && maps[k].Matrix.Stored() > int64(max(rows, cols)) {
			c.failSquare(at, own) // S'T would be dear, and is not diagonal but by a miracle
		}
	}
	weights, diagonal := c.diagonalOfProduct(at, c.sparse(at, maps[0].Matrix), c.sparse(at, maps[1].Matrix))
	if !diagonal {
		c.failSquare(at, own)
	}
	result := &form{size: 1, penalties: []penaltyTerm{{penalty{Kind: quadratic, Weight: 2}, own, at, weights}}}
	var linear form
	linear.size, linear.maps[own] = a.size, a.maps[own]
	if b.offset != nil {
		result = c.addForms(at, result, c.dotConstant(at, b.offset, linear.value()).form)
	}
	if linear.maps[own], linear.offset = b.maps[own], b.offset; a.offset != nil {
		result = c.addForms(at, result, c.dotConstant(at, a.offset, linear.value()).form)
	}
	return result.value()
}

// diagonalOfProduct returns the diagonal of S'T, with repeated places that add up, unless a row gives more than that.
func (c *compiler) diagonalOfProduct(at syntax.Span, s, t *matrix.Sparse) (diagonal *matrix.Line, ok bool) {
	c.reserve(at, 12*float64(s.Rows))
	diagonal = &matrix.Line{Index: []int32{}}
	for i := range s.Rows {
		left, right := s.RowView(i), t.RowView(i)
		for k, j := range left.Index {
			for n, other := range right.Index {
				if product := left.Value[k] * right.Value[n]; j == other {
					diagonal.Index, diagonal.Value = append(diagonal.Index, j), append(diagonal.Value, product)
				} else if product != 0 {
					return nil, false
				}
			}
			c.tick()
		}
	}
	return diagonal, true
}

// evenOut replaces a player's uneven terms by the one sqnorm that they add up to.
func (c *compiler) evenOut(own seat, all []penaltyTerm) (even []penaltyTerm) {
	var weights []float64
	sum := penaltyTerm{penalty: penalty{Kind: quadratic}, seat: own}
	for _, term := range all {
		if term.seat != own || term.uneven == nil {
			even = append(even, term)
			continue
		}
		if weights == nil {
			sum.at, weights = term.at, c.newVector(term.at, c.players[own].size)
		}
		for k, j := range term.uneven.Index {
			weights[j] += term.Weight * term.uneven.Value[k]
		}
	}
	if weights == nil {
		return even
	}
	if sum.Weight = weights[0]; floats.Max(weights)-floats.Min(weights) > 0x1p-50*math.Abs(sum.Weight) {
		c.failSquare(sum.at, own)
	}
	if !isFinite(kernel.MaxAbs(weights)) {
		sum.Weight = math.NaN()
	}
	return append(even, sum)
}

// entropic returns weight times the sum of z log(z / anchor), where z is a call's first argument.
func (c *compiler) entropic(a arguments, weight float64, anchor []float64) value {
	f := a.values[0].form
	for _, s := range []seat{minimiser, maximiser} {
		if m := f.maps[s]; m != nil && m.Kind == Number && m.Number == 1 && f.maps[s.other()] == nil && f.offset == nil && f.isAffine() {
			term := penaltyTerm{penalty{Kind: entropic, Weight: weight, Anchor: anchor}, s, a.at, nil}
			return (&form{size: 1, penalties: []penaltyTerm{term}}).value()
		}
	}
	c.failTerm(a.at, a.name+" takes a player's variable itself")
	return value{}
}

// prior returns kl's second argument.
func (c *compiler) prior(p value, size int) []float64 {
	prior := c.asForm(p.at, p, size).offset
	if k := slices.IndexFunc(prior, func(entry float64) bool { return entry <= 0 }); k >= 0 {
		c.fail(p.at, "kl needs a second argument with positive entries, but entry %d of %s is %s", k+1, c.quote(p.at), formula.Format(prior[k]))
	}
	return prior
}

// A cost is what one player pays, while the terms of the objective are gathered into it.
type cost struct {
	size     int
	Linear   []float64
	Penalty  penalty
	constant float64
}

// gatherPenalties merges a player's terms into one penalty, and checks that it curves the right way.
func (c *compiler) gatherPenalties(own seat, paid *cost, all []penaltyTerm) {
	all = c.evenOut(own, all)
	for _, kind := range []penaltyKind{quadratic, entropic} {
		var terms []penaltyTerm
		for _, term := range all {
			if term.seat == own && term.Kind == kind && term.Weight != 0 {
				if own == maximiser {
					term.Weight = -term.Weight
				}
				terms = append(terms, term)
			}
		}
		if terms == nil {
			continue
		}
		c.checkPenaltyDomain(own, terms[0])
		merged := penalty{Kind: kind, Weight: c.netWeight(own, terms), Anchor: terms[0].Anchor}
		if len(terms) > 1 && kind == quadratic {
			c.mergeSquares(&merged, paid, terms)
		} else if len(terms) > 1 {
			c.mergeEntropies(merged, paid, terms)
		}
		if merged.Weight > 0 && paid.Penalty.Kind != noPenalty {
			c.fail(terms[0].at, "%s cannot be mixed with sqnorm of the same variable; keep one of them", c.quote(terms[0].at))
		} else if merged.Weight > 0 {
			paid.Penalty = merged
		}
	}
}

func (c *compiler) checkPenaltyDomain(own seat, term penaltyTerm) {
	p := c.players[own]
	var standard problem.Substitution
	if set, ok := p.block.Set.(problem.Substitutable); ok {
		standard, _ = set.Standard()
	}
	domain := c.quote(p.statement.Value.Extent())
	switch {
	case term.Kind == entropic && !problem.IsDistribution(p.block.Set):
		c.fail(term.at, "%s needs a simplex without a total or a cap, but `%s` lies in %s", c.quote(term.at), p.statement.Name.Text, domain)
	case standard.Mirrored:
		c.fail(term.at, "%s is not available on an l1ball, which is solved as a simplex of its corners; use a ball or reals", c.quote(term.at))
	}
}

// netWeight adds the terms' weights up. Terms of the wrong sign may be outweighed by others.
func (c *compiler) netWeight(own seat, terms []penaltyTerm) float64 {
	net, size := 0.0, 0.0
	for _, term := range terms {
		if net, size = net+term.Weight, size+math.Abs(term.Weight); !isFinite(size) {
			c.fail(term.at, "the factor of %s is not finite", c.quote(term.at))
		}
	}
	if math.Abs(net) <= 0x1p-50*size {
		return 0
	}
	if net < 0 {
		wrong := terms[slices.IndexFunc(terms, func(term penaltyTerm) bool { return term.Weight < 0 })]
		is, mustBe, role := "concave", "convex", "minimises"
		if own == maximiser {
			is, mustBe, role = mustBe, is, "maximises"
		}
		c.fail(wrong.at, "with this sign, %s makes the objective %s in `%s`, which %s and so needs it %s",
			c.quote(wrong.at), is, c.players[own].statement.Name.Text, role, mustBe)
	}
	return net
}

// mergeSquares centres the sum of squares on the weighted mean of their anchors. If the weights cancel, what is left is linear.
func (c *compiler) mergeSquares(merged *penalty, paid *cost, terms []penaltyTerm) {
	if !slices.ContainsFunc(terms, func(term penaltyTerm) bool { return term.Anchor != nil }) {
		return
	}
	merged.Anchor = c.newVector(terms[0].at, paid.size)
	for _, term := range terms {
		if merged.Weight > 0 {
			kernel.Axpy(merged.Anchor, term.Weight/merged.Weight, term.Anchor)
		} else {
			kernel.Axpy(c.ownLinear(term.at, paid), -term.Weight, term.Anchor)
		}
	}
	for _, term := range terms {
		paid.constant += term.term().Value(merged.Anchor)
	}
}

// mergeEntropies moves every term to the merged anchor, at the price of a linear term.
func (c *compiler) mergeEntropies(merged penalty, paid *cost, terms []penaltyTerm) {
	for _, term := range terms[1:] {
		c.poll()
		linear := c.ownLinear(term.at, paid)
		for k := range linear {
			linear[k] += term.Weight * (math.Log(merged.term().Pull().At(k)) - math.Log(term.term().Pull().At(k)))
		}
	}
}

// ownLinear returns a side's linear term, which the objective has made its own, for a change.
func (c *compiler) ownLinear(at syntax.Span, side *cost) []float64 {
	if side.Linear == nil {
		side.Linear = c.newVector(at, side.size)
	}
	return side.Linear
}
