package certify

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// side is what one vector of a constrained problem attains.
type side struct {
	// paid is its cost and the opponent's best reply, where that is finite.
	paid outward.Sum
	// doubt prices what the lines are broken by, at the opponent's own vector.
	doubt float64
	// breach is the worst line's, and distance is that with a floor under the lines' sizes.
	breach, distance float64
	// ownBreach leaves out the lines of the opponent's own variables, and so is that of the side's constraints.
	ownBreach float64
	worst     int
	// caution multiplies the price of a broken line.
	caution  float64
	bilinear float64 // the magnitudes of the products with the opponent's vector
}

// Where a constraint only touches a round set, the value moves as the root of a breach: twice what its price says, if that is known well.
const tangentCaution = 8

func (j *Judge) isRounded() bool {
	isRound := func(b problem.Block) bool {
		_, round := b.Set.(problem.Round)
		_, conic := b.Set.(problem.Conic)
		return round || conic
	}
	return slices.ContainsFunc(j.problem.X.Blocks, isRound) || slices.ContainsFunc(j.problem.Y.Blocks, isRound)
}

func (j *Judge) sidesOf(point problem.Point) (ofX, ofY side) {
	return j.sideOf(point.X, point.Y, false), j.sideOf(point.Y, point.X, true)
}

// sideOf scores a vector, or with a nil opponent a ray.
func (j *Judge) sideOf(z, opponent []float64, ofY bool) (s side) {
	const floorShare = 1e-3
	player, other, ray, doubt := j.problem.X, j.problem.Y, opponent == nil, j.problem.Doubt
	if ofY {
		player, other = other, player
	}
	if ray {
		s.paid.AddDot(player.Linear, z)
	} else {
		if model, ok := j.goal.(Model); ok {
			var strayed float64
			z, strayed = member(player, z)
			doubt += strayed
			z = model.recomputed(j, z, doubt, ofY)
		}
		s.paid = j.costOf(player, z, doubt)
		s.doubt += j.problem.Doubt * math.Abs(j.problem.Constant)
	}
	if s.caution = 1; j.isRounded() {
		s.caution = tangentCaution
	}
	l := j.linesOf(z, doubt, ofY, ray)
	floor := floorShare * l.usualSize()
	for span, b := range other.All() {
		gains, prices := l.Slice(span.Lo, span.Hi), span.Of(opponent)
		s.bilinear += kernel.AbsDot(prices, gains.Size)
		if ray {
			b.Term = nil
		}
		switch cone, conic := b.Set.(problem.Conic); {
		case isLined(b, ray):
			s.addLines(l, span, opponent, floor, j.Allowed)
		case conic:
			s.addCone(cone, gains, prices, span.Lo, floor)
			if ray {
				s.doubt += l.slip(cone, span)
			}
		default:
			s.paid.Add(j.replyAbove(b, gains))
		}
		if !b.Auxiliary {
			s.ownBreach = 0
		}
	}
	s.doubt += min(s.breach, j.Allowed) * s.paid.Size()
	return s
}

func (s *side) addLines(l lines, span problem.Span, opponent []float64, floor, allowed float64) {
	const slight, farOff = 1e-5, 1e3
	for k := span.Lo; k < span.Hi; k++ {
		gain, bound, own := l.Middle[k], l.pushed(k), 0.0
		if opponent != nil {
			own = math.Abs(opponent[k])
		}
		s.doubt += own * l.Radius[k]
		switch breach := l.breach(k); {
		case !(breach <= 0):
			if breach <= slight && l.drowned(k) {
				own = max(own, l.cheapestRepair(k))
			} else if opponent == nil && breach <= allowed { // a ray rules out only vectors too short to gain by its breaches
				own = farOff * l.cheapestRepair(k)
			}
			s.doubt += math.Abs(gain) * own * s.caution
			s.breaks(k, breach, math.Abs(gain)/(l.Size[k]+floor))
		case math.Abs(gain) <= allowed*l.Size[k] && math.Abs(bound) > own: // a far bound must not magnify rounding error
			s.doubt += math.Abs(gain) * own
		case gain != 0:
			s.paid.AddProduct(gain, bound)
			s.doubt += l.Radius[k] * math.Abs(bound)
		}
	}
}

