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
	merged            bool
}

// worthMerging weighs the zeros that a child would store in its parent against its overhead and its updates.
func worthMerging(child, parent *run, zeroCost float64) bool {
	width, before, after := float64(child.width), float64(child.below), float64(parent.width+parent.below)
	added := width * (after - before) * (zeroCost + flopCost*(after+before+width))
	return added <= 60+3*before+0.1*before*before/2
}

// relax groups the columns (Ashcraft and Grimes 1989). Vertices from firstLast on are not mixed with others.
func relax(t *tree, firstLast int32) *supernodes {
	runs, runOf := chains(t, firstLast)
	zeroCost := 1.0
	if t.nonzeros > 1<<21 { // the solves then wait for main memory
		zeroCost = 4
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
			if (t.order[child.top] < firstLast) == (t.order[parent.top] < firstLast) && worthMerging(child, parent, zeroCost) {
				child.merged = true
				parent.width += child.width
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

// cell is a range of columns that no list of rows has told apart yet.
type cell struct {
	first, end int32
	hits       int32 // how many are in the list at hand
	fill       int32 // where the next of those goes
	split      int32 // the cell that they then belong to
}

// align reorders the columns within supernodes so that the rows of the heaviest updates lie together, by
// partition refinement (Jacquelin, Ng and Peyton 2018). The rows must be listed again afterwards.
func (s *supernodes) align(h *halt) {
	n := len(s.order)
	r := refinement{cellOf: memory.Make[int32](n), place: ascending(n), column: ascending(n)}
	var heavy []int32
	for k := range int32(len(s.parent)) {
		r.cells = append(r.cells, cell{first: s.first[k], end: s.first[k+1]})
		for j := s.first[k]; j < s.first[k+1]; j++ {
			r.cellOf[j] = k
		}
		if len(s.below(k)) > 12 {
			heavy = append(heavy, k)
		}
	}
	weight := func(k int32) int { return int(s.width(k)+4) * len(s.below(k)) * len(s.below(k)) }
	slices.SortFunc(heavy, func(k, l int32) int { return cmp.Or(cmp.Compare(weight(l), weight(k)), cmp.Compare(l, k)) })
	for _, k := range heavy {
		if h.Load() {
			return
		}
		r.refine(s.below(k))
	}
	for k, j := range r.column {
		r.place[k] = s.order[j]
	}
	s.order = r.place
}

type refinement struct {
	cells                 []cell
	cellOf, place, column []int32
	touched               []int32
}

func (r *refinement) refine(rows []int32) {
	r.touched = r.touched[:0]
	for _, i := range rows {
		c := r.cellOf[i]
		if r.cells[c].hits++; r.cells[c].hits == 1 {
			r.touched = append(r.touched, c)
		}
	}
	// The rows go to the front of their cell if they have company there, and else to the back.
	for _, k := range r.touched {
		c := &r.cells[k]
		if c.fill = c.end - c.hits; c.first > 0 && r.cells[r.cellOf[r.column[c.first-1]]].hits > 0 {
			c.fill = c.first
		}
	}
	for _, k := range r.touched {
		c := &r.cells[k]
		part := cell{first: c.fill, end: c.fill + c.hits}
		c.hits, c.split = 0, int32(len(r.cells))
		switch {
		case part.first == c.first && part.end == c.end:
			c.split = k
			continue
		case part.first == c.first:
			c.first = part.end
		default:
			c.end = part.first
		}
		r.cells = append(r.cells, part)
	}
	for _, i := range rows {
		c := &r.cells[r.cellOf[i]]
		other := r.column[c.fill]
		r.column[c.fill], r.column[r.place[i]] = i, other
		r.place[i], r.place[other] = c.fill, r.place[i]
		r.cellOf[i] = c.split
		c.fill++
	}
}
