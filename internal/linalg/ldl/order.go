package ldl

import (
	"cmp"
	"math"
	"slices"
)

// Costs are in nanoseconds of one core with wide vectors. They only weigh one choice against another.
const (
	flopCost    = 0.015
	nonzeroCost = 3  // of an entry's share in one factor and in the solves that follow it
	factors     = 30 // how often an analysis is taken to be used
	greedyCost  = 20 // of a greedy order and its tree, for each end of an edge
	vertexCost  = 250
)

func (t *tree) cost() float64 { return factors * (flopCost*t.flops + nonzeroCost*t.nonzeros) }

// bestTree tries orders for as long as the work that is at stake can repay them. It returns nil if halted.
func bestTree(g *graph, last int, h *halt) *tree {
	free, late := splitDense(g, last)
	rest := g
	if len(late) > 0 {
		rest = g.induced(free, filled(g.size(), none))
	}
	var best *tree
	try := func(order []int32) {
		for k, v := range order {
			order[k] = free[v]
		}
		if t := newTree(g, append(order, late...), h); best == nil || t != nil && t.cost() < best.cost() {
			best = t
		}
	}
	repays := func(cost, share float64) bool {
		return !h.Load() && share*best.cost()*(1-float64(len(g.next)/2+g.size())/best.nonzeros) > cost
	}

	effort := float64(greedyCost*len(rest.next) + vertexCost*rest.size())
	try(greedyOrder(rest, nil, leastFill, h))
	if repays(effort, 0.03) {
		try(greedyOrder(rest, nil, leastDegree, h))
	}
	if h.Load() {
		return nil
	}
	return best
}

// splitDense sets aside the vertices that would make a greedy order take quadratic time, and after them the last.
func splitDense(g *graph, last int) (free, late []int32) {
	n := g.size()
	limit := max(int(10*math.Sqrt(float64(n))), 4*len(g.next)/max(n, 1))
	all := ascending(n)
	free = all[:0]
	for _, v := range all[:n-last] {
		if g.degree(v) > limit {
			late = append(late, v)
		} else {
			free = append(free, v)
		}
	}
	slices.SortStableFunc(late, func(u, v int32) int { return cmp.Compare(g.degree(u), g.degree(v)) })
	return free, append(late, all[n-last:]...)
}
