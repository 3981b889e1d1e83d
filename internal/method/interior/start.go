package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// startAt begins at the sets' centres, with every product equal to the mean of what the variables could gain.
// That needs no unit, so it suits data of any scale.
func (s *solver) startAt(center problem.Point) {
	s.centerBarriers(s.placeAt(center))
}

// placeAt puts the variables at the centres, and strictly inside. It returns how far each can move.
func (s *solver) placeAt(center problem.Point) (room []float64) {
	copy(s.z, center.X)
	copy(s.z[s.split:], center.Y)
	room = make([]float64, s.size())
	for k, lower := range s.lower {
		if room[k] = min(s.z[k]-lower, s.upper[k]-s.z[k]); !(room[k] > 0) {
			room[k] = min(1, s.upper[k]/2-lower/2)
			s.z[k] = min(max(s.z[k], lower+room[k]), s.upper[k]-room[k])
		}
	}
	for _, c := range s.balls {
		_, radius := c.set.Sphere()
		for k, cell := range c.line {
			*cell.at, room[c.Lo+k] = 0, radius/math.Sqrt(float64(len(c.line)))
		}
	}
	for _, c := range s.cones {
		s.z[c.Lo], s.z[c.Lo+1] = 1, 1
		copy(c.Of(room), slices.Repeat([]float64{1}, c.Hi-c.Lo))
	}
	return room
}

func (s *solver) centerBarriers(room []float64) {
	s.linearize(s.z, s.gradient, s.curvature)
	gains := 0.0
	for k, d := range s.curvature {
		if !math.IsInf(room[k], 1) {
			gains += room[k] * math.Abs(s.gradient[k])
			if room[k] > 0 {
				gains += room[k] * room[k] * d
			}
			continue
		}
		if room[k] = 0; d > 0 {
			gains += s.gradient[k] * s.gradient[k] / d
		}
	}
	if near, far := s.side(short, room), s.side(long, room); kernel.MaxAbs(far) > 0 {
		weights := make([]float64, len(far))
		linalg.Weigh(s.matrix, 1, weights, near, make([]float64, len(near)), far)
		gains += kernel.Dot(weights, far)
	}
	if !(gains > 0 && gains < math.MaxFloat64) {
		gains = 1
	}
	for _, b := range s.barriers {
		b.center(s.z, gains/s.degree)
	}
}

// startBySquares is Mehrotra's start for a linear program of entries near 1: the shortest vectors that meet the rows, moved well
// inside their bounds. Bounds and prices beyond far are taken to stand for none, and are left out. It reports false if it was stopped.
func (s *solver) startBySquares(far float64) bool {
	const looseCurvature = 1e-6
	kernel.Clamp(s.z, s.lower, s.upper)
	s.linearize(s.z, s.gradient, s.curvature)
	for k := range s.curvature {
		if k < s.split && s.isLoose[k] {
			s.curvature[k] += looseCurvature
		} else {
			s.curvature[k]++
		}
	}
	for _, b := range s.bounds {
		for k := range b.all {
			if c := &b.all[k]; c.sign*s.gradient[c.at] > far && c.room(s.z) == 0 {
				s.curvature[c.at] = math.Inf(1)
			}
		}
	}
	if !s.refactor() {
		return false
	}
	s.project(math.Inf(1), 0)
	kernel.Axpy(s.z, -1, s.step)
	s.linearize(s.z, s.gradient, s.rhs)
	s.moveInside(far)
	return true
}

// moveInside shifts the distances and the multipliers, first above 0 and then until their products are alike.
// Index k of each pair of sums is for what moves with side k.
func (s *solver) moveInside(far float64) {
	each := func(visit func(c *bound, side int, usual bool)) {
		for side, b := range s.bounds {
			for k := range b.all {
				c := &b.all[k]
				visit(c, side, c.room(s.z) <= far && !math.IsInf(s.curvature[c.at], 1))
			}
		}
	}
	const leastShift = 0.01
	shift, sums := [2]float64{leastShift, leastShift}, [2]float64{}
	each(func(c *bound, side int, usual bool) {
		if c.distance, c.multiplier = c.room(s.z), c.sign*s.gradient[c.at]; s.upper[c.at]-s.lower[c.at] <= far && usual {
			c.multiplier /= 2
		}
		if usual {
			shift[side], shift[1-side] = max(shift[side], -1.5*c.distance), max(shift[1-side], -1.5*c.multiplier)
		}
	})
	products, count := 0.0, 0.0
	each(func(c *bound, side int, usual bool) {
		if usual {
			c.distance, c.multiplier = c.distance+shift[side], c.multiplier+shift[1-side]
			products, count = products+c.distance*c.multiplier, count+1
			sums[side], sums[1-side] = sums[side]+c.distance, sums[1-side]+c.multiplier
		}
	})
	mu := 1.0
	if count > 0 {
		mu = 2 * products / count
	}
	each(func(c *bound, side int, usual bool) {
		switch {
		case usual:
			c.distance += products / sums[1-side] / 2
			c.multiplier += products / sums[side] / 2
		case c.distance > 0:
			c.multiplier = mu / c.distance
		default:
			c.multiplier = max(c.multiplier, far)
			c.distance = mu / c.multiplier
		}
	})
}
