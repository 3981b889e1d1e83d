package paper

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// direct is the route of a game, an objective or a linear program. Its game is the problem itself,
// unless that has a whole space for a set, a huge or tiny scale, or a common offset.
type direct struct {
	original, tamed *problem.Problem
	bounded         problem.Step
	scale           float64
}

func newDirect(p *problem.Problem, budget *memory.Budget) (route, error) {
	bounded, err := presolve.Bound(p)
	if err != nil {
		return nil, err
	}
	tamed, err := withoutOffset(bounded.Problem, budget)
	if err != nil {
		return nil, err
	}
	scale := moderation(max(matrix.MaxAbs(tamed.A), tamed.X.Peak(), tamed.Y.Peak()))
	if scale != 1 {
		tamed = &problem.Problem{A: matrix.Scale(tamed.A, scale), X: tamed.X.Times(scale), Y: tamed.Y.Times(scale), Goal: p.Goal}
	}
	return direct{p, tamed, bounded, scale}, nil
}

func (d direct) game() *problem.Problem { return d.tamed }
func (d direct) describe() string       { return strings.Join(d.bounded.Lines, "; ") }

func (d direct) gameGap(target certify.Target) float64 { return d.scale * max(target.Gap, target.Cap) }

func (d direct) follow(run *method.Run, e *engine) {
	if d.tamed == d.original {
		e.solve(run)
		return
	}
	// The gap that is wanted depends on the terms at the answer, so it may have to be tightened. The margin covers rounding.
	start := d.bounded.Lower(run.Start)
	for met, margin := true, 0.9; met && !run.Over() && margin > 1e-3; margin /= 2 {
		target := certify.Target{Gap: d.scale * run.WantedGap()}
		if d.original.Goal != nil {
			target.Tol = run.Target.Tol
		}
		start, met = e.stage(run, d.tamed, target.Times(margin), start, d.bounded.Raise)
	}
}

// moderation returns a power of two that brings a size near 1, or 1 if its square is safe as it is.
func moderation(size float64) float64 {
	_, exponent := math.Frexp(size)
	if -64 < exponent && exponent < 64 {
		return 1
	}
	return math.Ldexp(1, min(-exponent, 1023))
}

// withoutOffset takes out of a dense matrix an offset that would swamp every estimate. Opposite a
// simplex the offset is a linear term, and between two it is a constant, which moves no point.
func withoutOffset(p *problem.Problem, budget *memory.Budget) (*problem.Problem, error) {
	if !p.X.IsDistribution() && !p.Y.IsDistribution() {
		return p, nil
	}
	offset := commonOffset(p.A)
	if offset == 0 {
		return p, nil
	}
	a, err := denseCopy(p.A, budget, "the matrix without its offset")
	if err != nil {
		return nil, err
	}
	floats.AddConst(-offset, a.Data)
	return &problem.Problem{A: a, Goal: p.Goal, X: shiftSide(p.X, offset), Y: shiftSide(p.Y, -offset)}, nil
}

// commonOffset returns the middle of the entries' range if that is several times its half-width, and otherwise 0.
func commonOffset(a matrix.Matrix) float64 {
	const swamping = 2
	v := matrix.Unview(a)
	rows, cols := v.Base.Dims()
	least, most := math.Inf(1), math.Inf(-1)
	var buf matrix.Buffer
	for i := range rows { // most matrices leave at the first row
		row := v.Base.Row(i, &buf).Value
		if len(row) < cols {
			return 0
		}
		least, most = min(least, floats.Min(row)), max(most, floats.Max(row))
		if math.Abs(least/2+most/2) <= swamping*(most/2-least/2) {
			return 0
		}
	}
	return v.Scale * (least/2 + most/2)
}

func shiftSide(s problem.Player, price float64) problem.Player {
	if !s.IsDistribution() {
		linear := slices.Repeat([]float64{price}, s.Dim())
		kernel.Axpy(linear, 1, s.Linear)
		s.Linear = linear
	}
	return s
}

// denseCopy returns a copy that may be changed.
func denseCopy(a matrix.Matrix, budget *memory.Budget, what string) (*matrix.Dense, error) {
	rows, cols := a.Dims()
	if err := budget.Reserve(8*float64(rows)*float64(cols), what); err != nil {
		return nil, err
	}
	view := matrix.Unview(a) // ToDense copies any view
	return matrix.ToDense(&view), nil
}
