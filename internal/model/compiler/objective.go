package compiler

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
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
	if c.players[minimiser].block.Set == nil || c.players[maximiser].block.Set == nil {
		panic(bailout{}) // its own statement, or the lack of one, has the mistake
	}
	f := c.asForm(v.at, v, 1)
	a := c.zeroOr(v.at, f.bilinear)
	p := &problem.Problem{A: a.Matrix}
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
func (c *compiler) gatherCost(at syntax.Span, own seat, player *problem.Player, f *form) float64 {
	side := &cost{size: c.players[own].size}
	if m := f.maps[own]; m != nil {
		sign := []float64{minimiser: 1, maximiser: -1}[own]
		kernel.Axpy(c.ownLinear(at, side), sign, c.vector(m.placed(at)))
	}
	c.gatherPenalties(own, side, f.penalties)
	block := c.players[own].block
	side.Penalty.Anchor = nilIfZero(side.Penalty.Anchor)
	block.Name, block.Term = c.players[own].statement.Name.Text, side.Penalty.term()
	*player = problem.Player{Blocks: []problem.Block{block}, Linear: nilIfZero(side.Linear)}
	return side.constant
}

// checkRange catches the numbers that overflowed after their finite parts were checked.
func (c *compiler) checkRange(at syntax.Span, p *problem.Problem, peak float64) {
	numbers := []float64{peak, p.Constant}
	for _, player := range p.Players() {
		numbers = append(numbers, kernel.MaxAbs(player.Linear))
		if term := player.Blocks[0].Term; term != nil {
			numbers = append(numbers, kernel.MaxAbs(term.Pull().Anchor), term.Pull().Weight, 1/term.Pull().Weight)
		}
	}
	if slices.ContainsFunc(numbers, isFlawed) {
		c.fail(at, "the objective's numbers are not finite once they are multiplied out; scale the model towards 1")
	}
}

func (c *compiler) checkSide(own seat, side problem.Player, a value) {
	name, at := c.players[own].statement.Name.Text, c.players[own].statement.Value.Extent()
	if problem.IsWhole(side.Blocks[0].Set) && side.IsLinear() {
		c.fail(at, "reals needs a term `%s mu * sqnorm(%s)` in the objective, which keeps the solution bounded; or use a ball",
			[]string{minimiser: "+", maximiser: "-"}[own], name)
	}
	if _, cornered := side.Blocks[0].Set.(problem.Cornered); a.isFormula() && (!cornered || !side.IsLinear()) {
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
	total, chances := p.block.Set.(problem.Totalled)
	chances = chances && total.Total() == 1
	return variable{name: p.statement.Name.Text, seat: own, size: p.size, names: names, chances: chances}
}
