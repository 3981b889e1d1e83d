package ldl

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// alignedRows is how many rows an update must have to be worth aligning.
const alignedRows = 12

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
		if len(s.below(k)) > alignedRows {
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
