package lp

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	mostRounds = 8
	// In each sweep, work on long lines that could be repeated without end comes from an allowance of this many passes over the matrix.
	sparePasses = 6
	copyEffort  = 4 // of an entry that is kept for the way back, against one that is read
	smallWork   = 64
	pollEvery   = 1 << 14
)

// work is a program while it is being reduced.
type work struct {
	history
	rows, cols *axis
	cost       []number
	offset     number

	verdict Verdict
	proof   []float64 // the verdict's vector, for the program as it then was

	stop      func() bool
	stopped   bool
	unpolled  int
	size      int
	allowance int

	steps   stepStore
	repeats repeatFinder
	implied implications
}

func newWork(p Program, stop func() bool) *work {
	w := &work{cost: make([]number, len(p.Cost)), offset: number{value: p.Offset}, stop: stop}
	w.rows, w.cols = newAxes(p)
	w.rowPool, w.colPool, w.fixed = &w.rows.pool, &w.cols.pool, make([]float64, len(p.Cost))
	w.size = len(p.A.Value) + p.A.Rows + p.A.Cols
	for j, c := range p.Cost {
		w.cost[j].value = c
	}
	return w
}

// sweep is a pass over the whole matrix.
type sweep struct {
	pass func()
	due  int // the count of removals from which it is worth making again
}

// run makes the sweeps for as long as they pay, and follows up the changes of each.
func (w *work) run() {
	w.each(w.cols, w.inspectColumn)
	w.each(w.rows, w.inspectRow)
	w.followUp()
	sweeps := []sweep{{pass: w.mergeColumns}, {pass: w.mergeRows}, {pass: w.substituteColumns}, {pass: w.dropSlacks},
		{pass: w.fixByImpliedSlopes}, {pass: w.dropByImpliedBounds}}
	for range mostRounds {
		for k, s := range sweeps {
			before := w.removals()
			if before < s.due || w.halted(pollEvery) {
				continue
			}
			s.pass()
			w.followUp()
			lines := max(len(w.rows.gone)+len(w.cols.gone)-w.removals(), 0)
			if sweeps[k].due = before + 1 + lines/200; w.removals() == before {
				sweeps[k].due += lines / 20
			}
		}
	}
	if !w.halted(pollEvery) {
		w.dropFarBounds()
	}
}

func (w *work) removals() (sum int) {
	for _, count := range w.removed {
		sum += count
	}
	return sum
}

// halted reports whether to end, and asks stop whenever enough effort has been spent.
func (w *work) halted(effort int) bool {
	if w.unpolled += effort + 1; w.unpolled > pollEvery && !w.stopped {
		w.unpolled, w.stopped = 0, w.stop != nil && w.stop()
	}
	return w.stopped || w.verdict != Open
}

// afford keeps the total work near linear.
func (w *work) afford(effort int) bool {
	if effort <= smallWork {
		return true
	}
	if effort > w.allowance {
		return false
	}
	w.allowance -= effort
	return true
}

func (w *work) affordCopy(entries int) bool {
	return entries <= smallWork || w.afford(copyEffort*entries)
}

// each visits the lines that remain, with a fresh allowance.
func (w *work) each(x *axis, visit func(int32)) {
	w.allowance = sparePasses * w.size
	for i := range x.size() {
		if !x.gone[i] && !w.halted(x.count(i)) {
			visit(i)
		}
	}
}

// followUp inspects the lines that have changed, until none is left.
func (w *work) followUp() {
	w.allowance = sparePasses * w.size
	for queue := urgent; queue <= patient; {
		if len(w.rows.queues[queue])+len(w.cols.queues[queue]) == 0 {
			queue++
			continue
		}
		w.drain(w.cols, queue, w.inspectColumn)
		w.drain(w.rows, queue, w.inspectRow)
		queue = urgent
	}
}

func (w *work) drain(x *axis, queue int, inspect func(int32)) {
	for k := 0; k < len(x.queues[queue]); k++ {
		i := x.queues[queue][k]
		x.heads[i].state &^= 1 << queue
		if !x.gone[i] && !w.halted(x.count(i)) && w.afford(x.count(i)) {
			inspect(i)
		}
	}
	x.queues[queue] = x.queues[queue][:0]
}

// sides returns the limits of row i. They are stored as running sums, which are cleaned only for use.
func (w *work) sides(i int32) interval { return w.rows.limits[i].cleaned() }

// conclude records a verdict, and returns its vector for the caller to fill in.
func (w *work) conclude(verdict Verdict) []float64 {
	size := w.rows.size()
	if verdict == Unbounded {
		size = w.cols.size()
	}
	w.verdict, w.proof = verdict, make([]float64, size)
	return w.proof
}

// representable reports whether no number has overflowed.
func (w *work) representable() bool {
	overflowed := func(v float64) bool { return !finite(v) }
	spoilt := func(v interval) bool { return !(v.lower.value < inf && v.upper.value > math.Inf(-1)) }
	return w.offset.finite() && !slices.ContainsFunc(w.fixed, overflowed) &&
		!slices.ContainsFunc(w.cost, func(c number) bool { return !c.finite() }) &&
		!slices.ContainsFunc(w.rows.limits, spoilt) && !slices.ContainsFunc(w.cols.limits, spoilt)
}

func (w *work) result(original Program) *Reduction {
	r := &Reduction{Verdict: w.verdict, history: w.history, original: original, keptRows: w.rows.remaining(), keptCols: w.cols.remaining()}
	rowPool, colPool := w.rows.pool, w.cols.pool // lets the rest of the axes go
	r.rowPool, r.colPool = &rowPool, &colPool
	m, n := len(r.keptRows), len(r.keptCols)
	r.Program = Program{Offset: w.offset.value, Cost: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n),
		RowLower: make([]float64, m), RowUpper: make([]float64, m)}
	place := make([]int32, w.cols.size())
	for k, j := range r.keptCols {
		place[j] = int32(k)
		r.Cost[k], r.Lower[k], r.Upper[k] = w.cost[j].value, w.cols.limits[j].lower.value, w.cols.limits[j].upper.value
		r.entries += w.cols.count(j)
	}
	r.A = &matrix.Sparse{Rows: m, Cols: n, Start: make([]int, m+1), Index: make([]int32, r.entries), Value: make([]float64, r.entries)}
	for k, i := range r.keptRows {
		row, sides, from := w.rows.line(i), w.sides(i), r.A.Start[k]
		r.RowLower[k], r.RowUpper[k] = sides.lower.value, sides.upper.value
		r.A.Start[k+1] = from + copy(r.A.Value[from:], row.Value)
		for at, j := range row.Index {
			r.A.Index[from+at] = place[j]
		}
	}
	switch w.verdict {
	case Infeasible:
		r.certificate = r.raiseDual(point{values: w.proof, homogeneous: true})
	case Unbounded:
		r.certificate = r.raisePrimal(point{values: w.proof, homogeneous: true})
	}
	return r
}
