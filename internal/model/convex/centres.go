package convex

import (
	"math"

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
}

// at returns both factors' values.
func (l squareLine) at(z float64) (left, right long) {
	line := func(slope, offset float64) long {
		t := kernel.Tally{High: offset}.Plus(slope, z)
		high, low := kernel.TwoSum(t.High, t.Low)
		return long{high, low}
	}
	return line(l.a, l.p), line(l.b, l.q)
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
				f(squareLine{a[0].col, p.weights[i], a[0].entry, p.left.offset[i], b[0].entry, p.right.offset[i]})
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
	s.slopesAt(products, centres, tallies)
	s.eachSquare(products, func(q squareLine) {
		left, right := q.at(centres[q.col])
		height := left.times(right)
		s.slipUnless(left[1] == 0 && right[1] == 0 && height[1] == 0, inScales)
		s.constant.AddProduct(s.sign()*q.weight, height[0])
		s.constant.AddProduct(s.sign()*q.weight, height[1])
	})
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
	s.slopesAt(products, centres, tallies)
	for col, slope := range tallies {
		switch step, size := (slope.High+slope.Low)/(2*weights[col]), math.Abs(centres[col]); {
		case slight*size > farthest[col]: // the weights all but cancel, and so would all else about that vertex
			centres[col] = 0
		case math.Abs(step) <= slight*size: // which also takes back the mean's rounding
			centres[col] -= step
		}
	}
}

// slopesAt overwrites a tally for each entry with the derivative of diagonal products at a point.
func (s *side) slopesAt(products []*product, z []float64, slopes []kernel.Tally) {
	clear(slopes)
	s.eachSquare(products, func(q squareLine) {
		left, right := q.at(z[q.col])
		for _, part := range [...]long{left.times(long{q.b}), right.times(long{q.a})} {
			slopes[q.col] = slopes[q.col].Plus(q.weight, part[0]).Plus(q.weight, part[1])
		}
	})
}
