package ldl

import (
	"sync/atomic"
	"time"
)

// pollTime is how long work goes on before the caller is asked whether to stop.
const pollTime = 3 * time.Millisecond

// halt is set once the caller has asked an analysis to stop. Its steps then return nonsense, quickly.
type halt struct{ atomic.Bool }

// watched runs work on a goroutine of its own, and polls stop on this one meanwhile.
func (h *halt) watched(stop func() bool, work func()) {
	ended, ticker := make(chan any, 1), time.NewTicker(pollTime)
	defer ticker.Stop()
	go func() {
		defer func() { ended <- recover() }()
		work()
	}()
	for {
		select {
		case thrown := <-ended:
			if thrown != nil {
				panic(thrown)
			}
			return
		case <-ticker.C:
			if !h.Load() && stop() {
				h.Store(true)
			}
		}
	}
}
