package simplex

import (
	"context"
	"math"
	"math/big"
	"slices"
)

// magnify lets float64 see flaws that are too slight for it. It moves the origin to the basis's exact point, takes the exact reduced costs for
// the costs, scales the worst flaw of each up to 1, and pivots on that program, which has the same optimal bases
// (Gleixner, Steffy and Wolter, "Iterative refinement for linear programming", 2016). It reports whether the basis has changed.
func (s *Solver) magnify(ctx context.Context) (changed bool, err error) {
	const dearest = 1e5 // a larger cost would only drown the others in its rounding error
	r := s.rough
	given, cost := make([]span, len(s.state)), make([]float64, len(s.state))
	var breach, gain float64
	var room, bottom big.Int
	for j, b := range s.bounds {
		scale := big.NewInt(1)
		if j >= s.n {
			scale = s.rowScale[j-s.n].Num()
		}
		distance := func(bound *big.Rat, missing float64) float64 {
			if bound == nil {
				return missing
			}
			return ratio(s.roomTo(&room, j, bound), bottom.Mul(bottom.Mul(s.point.bottom, bound.Denom()), scale)) / r.unit[j]
		}
		given[j] = span{distance(b.Lower, math.Inf(-1)), distance(b.Upper, math.Inf(1))}
		cost[j] = ratio(room.Mul(&s.reduced.top[j], scale), s.reduced.bottom) * r.unit[j] / r.costUnit
		if breach = max(breach, given[j].lower, -given[j].upper); s.gains(j) {
			gain = max(gain, math.Abs(cost[j]))
		}
	}
	// A flaw in the costs may lead to a far vertex, which a magnified point could not reach. So the costs come first, unless
	// theirs is the much slighter flaw.
	if gain > 1e-6*breach {
		breach = 1
	} else {
		gain = breach
	}
	if !(min(breach, gain) > 0 && max(breach, gain) < math.Inf(1)) {
		return false, nil
	}
	for j, b := range given {
		given[j], cost[j] = span{b.lower / breach, b.upper / breach}, min(max(cost[j]/gain, -dearest), dearest)
	}
	before := slices.Clone(s.state)
	r.given, given, r.cost, cost, r.lu = given, r.given, cost, r.cost, nil
	clear(r.value)
	_, err = r.run(ctx)
	r.given, r.cost, r.lu = given, cost, nil
	clear(r.value)
	s.anchor()
	return !slices.Equal(before, s.state), err
}

func ratio(top, bottom *big.Int) float64 {
	var a, b big.Float
	v, _ := a.Quo(a.SetPrec(64).SetInt(top), b.SetPrec(64).SetInt(bottom)).Float64()
	return v
}
