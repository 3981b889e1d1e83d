package matrix_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// eighths draws numbers that every precision adds and multiplies exactly. That share of them is not 0.
func eighths(random *rand.Rand, n int, filled float64) []float64 {
	v := make([]float64, n)
	for k := range v {
		if random.Float64() < filled {
			v[k] = float64(random.IntN(33)-16) / 8
		}
	}
	return v
}

// eachStorage visits every way to hold a matrix, beside gonum's copy of it.
func eachStorage(t *testing.T, visit func(t *testing.T, a matrix.Matrix, twin *mat.Dense, random *rand.Rand)) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{1, 1}, {1, 9}, {7, 1}, {37, 21}, {450, 333}} {
		rows, cols := size[0], size[1]
		dense := &matrix.Dense{Rows: rows, Cols: cols, Data: eighths(random, rows*cols, 0.6)}
		single := &matrix.Dense32{Rows: rows, Cols: cols}
		var row, col []int32
		var halves []float64
		for _, k := range random.Perm(2 * rows * cols) { // each entry comes in two halves
			if v := dense.Data[k/2]; v != 0 {
				row, col, halves = append(row, int32(k/2/cols)), append(col, int32(k/2%cols)), append(halves, v/2)
			}
		}
		for _, v := range dense.Data {
			single.Data = append(single.Data, float32(v))
		}
		twin := mat.NewDense(rows, cols, dense.Data)
		var negated, flipped, mirrored mat.Dense
		negated.Scale(-1, twin)
		flipped.Scale(-2, twin.T())
		mirrored.Augment(twin, &negated)
		for name, a := range map[string]matrix.Matrix{"dense": dense, "single": single, "sparse": matrix.FromTriplets(rows, cols, row, col, halves)} {
			t.Run(name, func(t *testing.T) { visit(t, a, twin, random) })
			t.Run(name+" view", func(t *testing.T) { visit(t, matrix.Transpose(matrix.Scale(a, -2)), &flipped, random) })
			t.Run(name+" mirror", func(t *testing.T) { visit(t, &matrix.Mirror{Base: a}, &mirrored, random) })
		}
	}
}

func TestProducts(t *testing.T) {
	eachStorage(t, func(t *testing.T, a matrix.Matrix, twin *mat.Dense, random *rand.Rand) {
		rows, cols := a.Dims()
		for _, filled := range []float64{0.02, 1} {
			x, y, ax, aty := eighths(random, cols, filled), eighths(random, rows, filled), eighths(random, rows, 1), eighths(random, cols, 1)
			var wantAX, wantATY mat.VecDense
			wantAX.MulVec(twin, mat.NewVecDense(cols, x))
			wantATY.MulVec(twin.T(), mat.NewVecDense(rows, y))
			a.Mul(ax, x)
			a.MulT(aty, y)
			if !slices.Equal(ax, wantAX.RawVector().Data) || !slices.Equal(aty, wantATY.RawVector().Data) {
				t.Errorf("%d by %d, with vectors %g full", rows, cols, filled)
			}
		}
	})
}

func TestLinesAndCopies(t *testing.T) {
	eachStorage(t, func(t *testing.T, a matrix.Matrix, twin *mat.Dense, random *rand.Rand) {
		rows, cols := a.Dims()
		i, j := random.IntN(rows), random.IntN(cols)
		var buf matrix.Buffer
		row, col := make([]float64, cols), make([]float64, rows)
		a.Row(i, &buf).AddTo(row, 1)
		a.Col(j, &buf).AddTo(col, 1)
		if a.At(i, j) != twin.At(i, j) || !slices.Equal(row, mat.Row(nil, i, twin)) || !slices.Equal(col, mat.Col(nil, j, twin)) {
			t.Errorf("row %d or column %d is wrong", i, j)
		}
		if !slices.Equal(matrix.Block(a, []int32{int32(i)}, nil).Data, row) || !slices.Equal(matrix.Block(a, nil, []int32{int32(j)}).Data, col) {
			t.Error("a block is wrong")
		}
		for _, copied := range []matrix.Matrix{a, matrix.ToSparse(a)} {
			if !mat.Equal(mat.NewDense(rows, cols, matrix.ToDense(copied).Data), twin) {
				t.Errorf("the copy of a %T is wrong", copied)
			}
		}
	})
}

func TestNorms(t *testing.T) {
	eachStorage(t, func(t *testing.T, a matrix.Matrix, twin *mat.Dense, _ *rand.Rand) {
		entries, first := twin.RawMatrix().Data, mat.Col(nil, 0, twin)
		rows, cols := matrix.Norms(a)
		got := []float64{matrix.MaxAbs(a), matrix.Frobenius(a), matrix.Frobenius(matrix.Scale(a, 0x1p600)) * 0x1p-600, float64(matrix.Nonzeros(a)),
			matrix.RowNorms(a)[0], rows.Mass[1][0], cols.Mass[2][0], cols.Peak[0]}
		want := []float64{floats.Norm(entries, math.Inf(1)), floats.Norm(entries, 2), floats.Norm(entries, 2),
			float64(floats.Count(func(v float64) bool { return v != 0 }, entries)),
			floats.Norm(twin.RawRowView(0), 2), floats.Norm(twin.RawRowView(0), 1), floats.Dot(first, first), floats.Norm(first, math.Inf(1))}
		if !floats.EqualApprox(got, want, 1e-10) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestRepeatsThatCancelLeaveTheSmallOnes(t *testing.T) {
	const most = math.MaxFloat64
	a := matrix.FromTriplets(2, 2, []int32{0, 0, 0, 0, 1, 1}, []int32{1, 0, 1, 1, 0, 0}, []float64{1e20, 5, 1, -1e20, most, most})
	if want := []float64{5, 1, math.Inf(1)}; !slices.Equal(a.Value, want) {
		t.Errorf("stored %v, want %v", a.Value, want)
	}
}
