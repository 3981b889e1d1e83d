package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// margin is the hard-margin problem as a game: its value is minus the margin, in units of the longest row.
type margin struct {
	survey
	signed  *problem.Problem
	longest float64
}

func newMargin(p *problem.Problem, s *surveyor) (route, error) {
	labels := p.Goal.(certify.Margin).Labels
	v, err := s.rewrite(p.A, "the matrix with scaled rows", func(i int, row []float64) { floats.Scale(-1/labels[i], row) })
	if err != nil {
		return nil, err
	}
	v, scale := s.moderated(v, 0)
	longest := positiveOr(math.Sqrt(slices.Max(v.rows.Mass[2])), 1)
	v = v.times(1 / longest)
	return margin{v, ballAndSimplex(v.a), longest / scale}, nil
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

func positiveOr(v, fallback float64) float64 {
	if v > 0 {
		return v
	}
	return fallback
}
