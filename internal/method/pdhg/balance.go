package pdhg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
)

// Balance scales the steps on a dense matrix so that every line has about the same Euclidean length. Sums of
// magnitudes would not do: the signs of many small entries cancel, but a huge one counts in full, and so sets the norm.
// BenchmarkTactics/balance measures the gain.
func (e *Engine) Balance(s *Single) {
	rows, cols := s.lengths(e.x.scale, e.y.scale) // a new engine's scales are ones
	e.x.scaleBy(cols)
	e.y.scaleBy(rows)
	e.entries += balanceReads * s.Stored()
	if start := e.Answer(); e.x.isUneven() || e.y.isUneven() {
		x, y := e.x.sizes(start.X), e.y.sizes(start.Y)
		rows, cols = s.lengths(x, y)
		e.x.scaleBy(cols)
		e.y.scaleBy(rows)
		floats.Mul(e.x.scale, x)
		floats.Mul(e.y.scale, y)
		e.entries += balanceReads * s.Stored()
	}
	e.fitStep()
}

// balanceReads is how many products a pass over the squares is worth.
const balanceReads = 6

func (p *player) isUneven() bool { return floats.Max(p.scale) > 2*floats.Min(p.scale) }

// sizes guesses how large each entry will be, beside a usual one: the longer its line, the smaller, unless it has weight
// already. Of a row and a column that share a huge entry, the one that is in use then keeps its step.
func (p *player) sizes(z []float64) []float64 {
	sizes := slices.Clone(p.scale)
	floats.Scale(1/slices.Sorted(slices.Values(sizes))[p.n/2], sizes)
	if p.IsDistribution() {
		for k, weight := range z {
			sizes[k] = max(sizes[k], min(weight*float64(p.n), 1))
		}
	}
	return sizes
}

// lengths returns those of the rows with their entries multiplied by x, and of the columns with theirs by y.
func (s *Single) lengths(x, y []float64) (rows, cols []float64) {
	if rows = make([]float64, s.rows); s.ranks == nil {
		cols = s.squares(rows, x, y)
	} else {
		cols = make([]float64, s.cols)
		squaring.Run(s.ranks, spread.Call{Whole: spread.Vectors{x}, ByRow: spread.Vectors{y}, Rows: spread.Vectors{rows}, Sums: spread.Vectors{cols}})
	}
	for j, square := range cols {
		cols[j] = math.Sqrt(square)
	}
	return rows, cols
}

// squares sets the rows' lengths, and returns the squares of the columns'.
func (s *Single) squares(rows, x, y []float64) []float64 {
	weights := floats.MulTo(make([]float64, s.cols), x, x)
	return linalg.SumOverShards(s.rows, s.cols, 4*s.Stored(), func(sum []float64, lo, hi int) {
		row, squares := make([]float64, s.cols), make([]float64, s.cols)
		for i := lo; i < hi; i++ {
			kernel.Widen(row, s.data[i*s.width:])
			clear(squares)
			kernel.AddSquares(squares, row)
			rows[i] = math.Sqrt(kernel.Dot(squares, weights))
			kernel.Axpy(sum, y[i]*y[i], squares)
		}
	})
}
