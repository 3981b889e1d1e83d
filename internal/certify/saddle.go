package certify

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func (j *Judge) saddle(point minimax.Point) Score {
	var ax, aty []float64
	if point.X != nil {
		ax = j.rowScratch(0)
		j.problem.A.Mul(ax, point.X)
	}
	if point.Y != nil {
		aty = j.colScratch(0)
		j.problem.A.MulT(aty, point.Y)
	}
	return j.FromProducts(point, ax, aty)
}

// FromProducts scores a saddle problem's point for a method that already has A x and A'y.
// Each bound is one vector's payoff against the best reply to it.
func (j *Judge) FromProducts(point minimax.Point, ax, aty []float64) Score {
	p, lower, upper := j.problem, math.Inf(-1), math.Inf(1)
	if point.X != nil {
		upper = p.Constant + p.X.Cost(point.X) - p.Y.BestReply(-1, ax, j.rowScratch(1))
	}
	if point.Y != nil {
		lower = p.Constant - p.Y.Cost(point.Y) + p.X.BestReply(1, aty, j.colScratch(1))
	}
	s := Between(lower, upper)
	if point.X != nil && point.Y != nil {
		s.Rounding = j.saddleRounding(point, s)
	}
	return s.withoutOverflow()
}

// saddleRounding sizes the terms of the objective at the point. A few rows tell
// whether the gap is anywhere near their rounding error; only then are all read.
func (j *Judge) saddleRounding(point minimax.Point, s Score) float64 {
	p := j.problem
	others := math.Abs(p.Constant) + costSize(p.X, point.X) + costSize(p.Y, point.Y)
	allowed := roundoff(j.rows + j.cols)
	if rough := allowed * (others + absForm(p.A, point.Y, point.X, 4)); s.Gap() > 1e3*rough {
		return 0
	}
	return allowed * (others + absForm(p.A, point.Y, point.X, math.MaxInt32))
}

func costSize(s minimax.Side, z []float64) float64 {
	size := absDot(matrix.Line{Value: s.Linear}, z) + math.Abs(s.Penalty.Value(z))
	if s.Penalty.Kind == minimax.Entropic {
		size += s.Penalty.Weight // a logarithm's error is absolute
	}
	return size
}

// absForm returns abs(y)' abs(A) abs(x), estimated from at most about that many rows.
func absForm(a matrix.Matrix, y, x []float64, most int) float64 {
	view := matrix.Unview(a)
	if view.Transposed {
		x, y = y, x
	}
	var buf matrix.Buffer
	stretch, sum := (len(y)+most-1)/most, 0.0
	for lo := 0; lo < len(y); lo += stretch {
		row, weight := 0, 0.0 // the stretch's heaviest row stands for all of it
		for i := lo; i < min(lo+stretch, len(y)); i++ {
			if weight += math.Abs(y[i]); i == lo || math.Abs(y[i]) > math.Abs(y[row]) {
				row = i
			}
		}
		if weight > 0 {
			sum += weight * absDot(view.Base.Row(row, &buf), x)
		}
	}
	return math.Abs(view.Scale) * sum
}

func absDot(line matrix.Line, x []float64) float64 {
	if line.Index == nil {
		return kernel.AbsDot(line.Value, x)
	}
	sum := 0.0
	for k, at := range line.Index {
		sum += math.Abs(line.Value[k] * x[at])
	}
	return sum
}

// absProduct sets dst to abs(A) abs(x).
func absProduct(dst []float64, a matrix.Matrix, x []float64) []float64 {
	matrix.EachRow(a, func(i int, row matrix.Line) { dst[i] = absDot(row, x) })
	return dst
}
