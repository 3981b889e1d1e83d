package paper

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// margin is the hard-margin problem as a game: its value is minus the margin, in units of the longest row.
type margin struct {
	signed  *problem.Problem
	longest float64
}

func newMargin(p *problem.Problem, budget *memory.Budget) (route, error) {
	longest := positiveOr(slices.Max(matrix.RowNorms(p.A)), 1)
	labels := p.Goal.(certify.Margin).Labels
	a, err := divideRows(p.A, func(i int) float64 { return -labels[i] * longest }, budget)
	return margin{ballAndSimplex(a), longest}, err
}

func (m margin) game() *problem.Problem { return m.signed }

func (margin) describe() string {
	return "the game of a unit ball against a simplex, on the rows times their labels"
}

func (m margin) gameGap(target certify.Target) float64 { return max(target.Gap/m.longest, target.Tol) }

// follow knows the margin, which a tolerance is relative to, only by its upper bound. So it tightens the game's target as that falls.
func (m margin) follow(run *method.Run, e *engine) {
	start, gap := run.Start, 0.0
	for met := true; met && !run.Over(); {
		if _, score := run.Best(); e.Theory { // tuned steps need no target
			gap = max(run.Target.Tol*score.Upper/2, run.WantedGap()/2, run.Target.Gap) / m.longest
			gap = min(gap, score.Gap()/m.longest/2)
		}
		start, met = e.stage(run, m.signed, certify.Target{Gap: gap}, start, func(point problem.Point) problem.Point {
			w := slices.Clone(point.X)
			if length := kernel.Norm(w); length > 1e-100 { // a margin that is positive grows with w
				floats.Scale(1/length, w)
			}
			return problem.Point{X: w, Y: point.Y}
		})
		met = met && gap > 0
	}
}

func ballAndSimplex(a matrix.Matrix) *problem.Problem {
	rows, cols := a.Dims()
	return &problem.Problem{A: a, X: problem.In(problem.Ball{N: cols, Radius: 1}), Y: problem.In(problem.Simplex{N: rows})}
}

// divideRows returns a copy, sparse if a is, with each row divided by a number.
func divideRows(a matrix.Matrix, divisor func(i int) float64, budget *memory.Budget) (matrix.Matrix, error) {
	const what = "the matrix with scaled rows"
	var divided matrix.Matrix
	if matrix.IsSparse(a) {
		if err := budget.Reserve(12*float64(a.Stored()), what); err != nil {
			return a, err
		}
		s := matrix.ToSparse(a)
		divided = &matrix.Sparse{Rows: s.Rows, Cols: s.Cols, Start: s.Start, Index: s.Index, Value: slices.Clone(s.Value)}
	} else {
		dense, err := denseCopy(a, budget, what)
		if err != nil {
			return a, err
		}
		divided = dense
	}
	matrix.EachRow(divided, func(i int, row matrix.Line) {
		by := divisor(i)
		for k := range row.Value {
			row.Value[k] /= by
		}
	})
	return divided, nil
}

func positiveOr(v, fallback float64) float64 {
	if v > 0 {
		return v
	}
	return fallback
}
