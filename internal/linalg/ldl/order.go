package ldl

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// contest keeps the best of some orders of a graph. They order its free vertices, and leave the late ones to the end.
type contest struct {
	whole, rest *graph
	free, late  []int32
	best        *tree
	halt        *halt
}

// largeMesh is the size beyond which dissection comes first, if the rows span about its root, as a plane mesh's do.
const largeMesh = 200_000

// bestTree tries orders for as long as the work that is at stake can repay them. It returns nil if halted.
func bestTree(g *graph, last int, h *halt) *tree {
	c := contest{whole: g, halt: h}
	strict, lenient, scans := denseLimits(g, last)
	c.setAside(strict, last)
	n, span := float64(c.rest.size()), float64(envelope(c.rest))
	band, mesh := span <= 1.25*float64(len(c.rest.next)/2), n > largeMesh && math.Abs(math.Log2(span/math.Pow(n, 1.5))) < 1.5
	switch {
	case band:
		c.try(ascending(c.rest.size()))
	case mesh:
		c.try(dissectedOrder(c.rest, false, h))
	}
	if !band && (!mesh || c.repays(c.greedyCost(), 0.02)) {
		c.try(greedyOrder(c.rest, nil, leastFill, h))
	}
	if strict < lenient && c.repays(scans*scanCost, 0.3) {
		c.setAside(lenient, last)
		c.try(greedyOrder(c.rest, nil, leastFill, h))
		band = false
	}
	if !band {
		c.tryOthers(mesh)
	}
	if h.Load() {
		return nil
	}
	return c.best
}

func (c *contest) tryOthers(dissected bool) {
	switch {
	case c.repays(7*c.greedyCost(), 0.1):
		c.try(dissectedOrder(c.rest, true, c.halt))
	case !dissected && c.repays(2.5*c.greedyCost(), 0.2):
		c.try(dissectedOrder(c.rest, false, c.halt))
	}
	if c.repays(c.greedyCost(), 0.005) {
		c.try(greedyOrder(c.rest, nil, leastDegree, c.halt))
	}
}

func (c *contest) greedyCost() float64 {
	return float64(edgeCost*len(c.rest.next) + vertexCost*c.rest.size())
}

// repays weighs the cost of an order against the share of the work that it can be hoped to save.
func (c *contest) repays(cost, share float64) bool {
	return !c.halt.Load() && share*c.best.cost() > cost
}

func (c *contest) try(order []int32) {
	for k, v := range order {
		order[k] = c.free[v]
	}
	if t := newTree(c.whole, append(order, c.late...), c.halt); c.best == nil || t != nil && t.cost() < c.best.cost() {
		c.best = t
	}
}

// denseLimits returns two degrees beyond which a vertex may count as dense. A greedy order scans a vertex's neighbours
// about once for each of them. The lenient limit is the usual one, and allows that many scans; the strict one keeps them few.
func denseLimits(g *graph, last int) (strict, lenient int, scans float64) {
	usual := 4 * len(g.next) / max(g.size(), 1)
	lenient = max(int(10*math.Sqrt(float64(g.size()))), usual)
	counts := make([]int32, lenient+1)
	for v := range int32(g.size() - last) {
		if g.degree(v) <= lenient {
			counts[g.degree(v)]++
		}
	}
	for degree, count := range counts {
		if degree > usual {
			scans += float64(count) * float64(degree) * float64(degree) / 2
		}
		if scans*scanCost <= float64(edgeCost*len(g.next))+briefCost {
			strict = degree
		}
	}
	return strict, lenient, scans
}

// setAside makes late the vertices whose degree is over the limit, and after them the last ones.
func (c *contest) setAside(limit, last int) {
	g, all := c.whole, ascending(c.whole.size())
	c.rest, c.free, c.late = g, all[:0], nil
	for _, v := range all[:len(all)-last] {
		if g.degree(v) > limit {
			c.late = append(c.late, v)
		} else {
			c.free = append(c.free, v)
		}
	}
	slices.SortStableFunc(c.late, func(u, v int32) int { return cmp.Compare(g.degree(u), g.degree(v)) })
	if c.late = append(c.late, all[len(all)-last:]...); len(c.late) > 0 {
		c.rest = new(graph)
		c.rest.induce(g, c.free, memory.Make[int32](g.size()))
	}
	if n := c.rest.size(); n > cachedVertices && envelope(c.rest)/n > n/8 {
		c.bringNear()
	}
}

// cachedVertices is how large a graph may be before its numbering decides the time that an order takes.
const cachedVertices = 1 << 14

// bringNear numbers the free vertices breadth first, so that neighbours lie near each other in memory.
func (c *contest) bringNear() {
	g := c.rest
	s := search{level: memory.Make[int32](g.size()), queue: memory.Make[int32](g.size())}
	s.restart(g, 0)
	s.restart(g, s.queue[len(s.queue)-1])
	for v := range int32(g.size()) {
		if s.level[v] == none {
			s.from(g, v)
		}
	}
	c.rest = new(graph)
	c.rest.induce(g, s.queue, s.level)
	for k, v := range s.queue {
		s.queue[k] = c.free[v]
	}
	c.free = s.queue
}

// envelope counts the entries from each row's first to its diagonal. All fill lies among them.
func envelope(g *graph) (count int) {
	for v := range int32(g.size()) {
		if g.degree(v) > 0 {
			count += int(max(v-slices.Min(g.neighbours(v)), 0))
		}
	}
	return count
}
