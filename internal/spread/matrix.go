package spread

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// LeastEntries is the size up to which a matrix stays whole on rank 0, where it takes 2 MB.
const LeastEntries = 1 << 18

// Matrix is a matrix.Matrix of which each rank has a stretch of rows. Its products run on all ranks. Rank 0 can read any
// row, but only as fast as it can be sent, so a loop over all of them should be a Pass.
type Matrix struct {
	world   *World
	id      int
	cuts    []int
	cols    int
	stored  int64
	sparse  bool
	own     matrix.Matrix // rank 0's part, if it has rows to read
	cleanup runtime.Cleanup

	fetched     cache
	summaryOnce sync.Once
	summary     [3]float64
}

func (m *Matrix) rows() int { return m.cuts[len(m.cuts)-1] }

// Dims implements matrix.Matrix.
func (m *Matrix) Dims() (rows, cols int) { return m.rows(), m.cols }

// Stored implements matrix.Matrix.
func (m *Matrix) Stored() int64 { return m.stored }

// IsSparse serves matrix.IsSparse.
func (m *Matrix) IsSparse() bool { return m.sparse }

// Close frees the parts sooner than the collector would. It does nothing to nil.
func (m *Matrix) Close() {
	if m != nil {
		m.cleanup.Stop()
		m.world.drop(m.id)
	}
}

var (
	multiplying  = NewPass(func(own Part, c *Call) { own.Mul(c.Rows[0], c.Whole[0]) })
	multiplyingT = NewPass(func(own Part, c *Call) { own.MulT(c.Sums[0], c.ByRow[0]) })
)

// Vectors fills a Call's slots.
type Vectors = [slots][]float64

// Mul implements matrix.Matrix.
func (m *Matrix) Mul(dst, x []float64) {
	multiplying.Run(m, Call{Whole: Vectors{x[:m.cols]}, Rows: Vectors{dst[:m.rows()]}})
}

// MulT implements matrix.Matrix.
func (m *Matrix) MulT(dst, y []float64) {
	multiplyingT.Run(m, Call{ByRow: Vectors{y[:m.rows()]}, Sums: Vectors{dst[:m.cols]}})
}

var summarizing = NewPass(func(own matrix.Matrix, c *Call) {
	c.Reply.Put(matrix.MaxAbs(own), matrix.Frobenius(own), float64(matrix.Nonzeros(own)))
})

// Summary serves matrix.MaxAbs, Frobenius and Nonzeros, in that order.
func (m *Matrix) Summary() [3]float64 {
	m.summaryOnce.Do(func() {
		for _, p := range summarizing.Run(m, Call{Asks: true}) {
			m.summary = [3]float64{max(m.summary[0], p[0]), math.Hypot(m.summary[1], p[1]), m.summary[2] + p[2]}
		}
	})
	return m.summary
}

var gathering = NewPass(func(own matrix.Matrix, c *Call) {
	if rows := c.ownOf(ListIn[int32](c.Whole[0]), own); len(rows) > 0 {
		c.Reply = matrix.Block(own, rows, ListIn[int32](c.Whole[1])).Data
	}
})

// ownOf returns those of a list of rows that this rank has, by their numbers here.
func (c *Call) ownOf(rows []int32, own Part) (local []int32) {
	height, _ := own.Dims()
	for _, i := range rows {
		if k := int(i) - c.First; k >= 0 && k < height {
			local = append(local, int32(k))
		}
	}
	return local
}

// Gather implements matrix.Gatherer.
func (m *Matrix) Gather(dst *matrix.Dense, rows, cols []int32) {
	if len(cols) == 0 {
		return
	}
	// The replies come in the order of the rows.
	places := kernel.Run(0, len(rows))
	slices.SortFunc(places, func(a, b int32) int { return int(rows[a] - rows[b]) })
	for _, reply := range m.fetch(gathering, Call{Whole: Vectors{PacketOf(slices.Sorted(slices.Values(rows))), PacketOf(cols)}}) {
		for row := range slices.Chunk(reply, len(cols)) {
			copy(dst.RowView(int(places[0])), row)
			places = places[1:]
		}
	}
}

// At implements matrix.Matrix.
func (m *Matrix) At(i, j int) float64 {
	if i < m.cuts[1] {
		return m.own.At(i, j)
	}
	if block, k := m.fetched.find(i); block != nil {
		return block.At(k, j)
	}
	return matrix.Block(m, []int32{int32(i)}, []int32{int32(j)}).Data[0]
}

var readingColumn = NewPass(func(own matrix.Matrix, c *Call) {
	col := own.Col(int(c.Numbers[0]), new(matrix.Buffer))
	c.Reply.Put(float64(c.First))
	PutList(&c.Reply, col.Index)
	PutList(&c.Reply, col.Value)
})

// Col implements matrix.Matrix.
func (m *Matrix) Col(j int, _ *matrix.Buffer) (col matrix.Line) {
	if m.sparse {
		col.Index = []int32{}
	}
	for _, p := range m.fetch(readingColumn, Call{Numbers: [slots]float64{float64(j)}}) {
		first := int32(p.Int())
		for _, i := range TakeList[int32](&p) {
			col.Index = append(col.Index, first+i)
		}
		col.Value = append(col.Value, TakeList[float64](&p)...)
	}
	return col
}
