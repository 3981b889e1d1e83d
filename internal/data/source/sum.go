package source

import (
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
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
