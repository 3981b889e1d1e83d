package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// dampedRows counts a ridge's rows too.
func dampedRows(p *minimax.Problem) float64 {
	rows, cols := p.A.Dims()
	if p.Ridge > 0 {
		return float64(rows + cols)
	}
	return float64(rows)
}

func qrCost(p *minimax.Problem) float64 {
	_, cols := p.A.Dims()
	rows := dampedRows(p)
	return perSlowFlop * 2 * rows * float64(cols) * (min(rows, float64(cols)) + 50)
}

func qrBytes(p *minimax.Problem) float64 {
	_, cols := p.A.Dims()
	return 24 * dampedRows(p) * float64(cols)
}

// factorSquares solves least squares by a pivoted QR factor, and refines the answer once.
func (s *solver) factorSquares() error {
	const dearest = 1e12 // a quarter of an hour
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
	qr := linalg.NewQR(linalg.Damped(matrix.ToDense(p.A), p.Ridge))
	x, residual := make([]float64, cols), make([]float64, int(dampedRows(p)))
	for range 2 {
		p.A.Mul(residual[:rows], x)
		kernel.Combine(residual[:rows], 1, p.B, -1, residual)
		kernel.Affine(residual[rows:], x, 0, -math.Sqrt(p.Ridge))
		kernel.Axpy(x, 1, qr.Solve(residual))
	}
	s.Spend(1, 3*p.A.Stored())
	s.Offer(minimax.Point{X: x})
	return nil
}
