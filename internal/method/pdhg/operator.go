package pdhg

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/system/parallel"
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
func (e Exact) Weigh(ax, x, aty, y []float64) {
	copy(aty, sumOverShards(len(y), len(x), e.Stored(), func(sum []float64, lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			row, total := e.Row(i, &buf), 0.0
			for k, v := range row.Value {
				j := row.Position(k)
				total += math.Abs(v) * x[j]
				sum[j] += math.Abs(v) * y[i]
			}
			ax[i] = total
		}
	}))
}

// sumOverShards adds up the vectors of length n that add fills for the shards of m rows.
func sumOverShards(m, n int, work int64, add func(sum []float64, lo, hi int)) []float64 {
	sums := parallel.Map(m, work, func(lo, hi int) []float64 {
		sum := make([]float64, n)
		add(sum, lo, hi)
		return sum
	})
	for _, sum := range sums[1:] {
		floats.Add(sums[0], sum)
	}
	return sums[0]
}
