package compiler

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Each sum has a term for each of n entries. Their cost must not depend on n.
var longSums = map[string]string{
	"diagonal": "sum([x[i] * y[i] for i in 1..n])",
	"banded":   "sum([y[i] * (x[i] - x[1 + mod(i, n)]) + c[i] * x[i] for i in 1..n])",
	"squares":  "sum([(x[i] - c[i])^2 for i in 1..n])",
	"list":     "y' * [2 * x[i] + x[n + 1 - i] for i in 1..n]",
	"rows":     "sum([y[i] * (S * x)[i] for i in 1..n])",
	"shifted":  "sum([y[i] * (x - c)[i] + (S' * y)[i] * mean(c) for i in 1..n])",
	"turned":   "sum([reshape(x, 2, n / 2)'[i, 2] * y[i] for i in 1..n / 2])",
	"sparse":   "sum([y[i] * S[i, :]' * x + S'[i, :]' * y for i in 1..n])",
}

func longSum(objective string, n int) string {
	return fmt.Sprintf("let n = %d; let c = rand(n); let S = sprandn(n, n, 3); min x in simplex(n); max y in simplex(n); objective %s", n, objective)
}

func TestLongSumsAllocateInProportion(t *testing.T) {
	for name, objective := range longSums {
		short := allocatedBy(func() { mustCompile(t, longSum(objective, 500), nil) })
		if long := allocatedBy(func() { mustCompile(t, longSum(objective, 4000), nil) }); long > 12*short {
			t.Errorf("%s: eight times the terms take %d bytes in place of %d", name, long, short)
		}
	}
}

func BenchmarkLongSums(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(longSums)) {
		for _, n := range []int{2_000, 20_000, 200_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					mustCompile(b, longSum(longSums[name], n), nil).Close()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/term")
			})
		}
	}
}

// The terms would take several times the budget if they were all kept until the end.
func TestLongSumsAreAddedUpOnTheWay(t *testing.T) {
	m, err := compile("min x in simplex(30); max y in simplex(20)\n"+
		"objective sum([y[1 + mod(k, 20)] * x[1 + mod(k, 30)] + x[1] + y' * ones(20, 30) * x for k in 1..3000])", Options{Budget: memory.NewBudget(1 << 20)})
	if err != nil {
		t.Fatal(err)
	}
	if got := valueOf(t, m, unit(30, 0), unit(20, 0)); got != 50+3000+3000 {
		t.Errorf("got %v", got)
	}
}

func unit(size, place int) []float64 {
	v := make([]float64, size)
	v[place] = 1
	return v
}

// valueOf returns the stated objective at the variables x and y.
func valueOf(t *testing.T, m *Model, x, y []float64) float64 {
	point, err := m.Point(map[string][]float64{"x": x, "y": y})
	if err != nil {
		t.Fatal(err)
	}
	return valueAt(m.Lowering.Stated, point)
}

func TestLargeNumbersSpareSmallOnes(t *testing.T) {
	const far = 1e9
	for _, c := range []struct {
		objective string
		x         []float64
		want      float64
	}{
		{"1e20 * x[1] + x[1] - 1e20 * x[1]", []float64{1, 0}, 1},
		{"x[1] + 1e20 + 1 - 1e20", []float64{1, 0}, 2},
		{"1e20 * y' * x + x[1] * y[1] - 1e20 * x' * y", []float64{1, 0}, 1},
		{"y' * [[1e20, 0], [0, 1]] * x + y' * ones(2, 2) * x - y' * [[1e20, 0], [0, 0]] * x", []float64{1, 0}, 1},
		{"sum([[1e20, 1e-20, -1e20][k] * (x[1] * y[1] + 1) for k in 1..3])", []float64{1, 0}, 2e-20},
		{"sum(x + [1e20, 1] - [1e20, 0])", []float64{1, 0}, 2},
		{"sqnorm(x - [1e12, 1]) - sqnorm(x - [1e12, 3])", []float64{0, 1}, -4},
		{"x' * (x + [1e12, 1])", []float64{0, 1}, 2},
		{"sum([(x[k] - 1e9 - k)^2 for k in 1..2])", []float64{far, far}, 5},
		{"0.1 * sqnorm(x - 1e9) + 0.2 * sqnorm(x - 1e9) + 0.7 * sqnorm(x - 1e9)", []float64{far, far + 1}, 1},
	} {
		m := mustCompile(t, "min x in ball(2, 1e10); max y in simplex(2); objective "+c.objective, nil)
		if got := valueOf(t, m, c.x, []float64{1, 0}); !(math.Abs(got-c.want) <= 1e-15*math.Abs(c.want)) {
			t.Errorf("%s: got %v, want %v", c.objective, got, c.want)
		}
	}
}

// Large matrices stay tiles of their own, and are cut, moved and padded where small ones would be merged.
func TestLargeTilesKeepTheValue(t *testing.T) {
	const data = "let n = 150; let A = randn(80, 70); let S = sprandn(n, n, 30); let B = randn(n, n); let mix = [1 + mod(7 * k, n) for k in 1..n]\n"
	rng := rand.New(rand.NewPCG(1, 2))
	for _, objective := range []string{
		"y' * vcat(x[1], A * x[11..80] - 1, x[mix[1..69]])", "y[mix]' * (B * x[mix] + x - S' * x)", "vcat(y[1..70], A * y[2..71])' * vcat(A * x[1..70], x[5..74])",
		"sum(y .* (S * x + B * x)[mix])", "(B * vcat(A * x[1..70], A' * x[71..n] + 2))' * y", "(S * x - x)[3..90]' * (B' * y)[61..148]",
		"sum(vcat(A * x[1..70], y)[75..85]) + sum(x[[2, 2, 9]]) * y[4]", "sum([y[i] * S[i, :]' * x + (2 * S)'[i, :]' * y for i in 1..n])",
	} {
		m := mustCompile(t, data+"min x in ball(n); max y in ball(n); objective "+objective+"; report f = "+objective, nil)
		x, y := make([]float64, 150), make([]float64, 150)
		for k := range x {
			x[k], y[k] = rng.NormFloat64()/20, rng.NormFloat64()/20
		}
		point, _ := m.Point(map[string][]float64{"x": x, "y": y})
		reports, err := m.Reports(t.Context(), point, 0)
		if got := valueOf(t, m, x, y); err != nil || !near(got, reports[0].Value.Number) {
			t.Errorf("%s: got %v, want %v, %v", objective, got, reports, err)
		}
	}
}

func TestFormulasAmongOtherTerms(t *testing.T) {
	m := mustCompile(t, "let n = 12000; let F = [i - 2 * j for i in 1..n, j in 1..n]; min x in simplex(n + 2); max y in simplex(n + 1)\n"+
		"objective y' * vcat(x[1], F * x[2..n + 1]) + 5 * y[3] * x[4]", nil)
	for _, c := range [][3]int{{0, 0, 1}, {0, 1, 0}, {1, 1, -1}, {2, 3, 1}, {12000, 2, 11996}, {7, 12001, 0}} {
		if got := valueOf(t, m, unit(12002, c[1]), unit(12001, c[0])); got != float64(c[2]) {
			t.Errorf("row %d, column %d: got %v, want %d", c[0]+1, c[1]+1, got, c[2])
		}
	}
}
