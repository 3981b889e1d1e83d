package matrix

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

func TestDenseRowsHaveTheNormsOfSparseOnes(t *testing.T) {
	a := decaying(7, 2*gaugeWidth+13, rand.New(rand.NewPCG(1, 2)))
	a.Data[a.Cols+5], a.Data[2*a.Cols+300] = 5e-324, 1e100
	wantRows, wantCols := Norms(Scale(ToSparse(a), -3))
	for _, level := range kernel.Levels() {
		restore := kernel.Force(level)
		rows, cols := Norms(Scale(a, -3))
		restore()
		for side, pair := range [][2]LineNorms{{rows, wantRows}, {cols, wantCols}} {
			got, want := pair[0], pair[1]
			if !floats.Equal(got.Mass[0], want.Mass[0]) || !floats.Equal(got.Peak, want.Peak) ||
				!floats.EqualApprox(got.Mass[1], want.Mass[1], 1e-13) || !floats.EqualApprox(got.Mass[2], want.Mass[2], 1e-13) {
				t.Errorf("%v, side %d: the norms differ", level, side)
			}
		}
	}
}
