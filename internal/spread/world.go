package spread

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// anySpread spares a program without ranks every look into its operators.
var anySpread atomic.Bool

// World is rank 0's side of a job. It is safe for concurrent use; its passes take turns.
type World struct {
	lock sync.Mutex
	rank
	// midway is set while the ranks are within a pass, and stays set if this one panics there.
	midway  bool
	made    int
	traffic Traffic

	droppedLock sync.Mutex
	dropped     []int
}

// Traffic counts a World's collective operations, the bytes of their vectors, and those among them of rows that rank 0 has fetched.
type Traffic struct{ Collectives, Reductions, Bytes, Fetched int64 }

// NewWorld returns the world of rank 0, whose other ranks Serve.
func NewWorld(link Link) *World {
	anySpread.Store(true)
	w := &World{}
	w.rank = newRank(counted{link, &w.traffic})
	return w
}

// Ranks returns how many there are.
func (w *World) Ranks() int { return w.link.Ranks() }

// Traffic returns the counts so far.
func (w *World) Traffic() Traffic {
	w.lock.Lock()
	defer w.lock.Unlock()
	return w.traffic
}

// Dismiss ends the other ranks' Serve. It reports false if they are still within a pass after that long, and so cannot hear.
// Whoever begins a pass later waits for ever.
func (w *World) Dismiss(patience time.Duration) bool {
	locked := make(chan struct{})
	go func() {
		w.lock.Lock()
		close(locked)
	}()
	select {
	case <-locked:
	case <-time.After(patience):
		return false
	}
	if !w.midway {
		w.order = order{routine: dismissal}
		w.link.Order(w.order.words())
	}
	return !w.midway
}

// task is a routine with the rows that it runs on: those of a matrix, those that each rank's layout describes, or none.
type task struct {
	routine int
	cuts    []int
	on      *Matrix
	layouts []Packet
	makes   bool
	// kept are the matrices that the layouts name, which must outlive the task.
	kept []leaf
}

type outcome struct {
	replies []Packet
	made    *Matrix
}

func (w *World) run(t task, c Call) (done outcome) {
	w.lock.Lock()
	defer w.lock.Unlock()
	if w.midway {
		panic("the ranks are out of step, after an earlier failure")
	}
	w.midway, w.call, w.cuts, w.layouts = true, c, t.cuts, t.layouts
	w.order = orderFor(t.routine, &w.call)
	w.order.threads, w.order.drops = float64(runtime.GOMAXPROCS(0)), float64(w.nextDropped())
	if t.on != nil {
		w.order.on = float64(t.on.id)
	} else if t.layouts != nil {
		w.order.on = laidOut
	}
	if t.makes {
		w.made++
		w.order.makes = float64(w.made)
	}
	w.link.Order(w.order.words())
	shapes := w.obey()
	if w.midway, done.replies = false, w.replies; t.makes {
		done.made = w.newMatrix(shapes)
	}
	w.call, w.replies = Call{}, nil
	runtime.KeepAlive(t)
	return done
}

// newMatrix stacks the parts that have just been made.
func (w *World) newMatrix(shapes []float64) *Matrix {
	m := &Matrix{world: w, id: w.made, cuts: []int{0}, sparse: true}
	for shape := range slices.Chunk(shapes, shapeWords) {
		if m.cuts = append(m.cuts, m.cuts[len(m.cuts)-1]+int(shape[0])); shape[0] > 0 {
			m.cols, m.stored, m.sparse = int(shape[1]), m.stored+int64(shape[2]), m.sparse && shape[3] == 1
		}
	}
	m.own, _ = w.parts[m.id].part.(matrix.Matrix)
	m.cleanup = runtime.AddCleanup(m, w.drop, m.id)
	return m
}

// drop lets the ranks forget their parts, at the next order.
func (w *World) drop(id int) {
	w.droppedLock.Lock()
	defer w.droppedLock.Unlock()
	w.dropped = append(w.dropped, id)
}

func (w *World) nextDropped() (id int) {
	w.droppedLock.Lock()
	defer w.droppedLock.Unlock()
	if last := len(w.dropped) - 1; last >= 0 {
		id, w.dropped = w.dropped[last], w.dropped[:last]
	}
	return id
}

// counted is a Link that keeps the Traffic.
type counted struct {
	Link
	*Traffic
}

func (c counted) note(v []float64) []float64 {
	c.Collectives, c.Bytes = c.Collectives+1, c.Bytes+8*int64(len(v))
	return v
}

func (c counted) Order(v []float64)               { c.Link.Order(c.note(v)) }
func (c counted) Broadcast(v []float64)           { c.Link.Broadcast(c.note(v)) }
func (c counted) Scatter(v []float64, cuts []int) { c.Link.Scatter(c.note(v), cuts) }
func (c counted) Gather(v []float64, cuts []int)  { c.Link.Gather(c.note(v), cuts) }

func (c counted) Sum(v []float64) {
	c.Reductions++
	c.Link.Sum(c.note(v))
}
