package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// cone is the barrier of a rotated cone of (p, q, z). Under the scaling its Hessian is that of -log p - log(2 q - sqnorm(z) / p) at
// some point, which is diagonal in sheared variables. With the slope c = z / p there, a step of the cone's own is
//
//	dz = dz' + c dp,  dq = dq' + c'dz' + sqnorm(c) dp / 2
//
// So Newton's matrix keeps its form, with the cone's lines sheared in the same way.
type cone struct {
	*placedCone
	// The pair is in the usual axes, after p is multiplied and q divided by the balance that makes them equal.
	// That keeps its digits however far apart they are.
	pair
	balance float64
	// height is that point's p.
	height float64
	slope  []float64
	// In the cone's own axes, price is the multiplier and pushed the Hessian times the step.
	price, pushed, lastPushed []float64
}

func newCone(placed *placedCone) *cone {
	n := placed.Hi - placed.Lo
	return &cone{placedCone: placed, pair: newPair(placed.seat, n), slope: make([]float64, n-2), price: make([]float64, n),
		pushed: make([]float64, n), lastPushed: make([]float64, n)}
}

// turn takes a vector to the usual axes, with a factor on p and its inverse on q. Turning back takes the same factor.
func turn(dst lorentz, v []float64, factor float64) {
	p, q := v[0]*factor, v[1]/factor
	copy(dst[2:], v[2:])
	dst[0], dst[1] = (p+q)/math.Sqrt2, (p-q)/math.Sqrt2
}

func turnBack(dst []float64, v lorentz, factor float64) []float64 {
	copy(dst[2:], v[2:])
	dst[0], dst[1] = (v[0]+v[1])/math.Sqrt2/factor, (v[0]-v[1])/math.Sqrt2*factor
	return dst
}

// load sets the pair from the variables and the price.
func (c *cone) load(z []float64) {
	c.balance = math.Sqrt(z[c.Lo+1]) / math.Sqrt(z[c.Lo])
	turn(c.point, c.Of(z), c.balance)
	turn(c.multiplier, c.price, 1/c.balance)
}

func (c *cone) center(z []float64, mu float64) {
	c.load(z)
	c.centerMultiplier(mu)
	turnBack(c.price, c.multiplier, 1/c.balance)
}

func (c *cone) curve(_, curvature []float64) {
	c.scale()
	p := c.axis[0] + c.axis[1]
	if c.axis[1] < 0 { // the determinant is 1
		p = (1 + kernel.Dot(c.axis[2:], c.axis[2:])) / (c.axis[0] - c.axis[1])
	}
	p /= math.Sqrt2 * c.balance
	c.height = p
	kernel.Affine(c.slope, c.axis[2:], 0, 1/p)
	own, stiffness := c.Of(curvature), 1/c.stretch/c.stretch
	own[0], own[1] = stiffness/(2*p*p), stiffness*2*p*p
	floats.AddConst(stiffness, own[2:])
}

// shear takes a right-hand side to the sheared variables, and unshear takes a step back.
func (c *cone) shear(rhs []float64) {
	v := c.Of(rhs)
	v[0] += kernel.Dot(c.slope, v[2:]) + kernel.Dot(c.slope, c.slope)/2*v[1]
	kernel.Axpy(v[2:], v[1], c.slope)
}

func (c *cone) unshear(step []float64) {
	v := c.Of(step)
	// Near the edge the scaling has huge and tiny eigenvalues, so its product with the step keeps its digits only in this form.
	stiffness, p := 1/c.stretch/c.stretch, c.height
	c.pushed[1] = stiffness * 2 * p * p * v[1]
	kernel.Combine(c.pushed[2:], stiffness, v[2:], -c.pushed[1], c.slope)
	c.pushed[0] = stiffness/(2*p*p)*v[0] - kernel.Dot(c.slope, c.pushed[2:]) - kernel.Dot(c.slope, c.slope)/2*c.pushed[1]
	v[1] += kernel.Dot(c.slope, v[2:]) + kernel.Dot(c.slope, c.slope)/2*v[0]
	kernel.Axpy(v[2:], v[0], c.slope)
}

func (c *cone) pull(rhs []float64) { floats.Add(c.Of(rhs), turnBack(c.first, c.aim, 1/c.balance)) }

func (c *cone) follow(step []float64, longest *lengths) {
	turn(c.move, c.Of(step), c.balance)
	turn(c.rise, c.pushed, 1/c.balance)
	kernel.Combine(c.rise, -1, c.rise, 1, c.aim)
	floats.Sub(c.rise, c.multiplier)
	c.shorten(longest)
}

func (c *cone) correct(far lengths, mu float64) {
	copy(c.lastPushed, c.pushed)
	c.pair.correct(far, mu)
}

func (c *cone) undo() {
	copy(c.pushed, c.lastPushed)
	c.pair.undo()
}

func (c *cone) advance(z []float64, far lengths) int {
	kernel.Axpy(c.price, far[1-c.side], turnBack(c.first, c.rise, 1/c.balance))
	c.load(z)
	return 0
}
