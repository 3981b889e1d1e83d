package ldl

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// dissection is nested dissection (George 1973): a separator is eliminated after the two halves that it leaves.
type dissection struct {
	depth      []int32 // of each vertex's separator, from 1; 0 in a leaf
	leaf       int     // the size of a piece that is left to a greedy order
	multilevel bool
	halt       *halt
}

// piece is a part of the graph that is still to be cut.
type piece struct {
	graph
	vertices []int32
	depth    int32
}

// deepest bounds the work on graphs that have no balanced separators.
const deepest = 48

// dissectedOrder cuts along the levels of a search, and with multilevel also through coarser graphs.
func dissectedOrder(g *graph, multilevel bool, h *halt) []int32 {
	d := dissection{depth: memory.Make[int32](g.size()), leaf: min(max(g.size()/64, 100), 1000), multilevel: multilevel, halt: h}
	pieces := []piece{{*g, ascending(g.size()), 1}}
	for len(pieces) > 0 && len(pieces) < 2*runtime.GOMAXPROCS(0) {
		halves := make([][]piece, len(pieces))
		parallel.Run(len(pieces), func(k int) {
			var both [2]piece
			halves[k] = d.cut(&pieces[k], newBisector(pieces[k].size(), h), &both)
		})
		pieces = slices.Concat(halves...)
	}
	parallel.Run(len(pieces), func(k int) {
		d.cutAll(&pieces[k], newBisector(pieces[k].size(), h), make([][2]piece, deepest))
	})

	held := make([]bool, g.size())
	var separators []int32
	for v, depth := range d.depth {
		if held[v] = depth > 0; held[v] {
			separators = append(separators, int32(v))
		}
	}
	slices.SortFunc(separators, func(u, v int32) int { return cmp.Or(cmp.Compare(d.depth[v], d.depth[u]), cmp.Compare(u, v)) })
	return append(greedyOrder(g, held, leastFill, h), separators...)
}

// cutAll goes depth first, so that the pieces of one depth can take turns in the same room.
func (d *dissection) cutAll(p *piece, tools *bisector, rooms [][2]piece) {
	halves := d.cut(p, tools, &rooms[0])
	for k := range halves {
		d.cutAll(&halves[k], tools, rooms[1:])
	}
}

// cut marks a separator, and returns the halves that are no leaves.
func (d *dissection) cut(p *piece, tools *bisector, room *[2]piece) []piece {
	if d.halt.Load() {
		return nil
	}
	b := tools.bisect(&p.graph, d.multilevel)
	if b.weights[left] == 0 || b.weights[right] == 0 {
		return nil
	}
	for _, v := range b.border {
		d.depth[p.vertices[v]] = p.depth
	}
	count := 0
	for _, s := range []side{left, right} {
		if b.weights[s] <= d.leaf || p.depth == deepest || d.halt.Load() {
			continue
		}
		half := &room[count]
		half.vertices, half.depth = emptied(half.vertices, b.weights[s]), p.depth+1
		for v, at := range b.side {
			if at == s {
				half.vertices = append(half.vertices, int32(v))
			}
		}
		half.induce(&p.graph, half.vertices, tools.level)
		for k, v := range half.vertices {
			half.vertices[k] = p.vertices[v]
		}
		count++
	}
	return room[:count]
}
