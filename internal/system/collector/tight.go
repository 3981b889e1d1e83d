package collector

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// KeepTight lets garbage grow by a few megabytes or an eighth of the heap between collections, and not by all of it.
// It is for a process whose heap is arrays of numbers, which cost a collection nothing.
var KeepTight = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		afterCollection(tighten)
	}
})

func afterCollection(do func()) { runtime.AddCleanup(new([32]byte), func(do func()) { do() }, do) }

func tighten() {
	const leastGarbage = 8 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	lock.Lock()
	defer lock.Unlock()
	tight = true
	debug.SetGCPercent(max(12, int(100*leastGarbage/max(live[0].Value.Uint64(), firstGoal))))
	afterCollection(tighten)
}
