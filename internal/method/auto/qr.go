package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func squaresRecipe() recipe {
	return recipe{stages: func(p *problem.Problem) []stage {
		if qrCost(p) < quick {
			return []stage{by(qrPart, sizeOf(p)+" is small enough to factor"), by(krylovPart, "refines what is left")}
		}
		return []stage{
			by(krylovPart, "a step reads the "+sizeOf(p)+" matrix once; a Cholesky factor preconditions once the steps have cost as much"),
			by(qrPart, "if the steps stall, or have cost as much"),
		}
	}}
}

func isSquares(p *problem.Problem) bool {
	_, ok := p.Goal.(certify.Squares)
	return ok
}

// dampedRows counts a ridge's rows too.
func dampedRows(p *problem.Problem) float64 {
	rows, cols := p.A.Dims()
	if certify.Ridge(p) > 0 {
		return float64(rows + cols)
	}
	return float64(rows)
}

func qrCost(p *problem.Problem) float64 {
	if spread.Holds(p.A) {
		return math.Inf(1)
	}
	_, cols := p.A.Dims()
	rows := dampedRows(p)
	return perSlowFlop * 2 * rows * float64(cols) * (min(rows, float64(cols)) + 50)
}

func qrBytes(p *problem.Problem) float64 {
	_, cols := p.A.Dims()
	return 24 * dampedRows(p) * float64(cols)
}

// factorSquares solves least squares by a pivoted QR factor, and refines the answer on residuals that lose no digit to cancellation.
func (s *solver) factorSquares() error {
	const dearest, rounds = 1e12, 8 // a quarter of an hour
	p := s.Problem
	if !s.alone && (qrCost(p) > dearest || s.satisfied()) {
		return nil
	}
	rows, cols := p.A.Dims()
	bytes := qrBytes(p)
	if err := s.Budget.Reserve(bytes, "the QR factor"); err != nil {
		return err
	}
	defer s.Budget.Release(bytes)
	s.Enter(qrPart)
	qr := linalg.NewQR(linalg.Damped(matrix.ToDense(p.A), certify.Ridge(p)))
	x, residual := make([]float64, cols), make([]float64, int(dampedRows(p)))
	var product outward.Product
	refine := func() {
		fit := product.Multiply(p.A, x, 0)
		fit.Subtract(p.Y.Linear)
		kernel.Affine(residual[:rows], fit.Middle, 0, -1)
		kernel.Affine(residual[rows:], x, 0, -math.Sqrt(certify.Ridge(p)))
		kernel.Axpy(x, 1, qr.Solve(residual))
		s.Spend(0, p.A.Stored())
	}
	s.Spend(1, p.A.Stored())
	s.Charge(qrCost(p))
	refine()
	for round := 0; round < rounds && (round == 0 || !s.Over()); round++ {
		if round == rounds/2 && !s.satisfied() {
			qr.Deepen()
		}
		refine()
		s.Offer(problem.Point{X: x})
	}
	return nil
}
