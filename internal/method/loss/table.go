package loss

import (
	"slices"
	"sort"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// table reads an operator by stretches of rows, from the tiles' own storage.
type table struct {
	rows, cols int
	stored     int64
	tiles      []tile // from left to right
	shards     []shard
	// ranks is the operator if it is spread. The table then has no tiles, and serves only whole products and appendRow.
	ranks matrix.Matrix
}

// tile is scale times one of two matrices.
type tile struct {
	dense                  *matrix.Dense
	sparse                 *matrix.Sparse
	scale                  float64
	top, bottom, left, end int
}

// shard is one thread's room.
type shard struct{ sum, squares, scratch []float64 }

// stretch is the most rows that are taken at a time.
const stretch = 256

func newTable(a matrix.Matrix) table {
	grid := problem.GridOf(a)
	t := table{rows: grid.Rows, cols: grid.Cols, stored: grid.Stored()}
	if spread.Holds(a) {
		t.ranks = spread.Lean(grid)
		return t
	}
	for _, part := range grid.Parts {
		rows, cols := part.Dims()
		view := matrix.Unview(part.Matrix)
		own := tile{scale: view.Scale, top: part.Top, bottom: part.Top + rows, left: part.Left, end: part.Left + cols}
		if view.Transposed {
			view.Base = matrix.Transpose(view.Base)
		}
		if matrix.IsSparse(view.Base) {
			own.sparse = matrix.ToSparse(view.Base)
		} else {
			own.dense = matrix.ToDense(view.Base)
		}
		t.tiles = append(t.tiles, own)
	}
	slices.SortFunc(t.tiles, func(a, b tile) int { return a.left - b.left })
	return t
}

func (t *tile) row(i int) matrix.Line {
	if t.sparse != nil {
		return t.sparse.RowView(i - t.top)
	}
	return matrix.Line{Value: t.dense.RowView(i - t.top)}
}

// appendRow appends a row's nonzeros to a line.
func (t *table) appendRow(line *matrix.Line, i int) {
	if t.ranks != nil {
		row := t.ranks.Row(i, new(matrix.Buffer))
		line.Index, line.Value = append(line.Index, row.Index...), append(line.Value, row.Value...)
	}
	for n := range t.tiles {
		if part := &t.tiles[n]; part.top <= i && i < part.bottom {
			row := part.row(i)
			for k, v := range row.Value {
				if v != 0 {
					line.Index, line.Value = append(line.Index, int32(part.left+row.Position(k))), append(line.Value, part.scale*v)
				}
			}
		}
	}
}

// copyRows copies some rows into the storage of an earlier copy.
func (t *table) copyRows(dst *matrix.Sparse, rows []int32) *matrix.Sparse {
	dst.Rows, dst.Cols, dst.Start = len(rows), t.cols, make([]int, len(rows)+1)
	each := func(i int, visit func(part *tile, row matrix.Line)) {
		for n := range t.tiles {
			if part := &t.tiles[n]; part.top <= i && i < part.bottom {
				visit(part, part.row(i))
			}
		}
	}
	count := 0
	for r, i := range rows {
		each(int(i), func(_ *tile, row matrix.Line) { count += len(row.Value) })
		dst.Start[r+1] = count
	}
	if count >= cap(dst.Value) {
		dst.Index, dst.Value = memory.Make[int32](count+1), memory.Make[float64](count+1)
	}
	dst.Index, dst.Value = dst.Index[:count], dst.Value[:count]
	parallel.For(len(rows), 4*int64(count), func(lo, hi int) {
		at := dst.Start[lo]
		for _, i := range rows[lo:hi] {
			each(int(i), func(part *tile, row matrix.Line) {
				kernel.Affine(dst.Value[at:][:len(row.Value)], row.Value, 0, part.scale)
				for k := range row.Value {
					dst.Index[at+k] = int32(part.left + row.Position(k))
				}
				at += len(row.Value)
			})
		}
	})
	return dst
}

// product sets dst to every row's product with x.
func (t *table) product(dst, x []float64) {
	if t.ranks != nil {
		t.ranks.Mul(dst, x)
		return
	}
	t.pass(nil, nil, func(room *shard, lo, hi int) { t.multiply(dst[lo:hi], x, lo, room.scratch) })
}

// multiply sets dst to the products with x of the rows from lo on.
func (t *table) multiply(dst, x []float64, lo int, scratch []float64) {
	clear(dst)
	for n := range t.tiles {
		part := &t.tiles[n]
		first, end := max(lo, part.top), min(lo+len(dst), part.bottom)
		if first >= end {
			continue
		}
		if own := x[part.left:part.end]; part.sparse != nil {
			kernel.MulSparseRows(scratch[:end-first], part.sparse.Start[first-part.top:], part.sparse.Index, part.sparse.Value, own)
		} else {
			kernel.MulRows(scratch[:end-first], part.dense.Data[(first-part.top)*len(own):], own)
		}
		kernel.Axpy(dst[first-lo:], part.scale, scratch[:end-first])
	}
}

// addRows adds the rows from lo on to a sum, with weights.
func (t *table) addRows(sum, weights []float64, lo int, scratch []float64) {
	for n := range t.tiles {
		part := &t.tiles[n]
		first, end := max(lo, part.top), min(lo+len(weights), part.bottom)
		if first >= end {
			continue
		}
		own, scaled := sum[part.left:part.end], scratch[:end-first]
		if kernel.Affine(scaled, weights[first-lo:], 0, part.scale); part.dense != nil {
			kernel.AddRows(own, part.dense.Data[(first-part.top)*len(own):], scaled)
			continue
		}
		s, start := part.sparse, part.sparse.Start[first-part.top:]
		for k, weight := range scaled {
			if weight != 0 {
				kernel.SparseAxpy(own, weight, s.Index[start[k]:start[k+1]], s.Value[start[k]:])
			}
		}
	}
}

// addSquares is addRows for the entries' squares.
func (t *table) addSquares(sum, weights []float64, lo int) {
	for n := range t.tiles {
		part := &t.tiles[n]
		own := sum[part.left:part.end]
		for i := max(lo, part.top); i < min(lo+len(weights), part.bottom); i++ {
			row, weight := part.row(i), weights[i-lo]*part.scale*part.scale
			if row.Index == nil {
				for k, v := range row.Value {
					own[k] += weight * v * v
				}
			}
			for k, j := range row.Index {
				own[j] += weight * row.Value[k] * row.Value[k]
			}
		}
	}
}

// pass visits stretches of rows that fit in cache, on all threads. It adds up the shards' sums and squares, where those are not nil.
func (t *table) pass(sum, squares []float64, visit func(s *shard, lo, hi int)) {
	const cached = 1 << 14
	for count := max(1, min(parallel.Shards(t.stored), int(t.stored/int64(4*t.cols)))); len(t.shards) < count; {
		t.shards = append(t.shards, shard{make([]float64, t.cols), make([]float64, t.cols), make([]float64, stretch)})
	}
	height := min(max(int(cached*int64(t.rows)/max(t.stored, 1))&^3, 4), stretch)
	parallel.Run(len(t.shards), func(n int) {
		s := &t.shards[n]
		clear(s.sum[:len(sum)])
		clear(s.squares[:len(squares)])
		for lo, hi := t.span(n); lo < hi; lo += height {
			visit(s, lo, min(lo+height, hi))
		}
	})
	clear(sum)
	clear(squares)
	for _, s := range t.shards {
		kernel.Axpy(sum, 1, s.sum[:len(sum)])
		kernel.Axpy(squares, 1, s.squares[:len(squares)])
	}
}

// span gives each shard about as many entries.
func (t *table) span(shard int) (lo, hi int) {
	above := func(i int) (count int64) {
		for _, part := range t.tiles {
			if rows := min(max(i, part.top), part.bottom) - part.top; part.sparse != nil {
				count += int64(part.sparse.Start[rows])
			} else {
				count += int64(rows * part.dense.Cols)
			}
		}
		return count + int64(i)
	}
	cut := func(shard int) int {
		return sort.Search(t.rows, func(i int) bool { return above(i)*int64(len(t.shards)) >= above(t.rows)*int64(shard) })
	}
	return cut(shard), cut(shard + 1)
}

// columns copies some columns, in rising order, with a factor on each row. Rows whose factor is 0 are left out.
func (t *table) columns(cols []int32, factors []float64) matrix.Matrix {
	var rows []int
	for i := range kernel.Nonzeros(factors) {
		rows = append(rows, i)
	}
	if 3*t.stored < int64(len(rows))*int64(t.cols) {
		return t.sparseColumns(rows, cols, factors)
	}
	block, slots := matrix.NewDense(max(len(rows), 1), len(cols)), slotsOf(cols, t.cols)
	for n := range t.tiles {
		part := &t.tiles[n]
		from, _ := slices.BinarySearch(cols, int32(part.left))
		to, _ := slices.BinarySearch(cols, int32(part.end))
		parallel.For(len(rows), 4*block.Stored(), func(lo, hi int) {
			for r := lo; r < hi; r++ {
				i, dst := rows[r], block.RowView(r)
				if i < part.top || i >= part.bottom {
					continue
				}
				row, factor := part.row(i), factors[i]*part.scale
				for k := from; k < to && row.Index == nil; k++ {
					dst[k] = factor * row.Value[int(cols[k])-part.left]
				}
				for k, j := range row.Index {
					if slot := slots[part.left+int(j)]; slot >= 0 {
						dst[slot] = factor * row.Value[k]
					}
				}
			}
		})
	}
	return block
}

func slotsOf(cols []int32, all int) []int32 {
	slots := slices.Repeat([]int32{-1}, all)
	for k, j := range cols {
		slots[j] = int32(k)
	}
	return slots
}

func (t *table) sparseColumns(rows []int, cols []int32, factors []float64) *matrix.Sparse {
	block, slots := &matrix.Sparse{Rows: max(len(rows), 1), Cols: len(cols), Index: []int32{}}, slotsOf(cols, t.cols)
	block.Start = make([]int, block.Rows+1)
	var row matrix.Line
	for r, i := range rows {
		row.Index, row.Value = row.Index[:0], row.Value[:0]
		t.appendRow(&row, i)
		for k, j := range row.Index {
			if slots[j] >= 0 {
				block.Index, block.Value = append(block.Index, slots[j]), append(block.Value, factors[i]*row.Value[k])
			}
		}
		block.Start[r+1] = len(block.Index)
	}
	return block
}
