package product

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Game is a problem in the units of its two spaces.
type Game struct {
	X, Y *Space
	// A is a view of the problem's matrix, times the units.
	A matrix.Matrix
	// Bounded says that the ranges are the sets' own, and no guesses.
	Bounded bool
	// Passes counts the passes over the matrix that finding the units took.
	Passes int64

	stated matrix.Matrix
}

// NewGame weighs the blocks. Each block, and each entry of a box, gets a share of the range in proportion to the
// magnitudes of its bilinear terms at a usual point. On boxes that is the diagonal scaling of Pock and Chambolle.
func NewGame(p *problem.Problem, setupOf func(saddle.Domain) saddle.Setup) *Game {
	g := &Game{X: newSpace(p.X, setupOf), Y: newSpace(p.Y, setupOf), stated: p.A}
	x, y := g.X.extents(), g.Y.extents()
	if g.Bounded = x.open == nil && y.open == nil; !g.Bounded {
		g.guess(x, y)
	}
	g.measure(x, y)
	g.X.weigh(x)
	g.Y.weigh(y)
	g.A = &presolve.Rescaled{Base: p.A, Rows: g.Y.Units, Cols: g.X.Units}
	return g
}

const (
	// ownShare is how much a price or a term counts beside the bilinear terms. It decides only where those are all but absent.
	ownShare = 1e-3
	// mixedSpread bounds half the second moment of the factor by which a draw from the sum multiplies its line.
	mixedSpread = 2.25
)

// weigh sets the units.
func (s *Space) weigh(e *extents) {
	masses := e.masses
	for k, price := range s.player.Linear {
		masses[k] += ownShare * math.Abs(price) * e.usual[k]
	}
	for _, b := range s.blocks {
		for k := b.Lo; k < b.Hi && b.pull > 0; k++ {
			masses[k] += ownShare * b.pull * e.theta[k]
		}
	}
	s.Units = make([]float64, len(masses))
	usual := cmp.Or(floats.Sum(masses)/float64(len(masses)), 1)
	set := func(span problem.Span, mostSpread float64) {
		theta := floats.Sum(span.Of(e.theta))
		unit := outward.PowerOfTwo(math.Sqrt(2*theta) / math.Sqrt(cmp.Or(floats.Sum(span.Of(masses)), usual)))
		s.theta, s.spread = s.theta+theta/unit/unit, s.spread+min(theta, mostSpread)/unit/unit
		floats.AddConst(unit, span.Of(s.Units))
	}
	for _, b := range s.blocks {
		switch b.kind {
		case entrywise:
			for k := b.Lo; k < b.Hi; k++ {
				set(problem.Span{Lo: k, Hi: k + 1}, math.Inf(1))
			}
		case mixed:
			set(b.Span, mixedSpread)
		default:
			set(b.Span, math.Inf(1))
		}
	}
	s.price()
}

// price sets the parts of the gradient that are the player's own.
func (s *Space) price() {
	s.Linear = make([]float64, len(s.Units))
	copy(s.Linear, s.player.Linear)
	for _, b := range s.blocks {
		if b.term == nil || b.stepped() {
			continue
		}
		if s.Curvature == nil {
			s.Curvature = make([]float64, len(s.Units))
		}
		pull := b.term.Pull()
		for k := b.Lo; k < b.Hi; k++ {
			s.Curvature[k], s.Linear[k] = pull.Weight*square(s.Units[k]), s.Linear[k]-pull.Weight*pull.At(k-b.Lo)
		}
	}
	floats.Mul(s.Linear, s.Units)
}

// HasSteps reports whether every term has a step under its block's setup. Only a plugin's setup can prevent that.
func (s *Space) HasSteps() bool {
	return !slices.ContainsFunc(s.blocks, func(b block) bool { return b.term != nil && !b.stepped() && !b.term.Pull().Smooth })
}
