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
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// direct is the route of a game, an objective or a linear program. Its game is the problem itself,
// unless that has a whole space for a set, a huge or tiny scale, or a common offset.
type direct struct {
	survey
	original, tamed *problem.Problem
	bounded         problem.Step
	scale           float64
}

func newDirect(p *problem.Problem, s *surveyor) (route, error) {
	bounded, err := presolve.Bound(p)
	if err != nil {
		return nil, err
	}
	tamed := bounded.Problem
	v, err := s.survey(tamed.A)
	if err != nil {
		return nil, err
	}
	if offset := s.commonOffset(tamed, v); offset != 0 {
		if v, err = s.copyDense(v.a, "the matrix without its offset", func(_ int, row []float64) { floats.AddConst(-offset, row) }); err != nil {
			return nil, err
		}
		tamed = &problem.Problem{A: v.a, Goal: p.Goal, X: shiftSide(tamed.X, offset), Y: shiftSide(tamed.Y, -offset)}
	}
	v, scale := s.moderated(v, max(tamed.X.Peak(), tamed.Y.Peak()))
	if scale != 1 {
		tamed = &problem.Problem{A: v.a, X: tamed.X.Times(scale), Y: tamed.Y.Times(scale), Goal: p.Goal}
	}
	return direct{v, p, tamed, bounded, scale}, nil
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

// commonOffset finds in a dense matrix an offset that would swamp every estimate: the middle of the entries' range, if that
// is several times its half-width. Opposite a simplex it is a linear term, and between two a constant, which moves no point.
func (s *surveyor) commonOffset(p *problem.Problem, known survey) float64 {
	const swamping = 2
	v := matrix.Unview(p.A)
	rows, cols := v.Base.Dims()
	// Such entries are within a factor of 3, so by Kantorovich's inequality the norms rule out most matrices.
	count, mass := float64(rows)*float64(cols), known.rows.Mass
	if !p.X.IsDistribution() && !p.Y.IsDistribution() || spread.Holds(p.A) || floats.Sum(mass[0]) < count ||
		moderation(known.peak()) == 1 && square(floats.Sum(mass[1])) < 0.75*count*floats.Sum(mass[2]) {
		return 0
	}
	least, most := math.Inf(1), math.Inf(-1)
	var buf matrix.Buffer
	for i := range rows {
		row := v.Base.Row(i, &buf).Value
		s.entries += int64(cols)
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
