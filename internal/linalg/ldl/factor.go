package ldl

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

const (
	lostPivot    = 1e-15  // a pivot under this share of its diagonal entry is rounding error
	leastPivot   = 1e-300 // a pivot under this has no safe inverse
	loadedValues = 1024   // how many are loaded at once, if the panels are smaller
)

// Factor is L D L' with a unit diagonal in L. It serves one goroutine at a time, and gives the same bits
// for the same number of threads.
type Factor struct {
	*Analysis
	plan
	schedule

	lower            []float64
	pivots, inverses []float64 // both are 0 for a dropped row
	signs            []float64
	solver           *solver

	workers  []worker
	work     func(shard int)
	input    []float64
	deadline time.Time
	finished []atomic.Bool // by task
	claimed  atomic.Int32
	running  atomic.Int32
}

// worker is one thread's place in the schedule, which it keeps while the caller is asked whether to stop.
type worker struct {
	task       int32
	panel, end int32
	loaded     int32 // the first panel that lacks the matrix's values
	update     int   // the next one, or none if the panel is not begun
	dropped    int
	spent, due float64
	scratch    []float64
	_          [64]byte
}

// NewFactor takes the memory for a factor. Negative says which pivots are; nil is none.
func (a *Analysis) NewFactor(negative []bool) *Factor {
	n := len(a.order)
	f := &Factor{
		Analysis: a, plan: a.newPlan(), lower: memory.Make[float64](a.valueCount + 2*kernel.BlockRows),
		pivots: memory.Make[float64](n), inverses: memory.Make[float64](n), signs: memory.Make[float64](n),
	}
	for j, v := range a.order {
		if f.signs[j] = 1; negative != nil && negative[v] {
			f.signs[j] = -1
		}
	}
	f.schedule = newSchedule(a, &f.plan, runtime.GOMAXPROCS(0))
	f.workers, f.finished, f.work = make([]worker, f.threads), make([]atomic.Bool, len(f.tasks)), f.resume
	side := min(panelWidth, a.tallest)
	for k := range f.workers {
		f.workers[k].scratch = memory.Make[float64](side * (side + kernel.BlockRows))
	}
	f.solver = newSolver(f)
	return f
}

// Dropped returns how many rows the last Compute dropped: those whose pivot had the wrong sign
// or was lost in rounding, and those with an infinite diagonal entry. Solve gives them a 0.
func (f *Factor) Dropped() (count int) {
	for k := range f.workers {
		count += f.workers[k].dropped
	}
	return count
}

// Compute factors the values, given in the order of the pattern's Index. Every few milliseconds it passes the
// share that is done to stop, which may be nil. If that says so it returns false, and the factor is unfit to solve with.
func (f *Factor) Compute(values []float64, stop func(done float64) bool) bool {
	f.input = values[:len(f.pattern.Index)]
	f.claimed.Store(0)
	clear(f.finished)
	for k := range f.workers {
		f.workers[k] = worker{task: none, scratch: f.workers[k].scratch}
	}
	for spent, busy := 0.0, true; busy; {
		if stop != nil && stop(min(spent/max(f.cost, 1), 1)) {
			return false
		}
		f.deadline = time.Now().Add(pollTime)
		parallel.Run(len(f.workers), f.work)
		spent, busy = 0, false
		for k := range f.workers {
			spent, busy = spent+f.workers[k].spent, busy || f.workers[k].task != none
		}
	}
	return true
}

// resume works until the deadline, or until no task is left.
func (f *Factor) resume(shard int) {
	f.running.Add(1)
	defer f.running.Add(-1)
	w := &f.workers[shard]
	w.due = w.spent + clockCost
	for {
		for ; w.panel < w.end; w.panel++ {
			if !f.advance(w) {
				return
			}
		}
		if w.task != none {
			f.finished[w.task].Store(true)
		}
		if w.task = f.claimed.Add(1) - 1; int(w.task) >= len(f.tasks) {
			w.task = none
			return
		}
		w.panel, w.end, w.update = f.tasks[w.task].first, f.tasks[w.task].end, none
		w.loaded = w.panel
	}
}

