package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

const (
	// fewCoupled is how many coupled entries are factored densely without a look at their pattern.
	fewCoupled = 32
	// mostCoupled is how many are, at the most, in a matrix that is sparse.
	mostCoupled = 3000
)

// sparseRoot is semidefiniteRoot for the rows of a symmetric matrix. It takes each set of coupled entries alone.
func (w *lowering) sparseRoot(at syntax.Span, q lines) (root lines, ok bool) {
	rows := make([][]cell, q.count())
	q.eachRow(func(i int, row []cell) { rows[i] = row })
	ranks, seen := make([]int, len(rows)), make([]bool, len(rows))
	for start := range rows {
		if w.run.Tick(); seen[start] || len(rows[start]) == 0 {
			continue
		}
		members, stored := []int32{int32(start)}, 0
		seen[start] = true
		for k := 0; k < len(members); k++ {
			stored += len(rows[members[k]])
			for _, c := range rows[members[k]] {
				if !seen[c.col] {
					seen[c.col], members = true, append(members, c.col)
				}
			}
		}
		slices.Sort(members)
		n := len(members)
		if n > fewCoupled && 8*stored < n*n {
			if part, isDominant := dominantRoot(rows, members); isDominant {
				root.append(part)
				continue
			} else if n > mostCoupled {
				w.run.Fail(at, "%s is unsupported at this size: its sparse matrix couples %d entries, and the limit is %d unless the diagonal dominates; "+
					"write it as sqnorm(B * x)", w.run.Quote(at), n, mostCoupled)
			}
		}
		dense := w.run.NewDense(at, n, n)
		for k, i := range members {
			ranks[i] = k
		}
		for k, i := range members {
			for _, c := range rows[i] {
				dense.Data[k*n+ranks[c.col]] = c.entry
			}
		}
		part, ok := w.pivotedRoot(at, dense, members)
		if !ok {
			return root, false
		}
		root.append(part)
	}
	return root, true
}

// dominantRoot writes a matrix whose diagonal dominates, such as a Laplacian, with a square for each pair of entries
// that it couples and one for what is left of each diagonal entry. So nothing fills in.
func dominantRoot(rows [][]cell, members []int32) (root lines, isDominant bool) {
	add := func(cells ...cell) {
		for _, c := range cells {
			root.cells = append(root.cells, cell{int32(root.count()), c.col, c.entry})
		}
		root.offset = append(root.offset, 0)
	}
	for _, i := range members {
		own, others := 0.0, 0.0
		for _, c := range rows[i] {
			if c.col == i {
				own = c.entry
				continue
			}
			if others += math.Abs(c.entry); c.col > i {
				size := math.Sqrt(math.Abs(c.entry))
				add(cell{col: i, entry: size}, cell{col: c.col, entry: math.Copysign(size, c.entry)})
			}
		}
		if noise := float64(len(rows[i])) * cancelled * own; own-others > noise {
			add(cell{col: i, entry: math.Sqrt(own - others)})
		} else if own-others < -noise {
			return root, false
		}
	}
	return root, true
}
