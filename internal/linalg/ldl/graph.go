package ldl

import (
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// none stands for a vertex, column or supernode that does not exist.
const none = -1

// graph lists each edge at both of its ends, and has no loops.
type graph struct {
	start []int
	next  []int32
}

func (g *graph) size() int                  { return len(g.start) - 1 }
func (g *graph) degree(v int32) int         { return g.start[v+1] - g.start[v] }
func (g *graph) neighbours(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }

func newGraph(p Pattern) *graph {
	n := max(len(p.Start)-1, 0)
	start := memory.Make[int](n + 2)
	for j := range n {
		below := p.Index[p.Start[j]+1 : p.Start[j+1]]
		start[j+2] += len(below)
		for _, i := range below {
			start[i+2]++
		}
	}
	accumulate(start)
	next := memory.Make[int32](start[n+1])
	for j := range n {
		below := p.Index[p.Start[j]+1 : p.Start[j+1]]
		start[j+1] += copy(next[start[j+1]:], below)
		for _, i := range below {
			next[start[i+1]] = int32(j)
			start[i+1]++
		}
	}
	return &graph{start[:n+1], next}
}

// induced returns the graph on some vertices, numbered as they are listed.
// The scratch has an entry for each vertex of g, which is none before and after.
func (g *graph) induced(vertices, scratch []int32) *graph {
	room := 0
	for k, v := range vertices {
		scratch[v] = int32(k)
		room += g.degree(v)
	}
	start, next := memory.Make[int](len(vertices)+1), memory.Make[int32](room)[:0]
	for k, v := range vertices {
		for _, u := range g.neighbours(v) {
			if scratch[u] != none {
				next = append(next, scratch[u])
			}
		}
		start[k+1] = len(next)
	}
	for _, v := range vertices {
		scratch[v] = none
	}
	return &graph{start, next}
}

func accumulate(counts []int) {
	for k := 1; k < len(counts); k++ {
		counts[k] += counts[k-1]
	}
}

func filled(n int, value int32) []int32 {
	s := memory.Make[int32](n)
	for k := range s {
		s[k] = value
	}
	return s
}

func ascending(n int) []int32 {
	s := memory.Make[int32](n)
	for k := range s {
		s[k] = int32(k)
	}
	return s
}

func inverse(order []int32) []int32 {
	place := memory.Make[int32](len(order))
	for k, v := range order {
		place[v] = int32(k)
	}
	return place
}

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

// makeAll is memory.Make for our own records, which hold no pointers.
func makeAll[T update | entry | node | panel | run | link](n int) []T {
	var one T
	bytes := memory.Make[byte](n * int(unsafe.Sizeof(one)))
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), n)
}
