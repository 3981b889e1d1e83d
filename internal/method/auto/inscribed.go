package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

// farFace caps a face's distance, in the form's units. Bounds stay true, and the next form starts nearer.
const farFace = 1e6

// inscribedForm is min over x, max over y of y'(A x - b) for unit rows. Its origin is the best centre so far and
// its unit the gap, so a second solve corrects the first: data far from the origin and thin sets need that.
func (s *solver) inscribedForm() *form {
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
		size = typicalPositive(prices)
	}
	f := &form{a: &rescaled{base: p.A, rows: make([]float64, rows)}}
	for i, norm := range s.Judge.RowNorms() {
		if prices[i] = min(max(prices[i]/size, 0), farFace); norm > 0 {
			f.a.rows[i] = 1 / norm
		}
	}
	units := slices.Repeat([]float64{size}, cols)
	if s.retrying { // the set may be far thinner along some axes than along others
		f.a.cols = linalg.InverseColumnNorms(f.a, 0)
		floats.Scale(1/floats.Min(f.a.cols), f.a.cols)
		floats.Mul(units, f.a.cols)
	}
	f.Problem = templateSaddle(f.a, false, prices)
	f.lower = func(z minimax.Point) minimax.Point {
		z.X = floats.SubTo(make([]float64, cols), z.X, origin)
		floats.Div(z.X, units)
		return z
	}
	f.raise = func(x, y []float64) minimax.Point {
		floats.Mul(x, units)
		ray := slices.Clone(x) // if balls of any size fit, x runs away along one
		floats.Add(x, origin)
		return minimax.Point{X: x, Y: s.balanced(f.a, moveInto(f.Y.Domain, y)), Ray: ray}
	}
	return f
}

// typicalPositive returns the median of the positive, finite entries, or 1.
func typicalPositive(values []float64) float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) || math.IsInf(v, 1) })
	if len(values) == 0 {
		return 1
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// balanced repairs weights under which the unit rows nearly cancel, so that they prove a bound. The repair factors their support.
func (s *solver) balanced(unitRows *rescaled, y []float64) []float64 {
	_, cols := unitRows.Dims()
	residual, support := make([]float64, cols), 0.0
	unitRows.MulT(residual, y)
	for range kernel.Nonzeros(y) {
		support++
	}
	// A dear repair waits for weights that are all but final.
	off, cost := kernel.Norm(residual), 40*perFlop*support*float64(cols*cols)
	if off < 1e-15 || off > 1e-3 || off > 1e-11 && cost > 1e5 && !s.firstOrder {
		return y
	}
	if repaired := slices.Clone(y); s.Judge.Balance(repaired) {
		return repaired
	}
	return y
}

// priceFaces offers the point, and sets prices to each face's distance from its centre, or if it has a ray, to how fast that leaves the face.
func (s *solver) priceFaces(prices []float64, z minimax.Point) {
	s.Spend(0, s.Problem.A.Stored())
	if s.OfferScored(z, s.Judge.FromDistances(z, s.Judge.FaceDistances(prices, z.X))); z.Ray == nil {
		return
	}
	s.Problem.A.Mul(prices, z.Ray)
	for i, norm := range s.Judge.RowNorms() {
		if prices[i] /= -norm; norm == 0 {
			prices[i] = math.Inf(1)
		}
	}
}
