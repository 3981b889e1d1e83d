package source

import (
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Sum adds up a file's repeated terms with Neumaier's compensation, so that large ones which cancel leave the small ones.
type Sum struct{ rounded, lost float64 }

// Plus returns the sum with a term added.
func (s Sum) Plus(term float64) Sum {
	rounded, lost := kernel.TwoSum(s.rounded, term)
	return Sum{rounded, s.lost + lost}
}

// Value returns the sum, rounded.
func (s Sum) Value() float64 {
	if !number.Finite(s.rounded) {
		return s.rounded
	}
	return s.rounded + s.lost
}

// addRepeats merges the entries that share a place, in a matrix whose rows are sorted.
func addRepeats(a *matrix.Sparse) {
	kept := 0
	for i := range a.Rows {
		k, end := a.Start[i], a.Start[i+1]
		for a.Start[i] = kept; k < end; kept++ {
			j, sum := a.Index[k], Sum{rounded: a.Value[k]}
			for k++; k < end && a.Index[k] == j; k++ {
				sum = sum.Plus(a.Value[k])
			}
			a.Index[kept], a.Value[kept] = j, sum.Value()
		}
	}
	a.Start[a.Rows], a.Index, a.Value = kept, a.Index[:kept], a.Value[:kept]
}
