// Package regret is discounted regret matching+ on two trees of decisions (DCFR+: Xu, Li, Fu, Fu and Xing, 2022).
// The players alternate. A step is a product, a pass up the tree and a pass down for each, and needs neither a
// projection nor a step size: every decision finds its own scale.
package regret

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// Operator multiplies by the matrix, or by something near it.
type Operator interface {
	Mul(dst, x []float64)
	MulT(dst, y []float64)
}

// Takes reports whether both players choose plans in trees, at linear prices.
func Takes(p *problem.Problem) bool {
	return !slices.ContainsFunc(slices.Concat(p.X.Blocks, p.Y.Blocks), func(b problem.Block) bool {
		_, branching := b.Set.(problem.Branching)
		return !branching || b.Term != nil
	})
}

// Engine iterates on one problem, whose entries should be of about unit size.
type Engine struct {
	x, y *player
	// Steps counts the steps taken.
	Steps int
}

// New starts at a point within the sets of a problem that it Takes.
func New(x, y problem.Player, start problem.Point) *Engine {
	return &Engine{x: newPlayer(x, 1, start.X), y: newPlayer(y, -1, start.Y)}
}

// Step takes one step. It does not allocate.
func (e *Engine) Step(op Operator) {
	e.Steps++
	t := float64(e.Steps)
	memory := t * math.Sqrt(t)
	discount, blend := memory/(memory+1), 6*t/((t+1)*(2*t+1)) // the mean weighs step t by its square
	op.Mul(e.y.price, e.x.plan)
	e.y.learn(discount, blend)
	op.MulT(e.x.price, e.y.plan)
	e.x.learn(discount, blend)
}

// Mean returns the point that is sure to converge. It is valid until the next step.
func (e *Engine) Mean() problem.Point { return problem.Point{X: e.x.mean, Y: e.y.mean} }

// Latest returns the last step's point, which in many games is exact long before the mean.
func (e *Engine) Latest() problem.Point { return problem.Point{X: e.x.plan, Y: e.y.plan} }