func (f *Factor) late(w *worker) bool {
	w.due = w.spent + clockCost
	return time.Until(f.deadline) < 0
}

// await waits for a task. It gives up at the deadline, or if no thread is at work that could finish it.
func (f *Factor) await(task int32) bool {
	for spins := 1; !f.finished[task].Load(); spins++ {
		if spins%(1<<14) == 0 && (f.running.Load() == 1 || time.Until(f.deadline) < 0) {
			return false
		}
	}
	return true
}

// advance goes on with the worker's panel, and reports whether it got to the end.
func (f *Factor) advance(w *worker) bool {
	p := &f.panels[w.panel]
	if w.update == none {
		if w.spent > w.due && f.late(w) {
			return false
		}
		if w.panel == w.loaded {
			f.load(w)
		}
		w.update = f.firstUpdate[w.panel]
	}
	target := kernel.Target{Data: f.lower[p.values:], Stride: int(p.stride), First: int(p.first), Scratch: w.scratch}
	for end := f.firstUpdate[w.panel+1]; w.update < end; w.update++ {
		u := &f.updates[w.update]
		if w.spent > w.due && f.late(w) || int(w.task) >= f.subtrees && f.taskOf[u.source] != w.task && !f.await(f.taskOf[u.source]) {
			return false
		}
		source := &f.panels[u.source]
		target.SubSquare(f.rows[source.rows+int(u.from):][:u.width], f.blocks[u.blocks:][:u.count],
			f.lower[source.values+int(u.from):], int(source.stride), f.pivots[source.first:][:source.width])
		w.spent += u.cost(source)
	}
	f.eliminate(w, &target)
	w.spent += p.cost()
	w.update = none
	return true
}

// load puts the matrix's values into the worker's next few panels, which share the cost of the loops,
// and the least magnitude that each pivot may have in its place.
func (f *Factor) load(w *worker) {
	first := &f.panels[w.panel]
	for w.loaded = w.panel + 1; w.loaded < w.end && f.panels[w.loaded].end() < first.values+loadedValues; {
		w.loaded++
	}
	data, input, base := f.lower[first.values:f.panels[w.loaded-1].end()], f.input, uint32(first.values)
	clear(data)
	for _, e := range f.entries[f.firstEntry[w.panel]:f.firstEntry[w.loaded]] {
		data[e.to-base] = input[e.from]
	}
	for _, p := range f.panels[w.panel:w.loaded] {
		least := f.pivots[p.first:][:p.width]
		for j := range least {
			least[j] = lostPivot*math.Abs(f.lower[p.values+j*int(p.stride+1)]) + leastPivot
		}
	}
}

// eliminate factors a panel that has had all its updates, a block of columns at a time.
func (f *Factor) eliminate(w *worker, target *kernel.Target) {
	p := &f.panels[w.panel]
	data, stride, width, height := target.Data, target.Stride, int(p.width), int(p.height)
	pivots, inverses, signs := f.pivots[p.first:][:width], f.inverses[p.first:][:width], f.signs[p.first:][:width]
	var weights [kernel.BlockRows]float64
	for lo := 0; lo < width; lo += kernel.BlockRows {
		hi := min(lo+kernel.BlockRows, width)
		if lo > 0 {
			own := f.blocks[f.firstBlock[w.panel]:][:blocksIn(p.height)]
			target.SubSquare(f.rowsOf(p)[lo:hi], own[lo/kernel.BlockRows:], data[lo:], stride, pivots[:lo])
		}
		for j := lo; j < hi; j++ {
			column := data[j*stride:][j:height]
			pivot := column[0]
			for k := lo; k < j; k++ {
				l := data[k*stride+j]
				weights[k-lo] = l * pivots[k]
				pivot -= l * weights[k-lo]
			}
			if !(pivot*signs[j] > pivots[j]) {
				pivots[j], inverses[j] = 0, 0
				clear(column)
				w.dropped++
				continue
			}
			pivots[j], inverses[j] = pivot, 1/pivot
			kernel.SubColumns(column[1:], data[lo*stride+j+1:], stride, weights[:j-lo], inverses[j])
		}
	}
}
