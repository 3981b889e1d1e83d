package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// krylov runs conjugate gradients on the normal equations, whose product is one read of the matrix.
// It solves for corrections to x, each from a freshly computed residual scaled to length 1.
type krylov struct {
	*solver
	x, product  []float64
	size        float64 // the Frobenius norm
	scale       []float64
	factor      *linalg.Normal
	factorRidge float64
	pass        linalg.Pass

	steps, leastSteps int
	spent, factorCost float64
	afterQR           bool
}

func (s *solver) conjugateGradients() error {
	s.Enter(krylovPart)
	p := s.Problem
	rows, cols := p.A.Dims()
	k := &krylov{solver: s, x: make([]float64, cols), product: memory.Make[float64](rows), scale: s.Judge.ColumnScales(),
		factorCost: normalCost(p.A),
		afterQR:    slices.Contains(s.Parts(), qrPart)}
	for _, scale := range k.scale {
		k.size = math.Hypot(k.size, 1/scale)
	}
	best, _ := s.Best()
	copy(k.x, best.X)
	for least, idle := math.Inf(1), 0; idle < 3 && !s.Over() && !k.yieldsToQR(); idle++ {
		k.leastSteps = 2 * k.steps // if the slope was small enough before, it was the gap that was not
		k.correct()
		if score := s.Offer(problem.Point{X: k.x}); score.Residual < least/2 {
			least, idle = score.Residual, -1
		}
	}
	return nil
}

// isWide reports whether A A' is the better matrix to factor.
func isWide(a matrix.Matrix) bool {
	rows, cols := a.Dims()
	return 3*rows < 2*cols
}

func normalCost(a matrix.Matrix) float64 {
	if isWide(a) {
		a = matrix.Transpose(a)
	}
	rows, cols := a.Dims()
	n, gram := float64(cols), perFlop*float64(rows)*float64(cols)*float64(cols)
	if matrix.IsSparse(a) {
		gram = min(gram, perSparseEntry*float64(a.Stored())*float64(a.Stored())/float64(rows))
	}
	return gram + perFlop*n*n*n/3 + 2*stepCost(a)
}

// factorIfDue brings in a Cholesky factor as the preconditioner, once the steps have cost as much.
func (k *krylov) factorIfDue() bool {
	a, order := k.Problem.A, float64(len(k.x))
	if k.factorRidge = certify.Ridge(k.Problem); isWide(a) {
		a, order = matrix.Transpose(a), float64(len(k.product))
		k.factorRidge = max(k.factorRidge, 1e-13*k.size*k.size) // the identity divides by it
	}
	bytes := 16 * order * order
	due := k.spent > k.factorCost && bytes < k.allowance() || k.spent > 4*k.factorCost && bytes < k.Budget.Left()
	if k.factor != nil || !due || bytes > k.ceiling() || spread.Across(a) {
		return false
	}
	k.factor = linalg.NewPreconditioner(a, k.factorRidge)
	k.Spend(0, k.Problem.A.Stored())
	k.Charge(k.factorCost)
	return true
}

// yieldsToQR reports whether the steps have cost more than that factor would.
func (k *krylov) yieldsToQR() bool {
	return !k.alone && !k.afterQR && k.spent > qrCost(k.Problem) && qrBytes(k.Problem) < k.Budget.Left()
}

func (k *krylov) precondition(dst, g []float64) {
	switch p := k.Problem; {
	case k.factor == nil:
		floats.Mul(floats.MulTo(dst, g, k.scale), k.scale)
	case !isWide(p.A):
		copy(dst, g)
		k.factor.Solve(dst)
	default: // by Woodbury's identity
		p.A.Mul(k.product, g)
		k.factor.Solve(k.product)
		p.A.MulT(dst, k.product)
		kernel.Combine(dst, 1/k.factorRidge, g, -1/k.factorRidge, dst)
		k.Spend(0, 2*p.A.Stored())
	}
}

// correct steps until its own estimates meet the tolerance, or have fallen too far to trust.
func (k *krylov) correct() {
	const trusted = 1e-9
	p, n, ridge := k.Problem, len(k.x), certify.Ridge(k.Problem)
	g, z, way, bent := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	length := k.Judge.Gradient(g, k.x)
	floats.Scale(-1, g)
	k.Spend(0, p.A.Stored())
	consistent := k.Target.Tol * kernel.Norm(p.Y.Linear) / length
	k.precondition(way, g)
	energy, square := kernel.Dot(g, way), 1.0
	for floor, nextOffer := trusted*trusted*energy, k.steps+32; energy > floor && square > 1e-14 && !k.Over(); {
		k.pass.Normal(p.A, k.product, way, bent)
		kernel.Axpy(bent, ridge, way)
		curvature := kernel.Dot(way, bent)
		if !(curvature > 0) {
			return
		}
		step := energy / curvature
		kernel.Axpy(k.x, step*length, way)
		kernel.Axpy(g, -step, bent)
		square -= step * energy
		k.steps++
		k.spent += 2 * stepCost(p.A)
		k.Spend(1, p.A.Stored())
		k.Charge(2 * stepCost(p.A))

		rest := math.Sqrt(max(square, 0))
		if kernel.Norm(floats.MulTo(z, g, k.scale)) < 0.95*k.Target.Tol*math.Sqrt(float64(n))*rest && k.steps > k.leastSteps || rest < 0.95*consistent || k.factorIfDue() || k.yieldsToQR() {
			return
		}
		if k.steps >= nextOffer {
			nextOffer += min(max(16, k.steps/4), 500)
			k.Offer(problem.Point{X: slices.Clone(k.x)})
		}
		k.precondition(z, g)
		last := energy
		energy = kernel.Dot(g, z)
		kernel.Combine(way, 1, z, energy/last, way)
	}
}
