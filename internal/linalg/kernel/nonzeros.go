package kernel

import (
	"bytes"
	"iter"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

var zeros [128]float64

// Nonzeros yields the places and values of x's nonzeros, and passes over runs of zeros at the speed of memory.
func Nonzeros(x []float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for lo := 0; lo < len(x); lo += len(zeros) {
			stretch := x[lo:min(lo+len(zeros), len(x))]
			if bytes.Equal(memory.Bytes(stretch), memory.Bytes(zeros[:len(stretch)])) {
				continue
			}
			for k, v := range stretch {
				if v != 0 && !yield(lo+k, v) {
					return
				}
			}
		}
	}
}
