package linalg

import (
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// leastEigenvalue is the smallest eigenvalue, at a unit diagonal, of normal equations that still keep a few digits.
const leastEigenvalue = 1e-11

// Normal is the Cholesky factor of A'A + ridge, with the columns scaled to unit length.
type Normal struct {
	factor *Cholesky
	scale  []float64
}

func factorNormal(a matrix.Matrix, ridge, diagonal float64) (normal *Normal, dependent int) {
	_, n := a.Dims()
	normal = &Normal{NewCholesky(n, 0), InverseColumnNorms(a, ridge)}
	new(Gram).Compute(normal.factor.Dense, a, nil, normal.scale)
	for j := range n {
		normal.factor.RowView(j)[j] = diagonal // which adds the ridge, and makes an empty column harmless
	}
	return normal, normal.factor.Factor()
}

// NewPreconditioner factors the normal equations with a diagonal just raised enough to make them definite.
func NewPreconditioner(a matrix.Matrix, ridge float64) *Normal {
	normal, _ := factorNormal(a, ridge, 1+leastEigenvalue/10)
	return normal
}

// NewNormal factors the normal equations, or returns nil if they are too near singular to trust.
func NewNormal(a matrix.Matrix, ridge float64) *Normal {
	normal, dependent := factorNormal(a, ridge, 1)
	if dependent > 0 {
		return nil
	}
	// Small pivots can hide a small eigenvalue; inverse iteration finds it.
	probe := make([]float64, len(normal.scale))
	for j := range probe {
		probe[j] = math.Sin(float64(j*j + 1))
	}
	for range 4 {
		floats.Scale(1/kernel.Norm(probe), probe)
		normal.factor.Solve(probe)
	}
	if !(kernel.Norm(probe) < 1/leastEigenvalue) {
		return nil
	}
	return normal
}

// Solve replaces g by inv(A'A + ridge) g.
func (n *Normal) Solve(g []float64) {
	floats.Mul(g, n.scale)
	n.factor.Solve(g)
	floats.Mul(g, n.scale)
}

// Energy returns g' inv(A'A + ridge) g.
func (n *Normal) Energy(g []float64) float64 {
	v := floats.MulTo(make([]float64, len(g)), g, n.scale)
	n.factor.Forward(v)
	return kernel.Dot(v, v)
}

// Residual returns the part of b that is orthogonal to a's columns. It refines on the normal
// equations, and takes the far slower QR factor only if they do not reach rounding error.
func Residual(a *matrix.Dense, b []float64) []float64 {
	normal, rest := NewPreconditioner(a, 0), slices.Clone(b)
	g, fit, noise := make([]float64, a.Cols), make([]float64, a.Rows), 1e-15*math.Sqrt(float64(a.Cols))*kernel.Norm(b)
	for range 6 {
		if a.MulT(g, rest); kernel.Norm(floats.MulTo(make([]float64, a.Cols), g, normal.scale)) <= noise {
			return rest
		}
		normal.Solve(g)
		a.Mul(fit, g)
		floats.Sub(rest, fit)
	}
	return NewQR(a).Residual(b)
}

// InverseColumnNorms returns one over each column's norm, the ridge's row included, and 1 for an empty column.
func InverseColumnNorms(a matrix.Matrix, ridge float64) []float64 {
	scale := columnSquares(a, nil)
	if (floats.Min(scale) > 0x1p-900 || !hasTinyEntry(a)) && floats.Max(scale) < 0x1p900 {
		for j, square := range scale {
			if scale[j] = 1; square+ridge > 0 {
				scale[j] = 1 / math.Sqrt(square+ridge)
			}
		}
		return scale
	}
	// Some squares are out of range: measure each column against its own largest entry.
	rows, _ := a.Dims()
	clear(scale)
	var buf matrix.Buffer
	for i := range rows {
		row := a.Row(i, &buf)
		for k, v := range row.Value {
			scale[row.Position(k)] = max(scale[row.Position(k)], math.Abs(v))
		}
	}
	for j, peak := range scale {
		scale[j] = 1 / max(peak, 0x1p-1000)
	}
	for j, square := range columnSquares(a, scale) {
		norm := math.Hypot(math.Sqrt(square)/scale[j], math.Sqrt(ridge))
		if scale[j] = 1; norm > 0x1p-1000 {
			scale[j] = 1 / norm
		}
	}
	return scale
}

// hasTinyEntry tells an empty column, which sparse data often has, from one whose squares underflow.
func hasTinyEntry(a matrix.Matrix) bool {
	found := []float64{0}
	seekingTiny.Run(a, spread.Call{Peaks: spread.Vectors{found}})
	return found[0] == 1
}

var seekingTiny = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	var found atomic.Int32
	matrix.EachRow(a, func(_ int, row matrix.Line) {
		for _, v := range row.Value {
			if math.Abs(v) < 0x1p-440 && v != 0 {
				found.Store(1)
			}
		}
	})
	c.Peaks[0][0] = float64(found.Load())
})

func columnSquares(a matrix.Matrix, scale []float64) []float64 {
	_, cols := a.Dims()
	squares := make([]float64, cols)
	squaringColumns.Run(a, spread.Call{Whole: spread.Vectors{scale}, Sums: spread.Vectors{squares}})
	return squares
}

var squaringColumns = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	rows, cols := a.Dims()
	scale := c.Whole[0]
	copy(c.Sums[0], SumOverShards(rows, cols, a.Stored(), func(sum []float64, lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			switch row := a.Row(i, &buf); {
			case scale != nil:
				for k, v := range row.Value {
					j := row.Position(k)
					sum[j] += (v * scale[j]) * (v * scale[j])
				}
			case row.Index == nil:
				kernel.AddSquares(sum, row.Value)
			default:
				for k, j := range row.Index {
					sum[j] += row.Value[k] * row.Value[k]
				}
			}
		}
	}))
})
