package source

import (
	"slices"
	"sort"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// RowBlocks calls do on all threads for spans of rows that hold about Block entries each, and together all entries.
func (s *Source) RowBlocks(start []int, do func(first, end int) error) error {
	return s.Blocks(start[len(start)-1], func(lo, hi int) error { return do(sort.SearchInts(start, lo), sort.SearchInts(start, hi)) })
}

// SortRows puts each row of a matrix in order, and adds up entries that share a place. Arrays that
// lie in the read-only mapping are replaced by copies, and their pages let go.
func (s *Source) SortRows(a *matrix.Sparse) (err error) {
	index, value := a.Index, a.Value
	if a.Index, err = roomToChange(s, index); err != nil {
		return err
	}
	if a.Value, err = roomToChange(s, value); err != nil {
		return err
	}
	var repeats atomic.Bool
	err = s.RowBlocks(a.Start, func(first, end int) error {
		var sorter RowSorter
		for i := first; i < end; i++ {
			lo, hi := a.Start[i], a.Start[i+1]
			if sorter.Sort(a.Index[lo:hi], a.Value[lo:hi], index[lo:hi], value[lo:hi]) >= 0 {
				repeats.Store(true)
			}
		}
		s.forget(memory.Bytes(index[a.Start[first]:a.Start[end]]))
		s.forget(memory.Bytes(value[a.Start[first]:a.Start[end]]))
		return nil
	})
	if err == nil && repeats.Load() {
		a.Canonicalize()
	}
	return err
}

func roomToChange[T int32 | float64](s *Source, array []T) ([]T, error) {
	if !s.Mapped(memory.Bytes(array)) {
		return array, nil
	}
	if err := s.Keep(float64(len(memory.Bytes(array))), "a sorted copy of the matrix"); err != nil {
		return nil, err
	}
	return memory.Make[T](len(array)), nil
}

// RowSorter sorts the rows of a sparse matrix in room that it reuses.
type RowSorter struct {
	keys   []int64
	values []float64
}

// Sort writes a row's entries in order of index, over themselves or elsewhere. It keeps the order of
// entries that share an index, and returns the place of the first that repeats one, or -1.
func (r *RowSorter) Sort(sortedIndex []int32, sortedValue []float64, index []int32, value []float64) (repeat int) {
	rising, falling := 1, 1
	for rising < len(index) && index[rising-1] < index[rising] {
		rising++
	}
	for falling < len(index) && index[falling-1] > index[falling] {
		falling++
	}
	switch last := len(index) - 1; {
	case rising > last:
		copy(sortedIndex, index)
		copy(sortedValue, value)
		return -1
	case falling > last: // as SciPy's products leave their rows
		for k := 0; k <= last-k; k++ {
			sortedIndex[k], sortedIndex[last-k] = index[last-k], index[k]
			sortedValue[k], sortedValue[last-k] = value[last-k], value[k]
		}
		return -1
	}
	r.keys, r.values = r.keys[:0], append(r.values[:0], value...)
	for k, j := range index {
		r.keys = append(r.keys, int64(j)<<32|int64(k))
	}
	slices.Sort(r.keys)
	repeat = -1
	for k, key := range r.keys {
		sortedIndex[k], sortedValue[k] = int32(key>>32), r.values[uint32(key)]
		if repeat < 0 && k > 0 && sortedIndex[k] == sortedIndex[k-1] {
			repeat = k
		}
	}
	return repeat
}
