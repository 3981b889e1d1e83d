package convex

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/ldl"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

const (
	// fewCoupled is how many coupled entries are factored densely without a look at their pattern.
	fewCoupled = 32
	// mostFilled is the most entries in the factor of a sparse matrix that has far fewer itself.
	mostFilled = 20_000_000
)

// sparseRoot is semidefiniteRoot for the rows of a symmetric matrix. It takes each set of coupled entries alone.
func (w *lowering) sparseRoot(at syntax.Span, q lines) (root lines, ok bool) {
	rows := make([][]cell, q.count())
	q.eachRow(func(i int, row []cell) { rows[i] = row })
	ranks, seen := make([]int32, len(rows)), make([]bool, len(rows))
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
		for k, i := range members {
			ranks[i] = int32(k)
		}
		coupled := lines{cells: make([]cell, 0, stored), offset: make([]float64, len(members))}
		for k, i := range members {
			for _, c := range rows[i] {
				coupled.cells = append(coupled.cells, cell{int32(k), ranks[c.col], c.entry})
			}
		}
		part, ok := w.coupledRoot(at, coupled)
		if !ok {
			return root, false
		}
		for k := range part.cells {
			part.cells[k].col = members[part.cells[k].col]
		}
		root.append(part)
	}
	return root, true
}

// coupledRoot is semidefiniteRoot for the rows of a symmetric matrix that cannot be split.
func (w *lowering) coupledRoot(at syntax.Span, q lines) (root lines, ok bool) {
	n := q.count()
	scales := make([]float64, n)
	for _, c := range q.cells {
		if c.row == c.col {
			scales[c.row] = math.Sqrt(max(c.entry, 0))
		}
	}
	if slices.ContainsFunc(q.cells, func(c cell) bool { return math.Abs(c.entry)/scales[c.row]/scales[c.col] > 1+leftOver(n) }) {
		return root, false
	}
	if n > fewCoupled && 8*len(q.cells) < n*n {
		if root, ok = dominantRoot(q); !ok {
			root, ok = w.orderedRoot(at, q, scales)
		}
		return root, ok
	}
	dense := w.run.NewDense(at, n, n)
	for _, c := range q.cells {
		dense.RowView(int(c.row))[c.col] = c.entry
	}
	return w.pivotedRoot(at, dense)
}

// dominantRoot writes a matrix whose diagonal dominates, such as a Laplacian, with a square for each pair of entries
// that it couples and one for what is left of each diagonal entry. So nothing fills in.
func dominantRoot(q lines) (root lines, isDominant bool) {
	add := func(cells ...cell) {
		for _, c := range cells {
			root.cells = pass.Appended(root.cells, cell{int32(root.count()), c.col, c.entry})
		}
		root.offset = append(root.offset, 0)
	}
	isDominant = true
	q.eachRow(func(_ int, row []cell) {
		own, others := 0.0, 0.0
		for _, c := range row {
			if c.col == c.row {
				own = c.entry
			} else if others += math.Abs(c.entry); c.col > c.row && isDominant {
				size := math.Sqrt(math.Abs(c.entry))
				add(cell{col: c.row, entry: size}, cell{col: c.col, entry: math.Copysign(size, c.entry)})
			}
		}
		noise := float64(len(row)) * cancelled * own
		if isDominant = isDominant && own-others >= -noise; own-others > noise {
			add(cell{col: row[0].row, entry: math.Sqrt(own - others)})
		}
	})
	return root, isDominant
}

// orderedRoot factors in the order that fills in least, on a unit diagonal. That drops a pivot whether it is 0 or
// negative, so the factor is checked against the matrix. A singular one may need rounding error added to its diagonal.
func (w *lowering) orderedRoot(at syntax.Span, q lines, scales []float64) (root lines, ok bool) {
	pattern, isOver := ldl.Pattern{Start: []int{0}}, func() bool { return w.run.Context().Err() != nil }
	var values []float64
	q.eachRow(func(_ int, row []cell) {
		for _, c := range row {
			if c.col >= c.row {
				pattern.Index, values = append(pattern.Index, c.col), append(values, c.entry/scales[c.row]/scales[c.col])
			}
		}
		pattern.Start = append(pattern.Start, len(values))
	})
	analysis := ldl.Analyze(pattern, isOver)
	if w.run.Poll(); analysis.Nonzeros > max(mostFilled, 4*int64(len(q.cells))) {
		w.run.Fail(at, "%s is unsupported at this size: its sparse matrix would have a factor of %d entries, and the limit is %d; write it as sqnorm(B * x)",
			w.run.Quote(at), analysis.Nonzeros, mostFilled)
	}
	w.run.Reserve(at, analysis.Bytes+2*cellBytes*float64(analysis.Nonzeros))
	factor := analysis.NewFactor(nil)
	for range 2 {
		factor.Compute(values, func(float64) bool { return isOver() })
		w.run.Poll()
		root = lines{offset: make([]float64, q.count()-factor.Dropped())}
		factor.EachOfRoot(func(row int, col int32, entry float64) {
			root.cells = append(root.cells, cell{int32(row), col, entry * scales[col]})
		})
		if root.cells = tidied(root.cells); isRoot(root, q, scales) {
			return root, true
		}
		for _, k := range pattern.Start[:q.count()] {
			values[k] += leftOver(0) / 16
		}
	}
	return root, false
}

// isRoot compares F'F with Q by their products with a few random vectors (Freivalds, 1977).
func isRoot(f, q lines, scales []float64) bool {
	const probes = 4
	rng, v := rand.New(rand.NewPCG(1, 1)), make([]float64, q.count())
	longest := 0
	f.eachRow(func(_ int, row []cell) { longest = max(longest, len(row)) })
	for range probes {
		for j := range v {
			v[j] = (2*rng.Float64() - 1) / scales[j]
		}
		miss := make([]float64, len(v))
		f.eachRow(func(_ int, row []cell) {
			product, _ := valueAt(row, 0, v)
			for _, c := range row {
				miss[c.col] += c.entry * product
			}
		})
		q.eachRow(func(i int, row []cell) {
			product, _ := valueAt(row, 0, v)
			miss[i] = (miss[i] - product) / scales[i]
		})
		if !(kernel.MaxAbs(miss) <= leftOver(longest)) {
			return false
		}
	}
	return true
}
