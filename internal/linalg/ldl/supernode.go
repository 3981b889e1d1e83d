package ldl

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// supernodes are runs of columns that are stored with the same rows, in postorder.
type supernodes struct {
	order  []int32 // each column's vertex
	first  []int32 // each supernode's first column, and the end of the last
	parent []int32
	start  []int   // of each supernode's rows
	rows   []int32 // ascending, its own columns first
}

func (s *supernodes) width(k int32) int32 { return s.first[k+1] - s.first[k] }

func (s *supernodes) below(k int32) []int32 {
	return s.rows[s.start[k]+int(s.width(k)) : s.start[k+1]]
}

// run is a supernode in the making.
type run struct {
	top, width, below int32
	child, sibling    int32
	waste             float32
	merged            bool
}

// absorb merges a child if the zeros that this adds cost less than the child's overhead and updates. Its earlier
// zeros count again, or else a chain would grow far beyond the width at which the two balance.
func (r *run) absorb(child *run, zeroCost float64) {
	width, before, after := float64(child.width), float64(child.below), float64(r.width+r.below)
	waste := float64(child.waste) + width*(after-before)*(zeroCost+flopCost*(after+before+width))
	if waste <= panelCost+rowCost*before+scatterCost*before*before/2 {
		child.merged, r.width, r.waste = true, r.width+child.width, max(r.waste, float32(waste))
	}
}

// relax groups the columns (Ashcraft and Grimes 1989). Vertices from firstLast on are not mixed with others.
func relax(t *tree, firstLast int32) *supernodes {
	runs, runOf := chains(t, firstLast)
	zeroCost := cachedCost
	if t.nonzeros > 2*cachedValues {
		zeroCost = uncachedCost / 2 // half of it is waiting for the panel, whatever it holds
	}
	above := filled(len(runs), none)
	var children []int32
	for k := range runs {
		parent := &runs[k]
		children = children[:0]
		for c := parent.child; c != none; c = runs[c].sibling {
			children = append(children, c)
		}
		slices.SortFunc(children, func(c, d int32) int { return cmp.Or(cmp.Compare(runs[d].below, runs[c].below), cmp.Compare(d, c)) })
		for _, c := range children {
			child := &runs[c]
			if (t.order[child.top] < firstLast) == (t.order[parent.top] < firstLast) {
				parent.absorb(child, zeroCost)
			}
		}
		if p := t.parent[parent.top]; p != none {
			above[k] = runOf[p]
			parent.sibling, runs[above[k]].child = runs[above[k]].child, int32(k)
		}
	}
	return gather(t, runs, runOf, above)
}

// chains joins each column to the one before it where that adds no zero.
func chains(t *tree, firstLast int32) (runs []run, runOf []int32) {
	runOf = memory.Make[int32](len(t.order))
	count := int32(0)
	for j := range int32(len(t.order)) {
		if j == 0 || t.parent[j-1] != j || t.below[j-1] != t.below[j]+1 || (t.order[j-1] < firstLast) != (t.order[j] < firstLast) {
			count++
		}
		runOf[j] = count - 1
	}
	runs = makeAll[run](int(count))
	for j, k := range runOf {
		runs[k] = run{top: int32(j), width: runs[k].width + 1, below: t.below[j], child: none, sibling: none}
	}
	return runs, runOf
}

// gather numbers the runs that were not merged, which are still in postorder, and brings their columns together.
func gather(t *tree, runs []run, runOf, above []int32) *supernodes {
	count := 0
	for k := range runs {
		if !runs[k].merged {
			count++
		}
	}
	s := &supernodes{
		order: memory.Make[int32](len(t.order)), first: memory.Make[int32](count + 1),
		parent: filled(count, none), start: memory.Make[int](count + 1),
	}
	home, end := memory.Make[int32](len(runs)), int32(len(t.order))
	s.first[count] = end
	for k := len(runs) - 1; k >= 0; k-- {
		if runs[k].merged {
			home[k] = home[above[k]]
			continue
		}
		count--
		home[k], s.first[count], s.start[count+1] = int32(count), end, int(runs[k].width+runs[k].below)
		end -= runs[k].width
		if above[k] != none {
			s.parent[count] = home[above[k]]
		}
	}
	for j := len(t.order) - 1; j >= 0; j-- {
		first := &s.first[home[runOf[j]]]
		*first--
		s.order[*first] = t.order[j]
	}
	accumulate(s.start)
	s.rows = memory.Make[int32](s.start[len(s.parent)])
	return s
}

// listRows walks each row's subtree, which leaves every list sorted.
func (s *supernodes) listRows(g *graph, h *halt) {
	home, next, seen := memory.Make[int32](len(s.order)), slices.Clone(s.start), filled(len(s.parent), none)
	for k := range int32(len(s.parent)) {
		for j := s.first[k]; j < s.first[k+1]; j++ {
			home[s.order[j]], s.rows[next[k]] = k, j
			next[k]++
		}
	}
	for i := int32(0); int(i) < len(s.order) && !h.Load(); i++ {
		own := home[s.order[i]]
		for _, v := range g.neighbours(s.order[i]) {
			for k := home[v]; k < own && seen[k] != i; k = s.parent[k] {
				s.rows[next[k]], seen[k] = i, i
				next[k]++
			}
		}
	}
}
