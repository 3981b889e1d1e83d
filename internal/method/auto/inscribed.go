package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// farFace caps a face's distance, in the form's units. Bounds stay true, and the next form starts nearer.
const farFace = 1e6

func inscribedRecipe() recipe {
	return recipe{form: (*solver).inscribedForm, finish: finishing((*solver).inscribedForm, 3), outline: weighing,
		pricer: func(s *solver, set *rowSet) pricer {
			set.warm = true
			return s.slackPricer(set, s.priceFaces)
		}}
}

// inscribedForm is min over x, max over y of y'(A x - b) for unit rows. Its origin is the best centre so far and
// its unit the gap, so a second solve corrects the first: data far from the origin and thin sets need that.
func (s *solver) inscribedForm() problem.Step {
	p := s.Problem
	rows, cols := p.A.Dims()
	best, score := s.Best()
	if best.X == nil {
		s.Offer(s.Judge.Center())
		best, score = s.Best()
	}
	origin := slices.Clone(best.X)
	prices := s.Judge.FaceDistances(make([]float64, rows), origin)
	if nearest := floats.Min(prices); !math.IsInf(nearest, 0) {
		floats.AddConst(-nearest, prices)
	}
	size := score.Gap()
	if math.IsInf(size, 1) || size == 0 {
		size = presolve.TypicalPositive(prices)
	}
	a := &presolve.Rescaled{Base: p.A, Rows: make([]float64, rows)}
	for i, norm := range s.Judge.RowNorms() {
		if prices[i] = min(max(prices[i]/size, 0), farFace); norm > 0 {
			a.Rows[i] = 1 / norm
		}
	}
	units := slices.Repeat([]float64{size}, cols)
	if s.retrying { // the set may be far thinner along some axes than along others
		a.Cols = linalg.InverseColumnNorms(a, 0)
		floats.Scale(1/floats.Min(a.Cols), a.Cols)
		floats.Mul(units, a.Cols)
	}
	f := problem.Step{Problem: weighing(a)}
	f.Y.Linear = prices
	f.Lower = func(z problem.Point) problem.Point {
		z.X = floats.SubTo(make([]float64, cols), z.X, origin)
		floats.Div(z.X, units)
		return z
	}
	f.Raise = func(z problem.Point) problem.Point {
		ray := floats.MulTo(make([]float64, cols), z.X, units) // if balls of any size fit, x runs away along one
		return problem.Point{X: floats.AddTo(make([]float64, cols), ray, origin), Y: s.balanced(a, z.Y), Ray: ray}
	}
	return f
}

// balanced repairs weights under which the unit rows nearly cancel, so that they prove a bound. The repair factors their support.
func (s *solver) balanced(unitRows matrix.Matrix, y []float64) []float64 {
	_, cols := unitRows.Dims()
	residual, support := make([]float64, cols), 0.0
	unitRows.MulT(residual, y)
	for range kernel.Nonzeros(y) {
		support++
	}
	// A dear repair waits for weights that are all but final.
	off, cost := kernel.Norm(residual), 40*perFlop*support*float64(cols*cols)
	if off > 1e-3 || off > 1e-11 && cost > 1e5 && !s.firstOrder || s.Judge.Cancels(y) {
		return y
	}
	if repaired := slices.Clone(y); s.Judge.Balance(repaired) {
		return repaired
	}
	return y
}

// priceFaces offers the point, and sets prices to each face's distance from its centre, or if it has a ray, to how fast that leaves the face.
func (s *solver) priceFaces(prices []float64, z problem.Point) {
	s.Spend(0, s.Problem.A.Stored())
	if s.OfferScored(z, certify.Inscribed{}.Measure(s.Judge, z, prices)); z.Ray == nil {
		return
	}
	s.Problem.A.Mul(prices, z.Ray)
	for i, norm := range s.Judge.RowNorms() {
		if prices[i] /= -norm; norm == 0 {
			prices[i] = math.Inf(1)
		}
	}
}
