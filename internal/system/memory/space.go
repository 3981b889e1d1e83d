package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// space is what the process may still map under "ulimit -v" and "ulimit -d". Those count whatever is mapped, used
// or not: the runtime's reservations, stacks and files, and every heap that there ever was, since Go unmaps none.
// The runtime dies of a refusal, so it must never meet one.
type space struct{ all, data float64 }

const (
	// arena is the step in which the runtime reserves its heap.
	arena = 64 << 20
	// lookEvery is how many bytes may be reserved between two looks at the address space.
	lookEvery = 1 << 20
	// heapShare is the part of new space that the heap can use. The rest is for the collector's records, and for garbage.
	heapShare = 15.0 / 16
)

func (s space) confined() bool { return min(s.all, s.data) < unlimited }

// room returns the bytes by which the heap can safely grow.
func (s space) room() float64 {
	// Even a process with next to nothing left has the rest of its first arena.
	const least = 8 << 20
	threads := float64(runtime.GOMAXPROCS(0) + idleThreads)
	return max(least, heapShare*min(s.spare(), s.data-arena/2-threads*threadStack))
}

// spare returns the address space that neither the runtime's next arena nor the threads to come will take.
func (s space) spare() float64 {
	toCome := max(0, float64(runtime.GOMAXPROCS(0)+idleThreads)-metric("/sched/threads/total:threads"))
	return s.all - 2*arena - toCome*(threadStack+threadHeap)
}

// idleThreads is how many threads the runtime may have beside those that run Go code.
const idleThreads = 6

// roomFor returns the room that there is for one allocation, and collects garbage if it must.
func roomFor(bytes float64) float64 {
	room := measureSpace().room()
	if bytes <= room {
		return room
	}
	// Freed heap lies in pieces of unknown sizes, so only what is much smaller is sure to find one.
	const pieces = 4
	runtime.GC()
	return max(room, idleHeap()/pieces)
}

// HeapLeftAfter returns how much more heap the address space allows after that many bytes, or a *LimitError.
// The bytes come in many allocations, so they can use the pieces of freed heap.
func HeapLeftAfter(bytes float64, what string) (float64, error) {
	if bytes <= lookEvery {
		return unlimited, nil
	}
	room := measureSpace().room()
	if bytes > room {
		runtime.GC()
		room = measureSpace().room() + heapShare*idleHeap()
	}
	if bytes > room {
		return 0, &LimitError{What: what, Need: bytes, Limit: room}
	}
	return room - bytes, nil
}

// CheckMapping returns a *LimitError if a mapped file of that size would leave the runtime short of address space.
func CheckMapping(bytes float64, what string) error {
	free := measureSpace()
	if free.all >= unlimited || bytes <= lookEvery || bytes <= free.spare() {
		return nil
	}
	return &LimitError{What: what, Need: bytes, Limit: max(0, free.spare())}
}

// keepGarbageWithin has the collector run before garbage makes the heap grow by more than room.
func keepGarbageWithin(room float64) {
	ceiling := int64(metric("/memory/classes/total:bytes") + room)
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), ceiling))
}

func idleHeap() float64 {
	return metric("/memory/classes/heap/free:bytes") + metric("/memory/classes/heap/released:bytes")
}

func metric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}
