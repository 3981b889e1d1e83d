package pdhg

import (
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Operator multiplies by a matrix, or by something near it.
type Operator interface {
	Stored() int64
	Mul(dst, x []float64)
	MulT(dst, y []float64)
	// Noise is the length of a step whose products are mostly rounding error.
	Noise() float64
}

// Exact multiplies by the matrix itself: one too small to be worth a copy, or too large for one.
type Exact struct{ matrix.Matrix }

// Noise implements Operator.
func (Exact) Noise() float64 { return 1e-13 }

// singleNoise is Noise in single precision.
const singleNoise = 1e-5

// Weigher is an Operator that can also multiply by the magnitudes of its entries.
type Weigher interface {
	Operator
	// Weigh sets ax to abs(A) x, and aty to abs(A)'y.
	Weigh(ax, x, aty, y []float64)
}

// Weigh implements Weigher.
func (e Exact) Weigh(ax, x, aty, y []float64) { linalg.Weigh(e.Matrix, 1, ax, x, aty, y) }