// addCone judges a cone's lines as one, whose terms are those of its norm.
func (s *side) addCone(cone problem.Conic, gains outward.Vector, prices []float64, first int, floor float64) {
	s.doubt += kernel.AbsDot(prices, gains.Radius)
	for k, gain := range gains.Middle[:2] {
		if !(gain <= 0) {
			s.breaks(first+k, gain/gains.Size[k], gain/(gains.Size[k]+floor))
		}
	}
	if excess := cone.Excess(gains.Middle, -1); !(excess <= 0) {
		size := kernel.Norm(gains.Size[2:])
		if s.breaks(first, excess/size, excess/(size+floor)); prices != nil {
			s.doubt += excess * kernel.Norm(prices[2:])
		}
	}
}

func (s *side) breaks(line int, breach, distance float64) {
	if s.distance, s.ownBreach = max(s.distance, distance), max(s.ownBreach, breach); !(breach <= s.breach) {
		s.breach, s.worst = breach, line
	}
}

// most returns at least what the side pays, given a constant.
func (s side) most(constant float64) float64 {
	s.paid.Add(constant)
	s.paid.Blur(s.doubt)
	return s.paid.Above()
}

// weigh turns the two sides into a score. A side's objective is a bound only if its lines hold. The unit
// of the gap follows from the size of X's terms.
func (j *Judge) weigh(primal, dual side, value float64, unit func(terms float64) float64) Score {
	const mostLarger, underflow = 100, 1e-280
	p, s := j.problem, Nothing()
	terms, apart := primal.paid.Size(), primal.paid.Value()+dual.paid.Value()
	noise := (j.Allowed+4*p.Doubt)*(terms+dual.paid.Size()+primal.bilinear+dual.bilinear+math.Abs(p.Constant)+logarithms(p.X)+logarithms(p.Y)) + underflow
	// An X that has run off along a ray of no cost has terms that say nothing of the answer. Y's then give it away.
	trusted := min(terms, mostLarger*max(dual.paid.Size(), 1))
	s.Value, s.Rounding = value, min(noise, unsettled*max(trusted+math.Abs(p.Constant), 1))
	s.Unit, s.Residual, s.Distance = unit(trusted), 0, 0
	if gap := max(math.Abs(apart), apart+primal.doubt+dual.doubt); !(gap <= s.Rounding) {
		s.Residual = gap / s.Unit
		s.Distance = gap / max(trusted+dual.paid.Size(), unboundedFloor)
	}
	if primal.breach <= j.Allowed {
		s.Upper = primal.most(p.Constant)
	} else {
		s.Residual, s.Distance = max(s.Residual, primal.breach), max(s.Distance, primal.distance)
	}
	if dual.breach <= j.Allowed {
		s.Lower = 0 - dual.most(-p.Constant)
	} else {
		s.Residual, s.Distance = max(s.Residual, dual.breach), max(s.Distance, dual.distance)
	}
	if s.Lower-s.Upper > s.Rounding { // rounding error decides this problem, so one of the two is false
		s.Lower, s.Upper = math.Inf(-1), math.Inf(1)
	}
	return s
}

// gainsWithoutEnd checks Farkas's lemma: along the point's ray one player gains, whatever the other does.
func (j *Judge) gainsWithoutEnd(point problem.Point) bool {
	const clearly = 16
	player := j.problem.X
	if point.RayOfY {
		player = j.problem.Y
	}
	for span, b := range player.All() {
		if !b.Recedes(span.Of(point.Ray)) {
			return false
		}
	}
	s := j.sideOf(point.Ray, nil, point.RayOfY)
	return s.breach <= j.Allowed && s.most(0) < -clearly*OwnRounding*s.paid.Size()
}
