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

// enclosing is the paper's regularised game for the minimum enclosing ball (Section 6.2). With the
// points p moved and scaled into the unit ball, it is sum y_i sqnorm(x - p_i) / 2 plus a little entropy of y.
type enclosing struct {
	survey
	plain  *problem.Problem // without the entropy
	middle []float64        // the points' mean
	unit   float64          // the farthest point's distance from it
}

// firstEntropy is the weight at which tuned steps begin. It falls fourfold from game to game.
const firstEntropy = 0.05

func newEnclosing(p *problem.Problem, s *surveyor) (route, error) {
	judge := certify.NewJudge(p)
	middle := judge.Center().X
	r := enclosing{middle: middle, unit: positiveOr(judge.Score(problem.Point{X: middle}).Upper, 1)}
	rows, _ := p.A.Dims()
	prices := make([]float64, rows)
	certify.NewRuler(p.A, middle, 1/r.unit).Squares(prices, 0)
	floats.Scale(-0.5, prices)

	// Sparse points near the origin stay sparse: their shift is a linear term.
	var err error
	shift := floats.ScaleTo(make([]float64, len(middle)), 1/r.unit, middle)
	if matrix.IsSparse(p.A) && kernel.Norm(shift) <= 2 {
		r.survey, err = s.survey(matrix.Scale(p.A, -1/r.unit))
	} else {
		shift = nil
		r.survey, err = s.copyDense(p.A, "the centred copy of the points", func(_ int, row []float64) {
			floats.Sub(row, middle)
			floats.Scale(-1/r.unit, row)
		})
	}
	if err != nil {
		return nil, err
	}
	s.entries += 3 * p.A.Stored() // the mean, the farthest point and the prices
	r.plain = ballAndSimplex(r.a)
	r.plain.X, r.plain.Y.Linear = r.plain.X.Priced(shift).Paying(problem.Quadratic{Weight: 1}), prices
	return r, nil
}

func (r enclosing) game() *problem.Problem { return r.withEntropy(firstEntropy) }

func (r enclosing) withEntropy(weight float64) *problem.Problem {
	game := *r.plain
	game.Y = game.Y.Paying(problem.Entropic{Weight: weight})
	return &game
}

func (enclosing) describe() string {
	return "the regularised game for the enclosing ball: a little entropy on the weights makes it strongly monotone, and shrinks until the radius is proved"
}

// gameGap follows Lemma 11, in which half the squared radius is at least 1/8.
func (r enclosing) gameGap(target certify.Target) float64 {
	return max(2*target.Tol, 2*target.Gap/r.unit) / 16
}

func (r enclosing) follow(run *method.Run, e *engine) {
	entropy, gap := firstEntropy, firstEntropy/4
	if wanted := r.gameGap(run.Target); e.Theory && wanted > 0 {
		entropy, gap = wanted/(2*max(e.y.theta, 1)), wanted
	}
	start := r.lower(run.Start)
	for met := true; met && !run.Over() && entropy > 1e-17; entropy, gap = entropy/4, gap/4 {
		start, met = e.stage(run, r.withEntropy(entropy), certify.Target{Gap: gap}, start, r.raise)
	}
}

func (r enclosing) raise(point problem.Point) problem.Point {
	return problem.Point{X: floats.AddScaledTo(make([]float64, len(r.middle)), r.middle, r.unit, point.X), Y: point.Y}
}

func (r enclosing) lower(point problem.Point) problem.Point {
	if point.X != nil {
		point.X = slices.Clone(point.X)
		floats.Sub(point.X, r.middle)
		floats.Scale(1/math.Max(r.unit, kernel.Norm(point.X)), point.X)
	}
	return point
}
