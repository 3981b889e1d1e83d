package certify

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

// margin bounds the margin below by the one that X attains, and above by the length of
// the point that Y picks in the hull of the signed rows.
func (j *Judge) margin(point minimax.Point) Score {
	margins := j.rowScratch(0)
	if point.X != nil {
		j.problem.A.Mul(margins, point.X)
		floats.Mul(margins, j.problem.B)
	}
	return j.FromMargins(point, margins)
}

// FromMargins scores a margin problem's point for a method that already has each row's margin under X.
func (j *Judge) FromMargins(point minimax.Point, margins []float64) Score {
	p, s := j.problem, Nothing()
	longest := floats.Max(j.RowNorms())
	if point.X != nil {
		s.Lower = floats.Min(margins) + 0 // the sum turns -0 into 0
		s.Value, s.Unit = s.Lower, max(s.Lower, longest/1000)
	}
	if point.Y != nil {
		hull := j.colScratch(0)
		p.A.MulT(hull, floats.MulTo(j.rowScratch(0), point.Y, p.B))
		s.Upper = kernel.Norm(hull)
	}
	s.Rounding = roundoff(j.cols) * longest
	return s
}
