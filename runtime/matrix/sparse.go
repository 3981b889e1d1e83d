package matrix

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// Sparse stores rows compressed: row i has Value[k] in column Index[k] for k from Start[i] up
// to Start[i+1]. Within a row the columns rise strictly. A stored value may be zero.
type Sparse struct {
	Rows, Cols int
	Start      []int
	Index      []int32
	Value      []float64

	flipOnce sync.Once
	flipped  *Sparse
}

// FromTriplets builds a matrix from entries in any order, adding up those that share a place.
func FromTriplets(rows, cols int, row, col []int32, value []float64) *Sparse {
	s := &Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1),
		Index: memory.Make[int32](len(value)), Value: memory.Make[float64](len(value))}
	for _, i := range row {
		s.Start[i+1]++
	}
	next := accumulate(s.Start)
	for k, i := range row {
		s.Index[next[i]], s.Value[next[i]] = col[k], value[k]
		next[i]++
	}
	s.Canonicalize()
	return s
}

// accumulate turns counts, held one place to the right, into starts, and returns a copy.
func accumulate(start []int) []int {
	for i := 1; i < len(start); i++ {
		start[i] += start[i-1]
	}
	return slices.Clone(start)
}

// Canonicalize sorts each row of a matrix under construction, and adds up repeated entries, in place.
// The sums are compensated, so that large entries which cancel leave the small ones.
func (s *Sparse) Canonicalize() {
	parallel.For(s.Rows, s.Stored(), func(lo, hi int) {
		var row byPosition
		for i := lo; i < hi; i++ {
			if row.Line = s.RowView(i); !slices.IsSorted(row.Index) {
				sort.Stable(&row)
			}
		}
	})
	kept := 0
	for i := range s.Rows {
		k, end := s.Start[i], s.Start[i+1]
		for s.Start[i] = kept; k < end; kept++ {
			j, sum, lost := s.Index[k], s.Value[k], 0.0
			for k++; k < end && s.Index[k] == j; k++ {
				rounded, slip := kernel.TwoSum(sum, s.Value[k])
				sum, lost = rounded, lost+slip
			}
			if lost != 0 && !math.IsNaN(lost) { // NaN after an overflow
				sum += lost
			}
			s.Index[kept], s.Value[kept] = j, sum
		}
	}
	s.Start[s.Rows], s.Index, s.Value = kept, s.Index[:kept], s.Value[:kept]
}

type byPosition struct{ Line }

func (l *byPosition) Len() int           { return len(l.Index) }
func (l *byPosition) Less(a, b int) bool { return l.Index[a] < l.Index[b] }
func (l *byPosition) Swap(a, b int) {
	l.Index[a], l.Index[b] = l.Index[b], l.Index[a]
	l.Value[a], l.Value[b] = l.Value[b], l.Value[a]
}

// Dims implements Matrix.
func (s *Sparse) Dims() (rows, cols int) { return s.Rows, s.Cols }

// Stored implements Matrix.
func (s *Sparse) Stored() int64 { return int64(len(s.Value)) }

// At implements Matrix.
func (s *Sparse) At(i, j int) float64 {
	row := s.RowView(i)
	if k, found := slices.BinarySearch(row.Index, int32(j)); found {
		return row.Value[k]
	}
	return 0
}

// RowView returns row i's storage.
func (s *Sparse) RowView(i int) Line {
	lo, hi := s.Start[i], s.Start[i+1]
	return Line{s.Index[lo:hi:hi], s.Value[lo:hi:hi]}
}

// Row implements Matrix.
func (s *Sparse) Row(i int, _ *Buffer) Line { return s.RowView(i) }

// Col implements Matrix. The first call builds the transposed copy.
func (s *Sparse) Col(j int, _ *Buffer) Line { return s.Flipped().RowView(j) }

// Flipped returns the transpose in storage of its own, which is built once and kept.
func (s *Sparse) Flipped() *Sparse {
	s.flipOnce.Do(func() {
		t := &Sparse{Rows: s.Cols, Cols: s.Rows, Start: make([]int, s.Cols+1),
			Index: memory.Make[int32](len(s.Value)), Value: memory.Make[float64](len(s.Value))}
		for _, j := range s.Index {
			t.Start[j+1]++
		}
		next := accumulate(t.Start)
		for i := range s.Rows {
			for k := s.Start[i]; k < s.Start[i+1]; k++ {
				j := s.Index[k]
				t.Index[next[j]], t.Value[next[j]] = int32(i), s.Value[k]
				next[j]++
			}
		}
		s.flipped = t
	})
	return s.flipped
}

// Mul implements Matrix.
func (s *Sparse) Mul(dst, x []float64) {
	if parallel.Shards(s.Stored()) == 1 {
		kernel.MulSparseRows(dst, s.Start, s.Index, s.Value, x)
		return
	}
	parallel.For(s.Rows, s.Stored(), func(lo, hi int) { kernel.MulSparseRows(dst[lo:hi], s.Start[lo:], s.Index, s.Value, x) })
}

// MulT implements Matrix.
func (s *Sparse) MulT(dst, y []float64) {
	if parallel.Shards(s.Stored()) == 1 {
		clear(dst)
		s.addRows(dst, y, 0, s.Rows)
		return
	}
	sumShards(dst, s.Rows, s.Stored(), func(sum []float64, lo, hi int) { s.addRows(sum, y, lo, hi) })
}

func (s *Sparse) addRows(sum, y []float64, lo, hi int) {
	for i := lo; i < hi; i++ {
		if y[i] != 0 {
			row := s.RowView(i)
			kernel.SparseAxpy(sum, y[i], row.Index, row.Value)
		}
	}
}
