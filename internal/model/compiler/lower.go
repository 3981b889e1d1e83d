package compiler

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// A lowerer rewrites a problem step by step. Each step works on X; Y has its turn after a change of seats.
type lowerer struct {
	*compiler
	at      syntax.Span
	problem minimax.Problem
	steps   []string
	changes [2]*change // by the seats of the stated problem
}

// A change takes a player's vector from the lowered domain to the stated one, and back.
type change struct{ raise, lower func([]float64) []float64 }

func (c *compiler) lower() {
	lowering := &c.model.Lowering
	l := lowerer{compiler: c, at: c.goal.Value.Extent(), problem: *lowering.Stated}
	l.boundReals()
	for _, own := range []seat{minimiser, maximiser} {
		switch name := c.players[own].statement.Name.Text; domain := l.problem.X.Domain.(type) {
		case saddle.Ball:
			if l.problem.X.Call == nil && (domain.Radius != 1 || domain.Middle != nil) {
				l.changes[own] = l.toUnitBall(name, domain)
			}
		case saddle.L1Ball:
			l.changes[own] = l.toSimplex(name, domain)
		}
		l.changeSeats()
	}
	_, xOnSimplex := l.problem.X.Domain.(saddle.Simplex)
	_, yOnSimplex := l.problem.Y.Domain.(saddle.Simplex)
	switch lowering.Geometry = cmp.Or(c.players[minimiser].geometry, c.players[maximiser].geometry); {
	case lowering.Geometry != "":
	case xOnSimplex && yOnSimplex:
		lowering.Geometry = twoSimplices
	case !xOnSimplex && !yOnSimplex:
		lowering.Geometry = twoBalls
	default:
		if lowering.Geometry, lowering.Negated = ballAndSimplex, xOnSimplex; xOnSimplex {
			l.changeSeats()
			l.say("the players change seats, so that the ball minimises; the objective is negated")
		}
	}
	c.checkRange(l.at, &l.problem, c.peak)
	if lowering.Lowered, lowering.Steps = lowering.Stated, l.steps; l.steps != nil {
		lowering.Lowered = &l.problem
		lowering.Raise, lowering.Lower = pointMaps(l.changes, lowering.Negated)
	}
}

// The geometries of the stock domains.
const (
	twoSimplices   = "l1l1"
	ballAndSimplex = "l2l1"
	twoBalls       = "l2l2"
)

func (l *lowerer) say(format string, args ...any) {
	l.steps = append(l.steps, fmt.Sprintf(format, args...))
}

// changeSeats turns min over x, max over y of f into min over y, max over x of -f.
func (l *lowerer) changeSeats() {
	p := &l.problem
	p.A, p.X, p.Y, p.Constant = matrix.Scale(matrix.Transpose(p.A), -1), p.Y, p.X, 0-p.Constant
}

// boundReals replaces the whole space by a ball about the penalty's anchor p. The worst case over the opponent is
// strongly convex, so Weight/2 sqnorm(p - solution) is at most the gap of any point that has p in it. The ball is
// somewhat larger than that, so that the solution lies inside it, and the opponent's solutions stay the same.
func (l *lowerer) boundReals() {
	const slack = 1.25
	gap := math.NaN()
	for own, side := range []*minimax.Side{&l.problem.X, &l.problem.Y} {
		if _, unbounded := side.Domain.(saddle.Reals); !unbounded {
			continue
		}
		if math.IsNaN(gap) {
			gap = l.gapAtAnchors()
		}
		radius := cmp.Or(slack*math.Sqrt(2*gap)/math.Sqrt(side.Penalty.Weight), 1)
		side.Domain = saddle.Ball{N: side.Domain.Dim(), Radius: radius, Middle: side.Penalty.Anchor}
		l.say("%s: reals becomes a ball of radius %.4g about the centre of its sqnorm term, which holds the solution",
			l.players[own].statement.Name.Text, radius)
	}
}

func (l *lowerer) gapAtAnchors() float64 {
	p := l.problem
	p.Constant = 0
	judge := certify.NewJudge(&p)
	point := judge.Center()
	for own, side := range []minimax.Side{p.X, p.Y} {
		if _, unbounded := side.Domain.(saddle.Reals); unbounded {
			copy(*seat(own).vector(&point), side.Penalty.Anchor)
		}
	}
	score := judge.Score(point)
	gap := score.Gap() + score.Rounding + 0x1p-46*(math.Abs(score.Lower)+math.Abs(score.Upper))
	if !isFinite(gap) {
		l.fail(l.at, "the objective overflows, so no ball can be found for reals; scale the model towards 1")
	}
	return gap
}

