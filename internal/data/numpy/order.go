package numpy

import (
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

var errDisorder = errors.New("a row's indices do not rise within the matrix")

// checkOrder finds out whether every row's indices rise strictly and stay within the matrix.
// They do if the whole array falls only where a row starts, which spares a loop over each short row.
func checkOrder(src *source.Source, a *matrix.Sparse) error {
	return src.RowBlocks(a.Start, func(first, end int) error {
		offset := a.Start[first]
		index := a.Index[offset:a.Start[end]]
		falls, negative := countFalls(index)
		room, previous := 0, 0 // room turns negative if a row ends outside
		for _, start := range a.Start[first+1 : end+1] {
			if start -= offset; start > previous {
				room |= a.Cols - 1 - int(index[start-1])
				if previous = start; start < len(index) {
					falls -= int(uint32(index[start]-index[start-1]-1) >> 31)
				}
			}
		}
		if negative || falls != 0 || room < 0 {
			return errDisorder
		}
		return nil
	})
}

// countFalls counts the indices that do not exceed the one before, unless some index is negative.
// It compares two at a time, in the halves of a word.
func countFalls(index []int32) (falls int, negative bool) {
	const signs = 1<<63 | 1<<31
	if len(index) == 0 {
		return 0, false
	}
	after := memory.View[uint64](memory.Bytes(index[1:]))
	before := memory.View[uint64](memory.Bytes(index))[:len(after)]
	var counts, seen uint64
	for k, next := range after {
		seen |= next
		counts += (before[k] | signs - next) & signs >> 31
	}
	last := len(index) - 1
	if falls = int(counts>>32) + int(uint32(counts)); last%2 == 1 && index[last] <= index[last-1] {
		falls++
	}
	return falls, seen&signs != 0 || index[0]|index[last] < 0
}

// checkEnds refuses sorted rows that reach outside the matrix.
func checkEnds(a *matrix.Sparse) error {
	for i := range a.Rows {
		if row := a.Index[a.Start[i]:a.Start[i+1]]; len(row) > 0 && row[0] < 0 {
			return outside("index", float64(row[0]), a.Cols)
		} else if len(row) > 0 && int(row[len(row)-1]) >= a.Cols {
			return outside("index", float64(row[len(row)-1]), a.Cols)
		}
	}
	return nil
}

func outside(what string, value float64, limit int) error {
	return fmt.Errorf("the %s %.0f is outside the range from 0 to %d", what, value, limit-1)
}
