package linalg

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// cachedEntries is how much of a dense matrix is multiplied at a time, so that the second product finds it in cache.
const cachedEntries = 1 << 12

// Pass forms two products in one read of a matrix. The zero value is ready, and serves one goroutine.
type Pass struct {
	a        matrix.Matrix
	ax, x, y []float64
	// If b is not nil, ax becomes scale (A x - b).
	b      []float64
	scale  float64
	sums   [][]float64
	shards int
	task   func(shard int)
}

// Both sets ax to A x and aty to A'y.
func (p *Pass) Both(a matrix.Matrix, ax, x, aty, y []float64) {
	view := matrix.Unview(a)
	if view.Transposed {
		ax, x, aty, y = aty, y, ax, x
	}
	p.run(view.Base, ax, x, aty, y)
	if view.Scale != 1 {
		floats.Scale(view.Scale, ax)
		floats.Scale(view.Scale, aty)
	}
}

// Normal sets ax to A x, and atax to A'A x.
func (p *Pass) Normal(a matrix.Matrix, ax, x, atax []float64) { p.run(a, ax, x, atax, ax) }

// Residual sets r to scale (A x - b), and atr to A'r.
func (p *Pass) Residual(a matrix.Matrix, r, x, b []float64, scale float64, atr []float64) {
	p.b, p.scale = b, scale
	p.run(a, r, x, atr, r)
	p.b = nil
}

func (p *Pass) subtract(ax []float64, first int) {
	if p.b != nil {
		for k, b := range p.b[first:][:len(ax)] {
			ax[k] = p.scale * (ax[k] - b)
		}
	}
}

func (p *Pass) run(a matrix.Matrix, ax, x, aty, y []float64) {
	if _, isSpread := a.(*spread.Matrix); !isSpread {
		p.runHere(a, ax, x, aty, y)
		return
	}
	if &y[0] == &ax[0] {
		y = nil
	}
	passing.Run(a, spread.Call{Numbers: [4]float64{p.scale}, Whole: spread.Vectors{x}, ByRow: spread.Vectors{y, p.b},
		Rows: spread.Vectors{ax}, Sums: spread.Vectors{aty}})
}

var passes = sync.Pool{New: func() any { return new(Pass) }}

// passing multiplies by the first product itself if it is given no y.
var passing = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	p, y := passes.Get().(*Pass), c.ByRow[0]
	if p.b, p.scale = c.ByRow[1], c.Numbers[0]; y == nil {
		y = c.Rows[0]
	}
	p.runHere(a, c.Rows[0], c.Whole[0], c.Sums[0], y)
	passes.Put(p)
})

func (p *Pass) runHere(a matrix.Matrix, ax, x, aty, y []float64) {
	switch a.(type) {
	case *matrix.Dense, *matrix.Sparse:
	default:
		a.Mul(ax, x)
		p.subtract(ax, 0)
		a.MulT(aty, y)
		return
	}
	// A shard must bring more work than clearing and adding its own sum costs.
	p.shards = max(1, min(parallel.Shards(a.Stored()), int(a.Stored()/int64(2*len(x)+1))))
	if len(p.sums) != p.shards || len(p.sums[0]) != len(x) {
		p.sums, p.task = make([][]float64, p.shards), p.runShard
		for shard := 1; shard < p.shards; shard++ {
			p.sums[shard] = memory.Make[float64](len(x))
		}
	}
	p.a, p.ax, p.x, p.y, p.sums[0] = a, ax, x, y, aty
	parallel.Run(p.shards, p.task)
	for _, sum := range p.sums[1:] {
		kernel.Axpy(aty, 1, sum)
	}
}

func (p *Pass) runShard(shard int) {
	sum := p.sums[shard]
	clear(sum)
	lo, hi := parallel.Span(len(p.ax), shard, p.shards)
	switch a := p.a.(type) {
	case *matrix.Dense:
		for stretch := max(4, cachedEntries/a.Cols&^3); lo < hi; lo += stretch {
			end, rows := min(lo+stretch, hi), a.Data[lo*a.Cols:]
			kernel.MulRows(p.ax[lo:end], rows, p.x)
			p.subtract(p.ax[lo:end], lo)
			kernel.AddRows(sum, rows, p.y[lo:end])
		}
	case *matrix.Sparse:
		for i := lo; i < hi; i++ {
			index, value := a.Index[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:]
			p.ax[i] = kernel.SparseDot(index, value, p.x)
			p.subtract(p.ax[i:i+1], i)
			if weight := p.y[i]; weight != 0 {
				kernel.SparseAxpy(sum, weight, index, value)
			}
		}
	}
}
