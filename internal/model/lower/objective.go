package lower

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/convex"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// Objective states the problem of the variables and the constraints that were taken before, and of a saddle function.
func (l *Lowerer) Objective(v value.Value, expander *expr.Expander) *Result {
	if v.Count() != 1 || v.Kind != value.Varying && !v.IsNumeric() {
		l.run.Fail(v.At, "the objective must be a number, but it is %s", v.String())
	}
	if l.isSpoilt || l.declared == nil {
		pass.Abandon() // a declaration, or the lack of one, has the mistake
	}
	model, geometry := convex.Model{Objective: v, Constraints: l.comparisons}, ""
	for _, d := range l.declared {
		model.Variables, geometry = append(model.Variables, convex.Variable{Variable: d.variable, Blocks: d.blocks}), cmp.Or(geometry, d.geometry)
	}
	stated := convex.Lower(l.run, l.calc, expander, model)
	p, a := stated.Problem, stated.Coupling
	l.checkRange(v.At, p, a.Peak)
	if a.IsFormula() {
		l.run.Each(len(l.declared), func(k int) { l.checkFormula(l.declared[k], *p.Players()[l.declared[k].seat], a) })
	}
	result := &Result{Lowering: l.lower(v.At, p, a.Peak, geometry, stated.Lines...)}
	var next [2]int
	for _, d := range l.declared {
		result.variables = append(result.variables, d.shown(next[d.seat], a.Names(d.seat == maximiser)))
		next[d.seat] += d.size
	}
	result.constraints = slices.Grow(result.constraints, len(l.comparisons))
	for k, c := range l.comparisons {
		result.constraints = append(result.constraints, l.priced(c, stated.Multipliers[k]))
	}
	return result
}

// shown returns the way to a variable from its seat's vector. The names are those of the matrix, if it has any.
func (d *declaration) shown(first int, names []string) variable {
	total, totalled := d.blocks[0].Set.(problem.Totalled)
	v := variable{name: d.variable.Name, seat: d.seat, first: first, size: d.size, number: d.acts == value.Number, cols: d.cols,
		names: d.names, colNames: d.colNames, chances: totalled && total.Total() == 1}
	if d.acts == value.Vector {
		v.names = value.Either(d.names, value.Either(names, d.variable.DataNames))
	}
	return v
}

// checkRange catches the numbers that overflowed after their finite parts were checked.
func (l *Lowerer) checkRange(at syntax.Span, p *problem.Problem, peak float64) {
	numbers := []float64{peak, p.Constant}
	for _, player := range p.Players() {
		numbers = append(numbers, kernel.MaxAbs(player.Linear))
		for _, b := range player.Blocks {
			if b.Term != nil {
				numbers = append(numbers, kernel.MaxAbs(b.Term.Spelling().Anchor), b.Term.Pull().Weight, 1/b.Term.Pull().Weight)
			}
		}
	}
	if slices.ContainsFunc(numbers, value.IsFlawed) {
		l.run.Fail(at, "the objective's numbers are not finite once they are multiplied out; scale the model towards 1")
	}
}

func (l *Lowerer) checkFormula(d *declaration, side problem.Player, a value.Value) {
	if _, cornered := side.Blocks[0].Set.(problem.Cornered); !cornered || !side.IsLinear() || len(side.Blocks) > 1 {
		rows, cols := a.Dims()
		l.run.Fail(d.at, "`%s` would have no zeros, so each product would read the whole of a %d x %d formula; "+
			"use a simplex or an l1ball without sqnorm, entropy or kl, or store the matrix with dense(A)", d.variable.Name, rows, cols)
	}
}
