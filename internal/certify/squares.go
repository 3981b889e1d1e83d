package certify

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// squares bounds the optimum above by X's residual, and below by how much the gradient shows it can still fall.
func (j *Judge) squares(point minimax.Point) Score {
	p, s, x := j.problem, Nothing(), point.X
	gradient, damping := j.colScratch(0), math.Sqrt(p.Ridge)
	value := j.Gradient(gradient, x)
	s.Lower, s.Upper, s.Value, s.Residual = 0, value, value, 0
	if value == 0 {
		return s
	}

	size := math.Hypot(j.Frobenius(), damping*math.Sqrt(float64(j.cols)))
	slope := kernel.Norm(gradient) / max(size, math.SmallestNonzeroFloat64)
	s.Residual = min(slope, value/kernel.Norm(p.B))

	allowed := roundoff(j.cols)
	noise := allowed * (kernel.Norm(p.B) + size*kernel.Norm(x))
	if min(slope, 1)*value <= noise { // near enough to be worth the sharper measure
		noise = allowed * (kernel.Norm(p.B) + kernel.Norm(absProduct(j.rowScratch(1), p.A, x)))
		if s.Rounding = noise; min(slope, 1)*value <= noise {
			s.Residual = 0
		}
	}
	if excess := j.loss()(gradient); excess < 1 {
		s.Lower = value * math.Sqrt(1-excess)
	}
	return s
}

// Gradient returns the value of least squares at x, and sets dst to its gradient there, unless the value is 0.
func (j *Judge) Gradient(dst, x []float64) (value float64) {
	p, residual := j.problem, j.rowScratch(0)
	unit := positiveOr(kernel.Norm(p.B), 1) // keeps the product with the residual within range
	j.pass.Residual(p.A, residual, x, p.B, 1/unit, dst)
	if value = math.Hypot(unit*kernel.Norm(residual), math.Sqrt(p.Ridge)*kernel.Norm(x)); value > 0 {
		kernel.Combine(dst, unit/value, dst, p.Ridge/value, x)
	}
	return value
}

// The flops that a lower bound may cost, usually and for a Thorough judge.
const (
	boundFlops    = 1e9
	thoroughFlops = 1e12
)

// excessLoss returns the function that takes a gradient g to a bound on g' inv(A'A + ridge) g, which is
// how far the squared residual lies above its optimum. Without a factor of full rank, only a ridge proves one.
func (j *Judge) excessLoss() func(gradient []float64) float64 {
	p, budget := j.problem, float64(boundFlops)
	if j.Thorough {
		budget = thoroughFlops
	}
	n := float64(j.cols)
	if perRow := float64(p.A.Stored()) / float64(j.rows); float64(p.A.Stored())*perRow+n*n*n/3 <= budget {
		if normal := linalg.NewNormal(p.A, p.Ridge); normal != nil {
			return func(g []float64) float64 { return 2 * normal.Energy(g) } // doubled against the factor's own error
		}
		if float64(j.rows+j.cols)*n*n <= budget/4 {
			if qr := linalg.NewQR(linalg.Damped(matrix.ToDense(p.A), p.Ridge)); qr.Rank() == j.cols {
				return func(g []float64) float64 { return 2 * qr.Energy(g) }
			}
		}
	}
	return func(g []float64) float64 {
		if length := kernel.Norm(g); length > 0 {
			return length * length / p.Ridge
		}
		return 0
	}
}
