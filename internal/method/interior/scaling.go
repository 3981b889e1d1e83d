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

// pair is a point of a second-order cone and its multiplier, under Nesterov and Todd's scaling W
// (Vandenberghe, "The CVXOPT linear and quadratic cone program solvers").
type pair struct {
	side                     int
	point, multiplier        lorentz
	move, rise, aim, lastAim lorentz
	axis                     lorentz // of W, which is stretch times a hyperbolic rotation
	stretch                  float64
	scaled, first, other     lorentz
}

func newPair(side, n int) pair {
	c := pair{side: side}
	vectors := [...]*lorentz{&c.point, &c.multiplier, &c.move, &c.rise, &c.aim, &c.lastAim, &c.axis, &c.scaled, &c.first, &c.other}
	all := make([]float64, n*len(vectors))
	for k, v := range vectors {
		*v = all[k*n:][:n:n]
	}
	return c
}

func (*pair) degree() int { return 1 }

// centerMultiplier makes the product mu.
func (c *pair) centerMultiplier(mu float64) {
	root := c.point.root()
	kernel.Affine(c.multiplier, c.point, 0, -mu/root/root)
	c.multiplier[0] = -c.multiplier[0]
}

// rotate sets dst to W v for a sign of 1, and to inv(W) v for -1.
func (c *pair) rotate(dst, v lorentz, sign float64) lorentz {
	inner, factor := sign*kernel.Dot(c.axis[1:], v[1:]), c.stretch
	if sign < 0 {
		factor = 1 / factor
	}
	first := c.axis[0]*v[0] + inner
	kernel.Combine(dst[1:], factor, v[1:], factor*sign*(v[0]+inner/(1+c.axis[0])), c.axis[1:])
	dst[0] = factor * first
	return dst
}

// scale finds W, and aims for a product of 0.
func (c *pair) scale() {
	own, other := c.point.root(), c.multiplier.root()
	twice := math.Sqrt(2 + 2*max(kernel.Dot(c.point, c.multiplier)/own/other, 1))
	kernel.Combine(c.axis, 1/own/twice, c.point, -1/other/twice, c.multiplier)
	c.axis[0], c.stretch = math.Hypot(1, kernel.Norm(c.axis[1:])), math.Sqrt(own/other)
	c.rotate(c.scaled, c.multiplier, 1)
	clear(c.aim)
}

// followMove takes the multiplier's change from the point's, and shortens the lengths.
func (c *pair) followMove(longest *lengths) {
	c.rotate(c.rise, c.rotate(c.rise, c.move, -1), -1)
	kernel.Combine(c.rise, -1, c.rise, 1, c.aim)
	floats.Sub(c.rise, c.multiplier)
	c.shorten(longest)
}

func (c *pair) shorten(longest *lengths) {
	longest[c.side] = c.point.reach(c.move, longest[c.side])
	longest[1-c.side] = c.multiplier.reach(c.rise, longest[1-c.side])
}

// ahead sets first and other to the point and the multiplier, that far along the step.
func (c *pair) ahead(far lengths) {
	kernel.Combine(c.first, 1, c.point, far[c.side], c.move)
	kernel.Combine(c.other, 1, c.multiplier, far[1-c.side], c.rise)
}

func (c *pair) products(far lengths) float64 {
	c.ahead(far)
	return max(kernel.Dot(c.first, c.other), 0)
}

// scaledProduct returns, in first's storage, the product in the cone's algebra of a point and a multiplier under the scaling.
func (c *pair) scaledProduct(point, multiplier lorentz) lorentz {
	u, v := c.rotate(c.first, point, -1), c.rotate(c.other, multiplier, 1)
	inner := kernel.Dot(u, v)
	kernel.Combine(u[1:], v[0], u[1:], u[0], v[1:])
	u[0] = inner
	return u
}

// unscaled turns a target for that product into an aim, in place: it divides by the scaled point.
func (c *pair) unscaled(target lorentz) lorentz {
	root := c.scaled.root()
	target[0] = (c.scaled[0]*target[0] - kernel.Dot(c.scaled[1:], target[1:])) / root / root
	kernel.Combine(target[1:], 1/c.scaled[0], target[1:], -target[0]/c.scaled[0], c.scaled[1:])
	return c.rotate(target, target, -1)
}

func (c *pair) recenter(mu, trust float64) {
	kernel.Affine(c.aim, c.scaledProduct(c.move, c.rise), 0, -trust)
	c.aim[0] += mu
	c.unscaled(c.aim)
}

// correct treats the product's two eigenvalues as it would two bounds.
func (c *pair) correct(far lengths, mu float64) {
	copy(c.lastAim, c.aim)
	c.ahead(far)
	product := c.scaledProduct(c.first, c.other)
	length := kernel.Norm(product[1:])
	high, low := correction(product[0]+length, mu), correction(product[0]-length, mu)
	if high != 0 || low != 0 {
		floats.Scale((high-low)/2/max(length, 0x1p-1000), product[1:])
		product[0] = (high + low) / 2
		floats.Add(c.aim, c.unscaled(product))
	}
}

func (c *pair) undo() { copy(c.aim, c.lastAim) }
