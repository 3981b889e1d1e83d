package matrix

import (
	"math"
	"math/bits"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// EntryTable draws a nonzero of any row in O(1), with a chance in proportion to a power of its
// magnitude. For columns, make one of the transpose; for the whole matrix, draw the row from an
// Alias of the rows' masses. It takes at most 8 bytes for each stored entry, and serves one goroutine.
type EntryTable struct {
	cells       []uint64
	sparse      *Sparse
	denseLayout // without sparse, the matrix; with it, only its scale

	tiered   *tieredTable // if not nil, it stands for the cells
	rejected int
	stages   struct{ at, cells, first, count [mostAtOnce]uint64 } // scratch space of DrawEach
}

// NewEntryTable builds the table in O(nnz), for the power 0, 1 or 2 and the norms of the matrix's rows.
// A matrix that is not Dense or Sparse, or a view of one, is copied first.
func NewEntryTable(a Matrix, power int, norms LineNorms) *EntryTable {
	v, t := Unview(a), new(EntryTable)
	rows, cols := a.Dims()
	switch {
	case IsSparse(a):
		t.sparse, t.scale = ToSparse(&View{Base: v.Base, Scale: 1, Transposed: v.Transposed}), v.Scale
	case v.Transposed:
		t.denseLayout = denseLayout{ToDense(v.Base).Data, v.Scale, cols, 1, rows}
	default:
		t.denseLayout = denseLayout{ToDense(v.Base).Data, v.Scale, cols, cols, 1}
	}
	if t.tiered, t.rejected = newTieredTable(t.denseLayout, power, norms.Mass[power]); t.tiered != nil {
		return t
	}
	t.cells = memory.Make[uint64](int(a.Stored()))
	parallel.For(rows, 8*a.Stored(), func(lo, hi int) {
		var builder aliasBuilder
		t.eachRow(lo, hi, func(i int, values []float64) {
			raise(builder.weights(len(values)), values, t.scale, power)
			builder.build(t.rowCells(i))
		})
	})
	return t
}

func (t *EntryTable) rowCells(i int) []uint64 {
	if t.sparse != nil {
		return t.cells[t.sparse.Start[i]:t.sparse.Start[i+1]]
	}
	return t.cells[i*t.cols : (i+1)*t.cols]
}

func (t *EntryTable) eachRow(lo, hi int, visit func(i int, values []float64)) {
	if t.sparse == nil && t.across != 1 {
		t.eachStridedRow(lo, hi, visit)
		return
	}
	for i := lo; i < hi; i++ {
		if t.sparse != nil {
			visit(i, t.sparse.RowView(i).Value)
		} else {
			visit(i, t.data[i*t.down:][:t.cols])
		}
	}
}

// eachStridedRow gathers a few rows at a time, which uses the whole of each cache line.
func (t *EntryTable) eachStridedRow(lo, hi int, visit func(i int, values []float64)) {
	band := min(16, hi-lo)
	rows := make([]float64, band*t.cols)
	for ; lo < hi; lo += band {
		count := min(band, hi-lo)
		for j := range t.cols {
			for r, v := range t.data[j*t.across+lo:][:count] {
				rows[r*t.cols+j] = v
			}
		}
		for r := range count {
			visit(lo+r, rows[r*t.cols:][:t.cols])
		}
	}
}

func raise(dst, values []float64, scale float64, power int) {
	for k, v := range values {
		switch v = math.Abs(scale * v); {
		case power == 2:
			v *= v
		case power == 0 && v != 0:
			v = 1
		}
		dst[k] = v
	}
}

// Draw turns 64 random bits into an entry of row i. An empty row gives the value 0.
func (t *EntryTable) Draw(i int, random uint64) (j int32, value float64) {
	if t.tiered != nil {
		j, value, rejected := t.tiered.draw(int32(i), random)
		t.rejected += rejected
		return j, value
	}
	cells := t.rowCells(i)
	if len(cells) == 0 {
		return 0, 0
	}
	place := drawCell(cells, random)
	if t.sparse != nil {
		at := t.sparse.Start[i] + place
		return t.sparse.Index[at], t.scale * t.sparse.Value[at]
	}
	return int32(place), t.scale * t.data[i*t.down+place*t.across]
}

// Rejected returns how many entries the draws since its last call have read beside those that they
// returned. Only a large, numerically sparse Dense has any, and on average at most one in four draws.
// The first call adds what building the table has read beyond one pass: a few rows of a large Dense.
func (t *EntryTable) Rejected() (entries int) {
	entries, t.rejected = t.rejected, 0
	return entries
}

// mostAtOnce is how many draws go through their stages together.
const mostAtOnce = 256

// DrawEach is Draw for many rows at once. Each load that is likely to miss the cache has a
// tight loop of its own, in which the processor waits for some twenty at a time.
func (t *EntryTable) DrawEach(rows []int32, random []uint64, cols []int32, values []float64) {
	for lo := 0; lo < len(rows); lo += mostAtOnce {
		hi := min(lo+mostAtOnce, len(rows))
		switch {
		case t.tiered != nil:
			t.rejected += t.tiered.drawEach(rows[lo:hi], random[lo:hi], cols[lo:hi], values[lo:hi])
		case t.sparse != nil:
			t.drawSparse(rows[lo:hi], random[lo:hi], cols[lo:hi], values[lo:hi])
		default:
			t.drawDense(rows[lo:hi], random[lo:hi], cols[lo:hi], values[lo:hi])
		}
	}
}

func (t *EntryTable) drawDense(rows []int32, random []uint64, cols []int32, values []float64) {
	at, cells := &t.stages.at, &t.stages.cells
	for k, i := range rows {
		place, _ := bits.Mul64(random[k], uint64(t.cols))
		at[k] = uint64(i)*uint64(t.cols) + place
	}
	fetch(cells[:], t.cells, at[:len(rows)])
	for k, i := range rows {
		place, coin := bits.Mul64(random[k], uint64(t.cols))
		j := toss(place, cells[k], coin)
		cols[k], at[k] = int32(j), uint64(int(i)*t.down+j*t.across)
	}
	fetch(values, t.data, at[:len(rows)])
	kernel.Affine(values, values, 0, t.scale)
}

func (t *EntryTable) drawSparse(rows []int32, random []uint64, cols []int32, values []float64) {
	if len(t.sparse.Value) == 0 {
		clear(cols)
		clear(values)
		return
	}
	at, cells, first, count := &t.stages.at, &t.stages.cells, &t.stages.first, &t.stages.count
	start, last := t.sparse.Start, uint64(len(t.sparse.Value)-1) // an empty row fetches a neighbour's entry, and drops it
	for k, i := range rows {
		first[k], count[k] = uint64(start[i]), uint64(start[i+1]-start[i])
	}
	for k := range rows {
		place, _ := bits.Mul64(random[k], count[k])
		at[k] = min(first[k]+place, last)
	}
	fetch(cells[:], t.cells, at[:len(rows)])
	for k := range rows {
		place, coin := bits.Mul64(random[k], count[k])
		at[k] = min(first[k]+uint64(toss(place, cells[k], coin)), last)
	}
	fetch(cols, t.sparse.Index, at[:len(rows)])
	fetch(values, t.sparse.Value, at[:len(rows)])
	for k := range rows {
		if values[k] *= t.scale; count[k] == 0 {
			cols[k], values[k] = 0, 0
		}
	}
}

func fetch[T float64 | uint64 | int32 | spot](dst, from []T, at []uint64) {
	dst = dst[:len(at)]
	for k, place := range at {
		dst[k] = from[place]
	}
}
