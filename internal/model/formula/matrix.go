package formula

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Matrix is a matrix.Implicit and a matrix.Gatherer whose entries a program computes.
type Matrix struct {
	size  [2]int
	nodes []node
	plan  plan

	hoistOnce sync.Once
	whole     [2]lines
	machines  sync.Pool
	failure   atomic.Pointer[Failure]
	dealt     [2]*spread.Matrix // by axis, once the ranks share the products
}

func newMatrix(rows, cols int, nodes []node) *Matrix {
	m := &Matrix{size: [2]int{rows, cols}, nodes: nodes, plan: newPlan(nodes, rows == 1 || cols == 1)}
	m.machines.New = func() any { return newMachine(nodes, m.plan.registers()) }
	return m
}

// Footprint returns the bytes that the matrix allocates when it is first read, and those of the vectors and
// matrices that it indexes, which its encoding holds.
func (m *Matrix) Footprint() (own, indexed float64) {
	for a, size := range m.size {
		own += 8 * float64(size) * float64(len(m.plan.hoisted[a]))
	}
	tables, _ := m.tables()
	for _, table := range tables {
		if indexed += 8 * float64(table.Stored()); matrix.IsSparse(table) {
			indexed += 4 * float64(table.Stored())
			own += 12 * float64(table.Stored()) // its transpose, for columns
		}
	}
	return own, indexed
}

// Dims implements matrix.Matrix.
func (m *Matrix) Dims() (rows, cols int) { return m.size[rowAxis], m.size[colAxis] }

// Stored implements matrix.Matrix.
func (m *Matrix) Stored() int64 { return int64(m.size[rowAxis]) * int64(m.size[colAxis]) }

// Err implements matrix.Implicit. The error is a *Failure.
func (m *Matrix) Err() error {
	for _, dealt := range m.dealt {
		if dealt != nil {
			m.repeat(reporting.Run(dealt, spread.Call{Asks: true}))
		}
	}
	if failure := m.failure.Load(); failure != nil {
		return failure
	}
	return nil
}

// At implements matrix.Matrix.
func (m *Matrix) At(i, j int) float64 {
	mc := m.machines.Get().(*machine)
	defer m.machines.Put(mc)
	entry := mc.entry(m.nodes, i, j)[len(m.nodes)-1]
	if !kernel.IsFinite(entry) {
		m.fail(mc, i, j)
		return 0
	}
	return entry
}

// Row implements matrix.Matrix.
func (m *Matrix) Row(i int, buf *matrix.Buffer) matrix.Line { return m.line(rowAxis, i, buf) }

// Col implements matrix.Matrix.
func (m *Matrix) Col(j int, buf *matrix.Buffer) matrix.Line { return m.line(colAxis, j, buf) }

func (m *Matrix) line(fixed axis, k int, buf *matrix.Buffer) matrix.Line {
	dst := buf.Floats(m.size[fixed.other()])
	s := sweep{m, fixed, m.all(fixed), m.all(fixed.other())}
	m.eachStretch(len(dst), 1, func(mc *machine, lo, hi int) {
		s.load(mc, lo, hi)
		s.checked(mc, dst[lo:hi], k, lo)
	})
	return matrix.Line{Value: dst}
}

// Mul implements matrix.Matrix. It reads only the columns that x's nonzeros pick.
func (m *Matrix) Mul(dst, x []float64) { m.multiply(rowAxis, dst, x) }

// MulT implements matrix.Matrix. It reads only the rows that y's nonzeros pick.
func (m *Matrix) MulT(dst, y []float64) { m.multiply(colAxis, dst, y) }

func (m *Matrix) multiply(along axis, dst, z []float64) {
	if dealt := m.dealt[along]; dealt != nil {
		dealt.Mul(dst, z)
	} else {
		m.combine(along.other(), dst, 0, z)
	}
}

// combine sets dst to a weighted sum of lines, from their entry first on. A stretch of the sum stays in cache while every line is added to
// it, and only the sum is checked, since it is not finite if any of its terms is not.
func (m *Matrix) combine(fixed axis, dst []float64, first int, vector []float64) {
	picked, weights := []int32{}, []float64{}
	for k, weight := range kernel.Nonzeros(vector) {
		picked, weights = append(picked, int32(k)), append(weights, weight)
	}
	s := sweep{m, fixed, m.all(fixed).pick(picked), m.all(fixed.other())}
	m.eachStretch(len(dst), len(picked), func(mc *machine, lo, hi int) {
		sum, line := dst[lo:hi], mc.spare[:hi-lo]
		s.load(mc, first+lo, first+hi)
		clear(sum)
		for k, weight := range weights {
			s.unchecked(mc, line, k)
			kernel.Axpy(sum, weight, line)
		}
		if kernel.IsFinite(kernel.MaxAbs(sum)) {
			return
		}
		clear(sum)
		for k, weight := range weights {
			s.checked(mc, line, k, first+lo)
			kernel.Axpy(sum, weight, line)
		}
	})
}

