package regret

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// manyGames returns an engine on as many games of 3 by 3, side by side.
func manyGames(count int) (*Engine, Operator) {
	random := rand.New(rand.NewPCG(1, 1))
	var row, col []int32
	var value []float64
	for k := range int32(9 * count) {
		row, col, value = append(row, k/3), append(col, k/9*3+k%3), append(value, random.NormFloat64())
	}
	side := problem.Player{Blocks: slices.Repeat([]problem.Block{{Set: problem.Simplex{N: 3}}}, count)}
	even := slices.Repeat([]float64{1.0 / 3}, 3*count)
	return New(side, side, problem.Point{X: even, Y: even}), matrix.FromTriplets(3*count, 3*count, row, col, value)
}

func TestThreadsDoNotChangeTheSteps(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var means [2][]float64
	for k, threads := range []int{1, 3} {
		runtime.GOMAXPROCS(threads)
		e, a := manyGames(3000)
		if len(e.x.groves) != threads {
			t.Fatalf("%d groves for %d threads", len(e.x.groves), threads)
		}
		for range 30 {
			e.Step(a)
		}
		means[k] = slices.Concat(e.Mean().X, e.Mean().Y)
	}
	if !slices.Equal(means[0], means[1]) {
		t.Error("the means differ")
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	e, a := manyGames(100)
	if allocations := testing.AllocsPerRun(20, func() { e.Step(a) }); allocations > 0 {
		t.Errorf("%g allocations a step", allocations)
	}
}