// toUnitBall substitutes x = Middle + Radius u.
func (l *lowerer) toUnitBall(name string, ball saddle.Ball) *change {
	p, r := &l.problem, ball.Radius
	if ball.Middle != nil {
		p.Constant += kernel.Dot(p.X.Linear, ball.Middle)
		shift := l.times(l.at, matrixValue(p.A), ball.Middle)
		floats.Scale(-1, shift)
		kernel.Axpy(shift, 1, p.Y.Linear)
		p.Y.Linear = shift
		l.say("%s = center + %.6g u, with u in the unit ball", name, r)
	} else {
		l.say("%s = %.6g u, with u in the unit ball", name, r)
	}
	toUnit := func(x []float64) []float64 {
		u := make([]float64, ball.N)
		copy(u, x)
		kernel.Axpy(u, -1, ball.Middle)
		for k := range u {
			u[k] /= r
		}
		return u
	}
	l.reserve(l.at, 2*8*float64(ball.N))
	p.A, p.X.Domain, p.X.Linear, l.peak = matrix.Scale(p.A, r), saddle.Ball{N: ball.N, Radius: 1}, scaledCopy(p.X.Linear, r), l.peak*r
	if p.X.Penalty.Kind == minimax.Quadratic {
		p.X.Penalty.Weight, p.X.Penalty.Anchor = p.X.Penalty.Weight*r*r, nilIfZero(toUnit(p.X.Penalty.Anchor))
	}
	return &change{lower: func(x []float64) []float64 {
		u := toUnit(x)
		saddle.Ball{N: ball.N, Radius: 1}.Project(u) // a start from reals may lie outside the derived ball
		return u
	}, raise: func(u []float64) []float64 {
		x := scaledCopy(u, r)
		kernel.Axpy(x, 1, ball.Middle)
		return x
	}}
}

func scaledCopy(v []float64, factor float64) []float64 {
	scaled := slices.Clone(v)
	floats.Scale(factor, scaled)
	return scaled
}

// toSimplex substitutes x = Radius (u - v), where u and v together are a probability vector.
func (l *lowerer) toSimplex(name string, ball saddle.L1Ball) *change {
	p, n, r := &l.problem, ball.N, ball.Radius
	view := matrix.Unview(p.A)
	if view.Transposed {
		view.Base = matrix.Transpose(view.Base)
	}
	p.A = matrix.Scale(&matrix.Mirror{Base: view.Base}, view.Scale*r)
	p.X.Domain, l.peak = saddle.Simplex{N: l.dimension(l.at, 2*float64(n))}, l.peak*r
	if p.X.Linear != nil {
		l.reserve(l.at, 2*8*float64(n))
		p.X.Linear = append(scaledCopy(p.X.Linear, r), scaledCopy(p.X.Linear, -r)...)
	}
	l.say("%s = %.6g (u - v), with u and v together in a simplex of the l1 ball's %d corners", name, r, 2*n)
	spread := n // the pairs of opposite corners that share the unused weight
	if matrix.IsImplicit(p.A) {
		spread = 1
	}
	return &change{lower: func(x []float64) []float64 {
		corners, unused := make([]float64, 2*n), max(0, 1-floats.Norm(x, 1)/r)
		for k, entry := range x {
			corners[k], corners[n+k] = max(entry, 0)/r, max(-entry, 0)/r
		}
		floats.AddConst(unused/float64(2*spread), corners[:spread])
		floats.AddConst(unused/float64(2*spread), corners[n:n+spread])
		return corners
	}, raise: func(corners []float64) []float64 {
		x := floats.SubTo(make([]float64, n), corners[:n], corners[n:])
		floats.Scale(r, x)
		return x
	}}
}

// pointMaps returns a Lowering's Raise and Lower.
func pointMaps(changes [2]*change, swapped bool) (raise, lower func(minimax.Point) minimax.Point) {
	swap := func(point minimax.Point) minimax.Point {
		if swapped {
			point.X, point.Y = point.Y, point.X
		}
		return point
	}
	move := func(point minimax.Point, direction func(*change) func([]float64) []float64) minimax.Point {
		for own, c := range changes {
			if z := seat(own).vector(&point); c != nil && *z != nil {
				*z = direction(c)(*z)
			}
		}
		return point
	}
	raise = func(point minimax.Point) minimax.Point {
		return move(swap(point), func(c *change) func([]float64) []float64 { return c.raise })
	}
	lower = func(point minimax.Point) minimax.Point {
		return swap(move(point, func(c *change) func([]float64) []float64 { return c.lower }))
	}
	return raise, lower
}
