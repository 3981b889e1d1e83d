package auto

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

// marginForm is min over w, max over y of c sqnorm(w) / 2 - y'Z w, for the signed rows Z. Then c w is the point of
// their hull that is nearest the origin, and its length is the margin. With c a bound on that, a thin margin is not squared.
func (s *solver) marginForm() *form {
	p := s.Problem
	size := powerOfTwoNear(floats.Max(s.Judge.RowNorms()))
	f := &form{a: &rescaled{base: p.A, rows: floats.ScaleTo(make([]float64, len(p.B)), -1/size, p.B)}}
	f.Problem = templateSaddle(f.a, true, nil)
	if _, best := s.Best(); best.Upper < size && !s.firstOrder {
		f.X.Penalty.Weight = max(best.Upper/size, 1e-9)
	}
	f.raise = func(w, y []float64) minimax.Point { return minimax.Point{X: direction(w), Y: moveInto(f.Y.Domain, y)} }
	f.lower = func(z minimax.Point) minimax.Point {
		z.X = make([]float64, len(z.X))
		f.a.MulT(z.X, z.Y)
		floats.Scale(-1/f.X.Penalty.Weight, z.X)
		return z
	}
	s.offerNoMargin()
	return f
}

// offerNoMargin offers w = 0, which is the answer if nothing separates.
func (s *solver) offerNoMargin() {
	_, cols := s.Problem.A.Dims()
	s.Offer(minimax.Point{X: make([]float64, cols)})
}

// direction scales w to length 1, in place, or clears it.
func direction(w []float64) []float64 {
	if length := kernel.Norm(w); length > 1e-300 && length < 1e300 {
		floats.Scale(1/length, w)
	} else {
		clear(w)
	}
	return w
}

// priceMargins offers the point, and sets margins to each row's under its w.
func (s *solver) priceMargins(margins []float64, z minimax.Point) {
	s.Problem.A.Mul(margins, z.X)
	floats.Mul(margins, s.Problem.B)
	s.Spend(0, s.Problem.A.Stored())
	s.OfferScored(z, s.Judge.FromMargins(z, margins))
}
