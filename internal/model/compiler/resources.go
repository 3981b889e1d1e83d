package compiler

import (
	"fmt"
	"runtime/debug"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// batchWork is roughly the number of entries between two looks at the context.
	batchWork = 1 << 22
	// largeGarbage is how many bytes of spent results are worth handing back to the system at once.
	largeGarbage = 64 << 20
)

// reserve charges the budget for what is about to be allocated.
func (c *compiler) reserve(at syntax.Span, bytes float64) {
	c.ensureRoom(at, bytes)
	if err := c.options.Budget.Reserve(bytes, "the result"); err != nil {
		c.fail(at, "%w", err)
	}
	if c.charged += bytes; bytes >= largeGarbage/4 {
		c.collect()
	}
}

// limitError words a refusal. Quoting is kept off the path of the reservations that succeed.
func (c *compiler) limitError(at syntax.Span, bytes float64) error {
	if err := c.options.Budget.Reserve(bytes, c.quote(at)); err != nil {
		return err
	}
	c.options.Budget.Release(bytes)
	return fmt.Errorf("%s is too large: it needs %s of memory", c.quote(at), memory.Size(bytes))
}

// settle gives back what was charged since a mark, beyond the bytes that the result keeps.
func (c *compiler) settle(mark, kept float64) {
	if spent := c.charged - mark - kept; spent > 0 {
		c.options.Budget.Release(spent)
		if c.charged -= spent; spent >= 1<<20 { // the collector keeps up with smaller ones
			c.garbage += spent
		}
	}
}

// collect makes the memory that the budget has got back really free.
func (c *compiler) collect() {
	if c.garbage >= largeGarbage {
		debug.FreeOSMemory()
		c.garbage = 0
	}
}

// footprint returns the most bytes that a value keeps in use.
func (v *value) footprint() float64 {
	switch {
	case v == nil:
		return 0
	case v.Kind == Matrix:
		return storageBytes(matrix.Storage(v.Matrix))
	case v.Kind == varying:
		bytes := 8*float64(len(v.form.offset)) + v.form.bilinear.footprint()
		for _, term := range v.form.penalties {
			bytes += 8 * float64(len(term.Anchor))
		}
		for _, term := range v.form.products {
			bytes += term.left.footprint() + term.right.footprint()
		}
		return bytes + v.form.maps[minimiser].footprint() + v.form.maps[maximiser].footprint()
	}
	return 8 * float64(len(v.Vector))
}

func storageBytes(a matrix.Matrix) float64 {
	switch a := a.(type) {
	case *matrix.Sparse:
		return sparseBytes(a.Rows, float64(a.Stored()))
	case *formula.Matrix:
		own, indexed := a.Footprint()
		return own + indexed
	}
	return 8 * float64(a.Stored())
}

func sparseBytes(rows int, stored float64) float64 { return 8*float64(rows+1) + 12*stored }

func (c *compiler) newVector(at syntax.Span, n int) []float64 {
	c.reserve(at, 8*float64(n))
	if n < 1<<10 {
		return make([]float64, n)
	}
	return memory.Make[float64](n)
}

func (c *compiler) newDense(at syntax.Span, rows, cols int) *matrix.Dense {
	c.reserve(at, 8*float64(rows)*float64(cols))
	return matrix.NewDense(rows, cols)
}

// newSparse returns a matrix with room for count(i) entries in row i, which the caller fills.
func (c *compiler) newSparse(at syntax.Span, rows, cols int, count func(i int) int) *matrix.Sparse {
	c.reserve(at, sparseBytes(rows, 0))
	s := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1)}
	for i := range rows {
		c.tick()
		s.Start[i+1] = s.Start[i] + count(i)
	}
	c.reserve(at, 12*float64(s.Start[rows]))
	s.Index, s.Value = memory.Make[int32](s.Start[rows]), memory.Make[float64](s.Start[rows])
	return s
}

// poll abandons the evaluation if the context has ended.
func (c *compiler) poll() {
	if c.ctx.Err() != nil {
		panic(bailout{})
	}
}

// tick is poll for loops of small steps.
func (c *compiler) tick() {
	if c.ticks++; c.ticks%256 == 0 {
		c.poll()
	}
}

// spread covers 0..n with calls of body on all threads, in batches between which it polls. Each of the n steps
// reads about that many entries. The body must not fail.
func (c *compiler) spread(n int, entries int64, body func(lo, hi int)) {
	entries = max(entries, 1)
	if parallel.Shards(int64(n)*entries) == 1 && int64(n)*entries < batchWork {
		body(0, n)
		return
	}
	batch := int(max(batchWork/entries, int64(parallel.Shards(batchWork))))
	for start := 0; start < n; start += batch {
		c.poll()
		count := min(batch, n-start)
		parallel.For(count, int64(count)*entries, func(lo, hi int) { body(start+lo, start+hi) })
	}
}

// perRow returns the mean number of entries in a row, and one for the row itself.
func perRow(a matrix.Matrix) int64 {
	rows, _ := a.Dims()
	return a.Stored()/int64(rows) + 1
}

// ensureRoom fails unless that many bytes could be reserved.
func (c *compiler) ensureRoom(at syntax.Span, bytes float64) {
	if bytes > c.options.Budget.Left() {
		c.fail(at, "%w", c.limitError(at, bytes))
	}
}
