package certify

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Margin is the goal of max over the unit ball of min_i Labels_i A_i x, for labels of +1 and -1. Y weighs the rows.
// X's margin bounds it below, and the length of the point that Y picks in the hull of the signed rows bounds it above.
type Margin struct{ Labels []float64 }

// NewMargin returns the problem of separating samples.
func NewMargin(samples matrix.Matrix, labels []float64) *problem.Problem {
	rows, cols := samples.Dims()
	return &problem.Problem{A: samples, X: problem.In(problem.UnitBall(cols)), Y: problem.In(problem.Simplex{N: rows}), Goal: Margin{labels}}
}

// OnRows implements problem.Goal.
func (m Margin) OnRows(rows []int32) problem.Goal { return Margin{problem.Pick(m.Labels, rows)} }

func (Margin) traits() traits { return traits{apart: true, reversed: true, attained: true} }

func (m Margin) score(j *Judge, point problem.Point) Score {
	return m.Measure(j, point, j.rowScratch(0))
}

// Measure scores a point, and sets margins to each row's under X.
func (m Margin) Measure(j *Judge, point problem.Point, margins []float64) Score {
	const floorShare = 1e-3
	p, s := j.problem, Nothing()
	if point.X != nil {
		p.A.Mul(margins, point.X)
		floats.Mul(margins, m.Labels)
		s.Lower = m.least(j, point.X, margins)
		s.Value, s.Unit = s.Lower, max(s.Lower, 0)
	}
	if point.Y != nil {
		weights, doubt := member(p.Y, point.Y)
		hull := j.product.Multiply(matrix.Transpose(p.A), floats.MulTo(j.rowScratch(1), weights, m.Labels), doubt)
		length := kernel.Dot(weights, j.RowNorms())
		s.Upper = problem.UnitBall(j.cols).SupportAbove(hull)
		s.Unit, s.Rounding = max(s.Unit, floorShare*length), roundoff(j.cols)*length
	}
	return s.withoutOverflow()
}

// least returns at most w's margin. It adds up with care the rows that their plain margins do not rule out.
func (m Margin) least(j *Judge, w, margins []float64) float64 {
	_, length := outward.Norm(w)
	if length == 0 {
		return 0
	}
	var buf matrix.Buffer
	norms, share := j.RowNorms(), worstRoundoff(j.cols)*length
	least := leastOf(margins, func(i int) float64 { return share * norms[i] }, func(i int) float64 {
		sum := outward.Dot(j.problem.A.Row(i, &buf), w)
		if m.Labels[i] < 0 {
			return 0 - sum.Above()
		}
		return sum.Below()
	})
	return min(least, outward.DivDown(least, max(length, 1)))
}

// leastOf returns the least sharp bound among the entries that may be the least, each being within its error of its rough value.
func leastOf(rough []float64, errorOf, sharp func(i int) float64) float64 {
	const underflow = 0x1p-1020
	least := sharp(floats.MinIdx(rough))
	for i, v := range rough {
		if !(v-errorOf(i)-underflow > least) || math.IsInf(v, 1) {
			least = min(least, sharp(i))
		}
	}
	return least
}
