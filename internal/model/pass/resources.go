package pass

import (
	"fmt"
	"runtime/debug"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// BatchWork is roughly the number of entries between two looks at the context.
	BatchWork = 1 << 22
	// largeGarbage is how many bytes of spent results are worth handing back to the system at once.
	largeGarbage = 64 << 20
)

// Reserve charges the budget for what is about to be allocated.
func (r *Run) Reserve(at syntax.Span, bytes float64) {
	r.EnsureRoom(at, bytes)
	if err := r.budget.Reserve(bytes, "the result"); err != nil {
		r.Fail(at, "%w", err)
	}
	if r.charged += bytes; bytes >= largeGarbage/4 {
		r.Collect()
	}
}

// limitError words a refusal. Quoting is kept off the path of the reservations that succeed.
func (r *Run) limitError(at syntax.Span, bytes float64) error {
	if err := r.budget.Reserve(bytes, r.Quote(at)); err != nil {
		return err
	}
	r.budget.Release(bytes)
	return fmt.Errorf("%s is too large: it needs %s of memory", r.Quote(at), memory.Size(bytes))
}

// Settle gives back what was charged since a mark, beyond the bytes that the result keeps.
func (r *Run) Settle(mark, kept float64) {
	if spent := r.charged - mark - kept; spent > 0 {
		r.budget.Release(spent)
		if r.charged -= spent; spent >= 1<<20 { // the collector keeps up with smaller ones
			r.garbage += spent
		}
	}
}

// Collect makes the memory that the budget has got back really free.
func (r *Run) Collect() {
	if r.garbage >= largeGarbage {
		debug.FreeOSMemory()
		r.garbage = 0
	}
}

// NewVector returns zeros that are charged to the budget.
func (r *Run) NewVector(at syntax.Span, n int) []float64 {
	r.Reserve(at, 8*float64(n))
	if n < 1<<10 {
		return make([]float64, n)
	}
	return memory.Make[float64](n)
}

// NewDense returns zeros that are charged to the budget.
func (r *Run) NewDense(at syntax.Span, rows, cols int) *matrix.Dense {
	r.Reserve(at, 8*float64(rows)*float64(cols))
	return matrix.NewDense(rows, cols)
}

// NewSparse returns a matrix with room for count(i) entries in row i, which the caller fills.
func (r *Run) NewSparse(at syntax.Span, rows, cols int, count func(i int) int) *matrix.Sparse {
	r.Reserve(at, value.SparseBytes(rows, 0))
	s := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1)}
	for i := range rows {
		r.Tick()
		s.Start[i+1] = s.Start[i] + count(i)
	}
	r.Reserve(at, 12*float64(s.Start[rows]))
	s.Index, s.Value = memory.Make[int32](s.Start[rows]), memory.Make[float64](s.Start[rows])
	return s
}

// Grown returns a slice with room for n more items. It doubles, where append would copy a long one five times over.
func Grown[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return append(make([]T, 0, len(items)+max(len(items), n)), items...)
}

// Appended is append for a slice that may grow long. See Grown.
func Appended[T any](items []T, more ...T) []T { return append(Grown(items, len(more)), more...) }

// Poll abandons the evaluation if the context has ended.
func (r *Run) Poll() {
	if r.ctx.Err() != nil {
		Abandon()
	}
}

// Tick is Poll for loops of small steps.
func (r *Run) Tick() {
	if r.ticks++; r.ticks%256 == 0 {
		r.Poll()
	}
}

// Spread covers 0..n with calls of body on all threads, in batches between which it polls. Each of the n steps
// reads about that many entries. The body must not fail.
func (r *Run) Spread(n int, entries int64, body func(lo, hi int)) {
	entries = max(entries, 1)
	if parallel.Shards(int64(n)*entries) == 1 && int64(n)*entries < BatchWork {
		body(0, n)
		return
	}
	batch := int(max(BatchWork/entries, int64(parallel.Shards(BatchWork))))
	for start := 0; start < n; start += batch {
		r.Poll()
		count := min(batch, n-start)
		parallel.For(count, int64(count)*entries, func(lo, hi int) { body(start+lo, start+hi) })
	}
}

// EnsureRoom fails unless that many bytes could be reserved.
func (r *Run) EnsureRoom(at syntax.Span, bytes float64) {
	if bytes > r.budget.Left() {
		r.Fail(at, "%w", r.limitError(at, bytes))
	}
}

// Charged returns the bytes that the run holds, as a mark for Settle.
func (r *Run) Charged() float64 { return r.charged }

// Room returns the bytes that can still be reserved.
func (r *Run) Room() float64 { return r.budget.Left() }

// Discard notes that bytes which stay charged are no longer in use, for Collect.
func (r *Run) Discard(bytes float64) { r.garbage += bytes }

// Briefly runs a step whose results are soon dropped, and so are not kept on the budget.
func (r *Run) Briefly(step func()) {
	mark := r.charged
	step()
	r.Settle(mark, 0)
}
