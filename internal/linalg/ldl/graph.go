package ldl

import (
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

// induce makes g the part of whole on some vertices, numbered as they are listed. It keeps g's storage
// if that suffices, and uses the scratch, which has an entry for each vertex of whole.
func (g *graph) induce(whole *graph, vertices, scratch []int32) {
	place, room := scratch[:whole.size()], 0
	clear(place)
	for k, v := range vertices {
		place[v] = int32(k) + 1
		room += whole.degree(v)
	}
	start, next := append(emptied(g.start, len(vertices)+1), 0), emptied(g.next, room)
	for _, v := range vertices {
		for _, u := range whole.neighbours(v) {
			if place[u] > 0 {
				next = append(next, place[u]-1)
			}
		}
		start = append(start, len(next))
	}
	g.start, g.next = start, next
}

// emptied returns an empty slice with that much room.
func emptied[T memory.Number](s []T, room int) []T {
	if cap(s) < room {
		s = memory.Make[T](room + room/4)
	}
	return s[:0]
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

// makeAll is memory.Make for our own records, which hold no pointers.
func makeAll[T update | entry | node | panel | run | link](n int) []T {
	var one T
	bytes := memory.Make[byte](n * int(unsafe.Sizeof(one)))
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), n)
}
