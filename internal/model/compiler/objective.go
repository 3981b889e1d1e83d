package compiler

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// objective expands the saddle function into the stated problem.
func (c *compiler) objective(e syntax.Expr) {
	c.inObjective = true
	defer func() { c.inObjective = false }()
	v := c.evaluate(e)
	if v.count() != 1 || v.Kind != varying && !v.isNumeric() {
		c.fail(v.at, "the objective must be a number, but it is %s", v.String())
	}
	for _, s := range c.file.Statements {
		if (s.Keyword == syntax.Min || s.Keyword == syntax.Max) && s.Start > v.at.Start && s.Name != nil {
			c.fail(s.Name.Span, "the player `%s` must be declared before the objective", s.Name.Text)
		}
	}
	if c.players[minimiser].side.Domain == nil || c.players[maximiser].side.Domain == nil {
		panic(bailout{}) // its own statement, or the lack of one, has the mistake
	}
	f := c.asForm(v.at, v, 1)
	a := c.zeroOr(v.at, f.bilinear)
	p := &minimax.Problem{A: a.Matrix, X: c.players[minimiser].side, Y: c.players[maximiser].side}
	if f.offset != nil {
		p.Constant = f.offset[0]
	}
	c.all(func() { p.Constant += c.gatherCost(v.at, minimiser, &p.X, f) }, func() { p.Constant -= c.gatherCost(v.at, maximiser, &p.Y, f) })
	c.checkRange(v.at, p, a.peak)
	c.all(func() { c.checkSide(minimiser, p.X, a) }, func() { c.checkSide(maximiser, p.Y, a) })
	c.model.Lowering.Stated, c.peak = p, a.peak
	for _, s := range []seat{minimiser, maximiser} {
		c.model.variables = append(c.model.variables, c.playerVariable(s, a.names(s == maximiser), f))
	}
	if c.players[maximiser].statement.Start < c.players[minimiser].statement.Start {
		slices.Reverse(c.model.variables)
	}
}

func (c *compiler) zeroOr(at syntax.Span, bilinear *value) value {
	if bilinear == nil {
		return c.zeroMatrix(at, c.players[maximiser].size, c.players[minimiser].size)
	}
	return c.finite(*bilinear)
}

// gatherCost fills in what a player pays, and returns the constant part of that.
func (c *compiler) gatherCost(at syntax.Span, own seat, side *minimax.Side, f *form) float64 {
	if m := f.maps[own]; m != nil {
		sign := []float64{minimiser: 1, maximiser: -1}[own]
		kernel.Axpy(c.ownLinear(at, side), sign, c.vector(m.placed(at)))
	}
	constant := c.gatherPenalties(own, side, f.penalties)
	side.Linear, side.Penalty.Anchor = nilIfZero(side.Linear), nilIfZero(side.Penalty.Anchor)
	return constant
}

// checkRange catches the numbers that overflowed after their finite parts were checked.
func (c *compiler) checkRange(at syntax.Span, p *minimax.Problem, peak float64) {
	numbers := []float64{peak, p.Constant}
	for _, side := range []minimax.Side{p.X, p.Y} {
		numbers = append(numbers, kernel.MaxAbs(side.Linear), kernel.MaxAbs(side.Penalty.Anchor), side.Penalty.Weight)
		if side.Penalty.Kind != minimax.NoPenalty {
			numbers = append(numbers, 1/side.Penalty.Weight)
		}
	}
	if slices.ContainsFunc(numbers, isFlawed) {
		c.fail(at, "the objective's numbers are not finite once they are multiplied out; scale the model towards 1")
	}
}

func (c *compiler) checkSide(own seat, side minimax.Side, a value) {
	name, at := c.players[own].statement.Name.Text, c.players[own].statement.Value.Extent()
	isCorners := false
	switch side.Domain.(type) {
	case saddle.Simplex, saddle.L1Ball:
		isCorners = true
	case saddle.Reals:
		if side.Penalty.Kind != minimax.Quadratic {
			c.fail(at, "reals needs a term `%s mu * sqnorm(%s)` in the objective, which keeps the solution bounded; or use a ball",
				[]string{minimiser: "+", maximiser: "-"}[own], name)
		}
	}
	if a.isFormula() && (!isCorners || side.Penalty.Kind != minimax.NoPenalty) {
		rows, cols := a.dims()
		c.fail(at, "`%s` would have no zeros, so each product would read the whole of a %d x %d formula; "+
			"use a simplex or an l1ball without sqnorm, entropy or kl, or store the matrix with dense(A)", name, rows, cols)
	}
}

func (c *compiler) playerVariable(own seat, names []string, f *form) variable {
	p := c.players[own]
	if m := f.maps[own]; m != nil {
		names = either(names, m.colNames)
	}
	_, chances := p.side.Domain.(saddle.Simplex)
	return variable{name: p.statement.Name.Text, seat: own, size: p.size, names: names, chances: chances}
}
