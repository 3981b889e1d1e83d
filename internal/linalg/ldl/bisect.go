package ldl

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

type side = byte

const (
	left side = iota
	right
	between
)

// bisection is a vertex separator: no edge joins left and right.
type bisection struct {
	side    []side
	border  []int32 // the vertices between
	weights [3]int
}

// largestShare is what a side may hold before it counts against a separator.
const largestShare = 0.7

// badness is a separator's weight for each pair of vertices that it parts.
func badness(weights [3]int) float64 {
	l, r := float64(weights[left]), float64(weights[right])
	if l == 0 || r == 0 {
		return math.Inf(1)
	}
	return float64(weights[between]) / (l * r) * (1 + 20*max(0, max(l, r)/(l+r)-largestShare))
}

func (b *bisection) orBetter(other *bisection) *bisection {
	if b == nil || badness(other.weights) < badness(b.weights) {
		return other
	}
	return b
}

// bisector has the scratch for graphs of up to some size.
type bisector struct {
	search
	refiner
}

func newBisector(n int, h *halt) *bisector {
	return &bisector{
		search{level: memory.Make[int32](n), queue: memory.Make[int32](n)},
		refiner{moves: newBuckets(n, 2*lossRange+1), loss: memory.Make[int32](n), halt: h},
	}
}

func (r *bisector) bisect(g *graph, multilevel bool) *bisection {
	w := &weighted{graph: g, total: g.size()}
	if r.restart(g, 0); len(r.queue) < g.size() {
		return r.components(g)
	}
	var best *bisection
	for range 2 { // each search starts where the last one ended, so at the graph's rim
		r.restart(g, r.queue[len(r.queue)-1])
		best = best.orBetter(r.bestLevel(w))
	}
	r.refine(w, best)
	if multilevel {
		best = best.orBetter(r.throughCoarser(w, rand.New(rand.NewPCG(uint64(g.size()), uint64(len(g.next))))))
	}
	return best
}

// throughCoarser separates a coarser graph, and refines the result on this one (Karypis and Kumar 1998).
func (r *bisector) throughCoarser(w *weighted, rng *rand.Rand) *bisection {
	const coarsest, tries = 80, 4
	if w.size() > coarsest && !r.halt.Load() {
		if coarse, image := w.coarsen(rng, r.halt); coarse != nil {
			b := r.throughCoarser(coarse, rng)
			sides := make([]side, w.size())
			b.border = b.border[:0]
			for v := range sides {
				if sides[v] = b.side[image[v]]; sides[v] == between {
					b.border = append(b.border, int32(v))
				}
			}
			b.side = sides
			r.refine(w, b)
			return b
		}
	}
	var best *bisection
	for k := 0; k == 0 || k < tries && !r.halt.Load(); k++ {
		r.restart(w.graph, rng.Int32N(int32(w.size())))
		b := r.firstHalf(w)
		r.refine(w, b)
		best = best.orBetter(b)
	}
	return best
}

// search goes through a graph breadth first.
type search struct {
	level []int32
	queue []int32
}

func (s *search) restart(g *graph, root int32) {
	s.queue = s.queue[:0]
	for v := range g.size() {
		s.level[v] = none
	}
	s.from(g, root)
}

// from adds the root's component to the queue.
func (s *search) from(g *graph, root int32) {
	level, queue := s.level, append(s.queue, root)
	level[root] = 0
	for k := len(s.queue); k < len(queue); k++ {
		next := level[queue[k]] + 1
		for _, u := range g.neighbours(queue[k]) {
			if level[u] == none {
				level[u], queue = next, append(queue, u)
			}
		}
	}
	s.queue = queue
}

// components gives each component to the lighter side. The first has been searched.
func (s *search) components(g *graph) *bisection {
	b := &bisection{side: make([]side, g.size()), weights: [3]int{left: len(s.queue)}}
	for root := range int32(g.size()) {
		if s.level[root] != none {
			continue
		}
		lighter, before := b.lighter(), len(s.queue)
		s.from(g, root)
		for _, v := range s.queue[before:] {
			b.side[v] = lighter
		}
		b.weights[lighter] += len(s.queue) - before
	}
	return b
}

func (b *bisection) lighter() side {
	if b.weights[left] < b.weights[right] {
		return left
	}
	return right
}

// bestLevel separates a graph without weights at one level of the search.
func (s *search) bestLevel(w *weighted) *bisection {
	best := [3]int{between: 1, right: len(s.queue) - 1}
	for lo, hi := 0, 0; lo < len(s.queue); lo = hi {
		for hi < len(s.queue) && s.level[s.queue[hi]] == s.level[s.queue[lo]] {
			hi++
		}
		if weights := [3]int{left: lo, between: hi - lo, right: len(s.queue) - hi}; badness(weights) < badness(best) {
			best = weights
		}
	}
	b := &bisection{side: make([]side, w.size()), weights: best, border: slices.Clone(s.queue[best[left]:][:best[between]])}
	for _, v := range s.queue[best[left]:] {
		b.side[v] = right
	}
	for _, v := range b.border {
		b.side[v] = between
	}
	return b
}

// firstHalf separates the half of the weight that the search met first, by its own rim.
func (s *search) firstHalf(w *weighted) *bisection {
	b := &bisection{side: make([]side, w.size()), weights: [3]int{left: w.total}}
	count := 0
	for ; 2*b.weights[right] < w.total; count++ {
		b.move(w, s.queue[count], right)
	}
	for _, v := range s.queue[:count] {
		if slices.ContainsFunc(w.neighbours(v), func(u int32) bool { return b.side[u] == left }) {
			b.move(w, v, between)
			b.border = append(b.border, v)
		}
	}
	return b
}

func (b *bisection) move(w *weighted, v int32, to side) {
	b.weights[b.side[v]] -= int(w.weight(v))
	b.weights[to] += int(w.weight(v))
	b.side[v] = to
}
