package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// player is one side of a problem in the terms of this method.
type player struct {
	side minimax.Side
	saddle.Constraints
	ball bool
	// Entry k is origin[k] + size[k] times its variable, so that a box or a ball is of unit size.
	origin, size []float64
}

// Takes reports whether the method can handle the domain.
func Takes(d saddle.Domain) bool {
	switch d.(type) {
	case saddle.Ball, saddle.Reals, saddle.Polyhedron:
		return true
	}
	return false
}

func newPlayer(side minimax.Side, kind minimax.Kind) *player {
	n := side.Domain.Dim()
	p := &player{side: side, origin: make([]float64, n), size: slices.Repeat([]float64{1}, n)}
	if polyhedron, ok := side.Domain.(saddle.Polyhedron); ok {
		p.Constraints = polyhedron.Constraints()
	} else {
		p.Lower, p.Upper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	}
	if ball, ok := side.Domain.(saddle.Ball); ok {
		p.ball, p.size = true, slices.Repeat([]float64{ball.Radius}, n)
		ball.Center(p.origin)
	}
	// A linear program's bounds say little about the size of its answer.
	for k := 0; k < n && p.Equations == nil && kind == minimax.Saddle; k++ {
		if half := p.Upper[k]/2 - p.Lower[k]/2; half > 0 && !math.IsInf(half, 1) {
			p.size[k] = half
		}
	}
	return p
}

func (p *player) equations() int { return len(p.Sums) }

// constraints counts the variables that this side gives its opponent.
func (p *player) constraints() int {
	if p.ball {
		return 1
	}
	return p.equations()
}

// variables returns the side's own. Shift is what the opponent's origin adds to each price.
func (p *player) variables(kind minimax.Kind, shift []float64) []variable {
	own, center := make([]variable, len(p.size)), make([]float64, len(p.size))
	p.side.Domain.Center(center)
	for k, size := range p.size {
		v := variable{lower: p.Lower[k] / size, upper: p.Upper[k] / size, linear: shift[k], inBall: p.ball}
		if v.start = (center[k] - p.origin[k]) / size; kind != minimax.Saddle || !(v.lower < v.start && v.start < v.upper) {
			v.startWithin(1)
		}
		if p.side.Linear != nil {
			v.linear += p.side.Linear[k]
		}
		switch penalty := p.side.Penalty; penalty.Kind {
		case minimax.Quadratic:
			v.quadratic = penalty.Weight * size * size
			v.linear += penalty.Weight * (p.origin[k] - penalty.AnchorAt(k))
		case minimax.Entropic: // the term's own "- z" is a constant on a simplex
			v.entropic = penalty.Weight
			v.linear -= penalty.Weight * math.Log(penalty.AnchorAt(k))
		}
		v.linear *= size
		own[k] = v
	}
	return own
}

// multipliers returns the variables with which the opponent enforces this side's constraints.
func (p *player) multipliers() []variable {
	if p.ball {
		return []variable{{upper: math.Inf(1), start: 1}}
	}
	free := make([]variable, p.equations())
	for k, sum := range p.Sums {
		free[k] = variable{lower: math.Inf(-1), upper: math.Inf(1), linear: sum}
	}
	return free
}

// lines returns the constraints' coefficients. A ball's are only places for its tangent.
func (p *player) lines() *matrix.Sparse {
	if p.ball {
		return matrix.ToSparse(&matrix.Dense{Rows: 1, Cols: len(p.size), Data: p.size})
	}
	if p.Equations == nil {
		return matrix.FromTriplets(0, len(p.size), nil, nil, nil)
	}
	return p.Equations
}

// original returns the side's vector for those variables.
func (p *player) original(z []float64) []float64 {
	vector := make([]float64, len(p.size))
	for k := range vector {
		vector[k] = p.origin[k] + p.size[k]*z[k]
	}
	kernel.Clamp(vector, p.Lower, p.Upper)
	return vector
}
