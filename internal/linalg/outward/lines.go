package outward

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// tallyWork is how many plain multiply-adds one that keeps its errors is worth.
	tallyWork = 4
	// pickCost is how many entries of a dense row are streamed in the time that one is picked out.
	pickCost = 8
	// A gathered block has this many lines of this length, and stays in cache.
	blockLines, blockLength = 32, 1024
)

// Dot returns a line's inner product with x.
func Dot(line matrix.Line, x []float64) (s Sum) {
	for k, v := range line.Value {
		s.AddProduct(v, x[line.Position(k)])
	}
	return s
}

// addColumns adds A z to the sums.
func addColumns(sums *kernel.Tallies, a matrix.Matrix, z []float64) {
	rows, cols := a.Dims()
	if gatherer, ok := a.(matrix.Gatherer); ok && !matrix.IsSparse(a) {
		if used, weights := support(z); matrix.IsImplicit(a) || pickCost*len(used) < cols {
			parallel.For(rows, pickCost*int64(rows)*int64(len(used)), func(lo, hi int) { addPickedColumns(sums, gatherer, used, weights, lo, hi) })
			return
		}
	}
	if matrix.IsImplicit(a) {
		addRows(sums, matrix.Transpose(a), z)
		return
	}
	parallel.For(rows, tallyWork*a.Stored(), func(lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			if row := a.Row(i, &buf); row.Index == nil {
				sums.Set(i, sums.At(i).Join(kernel.TallyDot(row.Value, z)))
			} else {
				sums.Set(i, sums.At(i).Join(kernel.TallySparseDot(row.Index, row.Value, z)))
			}
		}
	})
}

func addPickedColumns(sums *kernel.Tallies, a matrix.Gatherer, used []int32, weights []float64, lo, hi int) {
	var g gathering
	height := blockLines * blockLength / min(max(len(used), blockLines), blockLength)
	for top := lo; top < hi; top += height {
		rows := g.run(top, min(top+height, hi))
		for first := 0; first < len(used); first += blockLength {
			block := g.gather(a, rows, used[first:min(first+blockLength, len(used))])
			for r := range rows {
				sums.Set(top+r, sums.At(top+r).Join(kernel.TallyDot(block.RowView(r), weights[first:])))
			}
		}
	}
}

// addRows adds A'z to the sums. Threads share out the columns, so they need no sums of their own.
func addRows(sums *kernel.Tallies, a matrix.Matrix, z []float64) {
	_, cols := a.Dims()
	used, weights := support(z)
	gatherer, gathers := a.(matrix.Gatherer)
	switch dense, isDense := a.(*matrix.Dense); {
	case isDense:
		parallel.For((cols+blockLength-1)/blockLength, tallyWork*int64(len(used))*int64(cols), func(lo, hi int) {
			for left := lo * blockLength; left < hi*blockLength; left += blockLength {
				stretch := sums.From(left)
				for k, i := range used {
					stretch.Axpy(weights[k], dense.RowView(int(i))[left:min(left+blockLength, cols)])
				}
			}
		})
	case gathers && matrix.IsImplicit(a):
		parallel.For(cols, tallyWork*int64(len(used))*int64(cols), func(lo, hi int) { addPickedRows(sums, gatherer, used, weights, lo, hi) })
	default:
		var buf matrix.Buffer
		for k, i := range used {
			if row := a.Row(int(i), &buf); row.Index == nil {
				sums.Axpy(weights[k], row.Value)
			} else {
				sums.SparseAxpy(weights[k], row.Index, row.Value)
			}
		}
	}
}

func addPickedRows(sums *kernel.Tallies, a matrix.Gatherer, used []int32, weights []float64, lo, hi int) {
	var g gathering
	for left := lo; left < hi; left += blockLength {
		cols, stretch := g.run(left, min(left+blockLength, hi)), sums.From(left)
		for first := 0; first < len(used); first += blockLines {
			block := g.gather(a, used[first:min(first+blockLines, len(used))], cols)
			for r := range block.Rows {
				stretch.Axpy(weights[first+r], block.RowView(r))
			}
		}
	}
}

// gathering is one thread's room for blocks.
type gathering struct {
	places []int32
	room   matrix.Buffer
	block  matrix.Dense
}

func (g *gathering) run(lo, hi int) []int32 {
	for g.places = g.places[:0]; lo < hi; lo++ {
		g.places = append(g.places, int32(lo))
	}
	return g.places
}

func (g *gathering) gather(a matrix.Gatherer, rows, cols []int32) *matrix.Dense {
	g.block = matrix.Dense{Rows: len(rows), Cols: len(cols), Data: g.room.Floats(len(rows) * len(cols))}
	a.Gather(&g.block, rows, cols)
	return &g.block
}

func support(z []float64) (places []int32, values []float64) {
	count := 0
	for range kernel.Nonzeros(z) {
		count++
	}
	places, values = make([]int32, 0, count), make([]float64, 0, count)
	for k, v := range kernel.Nonzeros(z) {
		places, values = append(places, int32(k)), append(values, v)
	}
	return places, values
}
