package outward

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func exact(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

func product(a, b float64) *big.Rat { return new(big.Rat).Mul(exact(a), exact(b)) }

func encloses(below, above float64, want *big.Rat) bool {
	return (math.IsInf(below, -1) || exact(below).Cmp(want) <= 0) && (math.IsInf(above, 1) || exact(above).Cmp(want) >= 0)
}

// wild draws numbers of about that many decades either way, and some zeros.
func wild(random *rand.Rand, n int, decades float64) []float64 {
	z := make([]float64, n)
	for k := range z {
		if random.IntN(5) > 0 {
			z[k] = random.NormFloat64() * math.Pow(10, decades*(2*random.Float64()-1))
		}
	}
	return z
}

func TestEachOperationRoundsOutwards(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 4000 {
		z := wild(random, 2, []float64{0, 20, 305}[trial%3])
		a, b := z[0], math.Abs(z[1])+0x1p-1074
		if !encloses(AddDown(a, b), AddUp(a, b), new(big.Rat).Add(exact(a), exact(b))) || !encloses(MulDown(a, b), MulUp(a, b), product(a, b)) ||
			!encloses(DivDown(a, b), DivUp(a, b), new(big.Rat).Quo(exact(a), exact(b))) ||
			product(SqrtDown(b), SqrtDown(b)).Cmp(exact(b)) > 0 || product(SqrtUp(b), SqrtUp(b)).Cmp(exact(b)) < 0 {
			t.Fatalf("an operation on %g and %g rounds inwards", a, b)
		}
	}
	if below, above := Norm([]float64{3, -4}); AddUp(1, 2) != 3 || MulDown(3, 0.5) != 1.5 || DivUp(3, 4) != 0.75 || below != 5 || above != 5 {
		t.Error("an exact result was widened")
	}
}

func TestNormsAreEnclosedTightly(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for trial := range 300 {
		z, square := wild(random, 1+random.IntN(40), []float64{0, 20, 300}[trial%3]), new(big.Rat)
		for _, v := range z {
			square.Add(square, product(v, v))
		}
		if below, above := Norm(z); product(below, below).Cmp(square) > 0 || product(above, above).Cmp(square) < 0 || above > below*(1+16*Unit) {
			t.Fatalf("[%g, %g] for %v", below, above, z)
		}
	}
}

func TestProductsAreEnclosedTightly(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for _, level := range kernel.Levels() {
		restore := kernel.Force(level)
		for trial := range 60 {
			rows, cols, decades := 1+random.IntN(50), 1+random.IntN(50), []float64{0, 15, 150}[trial%3]
			dense := &matrix.Dense{Rows: rows, Cols: cols, Data: wild(random, rows*cols, decades)}
			a := []matrix.Matrix{dense, matrix.ToSparse(dense), &matrix.Mirror{Base: dense}, matrix.Scale(dense, -0.3)}[trial%4]
			if trial%5 < 2 {
				a = matrix.Transpose(a)
			}
			rows, cols = a.Dims()
			z := wild(random, cols, decades)
			if trial%7 == 0 {
				clear(z[min(2, cols):])
			}
			v := new(Product).Multiply(a, z, 0)
			for i := range rows {
				want := new(big.Rat)
				for j := range cols {
					want.Add(want, product(a.At(i, j), z[j]))
				}
				if !encloses(v.Below(i), v.Above(i), want) || v.Radius[i] > 4*Unit*v.Size[i]+0x1p-1000 {
					t.Fatalf("%v, trial %d, row %d: %g within %g, want %s", level, trial, i, v.Middle[i], v.Radius[i], want.FloatString(30))
				}
			}
		}
		restore()
	}
}

func TestRoughProductsAreEnclosed(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for trial := range 60 {
		rows, cols, decades := 1+random.IntN(80), 1+random.IntN(80), []float64{0, 15, 150}[trial%3]
		var a matrix.Matrix = matrix.ToSparse(&matrix.Dense{Rows: rows, Cols: cols, Data: wild(random, rows*cols, decades)})
		if trial%2 == 0 {
			a, rows, cols = matrix.Transpose(a), cols, rows
		}
		z := wild(random, cols, decades)
		v := (&Product{Rough: true}).Multiply(a, z, 0)
		for i := range rows {
			want := new(big.Rat)
			for j := range cols {
				want.Add(want, product(a.At(i, j), z[j]))
			}
			if !encloses(v.Below(i), v.Above(i), want) || v.Radius[i] > 3*float64(cols+1)*Unit*v.Size[i]+0x1p-1000 {
				t.Fatalf("trial %d, row %d: %g within %g, want %s", trial, i, v.Middle[i], v.Radius[i], want.FloatString(30))
			}
		}
	}
}

func TestCancellationCostsNoDigits(t *testing.T) {
	v := new(Product).Multiply(&matrix.Dense{Rows: 1, Cols: 3, Data: []float64{1e18, 0.1, -1e18}}, []float64{0.3, 1, 0.3}, 0)
	if math.Abs(v.Middle[0]-0.1) > v.Radius[0] || v.Radius[0] > 1e-12 {
		t.Errorf("%g within %g, want 0.1", v.Middle[0], v.Radius[0])
	}
}

// BenchmarkEnclosure gives the price of both enclosed products, in plain ones.
func BenchmarkEnclosure(b *testing.B) {
	const n = 2000
	random := rand.New(rand.NewPCG(4, 1))
	a, z, dst := &matrix.Dense{Rows: n, Cols: n, Data: wild(random, n*n, 0)}, wild(random, n, 0), make([]float64, n)
	var p Product
	var plain, enclosed time.Duration
	for b.Loop() {
		began := time.Now()
		a.Mul(dst, z)
		a.MulT(dst, z)
		plain += time.Since(began)
		began = time.Now()
		p.Multiply(a, z, 0)
		p.Multiply(matrix.Transpose(a), z, 0)
		enclosed += time.Since(began)
	}
	b.ReportMetric(float64(enclosed)/float64(plain), "x-plain")
}
