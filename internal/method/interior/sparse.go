package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/ldl"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// sparse is the back end on the supernodal factor. Its border has the rows that would fill the leading block.
type sparse struct {
	m    *matrix.Sparse
	rows []int
	// slot is each row's place in the factor if it is on the border, and otherwise 0.
	slot []int32
	// The entries of column j of m are listed from start[j] on.
	start   []int
	entries []entry

	pattern  ldl.Pattern
	analysis *ldl.Analysis
	// products counts the multiply-adds that form the matrix, and shards cut the columns into equal shares of them.
	products int64
	shards   []int

	values  []float64
	sums    [][]float64
	factors *ldl.Factor
}

// entry is one of m's, by its row and its place among m's values.
type entry struct{ row, at int32 }

// newSparse finds the pattern and its order. It returns nil if it was stopped.
func newSparse(m *matrix.Sparse, border []int, stop func() bool) *sparse {
	s := &sparse{m: m, rows: border, slot: make([]int32, m.Rows), start: make([]int, m.Cols+1), entries: make([]entry, len(m.Index))}
	for b, i := range border {
		s.slot[i] = int32(m.Cols + b)
	}
	for _, j := range m.Index {
		s.start[j+1]++
	}
	for j := range m.Cols {
		s.start[j+1] += s.start[j]
	}
	next := slices.Clone(s.start)
	for i := range m.Rows {
		for at := m.Start[i]; at < m.Start[i+1]; at++ {
			s.entries[next[m.Index[at]]] = entry{int32(i), int32(at)}
			next[m.Index[at]]++
		}
	}
	if !s.findPattern(stop) {
		return nil
	}
	if s.analysis = ldl.Analyze(s.pattern, stop); s.analysis == nil {
		return nil
	}
	return s
}

func (s *sparse) findPattern(stop func() bool) bool {
	m, p := s.m, &s.pattern
	p.Start, p.Index, p.Last = make([]int, 1, m.Cols+len(s.rows)+1), make([]int32, 0, 2*len(m.Index)), len(s.rows)
	seenIn, work := make([]int32, m.Cols), make([]int64, m.Cols)
	for j := range int32(m.Cols) {
		if j%256 == 0 && stop() {
			return false
		}
		p.Index = append(p.Index, j)
		for _, e := range s.entries[s.start[j]:s.start[j+1]] {
			if slot := s.slot[e.row]; slot > 0 {
				p.Index = append(p.Index, slot)
				continue
			}
			later := m.Index[e.at+1 : m.Start[e.row+1]]
			s.products += int64(len(later)) + 4
			for _, k := range later {
				if seenIn[k] != j+1 {
					seenIn[k], p.Index = j+1, append(p.Index, k)
				}
			}
		}
		p.Start, work[j] = append(p.Start, len(p.Index)), s.products
	}
	for _, i := range s.rows {
		p.Index = append(p.Index, s.slot[i])
		p.Start = append(p.Start, len(p.Index))
	}
	count := parallel.Shards(2 * s.products)
	for shard := range count {
		first, _ := slices.BinarySearch(work, s.products*int64(shard)/int64(count))
		s.shards = append(s.shards, first)
	}
	s.shards = append(s.shards, m.Cols)
	return true
}

func (s *sparse) border() []int     { return s.rows }
func (s *sparse) solve(v []float64) { s.factors.Solve(v) }

func (s *sparse) allocate() {
	negative := make([]bool, s.m.Cols+len(s.rows))
	for _, i := range s.rows {
		negative[s.slot[i]] = true
	}
	s.values, s.factors = memory.Make[float64](len(s.pattern.Index)), s.analysis.NewFactor(negative)
	for range len(s.shards) - 1 {
		s.sums = append(s.sums, make([]float64, len(negative)))
	}
}

func (s *sparse) factor(n *newton, stop func(done float64) bool) bool {
	if s.factors == nil {
		s.allocate()
	}
	parallel.Run(len(s.sums), func(shard int) {
		for j := s.shards[shard]; j < s.shards[shard+1]; j++ {
			s.formColumn(n, j, s.sums[shard])
		}
	})
	n.weigh(func(j int) float64 { return s.values[s.pattern.Start[j]] })
	for j := range s.m.Cols {
		if diagonal := &s.values[s.pattern.Start[j]]; *diagonal == 0 {
			own := s.curvatureByBorder(n, j)
			*diagonal, n.weights[j] = emptyShare*own, inverseOrZero(own)
		}
	}
	for _, i := range s.rows {
		s.values[s.pattern.Start[s.slot[i]]] = -n.curvature[n.split+i]
	}
	return s.factors.Compute(s.values, stop)
}

// curvatureByBorder estimates what the border would add to a diagonal, if it were eliminated first.
func (s *sparse) curvatureByBorder(n *newton, j int) (sum float64) {
	for _, e := range s.entries[s.start[j]:s.start[j+1]] {
		if slot := s.slot[e.row]; slot > 0 {
			sum += s.m.Value[e.at] * s.m.Value[e.at] * n.weights[slot]
		}
	}
	return sum
}

// formColumn adds up one column of the lower triangle in sum, and leaves that clear.
func (s *sparse) formColumn(n *newton, j int, sum []float64) {
	m, bordered := s.m, 0.0
	for _, e := range s.entries[s.start[j]:s.start[j+1]] {
		v := m.Value[e.at]
		if slot := s.slot[e.row]; slot > 0 {
			sum[slot] = v
			bordered += v * v / n.curvature[n.split+int(e.row)]
		} else if weight := v * n.inverse[e.row]; weight != 0 {
			end := m.Start[e.row+1]
			kernel.SparseAxpy(sum, weight, m.Index[e.at:end], m.Value[e.at:end])
		}
	}
	// Without the border's rows the leading block may be singular, where the whole is not.
	if sum[j] += n.curvature[j] + leastShare*sum[j]; sum[j] > 0 && bordered > 0 && !math.IsInf(bordered, 1) {
		sum[j] += borderShare * bordered
	}
	lo, hi := s.pattern.Start[j], s.pattern.Start[j+1]
	for k, other := range s.pattern.Index[lo:hi] {
		s.values[lo+k], sum[other] = sum[other], 0
	}
}
