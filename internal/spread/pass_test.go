package spread_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/spread/spreadtest"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

var dealing = spread.NewSource(func(c *spread.Call) spread.Part {
	cols := int(c.Numbers[0])
	lo, hi := c.Share(len(c.Whole[0]) / cols)
	if lo == hi {
		return nil
	}
	own := filled(hi-lo, cols, func(i, j int) float64 { return c.Whole[0][(lo+i)*cols+j] })
	if c.Numbers[1] == 1 {
		return matrix.ToSparse(own)
	}
	return own
})

func dealt(w *spread.World, a *matrix.Dense, sparse int) matrix.Matrix {
	m, _ := dealing.On(w, spread.Call{Numbers: [4]float64{float64(a.Cols), float64(sparse)}, Whole: spread.Vectors{a.Data}})
	return m
}

func normals(rng *rand.Rand, n int) []float64 {
	return filled(1, n, func(_, _ int) float64 { return rng.NormFloat64() }).Data
}

// operator builds the same random one on whatever its leaves are.
func operator(seed uint64, leaf func(*matrix.Dense, int) matrix.Matrix) matrix.Matrix {
	rng := rand.New(rand.NewPCG(seed, 1))
	holed := func(rows, cols int) *matrix.Dense {
		return filled(rows, cols, func(_, _ int) float64 { return float64(rng.IntN(2)) * rng.NormFloat64() })
	}
	rows, cols := 1+rng.IntN(12), 1+rng.IntN(5)
	a := leaf(holed(rows, cols), rng.IntN(2))
	for range rng.IntN(4) {
		switch rows, cols = a.Dims(); rng.IntN(6) {
		case 0:
			a = matrix.Scale(matrix.Transpose(a), -3)
		case 1:
			a = &presolve.Rescaled{Base: a, Rows: normals(rng, rows), Cols: normals(rng, cols)}
		case 2:
			a = &problem.Grid{Rows: rows + 3, Cols: cols + 2, Parts: []problem.Tile{{Matrix: a, Top: 1, Left: 2}, {Matrix: holed(rows+3, 2)}}}
		case 3:
			a = spread.Lean(&problem.Grid{Rows: 2 * rows, Cols: cols, Parts: []problem.Tile{{Matrix: a}, {Matrix: matrix.Scale(a, -1), Top: rows}}})
		case 4:
			a = &problem.Grid{Rows: rows, Cols: cols + 2, Parts: []problem.Tile{{Matrix: leaf(holed(rows, 2), 0), Left: cols}, {Matrix: a}}}
		default:
			a = &matrix.Mirror{Base: a}
		}
	}
	return a
}

// measures makes a pass of each kind, and reads the entries in each way.
func measures(a matrix.Matrix) (all []float64) {
	rng := rand.New(rand.NewPCG(2, 2))
	rows, cols := a.Dims()
	x, y, ax, aty := normals(rng, cols), normals(rng, rows), make([]float64, rows), make([]float64, cols)
	new(linalg.Pass).Both(a, ax, x, aty, y)
	all = append(append(all, ax...), aty...)
	linalg.Weigh(a, 2, ax, x, aty, y)
	all = append(append(append(all, ax...), aty...), linalg.RowNorms(a)...)
	all = append(all, new(outward.Product).Multiply(matrix.Transpose(a), y, 0).Middle...)
	gram := matrix.NewDense(cols, cols)
	new(linalg.Gram).Compute(gram, a, y, x)
	for j := range cols {
		all = append(all, gram.RowView(j)[:j+1]...)
	}
	all = append(all, matrix.MaxAbs(a), matrix.Frobenius(a), float64(matrix.Nonzeros(a)))
	all = append(append(all, matrix.ToDense(a).Data...), matrix.ToDense(matrix.Transpose(a)).Data...)
	return append(all, matrix.Block(a, []int32{int32(rows - 1), 0, int32(rows - 1)}, nil).Data...)
}

