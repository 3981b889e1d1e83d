package lower

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// Objective states the problem of the players that were taken before, and of a saddle function in their variables.
func (l *Lowerer) Objective(v value.Value, expander *expr.Expander) *Result {
	if v.Count() != 1 || v.Kind != value.Varying && !v.IsNumeric() {
		l.run.Fail(v.At, "the objective must be a number, but it is %s", v.String())
	}
	if l.isSpoilt || len(l.declaredFor(minimiser)) != 1 || len(l.declaredFor(maximiser)) != 1 {
		pass.Abandon() // a declaration, or the lack of one, has the mistake
	}
	x, y := l.declaredFor(minimiser)[0], l.declaredFor(maximiser)[0]
	f := expander.Saddle(v)
	a := f.Coupling(y.variable, x.variable)
	p := &problem.Problem{A: a.Matrix}
	var costs [2]expr.Cost
	l.run.All(func() { p.X, costs[minimiser] = l.cost(x, f) }, func() { p.Y, costs[maximiser] = l.cost(y, f) })
	p.Constant = f.Constant() + costs[minimiser].Constant - costs[maximiser].Constant
	l.checkRange(v.At, p, a.Peak)
	l.run.All(func() { l.checkSide(x, p.X, a) }, func() { l.checkSide(y, p.Y, a) })
	result := &Result{Lowering: l.lower(v.At, p, a.Peak, cmp.Or(x.geometry, y.geometry))}
	for _, d := range l.declared {
		total, totalled := d.blocks[0].Set.(problem.Totalled)
		result.variables = append(result.variables, variable{name: d.variable.Name, seat: d.seat, size: d.size,
			names: value.Either(d.names, value.Either(a.Names(d.seat == maximiser), costs[d.seat].Names)), chances: totalled && total.Total() == 1})
	}
	return result
}

// cost returns a player with what it pays alone, if its domain allows that.
func (l *Lowerer) cost(p *declaration, f expr.Saddle) (problem.Player, expr.Cost) {
	if atoms := f.Atoms(p.variable, expr.Entropic); atoms != nil && !problem.IsDistribution(p.blocks[0].Set) {
		l.run.Fail(atoms[0].At, "%s needs a simplex without a total or a cap, but `%s` lies in %s",
			l.run.Quote(atoms[0].At), p.variable.Name, l.run.Quote(p.at))
	}
	var standard problem.Substitution
	if set, ok := p.blocks[0].Set.(problem.Substitutable); ok {
		standard, _ = set.Standard()
	}
	cost := f.Cost(p.variable)
	for _, atom := range cost.Atoms {
		switch {
		case standard.Mirrored:
			l.run.Fail(atom.At, "%s is not available on an l1ball, which is solved as a simplex of its corners; use a ball or reals", l.run.Quote(atom.At))
		case p.blocks[0].Term != nil:
			l.run.Fail(atom.At, "%s cannot be mixed with sqnorm of the same variable; keep one of them", l.run.Quote(atom.At))
		case atom.Kind == expr.Entropic:
			p.blocks[0].Term = problem.Entropic{Weight: atom.Weight, Anchor: atom.Anchor}
		default:
			p.blocks[0].Term = problem.Quadratic{Weight: atom.Weight, Anchor: atom.Anchor}
		}
	}
	return problem.Player{Blocks: p.blocks, Linear: cost.Linear}, cost
}

// checkRange catches the numbers that overflowed after their finite parts were checked.
func (l *Lowerer) checkRange(at syntax.Span, p *problem.Problem, peak float64) {
	numbers := []float64{peak, p.Constant}
	for _, player := range p.Players() {
		numbers = append(numbers, kernel.MaxAbs(player.Linear))
		if term := player.Blocks[0].Term; term != nil {
			numbers = append(numbers, kernel.MaxAbs(term.Pull().Anchor), term.Pull().Weight, 1/term.Pull().Weight)
		}
	}
	if slices.ContainsFunc(numbers, value.IsFlawed) {
		l.run.Fail(at, "the objective's numbers are not finite once they are multiplied out; scale the model towards 1")
	}
}

func (l *Lowerer) checkSide(d *declaration, side problem.Player, a value.Value) {
	name, at, own := d.variable.Name, d.at, d.seat
	if problem.IsWhole(side.Blocks[0].Set) && side.IsLinear() {
		l.run.Fail(at, "reals needs a term `%s mu * sqnorm(%s)` in the objective, which keeps the solution bounded; or use a ball",
			[]string{minimiser: "+", maximiser: "-"}[own], name)
	}
	if _, cornered := side.Blocks[0].Set.(problem.Cornered); a.IsFormula() && (!cornered || !side.IsLinear()) {
		rows, cols := a.Dims()
		l.run.Fail(at, "`%s` would have no zeros, so each product would read the whole of a %d x %d formula; "+
			"use a simplex or an l1ball without sqnorm, entropy or kl, or store the matrix with dense(A)", name, rows, cols)
	}
}
