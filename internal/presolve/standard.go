// Package presolve holds the steps that change a problem on its way to a method: each with its way back, and its line for explain.
package presolve

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Lower takes a stated problem to the form that a geometry is given, in which every set is standard.
// The geometry is that of the plugin whose domain it names, if any does.
func Lower(stated *problem.Problem, plugin string) problem.Lowering {
	step := problem.Same(stated)
	if _, program := stated.Goal.(certify.Program); program {
		step = join(stated)
	}
	step = step.Then(Standardize)
	return problem.Lowering{Stated: stated, Step: step, Geometry: cmp.Or(plugin, geometryOf(step.Problem))}
}

// geometryOf names the built-in geometry for two sets, by the norms that they have.
func geometryOf(p *problem.Problem) string {
	x, normedX := p.X.Blocks[0].Set.(problem.Normed)
	y, normedY := p.Y.Blocks[0].Set.(problem.Normed)
	if !normedX || !normedY || p.IsComposite() || certify.HasLines(p) {
		return "box"
	}
	return fmt.Sprintf("l%dl%d", max(x.Norm(), y.Norm()), min(x.Norm(), y.Norm()))
}

// join makes one matrix of a program's grid, and one box of each player's several.
func join(p *problem.Problem) problem.Step {
	joined := *p
	if grid, ok := p.A.(*problem.Grid); ok {
		joined.A = grid.Sparse()
	}
	for _, player := range joined.Players() {
		if len(player.Blocks) > 1 {
			*player = problem.In(player.Bounds()).Priced(player.Linear)
		}
	}
	return problem.Same(&joined)
}

// Standardize replaces each set that is the image of a more standard one: a ball by the unit ball, an l1 ball by a simplex.
func Standardize(p *problem.Problem) problem.Step {
	step := problem.Same(p)
	if p.IsComposite() || certify.HasLines(p) {
		return step.Then(toCorners(0)).Then(toCorners(1))
	}
	for seat, player := range p.Players() {
		set, ok := player.Blocks[0].Set.(problem.Substitutable)
		if !ok || player.Blocks[0].Call != nil {
			continue
		}
		if s, due := set.Standard(); due {
			step = step.Then(func(p *problem.Problem) problem.Step { return substitute(p, seat, s) })
		}
	}
	return step
}

// substitute applies a substitution to the player of one block in a seat.
func substitute(p *problem.Problem, seat int, s problem.Substitution) problem.Step {
	q, lines := *p, p.A // with a column for each of the player's entries
	own, other, sign := q.Players()[seat], q.Players()[1-seat], float64(1-2*seat)
	if seat == 1 {
		lines = matrix.Transpose(p.A)
	}
	if s.Origin != nil {
		shift := make([]float64, other.Dim())
		lines.Mul(shift, s.Origin)
		floats.Scale(-sign, shift)
		kernel.Axpy(shift, 1, other.Linear)
		other.Linear, q.Constant = shift, q.Constant+sign*kernel.Dot(own.Linear, s.Origin)
	}
	block, linear := own.Blocks[0], scaledCopy(own.Linear, s.Unit)
	if block.Set = s.Set; block.Term != nil {
		block.Term = block.Term.(problem.Movable).Substituted(s.Origin, s.Unit)
	}
	if s.Mirrored {
		view := matrix.Unview(lines)
		if view.Transposed {
			view.Base = matrix.Transpose(view.Base)
		}
		lines, linear = matrix.Scale(&matrix.Mirror{Base: view.Base}, view.Scale), append(linear, scaledCopy(linear, -1)...)
	}
	*own = problem.Player{Blocks: []problem.Block{block}, Linear: linear}
	if q.A = matrix.Scale(lines, s.Unit); seat == 1 {
		q.A = matrix.Transpose(q.A)
	}
	return problem.Step{Problem: &q, Unit: 1, Lines: []string{block.Name + " = " + s.Words},
		Lower: onVector(seat, func(z []float64) []float64 { return s.Lower(z, matrix.IsImplicit(p.A)) }),
		Raise: onVector(seat, func(u []float64) []float64 {
			if half := len(u) / 2; s.Mirrored {
				u = floats.SubTo(make([]float64, half), u[:half], u[half:])
			}
			z := scaledCopy(u, s.Unit)
			kernel.Axpy(z, 1, s.Origin)
			return z
		})}
}

// onVector returns the change of a point that changes one seat's vector, if it has one.
func onVector(seat int, change func([]float64) []float64) func(problem.Point) problem.Point {
	return func(z problem.Point) problem.Point {
		if v := z.Vector(seat); *v != nil {
			*v = change(*v)
		}
		return z
	}
}

func scaledCopy(v []float64, factor float64) []float64 {
	scaled := slices.Clone(v)
	floats.Scale(factor, scaled)
	return scaled
}
