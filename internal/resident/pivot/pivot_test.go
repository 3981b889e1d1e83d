package pivot

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func TestRandomGamesAreSolvedToRoundingError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		a, scale := matrix.NewDense(1+random.IntN(40), 2+random.IntN(40)), math.Pow(10, float64(random.IntN(400)-200))
		for k := range a.Data {
			a.Data[k] = scale * (random.NormFloat64() + float64(trial%3))
		}
		found, ok := Solve(a)
		if !ok {
			t.Fatalf("trial %d is not solved", trial)
		}
		wins, losses := make([]float64, a.Rows), make([]float64, a.Cols)
		for i := range a.Rows {
			for j := range a.Cols {
				wins[i] += a.At(i, j) * found.Column[j]
				losses[j] += a.At(i, j) * found.Row[i]
			}
		}
		if gap := (slices.Max(wins) - slices.Min(losses)) / scale; !(math.Abs(gap) < 1e-13) {
			t.Errorf("trial %d has the gap %g", trial, gap)
		}
	}
}

func TestDoubtfulGamesAreLeftAlone(t *testing.T) {
	for name, entries := range map[string][]float64{
		"a repeated row":    {3, -1, 0, 3, -1, 0, -2, 1, 5},
		"a repeated column": {3, 3, -1, -2, -2, 1, -9, -9, -9},
		"a constant":        {1, 1, 1, 1, 1, 1, 1, 1, 1},
		"a vast range":      {1.7e308, -1.7e308, 0, 0, 1, 2, 3, 1, 2},
		"one vast entry":    {3, -1, 1e15, -2, 1, 7, -5, -5, 7},
	} {
		if found, ok := Solve(&matrix.Dense{Rows: 3, Cols: 3, Data: entries}); ok {
			t.Errorf("a game with %s gives %v", name, found)
		}
	}
}
