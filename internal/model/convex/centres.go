package convex

import (
	"math"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A long is a number in twice the precision, as the sum of a large and a small part (Dekker, 1971).
type long [2]float64

func (a long) times(b long) long {
	high := float64(a[0] * b[0])
	if !value.IsFinite(high) {
		return long{high}
	}
	return long{high, math.FMA(a[0], b[0], -high) + a[0]*b[1] + a[1]*b[0]}
}

// A squareLine is weight (a z + p) (b z + q), for the entry z of one column.
type squareLine struct {
	col                int32
	weight, a, p, b, q float64
	lostP, lostQ       float64
}

// at returns both factors' values.
func (l squareLine) at(z float64) (left, right long) {
	line := func(slope, offset, lost float64) long {
		t := kernel.Tally{High: offset, Low: lost}.Plus(slope, z)
		high, low := kernel.TwoSum(t.High, t.Low)
		return long{high, low}
	}
	return line(l.a, l.p, l.lostP), line(l.b, l.q, l.lostQ)
}

// nearerRoot keeps the digits both of a distant centre and of a large linear term.
func (l squareLine) nearerRoot() float64 {
	root, other := 0-l.p/l.a, 0-l.q/l.b
	if math.Abs(other) < math.Abs(root) {
		return other
	}
	return root
}

// eachSquare calls f for each line of diagonal products in which both factors vary.
func (s *side) eachSquare(products []*product, f func(squareLine)) {
	for _, p := range products {
		s.run.Tick()
		p.eachPair(func(i int, a, b []cell) {
			if len(a) > 0 && len(b) > 0 {
				f(squareLine{a[0].col, p.weights[i], a[0].entry, p.left.offset[i], b[0].entry, p.right.offset[i], p.lost.at(0, i), p.lost.at(1, i)})
			}
		})
	}
}

// nearCentre is the distance from the origin up to which the rounding of a square's centre is of no more account than that
// of its value. The host's bounds allow for rounded prices, but not for the rounded centre of a block's own term.
const nearCentre = 0x1p10

// addUp returns the weights and the centres of the squares, one for each of the user's entries, that diagonal products
// add up to. The side pays the rest. All is summed entry by entry in twice the precision, so that large entries which
// cancel spare small ones.
func (s *side) addUp(products []*product) (weights, centres []float64) {
	if products == nil {
		return nil, nil
	}
	s.payLinearLines(products)
	s.run.Reserve(s.at, tallyBytes*float64(s.chosen))
	tallies := make([]kernel.Tally, s.chosen)
	weights, centres = s.run.NewVector(s.at, s.chosen), s.run.NewVector(s.at, s.chosen)
	isCentred := true
	s.eachSquare(products, func(q squareLine) {
		weight := long{q.weight}.times(long{q.a}).times(long{q.b})
		tallies[q.col], isCentred = plusWeight(tallies[q.col], weight[0]), isCentred && q.p == 0 && q.q == 0
		tallies[q.col].Low += weight[1]
	})
	for col, t := range tallies {
		if weights[col] = net(t); value.IsFlawed(t.High) {
			s.fail(products[0].origin, "the factor of %s is not finite")
		}
		s.slipUnless(weights[col]-t.High == t.Low, inWeights)
	}
	if isCentred {
		return weights, centres
	}
	s.findCentres(products, weights, centres, tallies)
	for _, part := range s.expandedAt(products, centres, tallies) {
		s.constant.Add(s.sign() * part)
	}
	for col, t := range tallies {
		slope, size := t.High+t.Low, math.Abs(centres[col])
		if size <= nearCentre && math.Abs(slope) <= cancelled*math.Abs(weights[col])*size {
			s.slipUnless(slope == 0, inScales)
			continue
		}
		for _, part := range []float64{t.High, t.Low} {
			s.charge(col, part)
			s.constant.AddProduct(-s.sign()*part, centres[col])
		}
	}
	return weights, centres
}

// findCentres chooses the point about which each entry's squares are added up. It overwrites the tallies.
func (s *side) findCentres(products []*product, weights, centres []float64, tallies []kernel.Tally) {
	const slight = 0x1p-10
	farthest := s.run.NewVector(s.at, s.chosen)
	s.eachSquare(products, func(q squareLine) {
		if root := q.nearerRoot(); weights[q.col] != 0 {
			centres[q.col] += q.weight * (q.a * q.b) / weights[q.col] * root
			farthest[q.col] = max(farthest[q.col], math.Abs(root))
		}
	})
	s.expandedAt(products, centres, tallies)
	for col, slope := range tallies {
		switch step, size := (slope.High+slope.Low)/(2*weights[col]), math.Abs(centres[col]); {
		case slight*size > farthest[col]: // the weights all but cancel, and so would all else about that vertex
			centres[col] = 0
		case math.Abs(step) <= slight*size: // which also takes back the mean's rounding
			centres[col] -= step
		}
	}
}

// expandedAt returns the value of diagonal products at a point, and overwrites a tally for each entry with their
// derivative. Entries whose large squares may cancel are taken in high precision.
func (s *side) expandedAt(products []*product, z []float64, slopes []kernel.Tally) long {
	const bits = 1024
	precise := func(v float64) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(v) }
	cancelling := map[int32]*big.Float{}
	s.eachSquare(products, func(q squareLine) {
		if q.weight*q.a*q.b < 0 && math.Abs(q.nearerRoot()-z[q.col]) > nearCentre {
			cancelling[q.col] = precise(0)
		}
	})
	clear(slopes)
	var plain kernel.Tally
	total := precise(0)
	s.eachSquare(products, func(q squareLine) {
		left, right := q.at(z[q.col])
		height, slope := left.times(right), cancelling[q.col]
		if slope == nil || !value.IsFinite(q.weight*height[0]) {
			s.slipUnless(left[1] == 0 && right[1] == 0 && height[1] == 0, inScales)
			plain = plain.Plus(q.weight, height[0]).Plus(q.weight, height[1])
			for _, part := range [...]long{left.times(long{q.b}), right.times(long{q.a})} {
				slopes[q.col] = slopes[q.col].Plus(q.weight, part[0]).Plus(q.weight, part[1])
			}
			return
		}
		times := func(a *big.Float, b float64) *big.Float { return new(big.Float).Mul(a, big.NewFloat(b)) }
		line := func(a, p, lost float64) *big.Float {
			sum := times(precise(z[q.col]), a)
			return sum.Add(sum, big.NewFloat(p)).Add(sum, big.NewFloat(lost))
		}
		u, v := times(line(q.a, q.p, q.lostP), q.weight), line(q.b, q.q, q.lostQ)
		slope.Add(slope, times(u, q.b)).Add(slope, times(times(v, q.a), q.weight))
		total.Add(total, u.Mul(u, v))
	})
	for col, slope := range cancelling {
		parts := s.halved(slope)
		slopes[col] = slopes[col].Plus(parts[0], 1).Plus(parts[1], 1)
	}
	parts := s.halved(total)
	plain = plain.Plus(parts[0], 1).Plus(parts[1], 1)
	return long{plain.High, plain.Low}
}

// halved returns a number of high precision in two parts, and overwrites it.
func (w *lowering) halved(v *big.Float) long {
	high := w.roundedLong(v)
	return long{high, short(v.Sub(v, big.NewFloat(high)))}
}

// expectNearIfRounded refuses rounded factors with a distant origin, where that may cancel against another term's.
func (s *side) expectNearIfRounded(products []*product) {
	k := slices.IndexFunc(products, func(p *product) bool { return p.isRounded && isFarOff(p) })
	if k < 0 {
		return
	}
	isBent := map[int32]bool{}
	for _, p := range products {
		s.eachSquare([]*product{p}, func(q squareLine) {
			isBent[q.col] = isBent[q.col] || q.weight*q.a*q.b < 0 || math.Abs(q.p/q.a-q.q/q.b) > cancelled*math.Abs(q.p/q.a)
		})
	}
	for _, p := range products[k:] {
		if p.isRounded && isFarOff(p) && slices.ContainsFunc(p.left.cells, func(c cell) bool { return isBent[c.col] }) {
			s.lostDigits = roundedFarOff
			s.expectDigits(p)
		}
	}
}
