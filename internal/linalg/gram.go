// Package linalg holds the dense factorisations of the finisher and of least squares. Products and
// Cholesky factors run on our own register kernel, where gonum's are the bottleneck; QR is gonum's.
package linalg

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// depth is how many rows are packed at a time: a strip of them then stays in the first-level cache.
const depth = 128

// Gram computes products B'B. It keeps its buffers from one call to the next.
type Gram struct {
	// Stop, if set, hears from any thread of the share that is done, and may end the work early with an undefined result.
	Stop   func(done float64) bool
	panels []panel
	sums   []*matrix.Dense
}

// Compute sets the lower triangle of dst's leading square to B'B, where B is a with its rows and columns
// multiplied by the given scales; nil is all ones. It leaves that square's upper triangle undefined, and clears the rest.
func (g *Gram) Compute(dst *matrix.Dense, a matrix.Matrix, rowScale, colScale []float64) {
	if !spread.Along(a) {
		g.compute(dst, a, rowScale, colScale)
		return
	}
	squaring.Run(a, spread.Call{Numbers: [4]float64{float64(dst.Rows), float64(dst.Cols)}, Whole: spread.Vectors{colScale},
		ByRow: spread.Vectors{rowScale}, Sums: spread.Vectors{dst.Data}})
}

var squaring = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	new(Gram).compute(&matrix.Dense{Rows: int(c.Numbers[0]), Cols: int(c.Numbers[1]), Data: c.Sums[0]}, a, c.ByRow[0], c.Whole[0])
})

func (g *Gram) compute(dst *matrix.Dense, a matrix.Matrix, rowScale, colScale []float64) {
	rows, n := a.Dims()
	perRow := a.Stored() / int64(max(rows, 1))
	sparse := matrix.IsSparse(a) && 5*perRow < int64(n)

	// Each shard adds up its own rows, unless the sums would outweigh the matrix; then the tiles are shared out.
	shards := min(parallel.Shards(a.Stored()*perRow/16), max(1, rows/(4*dst.Rows)))
	for len(g.panels) < shards {
		g.panels, g.sums = append(g.panels, panel{}), append(g.sums, nil)
	}
	g.sums[0] = dst
	parallel.Run(shards, func(shard int) {
		if g.sums[shard] == nil || g.sums[shard].Rows != dst.Rows {
			g.sums[shard] = matrix.NewDense(dst.Dims())
		}
		sum, p := g.sums[shard], &g.panels[shard]
		clear(sum.Data)
		lo, hi := parallel.Span(rows, shard, shards)
		if sparse {
			addSparse(sum, a, lo, hi, rowScale, colScale)
			return
		}
		for first := lo; lo < hi && (g.Stop == nil || !g.Stop(float64(lo-first)/float64(hi-first))); {
			if lo = p.packRows(a, lo, hi, rowScale, colScale); p.rows > 0 {
				p.addSquare(sum.Data, sum.Cols, 1)
			}
		}
	})
	for _, sum := range g.sums[1:shards] {
		kernel.Axpy(dst.Data, 1, sum.Data)
	}
}

func entry(scale []float64, k int) float64 {
	if scale == nil {
		return 1
	}
	return scale[k]
}

func addSparse(sum *matrix.Dense, a matrix.Matrix, lo, hi int, rowScale, colScale []float64) {
	var buf, room matrix.Buffer
	for i := lo; i < hi; i++ {
		if entry(rowScale, i) == 0 {
			continue
		}
		row := a.Row(i, &buf)
		scaled := room.Floats(len(row.Value))
		for k, j := range row.Index {
			scaled[k] = row.Value[k] * entry(colScale, int(j)) * entry(rowScale, i)
			kernel.SparseAxpy(sum.RowView(int(j)), scaled[k], row.Index[:k+1], scaled)
		}
	}
}

// panel holds a few rows of a matrix in strips of kernel.TileCols columns, the order in which the kernel reads them.
type panel struct {
	rows, cols int
	data       []float64
	line       []float64
	buf        matrix.Buffer
}

func (p *panel) resize(rows, cols int) {
	p.rows, p.cols = rows, cols
	padded := (cols + kernel.TileCols - 1) / kernel.TileCols * kernel.TileCols
	if cap(p.data) < rows*padded {
		p.data = memory.Make[float64](rows * padded)
	}
	if len(p.line) != padded {
		p.line = make([]float64, padded)
	}
	p.data = p.data[:rows*padded]
}

// from returns the strip that holds a column, starting at that column.
func (p *panel) from(col int) []float64 {
	return p.data[col/kernel.TileCols*kernel.TileCols*p.rows+col%kernel.TileCols:]
}

// packRows takes up to depth rows that have a scale, from lo on, and returns the first that it left.
func (p *panel) packRows(a matrix.Matrix, lo, hi int, rowScale, colScale []float64) int {
	count, end := 0, lo
	for ; end < hi && count < depth; end++ {
		if entry(rowScale, end) != 0 {
			count++
		}
	}
	_, cols := a.Dims()
	p.resize(count, cols)
	for i, at := lo, 0; i < end; i++ {
		if entry(rowScale, i) == 0 {
			continue
		}
		clear(p.line)
		a.Row(i, &p.buf).AddTo(p.line, entry(rowScale, i))
		for j, s := range colScale {
			p.line[j] *= s
		}
		for col := 0; col < cols; col += kernel.TileCols {
			*(*[kernel.TileCols]float64)(p.data[col*count+at:]) = [kernel.TileCols]float64(p.line[col:])
		}
		at += kernel.TileCols
	}
	return end
}

// addSquare adds sign times P'P to the lower triangle of the square at the head of dst.
func (p *panel) addSquare(dst []float64, stride int, sign float64) {
	strips := (p.cols + kernel.TileCols - 1) / kernel.TileCols
	shards := min(strips, parallel.Shards(int64(p.rows)*int64(p.cols*p.cols)/32))
	parallel.Run(shards, func(shard int) {
		var edge [kernel.TileRows * kernel.TileCols]float64
		for left := shard * kernel.TileCols; left < p.cols; left += shards * kernel.TileCols {
			for top := left; top < p.cols; top += kernel.TileRows {
				height, width := min(kernel.TileRows, p.cols-top), min(kernel.TileCols, p.cols-left)
				corner := dst[top*stride+left:]
				if height == kernel.TileRows && width == kernel.TileCols {
					kernel.Tile(corner, stride, sign, p.from(top), p.from(left), p.rows)
					continue
				}
				clear(edge[:])
				kernel.Tile(edge[:], kernel.TileCols, sign, p.from(top), p.from(left), p.rows)
				for r := range height {
					kernel.Axpy(corner[r*stride:], 1, edge[r*kernel.TileCols:][:width])
				}
			}
		}
	})
}
