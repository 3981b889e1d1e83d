package pdhg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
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

// At the minimiser, the gradient is level over the support and no lower outside it.
func TestProxOnASimplexIsOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range 300 {
		n, step := 1+random.IntN(40), math.Exp(2*random.NormFloat64())
		penalty := minimax.Penalty{Kind: minimax.PenaltyKind(trial % 3), Weight: math.Exp(random.NormFloat64())}
		p := newPlayer(minimax.Side{Domain: saddle.Simplex{N: n}, Penalty: penalty})
		for k := range p.scale {
			p.scale[k] = math.Exp(random.NormFloat64())
		}
		z, price, got := normals(random, n), normals(random, n), make([]float64, n)
		p.prox(got, z, price, step)

		gradient := make([]float64, n)
		for k, v := range got {
			gradient[k] = price[k] + (v-z[k])/(step*p.scale[k])
			switch penalty.Kind {
			case minimax.Quadratic:
				gradient[k] += penalty.Weight * v
			case minimax.Entropic:
				if gradient[k] += penalty.Weight * math.Log(v); v < 1e-300 {
					gradient[k] = math.MaxFloat64
				}
			}
		}
		level := floats.Min(gradient)
		if excess := floats.Dot(got, gradient) - level; math.Abs(floats.Sum(got)-1) > 1e-12 || floats.Min(got) < 0 || excess > 1e-7*(1+math.Abs(level)) {
			t.Errorf("trial %d: sum %g, excess %g", trial, floats.Sum(got), excess)
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	a := ragged(rand.New(rand.NewPCG(3, 3)), 400, 300)
	start := minimax.Point{X: slices.Repeat([]float64{1.0 / 300}, 300), Y: slices.Repeat([]float64{1.0 / 400}, 400)}
	for name, op := range copies(a) {
		e := New(op, minimax.Side{Domain: saddle.Simplex{N: 300}}, minimax.Side{Domain: saddle.Simplex{N: 400}}, start)
		e.EquilibrateBy(Exact{a})
		averaging := testing.AllocsPerRun(20, e.Step)
		e.UseHalpern()
		if halpern := testing.AllocsPerRun(20, e.Step); averaging+halpern > 0 {
			t.Errorf("%s: %g and %g allocations a step", name, averaging, halpern)
		}
	}
}
