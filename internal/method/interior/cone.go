package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// lorentz is a vector of the second-order cone's algebra. It is inside the cone if its first entry exceeds the norm of the rest.
type lorentz []float64

// root returns the square root of the determinant.
func (v lorentz) root() float64 {
	length := kernel.Norm(v[1:])
	return math.Sqrt(max(v[0]-length, 0x1p-54*v[0])) * math.Sqrt(v[0]+length)
}

// reach returns how far v can go along a way and stay inside, or the limit if that is less.
func (v lorentz) reach(way lorentz, limit float64) float64 {
	root := v.root()
	along := (v[0]/root*way[0] - kernel.Dot(v[1:], way[1:])/root) / root
	share, across := (along+way[0]/root)/(v[0]/root+1), 0.0
	for k := 1; k < len(v); k++ {
		rest := (way[k] - share*v[k]) / root
		across += rest * rest
	}
	if leaving := math.Sqrt(across) - along; leaving*limit > 1 {
		return 1 / leaving
	}
	return limit
}

// cone is the barrier of a ball, as the second-order cone whose first entry is the radius, under Nesterov and Todd's
// scaling W (Vandenberghe, "The CVXOPT linear and quadratic cone program solvers"). The inverse of W^2 is a multiple
// of the identity plus a term of rank one, which goes into the spare variable's line.
type cone struct {
	placedCone
	middle               []float64
	point, multiplier    lorentz
	move, rise, aim      lorentz
	axis                 lorentz // of W, which is stretch times a hyperbolic rotation
	stretch              float64
	scaled, first, other lorentz
	binds                bool
}

func newCone(placed placedCone) *cone {
	c := &cone{placedCone: placed, middle: make([]float64, placed.Hi-placed.Lo)}
	for _, v := range []*lorentz{&c.point, &c.multiplier, &c.move, &c.rise, &c.aim, &c.axis, &c.scaled, &c.first, &c.other} {
		*v = make(lorentz, 1+len(c.middle))
	}
	middle, radius := placed.set.Sphere()
	copy(c.middle, middle)
	c.point[0] = radius
	return c
}

func (*cone) degree() int { return 1 }

func (c *cone) center(z []float64, mu float64) {
	floats.SubTo(c.point[1:], c.Of(z), c.middle)
	root := c.point.root()
	kernel.Affine(c.multiplier, c.point, 0, -mu/root/root)
	c.multiplier[0] = -c.multiplier[0]
}

// rotate sets dst to W v for a sign of 1, and to inv(W) v for -1.
func (c *cone) rotate(dst, v lorentz, sign float64) lorentz {
	inner, factor := sign*kernel.Dot(c.axis[1:], v[1:]), math.Pow(c.stretch, sign)
	first := c.axis[0]*v[0] + inner
	kernel.Combine(dst[1:], factor, v[1:], factor*sign*(v[0]+inner/(1+c.axis[0])), c.axis[1:])
	dst[0] = factor * first
	return dst
}

func (c *cone) curve(_, curvature []float64) {
	own, other := c.point.root(), c.multiplier.root()
	twice := math.Sqrt(2 + 2*max(kernel.Dot(c.point, c.multiplier)/own/other, 1))
	kernel.Combine(c.axis, 1/own/twice, c.point, -1/other/twice, c.multiplier)
	c.axis[0], c.stretch = math.Hypot(1, kernel.Norm(c.axis[1:])), math.Sqrt(own/other)
	c.rotate(c.scaled, c.multiplier, 1)
	c.setLine(c.axis[1:], math.Sqrt2/c.stretch)
	floats.AddConst(1/c.stretch/c.stretch, c.Of(curvature))
	clear(c.aim)
}

func (c *cone) setLine(v []float64, factor float64) {
	for k, cell := range c.line {
		*cell = factor * v[k]
	}
}

func (c *cone) pull(rhs []float64) { floats.Add(c.Of(rhs), c.aim[1:]) }

func (c *cone) follow(step []float64, longest *lengths) {
	copy(c.move[1:], c.Of(step))
	c.rotate(c.rise, c.rotate(c.rise, c.move, -1), -1)
	kernel.Combine(c.rise, -1, c.rise, 1, c.aim)
	floats.Sub(c.rise, c.multiplier)
	longest[c.side] = c.point.reach(c.move, longest[c.side])
	longest[1-c.side] = c.multiplier.reach(c.rise, longest[1-c.side])
}

func (c *cone) products(far lengths) float64 {
	kernel.Combine(c.first, 1, c.point, far[c.side], c.move)
	kernel.Combine(c.other, 1, c.multiplier, far[1-c.side], c.rise)
	return max(kernel.Dot(c.first, c.other), 0)
}

// recenter divides the target by the scaled point, in the cone's algebra.
func (c *cone) recenter(mu, trust float64) {
	u, v, target, root := c.rotate(c.first, c.move, -1), c.rotate(c.other, c.rise, 1), c.aim, c.scaled.root()
	kernel.Combine(target[1:], -trust*u[0], v[1:], -trust*v[0], u[1:])
	target[0] = mu - trust*kernel.Dot(u, v)
	target[0] = (c.scaled[0]*target[0] - kernel.Dot(c.scaled[1:], target[1:])) / root / root
	kernel.Combine(target[1:], 1/c.scaled[0], target[1:], -target[0]/c.scaled[0], c.scaled[1:])
	c.rotate(c.aim, target, -1)
}

func (*cone) correct(lengths, float64) {}
func (*cone) undo()                    {}

func (c *cone) advance(z []float64, far lengths) (changed int) {
	own, other := c.point.root(), c.multiplier[0]
	floats.SubTo(c.point[1:], c.Of(z), c.middle)
	kernel.Axpy(c.multiplier, far[1-c.side], c.rise)
	z[c.spare] = 0
	if binds := math.Pow(c.point.root()/own, 2) < c.multiplier[0]/other; binds != c.binds {
		c.binds, changed = binds, 1
	}
	return changed
}

func (c *cone) hold(z []float64, _ polish) {
	z[c.spare] = 0
	offset := floats.SubTo(c.first[1:], c.Of(z), c.middle)
	if length := kernel.Norm(offset); c.binds && length > 0 {
		kernel.Combine(c.Of(z), c.point[0]/length, offset, 1, c.middle)
	}
}

// face takes Newton's step along the sphere, with a stiff spring across it.
func (c *cone) face(z, gradient, curvature []float64) {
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
