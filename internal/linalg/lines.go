package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// RowNorms is matrix.RowNorms, on the ranks that have the rows.
func RowNorms(a matrix.Matrix) []float64 {
	rows, _ := a.Dims()
	norms := memory.Make[float64](rows)
	measuringRows.Run(a, spread.Call{Rows: spread.Vectors{norms}})
	return norms
}

var measuringRows = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	matrix.EachRow(a, func(i int, row matrix.Line) { c.Rows[0][i] = kernel.Norm(row.Value) })
})

// Weigh sets ax to B x and aty to B'y, where B has the magnitudes of A's stored entries to the power 0, 1 or 2.
func Weigh(a matrix.Matrix, power int, ax, x, aty, y []float64) {
	if spread.Across(a) {
		a, ax, x, aty, y = matrix.Transpose(a), aty, y, ax, x
	}
	weighing.Run(a, spread.Call{Numbers: [4]float64{float64(power)}, Whole: spread.Vectors{x}, ByRow: spread.Vectors{y},
		Rows: spread.Vectors{ax}, Sums: spread.Vectors{aty}})
}

var weighing = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	power, ax, x, y := c.Numbers[0], c.Rows[0], c.Whole[0], c.ByRow[0]
	copy(c.Sums[0], SumOverShards(len(y), len(x), a.Stored(), func(sum []float64, lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			row, total := a.Row(i, &buf), 0.0
			for k, v := range row.Value {
				j, size := row.Position(k), math.Abs(v)
				switch power {
				case 0:
					size = 1
				case 2:
					size *= size
				}
				total += size * x[j]
				sum[j] += size * y[i]
			}
			ax[i] = total
		}
	}))
})

// SumOverShards adds up the vectors of length n that add fills for the shards of m rows.
func SumOverShards(m, n int, work int64, add func(sum []float64, lo, hi int)) []float64 {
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
