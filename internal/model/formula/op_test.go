package formula

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

var awkward = []float64{0, math.Copysign(0, -1), 1, -1, 2, -3, 0.5, 7, -745.1, -746, 709.7, 710, -1e-20, 1e17, 1e300, -1e300,
	5e-324, 1e-310, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func operand(rng *rand.Rand, n int, awkwardShare float64) []float64 {
	if rng.IntN(3) == 0 {
		n = 1
	}
	entries := make([]float64, n)
	for k := range entries {
		switch entries[k] = rng.NormFloat64() * math.Exp(3*rng.NormFloat64()); {
		case rng.Float64() < awkwardShare:
			entries[k] = awkward[rng.IntN(len(awkward))]
		case rng.IntN(3) == 0:
			entries[k] = math.Round(entries[k])
		}
	}
	return entries
}

// atEveryLevel runs a test with each set of kernels that the machine has.
func atEveryLevel(t *testing.T, test func(t *testing.T)) {
	for _, level := range kernel.Levels() {
		t.Run(level.String(), func(t *testing.T) {
			defer kernel.Force(level)()
			test(t)
		})
	}
}

func TestKernelsMatchTheirTwins(t *testing.T) { atEveryLevel(t, kernelsMatchTheirTwins) }

func kernelsMatchTheirTwins(t *testing.T) {
	const sentinel = 12345.678
	rng := rand.New(rand.NewPCG(1, 2))
	for op := range opConstant {
		for round := 0; round < 400 && op != divByInverse; round++ {
			n, share := 1+rng.IntN(100), []float64{0, 0.01, 0.7}[round%3]
			a, b, c := operand(rng, n, share), operand(rng, n, share), operand(rng, n, share)
			padded := slices.Repeat([]float64{sentinel}, n+2)
			Apply(op, padded[1:n+1], a, b, c)
			if padded[0] != sentinel || padded[n+1] != sentinel {
				t.Fatalf("operation %d wrote outside its %d entries", op, n)
			}
			for k, got := range padded[1 : n+1] {
				x, y, z := a[k%len(a)], b[k%len(b)], c[k%len(c)]
				underflows := op == Div && math.Abs(x) < 1e-290 && math.Abs(got-x/y) <= 1e-15*math.Abs(got)+5e-324
				if want := Scalar(op, x, y, z); !same(got, want) && !underflows {
					t.Fatalf("operation %d of %v, %v, %v: got %v, want %v", op, x, y, z, got, want)
				}
			}
		}
	}
}

func TestDivisionByANumberIsExact(t *testing.T) { atEveryLevel(t, divisionByANumberIsExact) }

func divisionByANumberIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	dividends, got := make([]float64, 1024), make([]float64, 1024)
	for round := range 1000 {
		divisor := []float64{float64(1 + round), 1 + rng.Float64(), math.Nextafter(2, 0)}[round%3]
		for k := range dividends {
			dividends[k] = []float64{float64(k) * divisor, rng.NormFloat64(), float64(rng.IntN(1e9))}[k%3]
		}
		Apply(Div, got, dividends, []float64{divisor}, nil)
		for k, dividend := range dividends {
			if got[k] != dividend/divisor {
				t.Fatalf("%v / %v = %v, want %v", dividend, divisor, got[k], dividend/divisor)
			}
		}
	}
}

func TestElementaryFunctions(t *testing.T) {
	near := func(got, want float64) bool {
		return same(got, want) || math.Abs(got-want) <= 2*(math.Nextafter(math.Abs(want), math.Inf(1))-math.Abs(want))
	}
	rng := rand.New(rand.NewPCG(5, 6))
	for range 100000 {
		x := 1450*rng.Float64() - 745
		if x = []float64{x, x / 1000}[rng.IntN(2)]; !near(exponential(x), math.Exp(x)) {
			t.Fatalf("exp(%v) = %v, want %v", x, exponential(x), math.Exp(x))
		}
		if y := math.Exp(max(x, -700)); !near(logarithm(y), math.Log(y)) {
			t.Fatalf("log(%v) = %v, want %v", y, logarithm(y), math.Log(y))
		}
	}
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		op            Op
		a, b, c, want float64
	}{
		{Exp, 0, 0, 0, 1}, {Exp, -inf, 0, 0, 0}, {Exp, 710, 0, 0, inf}, {Exp, 709.78, 0, 0, 1.7928227943945155e308},
		{Log, 1, 0, 0, 0}, {Log, 0, 0, 0, -inf}, {Log, -1, 0, 0, nan}, {Log, 0x1p-1074, 0, 0, -1074 * math.Ln2},
		{Mod, -1, 3, 0, 2}, {Mod, 1, -3, 0, -2}, {Mod, 6, 3, 0, 0}, {Mod, 1e22, 7, 0, 4}, {Mod, 1, 0, 0, nan},
		{Mod, 1, 0.1, 0, 0.09999999999999995},
		{If, 1, 2, nan, 2}, {If, nan, 2, 3, nan}, {And, 0, nan, 0, 0}, {Or, 2, nan, 0, 1}, {And, 1, nan, 0, nan},
		{Less, nan, 1, 0, nan}, {Pow, nan, 0, 0, nan}, {Min, nan, 1, 0, nan}, {Sign, -5, 0, 0, -1},
	} {
		if got := Scalar(c.op, c.a, c.b, c.c); !same(got, c.want) {
			t.Errorf("operation %d of %v, %v, %v: got %v, want %v", c.op, c.a, c.b, c.c, got, c.want)
		}
	}
}
