package auto

import (
	"math"
	"slices"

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
	_, cols := p.A.Dims()
	rows := dampedRows(p)
	if spread.Holds(p.A) && qrBytes(p) > max(100e6, 24*float64(p.A.Stored())/float64(spread.Ranks(p.A))) {
		return math.Inf(1)
	}
	return perSlowFlop * 2 * rows * float64(cols) * (min(rows, float64(cols)) + 50)
}

func qrBytes(p *problem.Problem) float64 {
	_, cols := p.A.Dims()
	if spread.Holds(p.A) { // a triangle from each rank, and room to join them
		return 8 * float64(spread.Ranks(p.A)+12) * float64(cols) * float64(cols)
	}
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
	solve, deep := correctorOf(p), false
	x, residual := make([]float64, cols), make([]float64, int(dampedRows(p)))
	var product outward.Product
	refine := func() {
		fit := product.Multiply(p.A, x, 0)
		fit.Subtract(p.Y.Linear)
		kernel.Affine(residual[:rows], fit.Middle, 0, -1)
		kernel.Affine(residual[rows:], x, 0, -math.Sqrt(certify.Ridge(p)))
		kernel.Axpy(x, 1, solve(residual, deep))
		s.Spend(0, p.A.Stored())
	}
	s.Spend(1, p.A.Stored())
	s.Charge(qrCost(p))
	refine()
	for round := 0; round < rounds && (round == 0 || !s.Over()); round++ {
		deep = deep || round == rounds/2 && !s.satisfied()
		refine()
		s.Offer(problem.Point{X: x})
	}
	return nil
}

// correctorOf returns the function that fits a residual, the ridge's rows included. A spread matrix keeps no
// reflectors, so it is factored again each time, with the residual as one more column.
func correctorOf(p *problem.Problem) func(residual []float64, deep bool) []float64 {
	rows, cols := p.A.Dims()
	var qr *linalg.QR
	return func(residual []float64, deep bool) []float64 {
		if spread.Holds(p.A) {
			joined := linalg.Condensed(&problem.Grid{Rows: rows, Cols: cols + 1,
				Parts: []problem.Tile{{Matrix: p.A}, {Matrix: &matrix.Dense{Rows: rows, Cols: 1, Data: residual[:rows]}, Left: cols}}})
			qr = linalg.NewQR(linalg.Damped(matrix.Block(joined, nil, kernel.UpTo(cols)), certify.Ridge(p)))
			residual = slices.Concat(joined.Col(cols, new(matrix.Buffer)).Value, residual[rows:])
		} else if qr == nil {
			qr = linalg.NewQR(linalg.Damped(matrix.ToDense(p.A), certify.Ridge(p)))
		}
		if deep {
			qr.Deepen(rows)
		}
		return qr.Solve(residual)
	}
}
