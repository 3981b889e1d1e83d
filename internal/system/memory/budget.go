// Package memory judges allocations against a limit before they are made, and makes large ones cheap to touch.
package memory

import (
	"fmt"
	"sync"
)

// Budget counts bytes against a limit. It is safe for concurrent use; a nil Budget allows everything.
type Budget struct {
	limit float64
	lock  sync.Mutex
	used  float64
	// confined says that the process has a limit on its address space, of which unchecked bytes have been reserved since the last look.
	confined  bool
	unchecked float64
}

// NewBudget returns a budget of that many bytes, or for 0 of what the machine has, but of no more than the process may still map.
func NewBudget(limit int64) *Budget {
	if limit <= 0 {
		limit = machineLimit()
	}
	b := &Budget{limit: float64(limit)}
	if free := measureSpace(); free.confined() {
		b.limit, b.confined = min(b.limit, free.room()+idleHeap()), true
		keepGarbageWithin(free.room())
	}
	return b
}

// LimitError says that something does not fit.
type LimitError struct {
	What              string
	Need, Used, Limit float64
}

func (e *LimitError) Error() string {
	text := fmt.Sprintf("%s is too large: it needs %s of memory, and the limit is %s", e.What, Size(e.Need), Size(e.Limit))
	if e.Need <= e.Limit {
		text += fmt.Sprintf(", of which %s is in use", Size(e.Used))
	}
	return text
}

// Reserve takes bytes from the budget, or returns a *LimitError that names what needed them.
// Sizes are floats, so that a product of claimed sizes cannot overflow.
func (b *Budget) Reserve(bytes float64, what string) error {
	if b == nil {
		return nil
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	if !(b.used+bytes <= b.limit) {
		return &LimitError{What: what, Need: bytes, Used: b.used, Limit: b.limit}
	}
	if b.unchecked += bytes; b.confined && b.unchecked >= lookEvery {
		b.unchecked = 0
		if room := roomFor(bytes); bytes > room {
			return &LimitError{What: what, Need: bytes, Used: b.limit - room, Limit: b.limit}
		}
	}
	b.used += bytes
	return nil
}

// Release gives reserved bytes back.
func (b *Budget) Release(bytes float64) {
	if b == nil {
		return
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	b.used = max(0, b.used-bytes)
}

// Left returns the bytes that can still be reserved.
func (b *Budget) Left() float64 {
	if b == nil {
		return unlimited
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	return b.limit - b.used
}

const unlimited = 1 << 60

// Size writes a count of bytes for a person, such as "1.5 GiB".
func Size(bytes float64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for bytes >= 1024 && len(units) > 1 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.4g %s", bytes, units[0])
}
