package auto

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
)

func marginRecipe() recipe {
	return recipe{form: (*solver).marginForm, finish: finishing((*solver).marginInBall, 1), outline: curvedWeighing, stages: sweptStages,
		pricer: func(s *solver, set *rowSet) pricer {
			s.offerNoMargin()
			return s.slackPricer(set, s.priceMargins)
		}}
}

func isMargin(p *problem.Problem) bool {
	_, ok := p.Goal.(certify.Margin)
	return ok
}

func (s *solver) margin() certify.Margin { return s.Problem.Goal.(certify.Margin) }

// marginForm is min over w, max over y of sqnorm(w) / 2 - y'Z w, for the signed rows Z. Then w is the point of
// their hull that is nearest the origin, and its length is the margin. The curvature speeds first-order steps.
func (s *solver) marginForm() problem.Step {
	labels, size := s.margin().Labels, outward.PowerOfTwo(floats.Max(s.Judge.RowNorms()))
	f := problem.Step{Problem: curvedWeighing(&presolve.Rescaled{Base: s.Problem.A, Rows: floats.ScaleTo(make([]float64, len(labels)), -1/size, labels)})}
	f.Raise = func(z problem.Point) problem.Point { return problem.Point{X: direction(slices.Clone(z.X)), Y: z.Y} }
	f.Lower = func(z problem.Point) problem.Point {
		z.X = make([]float64, len(z.X))
		f.A.MulT(z.X, z.Y)
		floats.Scale(-1, z.X)
		return z
	}
	s.offerNoMargin()
	return f
}

// marginInBall keeps w in the unit ball instead, so that a thin margin, or none, is not squared.
func (s *solver) marginInBall() problem.Step {
	f := s.marginForm()
	f.X, f.Lower = s.Problem.X, nil
	return f
}

// offerNoMargin offers w = 0, which is the answer if nothing separates.
func (s *solver) offerNoMargin() {
	_, cols := s.Problem.A.Dims()
	s.Offer(problem.Point{X: make([]float64, cols)})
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
func (s *solver) priceMargins(margins []float64, z problem.Point) {
	s.Spend(0, s.Problem.A.Stored())
	s.OfferScored(z, s.margin().Measure(s.Judge, z, margins))
}
