package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// spinTime is how long an idle thread polls before it sleeps. Waking a sleeper takes
// about as long as a whole product on a cached matrix, so back-to-back loops must not sleep.
const spinTime = 300 * time.Microsecond

// team is the process's set of worker goroutines, which serves one loop at a time.
type team struct {
	taken   sync.Mutex
	workers int
	wake    chan struct{}
	done    chan struct{}

	task    func(shard int)
	shards  int32
	failure atomic.Pointer[Panic]

	unclaimed  atomic.Int32
	unfinished atomic.Int32
	sleepers   atomic.Int32
}

var crew = team{wake: make(chan struct{}, 1024), done: make(chan struct{}, 1)}

// Panic carries a task's panic to the goroutine that started the loop.
type Panic struct {
	Cause error
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("%v\n%s", p.Cause, p.Stack) }

// Unwrap returns the task's own panic.
func (p *Panic) Unwrap() error { return p.Cause }

func (t *team) run(shards int, task func(shard int)) {
	helpers := min(shards, runtime.GOMAXPROCS(0)) - 1
	for ; t.workers < helpers; t.workers++ {
		go t.serve()
	}
	t.task, t.shards = task, int32(shards)
	t.unfinished.Store(t.shards)
	t.unclaimed.Store(t.shards)
	for range min(helpers, int(t.sleepers.Load())) {
		signal(t.wake)
	}
	t.work()
	for !poll(func() bool { return t.unfinished.Load() == 0 }) {
		<-t.done
	}
	t.task = nil
	if failure := t.failure.Swap(nil); failure != nil {
		panic(failure)
	}
}

func (t *team) serve() {
	debug.SetPanicOnFault(true) // a mapped file may shrink under us
	for {
		if !poll(func() bool { return t.unclaimed.Load() > 0 }) {
			t.sleepers.Add(1)
			if t.unclaimed.Load() == 0 {
				<-t.wake
			}
			t.sleepers.Add(-1)
		}
		t.work()
	}
}

// work claims shards until none is left, so a thread that is held up delays nobody.
func (t *team) work() {
	for left := t.unclaimed.Load(); left > 0; left = t.unclaimed.Load() {
		if t.unclaimed.CompareAndSwap(left, left-1) {
			t.do(int(t.shards - left))
		}
	}
}

func (t *team) do(shard int) {
	defer func() {
		if thrown := recover(); thrown != nil {
			cause, ok := thrown.(error)
			if !ok {
				cause = fmt.Errorf("%v", thrown)
			}
			t.failure.CompareAndSwap(nil, &Panic{cause, debug.Stack()})
		}
		if t.unfinished.Add(-1) == 0 {
			signal(t.done)
		}
	}()
	t.task(shard)
}

// poll reports whether ready became true within spinTime.
func poll(ready func() bool) bool {
	for start := time.Now(); time.Since(start) < spinTime; {
		for range 256 {
			if ready() {
				return true
			}
		}
	}
	return ready()
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
