package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// constants are those of the paper's Table 1. A domain that is not a simplex counts as a ball.
type constants struct {
	rc, co float64
	// L_mv lies between leastLmv and rc. They differ only between two balls, where it is the operator norm.
	leastLmv float64
}

func newConstants(x, y saddle.Seat) constants {
	if problem.IsDistribution(x.Domain) && !problem.IsDistribution(y.Domain) {
		x, y = y, x
	}
	rows, cols := y.Rows, x.Rows
	longestRow, longestCol := math.Sqrt(slices.Max(rows.Mass[2])), math.Sqrt(slices.Max(cols.Mass[2]))
	frobenius := math.Sqrt(floats.Sum(rows.Mass[2]))
	switch {
	case problem.IsDistribution(x.Domain):
		peak := max(slices.Max(rows.Peak), slices.Max(cols.Peak))
		return constants{leastLmv: peak, rc: peak, co: max(longestRow, longestCol)}
	case problem.IsDistribution(y.Domain):
		return constants{leastLmv: longestRow, rc: longestRow, co: max(slices.Max(rows.Mass[1]), frobenius)}
	}
	return constants{leastLmv: max(longestRow, longestCol), rc: frobenius, co: max(kernel.Norm(rows.Mass[1]), kernel.Norm(cols.Mass[1]))}
}

// lmv returns L_mv, and the passes over the matrix that it took.
func (c constants) lmv(a matrix.Matrix) (norm float64, passes int64) {
	if c.leastLmv >= c.rc {
		return c.rc, 0
	}
	norm, passes = operatorNorm(a)
	return max(norm, c.leastLmv), passes
}

// lmv returns L_mv with a margin for its estimate, and counts the work.
func (e *engine) lmv(run *method.Run) float64 {
	norm, passes := e.constants.lmv(e.a)
	run.Spend(0, passes*e.a.Stored())
	e.constants.leastLmv = min(1.02*norm, e.constants.rc)
	e.constants.rc = e.constants.leastLmv
	return e.constants.rc
}

// operatorNorm estimates the largest singular value from below, by Lanczos steps on A'A until it settles.
func operatorNorm(a matrix.Matrix) (norm float64, passes int64) {
	const mostSteps, settled = 60, 2e-4
	rows, cols := a.Dims()
	image, previous, v, next := make([]float64, rows), make([]float64, cols), make([]float64, cols), make([]float64, cols)
	rng := newRand(1)
	for k := range v {
		v[k] = rng.NormFloat64()
	}
	floats.Scale(1/kernel.Norm(v), v)
	var diagonal, beside []float64
	for length := 0.0; len(diagonal) < mostSteps; previous, v, next = v, next, previous {
		a.Mul(image, v)
		a.MulT(next, image)
		diagonal = append(diagonal, kernel.Dot(image, image))
		kernel.Axpy(next, -diagonal[len(diagonal)-1], v)
		kernel.Axpy(next, -length, previous)
		values, before := slices.Clone(diagonal), norm
		gonum.Implementation{}.Dsterf(len(values), values, slices.Clone(beside))
		norm, length = math.Sqrt(slices.Max(values)), kernel.Norm(next)
		if len(diagonal) > 8 && norm <= (1+settled)*before || length <= 1e-12*norm*norm {
			break
		}
		beside = append(beside, length)
		floats.Scale(1/length, next)
	}
	return norm, 2 * int64(len(diagonal))
}
