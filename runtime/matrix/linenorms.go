package matrix

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// LineNorms holds the sizes of all rows, or of all columns.
type LineNorms struct {
	// Mass[p][k] is the sum of the p-th powers of the magnitudes of line k's nonzeros.
	Mass [3][]float64
	// Peak[k] is the largest of those magnitudes.
	Peak []float64
}

func newLineNorms(n int) LineNorms {
	return LineNorms{[3][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}, make([]float64, n)}
}

// Norms measures the rows and the columns in one pass. The entries' squares must be within float64's range.
func Norms(a Matrix) (rows, cols LineNorms) {
	v := Unview(a)
	m, n := v.Base.Dims()
	rows = newLineNorms(m)
	shards := parallel.Map(m, 4*a.Stored(), func(lo, hi int) LineNorms {
		var buf Buffer
		cols, gauge := newLineNorms(n), newGauge()
		for i := lo; i < hi; i++ {
			if row := v.Base.Row(i, &buf); row.Index == nil && len(row.Value) >= shortestGauged {
				gauge.measure(row.Value, v.Scale, i, rows, cols)
			} else {
				measure(row, math.Abs(v.Scale), i, rows, cols)
			}
		}
		return cols
	})
	cols = shards[0]
	for _, shard := range shards[1:] {
		for p := range cols.Mass {
			floats.Add(cols.Mass[p], shard.Mass[p])
		}
		for j, peak := range shard.Peak {
			cols.Peak[j] = max(cols.Peak[j], peak)
		}
	}
	if v.Transposed {
		return cols, rows
	}
	return rows, cols
}

func measure(row Line, scale float64, i int, rows, cols LineNorms) {
	counts, sums, squares, peaks := cols.Mass[0], cols.Mass[1], cols.Mass[2], cols.Peak
	count, sum, square := 0.0, 0.0, 0.0
	for k, v := range row.Value {
		if v = scale * math.Abs(v); v == 0 {
			continue
		}
		j := row.Position(k)
		count, sum, square = count+1, sum+v, square+v*v
		counts[j], sums[j], squares[j] = counts[j]+1, sums[j]+v, squares[j]+v*v
		if v > peaks[j] {
			peaks[j] = v
		}
	}
	rows.Mass[0][i], rows.Mass[1][i], rows.Mass[2][i], rows.Peak[i] = count, sum, square, scale*kernel.MaxAbs(row.Value)
}

// A gauge takes dense rows of at least shortestGauged entries, gaugeWidth at a time, which stay in the nearest cache.
const shortestGauged, gaugeWidth = 64, 256

// gauge is measure on vector kernels.
type gauge struct{ scaled, sizes, zeros, ones, infinities [gaugeWidth]float64 }

func newGauge() *gauge {
	g := new(gauge)
	for k := range gaugeWidth {
		g.ones[k], g.infinities[k] = 1, math.Inf(1)
	}
	return g
}

func (g *gauge) measure(row []float64, scale float64, i int, rows, cols LineNorms) {
	for lo := 0; lo < len(row); lo += gaugeWidth {
		hi := min(lo+gaugeWidth, len(row))
		scaled, sizes, squares := g.scaled[:hi-lo], g.sizes[:hi-lo], cols.Mass[2][lo:hi]
		kernel.Affine(scaled, row[lo:hi], 0, scale)
		clear(sizes)
		rows.Mass[1][i] += kernel.AddAbs(sizes, scaled)
		kernel.Axpy(cols.Mass[1][lo:hi], 1, sizes)
		rows.Mass[2][i] += kernel.Dot(sizes, sizes)
		kernel.Descend(squares, squares, sizes, sizes, 0, -1)
		rows.Peak[i] = max(rows.Peak[i], kernel.MaxAbs(sizes))
		kernel.Clamp(cols.Peak[lo:hi], sizes, g.infinities[:])
		// Two huge factors lift even the least nonzero above 1, so the clamp leaves 0 or 1.
		kernel.Affine(sizes, sizes, 0, math.MaxFloat64)
		kernel.Affine(sizes, sizes, 0, math.MaxFloat64)
		kernel.Clamp(sizes, g.zeros[:], g.ones[:])
		rows.Mass[0][i] += kernel.AddAbs(cols.Mass[0][lo:hi], sizes)
	}
}