// Gather implements matrix.Gatherer.
func (m *Matrix) Gather(dst *matrix.Dense, rows, cols []int32) {
	m.block(dst.Data, m.all(rowAxis).pick(rows), m.all(colAxis).pick(cols))
}

// Store computes the whole matrix into dst, row after row. It stops at a failure, and names the first.
func (m *Matrix) Store(ctx context.Context, dst []float64) error {
	return m.storeRows(ctx, dst, 0, m.size[rowAxis])
}

func (m *Matrix) storeRows(ctx context.Context, dst []float64, first, rows int) error {
	cols := m.size[colAxis]
	entries := max(stretch, 1<<24/len(m.nodes)) // between looks at ctx
	height, width := max(1, entries/cols), min(cols, entries)
	for top := first; top < rows; top += height {
		bottom := min(top+height, rows)
		for left := 0; left < cols; left += width {
			if err := ctx.Err(); err != nil {
				return err
			}
			m.block(dst[(top-first)*cols+left:], m.all(rowAxis).slice(top, bottom), m.all(colAxis).slice(left, min(left+width, cols)))
			if err := m.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// block sets dst to the entries where the given lines cross, row after row.
func (m *Matrix) block(dst []float64, rows, cols lines) {
	const narrow = 64 // shorter rows do not repay the start of a routine
	if cols.count < narrow && cols.count < rows.count {
		m.narrowBlock(dst, rows, cols)
		return
	}
	s := sweep{m, rowAxis, rows, cols}
	perRow := (cols.count + stretch - 1) / stretch
	m.spread(rows.count*perRow, min(cols.count, stretch), func(mc *machine, piece int) {
		r, lo := piece/perRow, piece%perRow*stretch
		hi := min(lo+stretch, cols.count)
		s.load(mc, lo, hi)
		s.checked(mc, dst[r*cols.count:][lo:hi], r, lo)
	})
}

func (m *Matrix) narrowBlock(dst []float64, rows, cols lines) {
	s := sweep{m, colAxis, cols, rows}
	m.eachStretch(rows.count, cols.count, func(mc *machine, lo, hi int) {
		s.load(mc, lo, hi)
		for c := range cols.count {
			s.checked(mc, mc.spare[:hi-lo], c, lo)
			for r, entry := range mc.spare[:hi-lo] {
				dst[(lo+r)*cols.count+c] = entry
			}
		}
	})
}

// eachStretch covers 0..n with stretches, of which that many lines will be computed.
func (m *Matrix) eachStretch(n, lines int, body func(mc *machine, lo, hi int)) {
	m.spread((n+stretch-1)/stretch, lines*min(n, stretch), func(mc *machine, piece int) {
		body(mc, piece*stretch, min((piece+1)*stretch, n))
	})
}

// spread does pieces of that many entries each on all threads. No result depends on who computes it, so threads
// take pieces as they become free, and one that is held up does not hold up the rest.
func (m *Matrix) spread(pieces, entries int, body func(mc *machine, piece int)) {
	work := int64(entries+1) * int64(len(m.plan.inner.steps)+1)
	batch := max(1, 1<<16/work)
	var next atomic.Int64
	parallel.Run(min(pieces, parallel.Shards(work*int64(pieces))), func(int) {
		mc := m.machines.Get().(*machine)
		defer m.machines.Put(mc)
		for end := next.Add(batch); end-batch < int64(pieces); end = next.Add(batch) {
			for piece := int(end - batch); piece < min(int(end), pieces); piece++ {
				body(mc, piece)
			}
		}
	})
}

// all returns every line of an axis. The first call computes what depends on one index alone.
func (m *Matrix) all(a axis) lines {
	m.hoistOnce.Do(func() { m.whole = [2]lines{m.hoist(rowAxis), m.hoist(colAxis)} })
	return m.whole[a]
}

func (m *Matrix) hoist(a axis) lines {
	all := lines{count: m.size[a]}
	for range m.plan.outer[a] {
		all.hoisted = append(all.hoisted, memory.Make[float64](all.count))
	}
	m.eachStretch(all.count, len(all.hoisted), func(mc *machine, lo, hi int) {
		numbers := mc.spare[:hi-lo]
		for k := range numbers {
			numbers[k] = float64(lo + k + 1)
		}
		for at, n := range m.nodes {
			if n.op == opRow || n.op == opCol {
				mc.slots[at] = numbers
			}
		}
		for k, results := range all.hoisted {
			mc.run(&m.plan.outer[a][k], results[lo:hi])
		}
	})
	return all
}
