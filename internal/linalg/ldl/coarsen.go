package ldl

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// weighted is a graph whose vertices and edges stand for several. Without the slices, each stands for one.
type weighted struct {
	*graph
	vertexWeight, edgeWeight []int32
	total                    int
}

func (w *weighted) weight(v int32) int32 {
	if w.vertexWeight == nil {
		return 1
	}
	return w.vertexWeight[v]
}

func (w *weighted) strength(edge int) int32 {
	if w.edgeWeight == nil {
		return 1
	}
	return w.edgeWeight[edge]
}

// match pairs vertices along heavy edges. A vertex without a mate is its own.
func (w *weighted) match(rng *rand.Rand, h *halt) []int32 {
	const window = 512 // the order is shuffled only within these, which the cache holds
	mate, order, heaviest := filled(w.size(), none), ascending(w.size()), int32(w.total/40+2)
	for k, v := range order {
		if k%window == 0 && h.Load() {
			return nil
		}
		other := k - rng.IntN(k%window+1)
		order[k], order[other] = order[other], v
	}
	for _, v := range order {
		if mate[v] != none {
			continue
		}
		best, strongest, room := v, int32(0), heaviest-w.weight(v)
		for e := w.start[v]; e < w.start[v+1]; e++ {
			if u := w.next[e]; mate[u] == none && w.strength(e) > strongest && w.weight(u) <= room {
				best, strongest = u, w.strength(e)
			}
		}
		mate[v], mate[best] = best, v
	}
	return mate
}

// coarsen joins matched vertices, and returns each one's image. It returns nil if the graph would hardly shrink, or if halted.
func (w *weighted) coarsen(rng *rand.Rand, h *halt) (coarse *weighted, image []int32) {
	mate, n := w.match(rng, h), int32(0)
	image = memory.Make[int32](w.size())
	for v, u := range mate {
		if int(u) >= v {
			image[v], image[u] = n, n
			n++
		}
	}
	if 10*int(n) > 9*w.size() {
		return nil, nil
	}
	start, weights, slot := memory.Make[int](int(n) + 1)[:1], memory.Make[int32](int(n)), memory.Make[int](int(n))
	next, strengths := memory.Make[int32](len(w.next))[:0], memory.Make[int32](len(w.next))
	add := func(v int32) {
		weights[image[v]] += w.weight(v)
		for e, first := w.start[v], start[image[v]]; e < w.start[v+1]; e++ {
			u := image[w.next[e]]
			if u == image[v] {
				continue
			}
			if slot[u] <= first { // slots count from 1, so this is an earlier vertex's
				next = append(next, u)
				slot[u] = len(next)
			}
			strengths[slot[u]-1] += w.strength(e)
		}
	}
	for v := int32(0); int(v) < len(mate) && !h.Load(); v++ {
		if mate[v] < v {
			continue
		}
		if add(v); mate[v] != v {
			add(mate[v])
		}
		start = append(start, len(next))
	}
	if h.Load() {
		return nil, nil
	}
	return &weighted{&graph{start, next}, weights, strengths, w.total}, image
}
