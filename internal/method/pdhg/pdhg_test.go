package pdhg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func normals(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = random.NormFloat64()
	}
	return v
}

// ragged has empty lines, and a first row and column that are longer than a piece.
func ragged(random *rand.Rand, rows, cols int) *matrix.Dense {
	a := &matrix.Dense{Rows: rows, Cols: cols, Data: normals(random, rows*cols)}
	for k := range a.Data {
		if i, j := k/cols, k%cols; i > 0 && j > 0 && random.IntN(10) > 0 || i%7 == 6 || j%9 == 8 {
			a.Data[k] = 0
		}
	}
	return a
}

func places(n int) []int32 {
	all := make([]int32, n)
	for k := range all {
		all[k] = int32(k)
	}
	return all
}

func copies(a *matrix.Dense) map[string]Operator {
	single := new(Single)
	single.Fill(a, places(a.Rows), places(a.Cols))
	return map[string]Operator{"single": single, "sliced": NewSliced(matrix.ToSparse(a)), "exact": Exact{a}}
}

func TestCopiesMultiplyAsTheMatrixDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{1, 1}, {3, 40}, {33, 17}, {701, 650}} {
		a, x, y := ragged(random, size[0], size[1]), normals(random, size[1]), normals(random, size[0])
		wantAX, wantATY := make([]float64, a.Rows), make([]float64, a.Cols)
		for k, v := range a.Data {
			wantAX[k/a.Cols] += v * x[k%a.Cols]
			wantATY[k%a.Cols] += v * y[k/a.Cols]
		}
		for name, op := range copies(a) {
			ax, aty := normals(random, a.Rows), normals(random, a.Cols)
			op.Mul(ax, x)
			op.MulT(aty, y)
			if !floats.EqualApprox(ax, wantAX, 1e-4) || !floats.EqualApprox(aty, wantATY, 1e-4) {
				t.Errorf("%s at %v", name, size)
			}
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	a := ragged(rand.New(rand.NewPCG(3, 3)), 400, 300)
	start := problem.Point{X: slices.Repeat([]float64{1.0 / 300}, 300), Y: slices.Repeat([]float64{1.0 / 400}, 400)}
	for name, op := range copies(a) {
		e := New(op, problem.In(problem.Simplex{N: 300}), problem.In(problem.Simplex{N: 400}), start)
		e.EquilibrateBy(Exact{a})
		averaging := testing.AllocsPerRun(20, e.Step)
		e.UseHalpern()
		if halpern := testing.AllocsPerRun(20, e.Step); averaging+halpern > 0 {
			t.Errorf("%s: %g and %g allocations a step", name, averaging, halpern)
		}
	}
}

// lifted returns an engine on a game of that many large values over noise.
func lifted(rank int, noise float64) (*Engine, *matrix.Dense) {
	const n = 300
	random := rand.New(rand.NewPCG(5, 5))
	a, right := &matrix.Dense{Rows: n, Cols: n, Data: normals(random, n*n)}, normals(random, rank*n)
	floats.Scale(noise, a.Data)
	for i := range n {
		kernel.AddRows(a.RowView(i), right, normals(random, rank))
	}
	even, single := slices.Repeat([]float64{1.0 / n}, n), singleOf(a)
	e := New(single, problem.In(problem.Simplex{N: n}), problem.In(problem.Simplex{N: n}), problem.Point{X: even, Y: even})
	e.Balance(single)
	e.Deflate(n/3, n, MostGain)
	return e, a
}

func TestDeflationLeavesOnlyTheNoise(t *testing.T) {
	for _, rank := range []int{1, 5, 30} {
		for _, noise := range []float64{1e-1, 1e-2} {
			e, a := lifted(rank, noise)
			if e.lowRank == nil || len(e.lowRank.slope) < rank-1 {
				t.Fatalf("rank %d over %g was not found", rank, noise)
			}
			for range 600 {
				e.Step()
			}
			z, ax, aty := e.Proposal(), make([]float64, a.Rows), make([]float64, a.Cols)
			a.Mul(ax, z.X)
			a.MulT(aty, z.Y)
			off := max(math.Abs(floats.Sum(z.X)-1), math.Abs(floats.Sum(z.Y)-1), -floats.Min(z.X), -floats.Min(z.Y))
			if gap := floats.Max(ax) - floats.Min(aty); gap > 3e-3*noise || off > 1e-9 {
				t.Errorf("rank %d over %g: a gap of %g, %g from the simplices", rank, noise, gap, off)
			}
			if allocations := testing.AllocsPerRun(20, e.Step); allocations > 0 {
				t.Errorf("%g allocations a step", allocations)
			}
		}
	}
	if e, _ := lifted(0, 1); e.lowRank != nil {
		t.Error("plain noise was deflated")
	}
}
