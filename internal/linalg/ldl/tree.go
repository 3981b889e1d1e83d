package ldl

import "github.com/mgsolve/mgsolve/internal/system/memory"

// tree is an elimination tree whose columns are numbered in postorder.
type tree struct {
	order  []int32 // each column's vertex
	parent []int32
	below  []int32 // each column's nonzeros under the diagonal

	nonzeros, flops float64
}

// newTree returns the tree of an order, or nil if halted.
func newTree(g *graph, order []int32, h *halt) *tree {
	if h.Load() {
		return nil
	}
	parent := parents(g, order, h)
	place := postorder(parent)
	t := &tree{order: memory.Make[int32](len(order)), parent: filled(len(order), none)}
	for j, k := range place {
		t.order[k] = order[j]
		if parent[j] != none {
			t.parent[k] = place[parent[j]]
		}
	}
	if t.count(g, h); h.Load() {
		return nil
	}
	for _, below := range t.below {
		height := float64(below + 1)
		t.nonzeros += height
		t.flops += height * height
	}
	return t
}

// parents is Liu's algorithm, with path compression.
func parents(g *graph, order []int32, h *halt) []int32 {
	n := len(order)
	place, parent, ancestor := inverse(order), filled(n, none), filled(n, int32(n))
	for i := int32(0); int(i) < n && !h.Load(); i++ {
		for _, v := range g.neighbours(order[i]) {
			for j := place[v]; j < i; {
				above := ancestor[j]
				if ancestor[j] = i; above > i {
					parent[j] = i
				}
				j = above
			}
		}
	}
	return parent
}

// postorder returns each node's place in a postorder that keeps the order of siblings. Parents come after children.
func postorder(parent []int32) []int32 {
	size := filled(len(parent), 1)
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}
	// Once a node is placed, its size gives way to the end of the room that is left for its children.
	place, end := memory.Make[int32](len(parent)), int32(len(parent))
	for j := len(parent) - 1; j >= 0; j-- {
		room := &end
		if parent[j] != none {
			room = &size[parent[j]]
		}
		place[j] = *room - 1
		*room -= size[j]
		size[j] = place[j]
	}
	return place
}

// count finds the column counts without the factor's pattern (Gilbert, Ng and Peyton 1994). Each row's
// subtree adds 1 at its leaves, and takes 1 off where their paths meet and at its root.
func (t *tree) count(g *graph, h *halt) {
	n := len(t.order)
	place, first, set := inverse(t.order), ascending(n), ascending(n)
	for j, p := range t.parent {
		if p != none {
			first[p] = min(first[p], first[j])
		}
	}
	below, latest := memory.Make[int32](n), filled(n, none)
	for j := int32(0); int(j) < n && !h.Load(); j++ {
		for _, v := range g.neighbours(t.order[j]) {
			i := place[v]
			if i < j {
				continue
			}
			if before := latest[i]; before == none {
				below[j]++
				below[i]--
			} else if before < first[j] {
				below[j]++
				below[find(set, before)]--
			}
			latest[i] = j
		}
		if p := t.parent[j]; p != none {
			set[j] = p
			below[p] += below[j]
		}
	}
	t.below = below
}

func find(set []int32, j int32) int32 {
	for set[j] != j {
		set[j] = set[set[j]]
		j = set[j]
	}
	return j
}