func TestPassesAgreeWithOneMachine(t *testing.T) {
	worlds := []*spread.World{spreadtest.World(t, 1), spreadtest.World(t, 2), spreadtest.World(t, 5)}
	for seed := range uint64(1500) {
		want := measures(operator(seed, func(a *matrix.Dense, _ int) matrix.Matrix { return a }))
		got := measures(operator(seed, func(a *matrix.Dense, sparse int) matrix.Matrix { return dealt(worlds[seed%3], a, sparse) }))
		if !floats.EqualApprox(got, want, 1e-11) {
			t.Fatalf("seed %d:\n got %v\nwant %v", seed, got, want)
		}
	}
}

// Each rank's sum is huge, and they cancel, so a plain reduction would keep no digit.
func TestEnclosuresHoldAcrossRanks(t *testing.T) {
	w, rng := spreadtest.World(t, 4), rand.New(rand.NewPCG(3, 3))
	for round := range 200 {
		huge := math.Exp(40 * rng.Float64())
		a := filled(8, 1, func(i, _ int) float64 {
			return [8]float64{0: huge, 3: -huge, 5: huge / 3, 6: -huge / 3}[i] + float64(i%3)*rng.NormFloat64()*math.Pow(1e-160, float64(round%3))
		})
		y, truth := make([]float64, 8), new(big.Rat)
		for i := range y {
			y[i] = 0.1
			truth.Add(truth, new(big.Rat).Mul(new(big.Rat).SetFloat64(a.Data[i]), new(big.Rat).SetFloat64(y[i])))
		}
		sum := (&outward.Product{Rough: round%4 == 1}).Multiply(matrix.Transpose(dealt(w, a, round%2)), y, 0)
		if truth.Cmp(new(big.Rat).SetFloat64(sum.Below(0))) < 0 || truth.Cmp(new(big.Rat).SetFloat64(sum.Above(0))) > 0 {
			t.Fatalf("%v is outside [%v, %v]", truth, sum.Below(0), sum.Above(0))
		}
		if round%4 != 1 && sum.Radius[0] > 1e-15*math.Abs(sum.Middle[0])+1e-28*huge {
			t.Fatalf("beside %g, %g is known only to %g", huge, sum.Middle[0], sum.Radius[0])
		}
	}
}

// BenchmarkTraffic counts what one more iteration sends, on an m by n matrix.
func BenchmarkTraffic(b *testing.B) {
	dir := files(b)
	for name, text := range map[string]string{
		"pdhg":           wide + `problem game(X); solve method = "pdhg", tol = 1e-12, max_iterations = `,
		"krylov":         wide + `problem least_squares(X, s); solve method = "krylov", tol = 0, max_iterations = `,
		"interior_point": tall + fit + `objective sum(abs(X * w + b - y)); solve method = "interior_point", max_iterations = `,
	} {
		b.Run(name, func(b *testing.B) {
			counts := map[string][2]int{"pdhg": {200, 600}, "krylov": {5, 25}, "interior_point": {2, 7}}[name]
			var traffic [2]spread.Traffic
			var lines int
			for b.Loop() {
				for k, count := range counts {
					world := spreadtest.World(b, 2)
					model, _, err := solved(b, world, dir, text+strconv.Itoa(count))
					must(b, err)
					rows, cols := model.Lowering.Stated.A.Dims()
					traffic[k], lines = world.Traffic(), rows+cols
				}
			}
			steps := float64(counts[1] - counts[0])
			b.ReportMetric(float64(traffic[1].Bytes-traffic[0].Bytes)/steps/float64(lines), "bytes/(m+n)")
			b.ReportMetric(float64(traffic[1].Collectives-traffic[0].Collectives)/steps, "collectives")
			b.ReportMetric(float64(traffic[1].Reductions-traffic[0].Reductions)/steps, "reductions")
		})
	}
}
