// Package collector paces garbage collection. It puts off a process's first, which costs milliseconds and which most runs never need.
package collector

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// firstGoal is the heap at which the runtime first collects, at 100 percent.
const firstGoal = 4 << 20

var (
	lock sync.Mutex
	// allowed is the heap at which PutOff would have the first collection, and 0 once that has run.
	allowed int
	tight   bool
)

// PutOff lets the heap reach that size before the first collection, unless the user has set GOGC. It is for a main function.
func PutOff(bytes int) {
	if os.Getenv("GOGC") != "" {
		return
	}
	lock.Lock()
	defer lock.Unlock()
	allowed = bytes
	runtime.AddCleanup(new([32]byte), resume, debug.SetGCPercent(100*bytes/firstGoal))
}

func resume(percent int) {
	lock.Lock()
	defer lock.Unlock()
	if allowed = 0; !tight {
		debug.SetGCPercent(percent)
	}
}

// MakeRoom puts off further a collection that is being put off, by a few vectors over a matrix's rows and columns.
func MakeRoom(rows, cols int) {
	const vectors = 3
	lock.Lock()
	defer lock.Unlock()
	if bytes := vectors * 8 * (rows + cols); allowed > 0 && bytes >= firstGoal {
		debug.SetGCPercent(100 * (allowed + bytes) / firstGoal)
	}
}
