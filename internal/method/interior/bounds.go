package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
)

// bound is one finite bound of one variable.
type bound struct {
	at    int32
	binds bool // the distance last fell faster than the multiplier
	held  bool
	// sign is 1 for a lower bound, and -1 for an upper.
	sign, level float64
	// The distance is kept apart from the variable, which far from the origin could not tell it from 0.
	// The variable's own distance is larger by excess, until a full step has been taken.
	distance, excess, multiplier float64
	inverse                      float64 // of the distance
	aim, lastAim                 float64 // for the product
	move, rise                   float64 // of the distance and of the multiplier
}

// bounds is the barrier of one side's intervals.
type bounds struct {
	side int
	all  []bound
	how  polish
}

func newBounds(s *system, side int) *bounds {
	b, first := &bounds{side: side}, side*s.split
	lower, upper := s.side(side, s.lower), s.side(side, s.upper)
	b.all = make([]bound, 0, len(lower))
	for k := range lower {
		for n, level := range [2]float64{lower[k], upper[k]} {
			if !math.IsInf(level, 0) && lower[k] < upper[k] {
				b.all = append(b.all, bound{at: int32(first + k), sign: float64(1 - 2*n), level: level})
			}
		}
	}
	return b
}

func (b *bounds) degree() int { return len(b.all) }

func (c *bound) room(z []float64) float64 { return c.sign * (z[c.at] - c.level) }

func (b *bounds) center(z []float64, mu float64) {
	for k := range b.all {
		c := &b.all[k]
		c.distance = c.room(z)
		c.multiplier = mu / c.distance
	}
}

func (b *bounds) curve(z, curvature []float64) {
	for k := range b.all {
		c := &b.all[k]
		if c.excess = c.room(z) - c.distance; math.Abs(c.excess) <= 8*outward.Unit*(math.Abs(c.level)+c.distance) {
			c.excess = 0
		}
		c.inverse, c.aim = 1/c.distance, 0
		curvature[c.at] += c.multiplier * c.inverse
	}
}

func (b *bounds) pull(rhs []float64) {
	for k := range b.all {
		c := &b.all[k]
		rhs[c.at] += c.sign * (c.aim - c.multiplier*c.excess) * c.inverse
	}
}

func (b *bounds) follow(step []float64, longest *lengths) {
	own, other := longest[b.side], longest[1-b.side]
	for k := range b.all {
		c := &b.all[k]
		c.move = c.sign*step[c.at] + c.excess
		c.rise = (c.aim-c.multiplier*c.move)*c.inverse - c.multiplier
		if c.distance+own*c.move < 0 {
			own = -c.distance / c.move
		}
		if c.multiplier+other*c.rise < 0 {
			other = -c.multiplier / c.rise
		}
	}
	longest[b.side], longest[1-b.side] = own, other
}

func (b *bounds) products(far lengths) (sum float64) {
	own, other := far[b.side], far[1-b.side]
	for k := range b.all {
		c := &b.all[k]
		sum += (c.distance + own*c.move) * (c.multiplier + other*c.rise)
	}
	return sum
}

func (b *bounds) recenter(mu, trust float64) {
	for k := range b.all {
		c := &b.all[k]
		c.aim = mu - trust*c.move*c.rise
	}
}

func (b *bounds) correct(far lengths, mu float64) {
	own, other := far[b.side], far[1-b.side]
	for k := range b.all {
		c := &b.all[k]
		c.lastAim = c.aim
		c.aim += correction((c.distance+own*c.move)*(c.multiplier+other*c.rise), mu)
	}
}

func (b *bounds) undo() {
	for k := range b.all {
		b.all[k].aim = b.all[k].lastAim
	}
}

func (b *bounds) advance(z []float64, far lengths) (changed int) {
	own, other := far[b.side], far[1-b.side]
	for k := range b.all {
		c := &b.all[k]
		if binds := c.move*c.multiplier < c.rise*c.distance; binds != c.binds {
			c.binds = binds
			changed++
		}
		c.distance += own * c.move
		if c.multiplier += other * c.rise; c.level == 0 && c.excess == 0 {
			z[c.at] = c.sign * c.distance // a logarithm may be taken of it
		}
	}
	return changed
}

func (b *bounds) hold(z []float64, how polish) {
	b.how = how
	for k := range b.all {
		c := &b.all[k]
		c.held = c.binds && !how.mend
		if k > 0 && b.all[k-1].at == c.at { // only the nearer of two can bind
			other := &b.all[k-1]
			c.held, other.held = c.held && c.distance < other.distance, other.held && other.distance <= c.distance
		}
	}
	for k := range b.all {
		if c := &b.all[k]; c.held {
			z[c.at] = c.level
		}
	}
}

// face also holds a variable that has all but reached its bound. The others keep some curvature, which anchors them near the
// iterate where the optimum is not unique. In mending, a gradient that pushes against the bound is its multiplier, and no fault.
func (b *bounds) face(z, gradient, curvature []float64) {
	const collapsed = 1e-4
	for k := range b.all {
		c := &b.all[k]
		share := c.room(z) / c.distance
		if c.held = c.held || share <= 0 || share <= collapsed && b.how.mend; c.held {
			z[c.at], curvature[c.at] = c.level, math.Inf(1)
			continue
		}
		if b.how.even {
			curvature[c.at] += c.multiplier
		} else {
			curvature[c.at] += c.multiplier / c.distance
		}
		if b.how.mend && c.sign*gradient[c.at] > 0 {
			gradient[c.at] = 0
		}
	}
}

// release takes a share of the multipliers out of a right-hand side.
func (b *bounds) release(rhs []float64, share float64) {
	for k := range b.all {
		c := &b.all[k]
		rhs[c.at] -= share * c.sign * c.multiplier
	}
}
