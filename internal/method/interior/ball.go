package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// ball is the barrier of a ball, as the second-order cone whose first entry is the radius. The inverse of W^2 is
// a multiple of the identity plus a term of rank one, which goes into the spare variable's line.
type ball struct {
	placedBall
	pair
	middle []float64
	binds  bool
}

func newBall(placed placedBall) *ball {
	c := &ball{placedBall: placed, pair: newPair(placed.seat, 1+placed.Hi-placed.Lo), middle: make([]float64, placed.Hi-placed.Lo)}
	middle, radius := placed.set.Sphere()
	copy(c.middle, middle)
	c.point[0] = radius
	return c
}

func (c *ball) center(z []float64, mu float64) {
	floats.SubTo(c.point[1:], c.Of(z), c.middle)
	c.centerMultiplier(mu)
}

func (c *ball) curve(_, curvature []float64) {
	c.scale()
	c.setLine(c.axis[1:], math.Sqrt2/c.stretch)
	floats.AddConst(1/c.stretch/c.stretch, c.Of(curvature))
}

func (c *ball) setLine(v []float64, factor float64) {
	for k, cell := range c.line {
		*cell.at = factor * v[k]
	}
}

func (c *ball) pull(rhs []float64) { floats.Add(c.Of(rhs), c.aim[1:]) }

func (c *ball) follow(step []float64, longest *lengths) {
	copy(c.move[1:], c.Of(step))
	c.followMove(longest)
}

// A ball binds by one smooth face, and gains nothing from Gondzio's corrections.
func (*ball) correct(lengths, float64) {}
func (*ball) undo()                    {}

func (c *ball) advance(z []float64, far lengths) (changed int) {
	own, other := c.point.root(), c.multiplier[0]
	floats.SubTo(c.point[1:], c.Of(z), c.middle)
	kernel.Axpy(c.multiplier, far[1-c.side], c.rise)
	z[c.spare] = 0
	if binds := math.Pow(c.point.root()/own, 2) < c.multiplier[0]/other; binds != c.binds {
		c.binds, changed = binds, 1
	}
	return changed
}

func (c *ball) hold(z []float64, _ polish) {
	z[c.spare] = 0
	offset := floats.SubTo(c.first[1:], c.Of(z), c.middle)
	if length := kernel.Norm(offset); c.binds && length > 0 {
		kernel.Combine(c.Of(z), c.point[0]/length, offset, 1, c.middle)
	}
}

// face takes Newton's step along the sphere, with a stiff spring across it.
func (c *ball) face(z, gradient, curvature []float64) {
	const stiffness = 1e8
	radius, offset := c.point[0], c.first[1:]
	price := c.multiplier[0] / radius
	if c.hold(z, polish{}); !c.binds {
		c.setLine(offset, 0)
		floats.AddConst(price, c.Of(curvature))
		return
	}
	floats.SubTo(offset, c.Of(z), c.middle)
	normal := -kernel.Dot(c.Of(gradient), offset) / radius / radius
	if kernel.Axpy(c.Of(gradient), normal, offset); normal > 0 {
		price = normal
	}
	floats.AddConst(price, c.Of(curvature))
	c.setLine(offset, math.Sqrt(stiffness*price)/radius)
}
