package paper

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/product"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// needsProducts reports whether a problem is more than a geometry's own parts were written for.
func needsProducts(p *problem.Problem) bool {
	if _, model := p.Goal.(certify.Model); model || p.IsComposite() {
		return true
	}
	blocks := []problem.Block{p.X.Blocks[0], p.Y.Blocks[0]}
	plugin := blocks[0].Call != nil || blocks[1].Call != nil
	return p.Goal == nil && slices.ContainsFunc(blocks, func(b problem.Block) bool {
		_, normed := b.Set.(problem.Normed) // a simplex, or a ball once it is bounded
		if b.Term != nil && !b.Term.Pull().Smooth && !problem.IsDistribution(b.Set) {
			return true
		}
		return b.Call == nil && !normed && (plugin || !problem.IsBounded(b.Set))
	})
}

// takeProducts makes the engine work in the units of two product spaces.
func (e *engine) takeProducts(p *problem.Problem, s *surveyor, parts Parts) error {
	g := product.NewGame(p, parts.setup)
	if !g.X.HasSteps() || !g.Y.HasSteps() {
		return parts.lacksEntropy()
	}
	e.x, e.y = newProductPlayer(p.X, g.X, 1), newProductPlayer(p.Y, g.Y, -1)
	e.raised = e.newMeasured()
	s.entries += (g.Passes + 1) * p.A.Stored() // the last is for the norms or the copy
	if e.Method == MirrorProx {
		rows, cols := g.Norms()
		e.a, e.constants = g.A, productConstants(g, rows, cols)
		return nil
	}
	if err := s.budget.Reserve(g.CopyBytes()*float64(1+guests(p)), "the copy of the matrix for "+e.Method); err != nil {
		return err
	}
	g.Copy()
	v, err := s.survey(g.A)
	if err == nil {
		err = e.arrange(&v, s)
	}
	if err != nil {
		return err
	}
	invite := func(seat saddle.Seat) saddle.Player {
		if s.entries += seat.Lines.Stored(); byEntries(e.Method) { // the norms of a plugin's lines, and their table
			s.entries += seat.Lines.Stored()
		}
		return choose(parts.samplings(e.Method), e.Sampling, seat).New(seat)
	}
	whole := !byEntries(e.Method)
	e.x.seatProduct(product.Seat{Lines: v.across, Rows: v.cols, Opponent: g.Y, Whole: whole}, invite, e.rng.Uint64())
	e.y.seatProduct(product.Seat{Lines: v.down, Rows: v.rows, Opponent: g.X, Whole: whole}, invite, e.rng.Uint64())
	return nil
}

// guests counts the players who have a plugin's domain, whose lines are copied once more.
func guests(p *problem.Problem) (count int) {
	for _, player := range p.Players() {
		if slices.ContainsFunc(player.Blocks, func(b problem.Block) bool { return b.Call != nil }) {
			count++
		}
	}
	return count
}

// productConstants are the bounds of the products' estimators.
func productConstants(g *product.Game, rows, cols matrix.LineNorms) constants {
	bound := func(whole bool) float64 {
		return max(g.X.Bound(product.Seat{Rows: cols, Opponent: g.Y, Whole: whole}), g.Y.Bound(product.Seat{Rows: rows, Opponent: g.X, Whole: whole}))
	}
	rc := bound(true)
	return constants{leastLmv: min(slices.Max(rows.Peak), rc), rc: rc, co: bound(false)}
}

func newProductPlayer(side problem.Player, space *product.Space, sign float64) *player {
	p := barePlayer(len(space.Units), space, sign)
	p.space, p.side, p.smooth = space, side.Priced(space.Linear), kernel.MaxAbs(space.Curvature)
	space.Center(p.center)
	return p
}

// seatProduct is seat for a player of a product space.
func (p *player) seatProduct(seat product.Seat, invite func(saddle.Seat) saddle.Player, seed uint64) {
	p.lazy = product.NewMaintainer(p.space, seed)
	p.equip(saddle.Player{Maintainer: p.lazy, Estimator: product.NewEstimator(p.lazy, seat, invite)})
	if p.smooth > 0 {
		own := product.Seat{Lines: diagonal(floats.ScaleTo(make([]float64, len(p.center)), 1/p.smooth, p.space.Curvature)), Opponent: p.space, Whole: true}
		own.Rows, _ = matrix.Norms(own.Lines)
		p.own = product.NewEstimator(p.lazy, own, nil)
	}
}

// stated returns a point in the terms of the run's problem. It is valid until the next call.
func (e *engine) stated(z problem.Point) problem.Point {
	if e.x.space == nil {
		return z
	}
	return problem.Point{X: e.x.space.Raise(e.raised.X, z.X), Y: e.y.space.Raise(e.raised.Y, z.Y)}
}

// statedProducts is stated for a point's products.
func (e *engine) statedProducts(m measured) (ax, aty []float64) {
	if e.x.space == nil {
		return m.ax, m.aty
	}
	return e.y.space.Lower(e.raised.ax, m.ax), e.x.space.Lower(e.raised.aty, m.aty)
}

// describeProducts gives the constants of setups whose ranges add up to 1, since a product's range is no mere logarithm.
func (ex *Explanation) describeProducts(p *problem.Problem, target certify.Target, parts Parts) {
	g := product.NewGame(p, parts.setup)
	rows, cols := g.Norms()
	c, scale := productConstants(g, rows, cols), 1.0
	if g.Bounded {
		ex.Theta, ex.Gap, scale = 1, max(target.Gap, target.Cap), 2*math.Sqrt(g.X.Range())*math.Sqrt(g.Y.Range())
	}
	lmv, _ := c.lmv(g.A)
	ex.Route = "each player's setup is the sum of its blocks', weighted by their sizes and their entries in the matrix"
	ex.Lmv, ex.Lrc, ex.Lco = scale*min(lmv, c.rc), scale*c.rc, scale*c.co
	ex.count(rows, cols)
	if samplings := parts.samplings(Coordinate); len(samplings) == 1 {
		ex.Sampling = samplings[0].Name
	}
	ex.Step = stepCost(g)
}

// stepCost says what a coordinate step takes.
func stepCost(g *product.Game) string {
	entries, name, ofPlugin := g.X.Widest()
	if more, other, its := g.Y.Widest(); more > entries {
		entries, name, ofPlugin = more, other, its
	}
	if name == "" {
		name = "one block"
	}
	switch {
	case entries == 0:
		return "a sampled step visits only the entries that it draws, and the small blocks that hold them"
	case ofPlugin:
		return fmt.Sprintf("every sampled step projects the %d entries of %s, unless the plugin has a maintainer for them", entries, name)
	}
	return fmt.Sprintf("a sampled step that meets %s projects its %d entries, since that set has no sublinear maintainer", name, entries)
}
