package formula

import (
	"testing"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func TestAStretchOfASparseTableMatchesItsEntries(t *testing.T) {
	base := matrix.FromTriplets(4, 5, []int32{0, 0, 1, 3, 3}, []int32{0, 4, 2, 1, 2}, []float64{1, 2, 3, 4, 5})
	for _, table := range []matrix.Matrix{base, matrix.Scale(matrix.Transpose(base), -2)} {
		for line := 0.0; line <= 6; line++ {
			for _, along := range [][]float64{{1, 2, 3, 4}, {2, 3}, {3, 4, 5}, {0, 1}, {1, 3}, {1.5, 2.5}, {1, 2, 3, 4, 5, 6, 7}} {
				row, column, want := make([]float64, len(along)), make([]float64, len(along)), make([]float64, 2)
				entries(row, table, []float64{line}, along)
				entries(column, table, along, []float64{line})
				for k := range along {
					entries(want[:1], table, []float64{line}, along[k:k+1])
					entries(want[1:], table, along[k:k+1], []float64{line})
					if !same(row[k], want[0]) || !same(column[k], want[1]) {
						t.Errorf("line %v at %v of %v has %v and %v, want %v", line, along[k], along, row[k], column[k], want)
					}
				}
			}
		}
	}
}
