package compiler

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const largeData = `param X = randn(90, 70); param S = sprandn(400, 70, 20); let b = randn(90); let u = rand(90) + 0.1; let C = randn(70, 70)
min w in reals(70), c in reals
max y in simplex(90), v in reals(70)
`

// reported returns the statements for an objective and a constraint, if there is one, with the reports that they must match.
func reported(objective, left string) string {
	text := fmt.Sprintf("objective %s\nreport f = %[1]s\n", objective)
	if left != "" {
		text += fmt.Sprintf("subject to limit: %s <= -1\nreport over_limit = max(%[1]s) + 1\n", left)
	}
	return text
}

func TestLargeMatricesStayTiles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		objective, left string
		views           int // of X or S
	}{
		{"mean((X * w + c - b) .^ 2) + norm(w, 1)", "", 1},
		{"sum(max(0.9 * (b - X * w), -0.1 * (b - X * w)))", "", 1},
		{"u' * abs(X * w - c) + u' * softplus(X * w) + norm(S * w)", "", 3},
		{"y' * abs(X * w - b) - (X * v - b)' * (X * v - b)", "S * v", 4},
		{"y' * X * w - max(S * v) - norm(X' * y, inf)", "sqrt(sum((X * w - b) .^ 2)) - c", 4},
		{"sum(huber(X * w, 2)) + sum([y[k] * sqnorm(X * w - k) for k in 1..3])", "X' * y + v", 5},
		{"sum(max(0, 1 - sign(b) .* (X * w + c))) + u' * abs(b - 3 * (sign(b) .* (-X * w)))", "", 2},
		{"mean(max(sign(sin(1..400)) .* (S * w) + abs(c), 2))", "", 1},
		// Most of these need copies.
		{"sum(softplus(sign(b) .* (X * w))) + norm(b .* (X * w), 1) + norm((diag(sign(b[1..70])) * C)' * w, 1)", "", 0},
		{"norm(vcat(c, sign(b) .* (X * w)), 1) + norm(sign(b) .* (X * w) + sign(b) .* (2 * X * w), 1)", "", 0},
		{"u' * (X * w - b) .^ 2 + u' * huber(X * w, u) + (u > 0.5)' * abs(X * w)", "(S * w)[find(mod(1..400, 9) > 0)]", 0},
		{"norm(C * w + w + C' * w, 1) + sum(max(X * w, b, -X * w)) + sum(rownorms(reshape(X * w, 30, 3)))", "rownorms(reshape(S * w, 40, 10))", 1},
		{"y' * abs(X) * abs(w) + w' * (C' * C) * w + (1..400)' * (S * w) .^ 2", "S * w + vcat(w, zeros(330))", 0},
	} {
		m := checkAgainstReports(t, rng, largeData+reported(c.objective, c.left))
		grid, views := problem.GridOf(m.Lowering.Stated.A), 0
		covered := matrix.NewDense(grid.Dims())
		for tile := range grid.Tiles() {
			if slices.ContainsFunc(m.Params, func(p Named) bool { return p.Value.Matrix == matrix.Storage(tile.Matrix) }) {
				views++
			}
			rows, cols := tile.Dims()
			for k := range rows * cols {
				covered.RowView(tile.Top + k/cols)[tile.Left+k%cols]++
			}
		}
		if views != c.views || slices.Max(covered.Data) > 1 {
			t.Errorf("%s: %d tiles share the data, want %d; up to %v overlap", c.objective, views, c.views, slices.Max(covered.Data))
		}
	}
}

func TestScaledRowsShareThePattern(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	m := checkAgainstReports(t, rng, largeData+reported("sum(softplus(sin(1..400) .* (-2 * S * w)))", ""))
	scaled, original := matrix.Storage(problem.GridOf(m.Lowering.Stated.A).Parts[0].Matrix).(*matrix.Sparse), m.Params[1].Value.Matrix.(*matrix.Sparse)
	if &scaled.Index[0] != &original.Index[0] {
		t.Error("the indices are copied")
	}
	checkAgainstReports(t, rng, largeData+reported("norm((u > 0.5) .* (-X * w), 1) + norm((1..70) .* (C' * w)) - norm((1..70) .* (S' * (S * v)), 1)", ""))
}

// Matrices of this size are read on several threads elsewhere.
func TestOverlappingMatricesAddUp(t *testing.T) {
	text := "let A = randn(600, 600); let B = randn(600, 600); min x in reals(600)\n" + reported("norm(A * x + B' * x, 1)", "")
	checkAgainstReports(t, rand.New(rand.NewPCG(1, 2)), text)
}

func TestTermsBecomeTheirOwnSets(t *testing.T) {
	for objective, want := range map[string]string{
		"sqnorm(x - 1) - entropy(p)":                   "Reals+Quadratic Simplex+Entropic | Box",
		"sum([(x[k] - k)^2 for k in 1..3]) + kl(p, 2)": "Reals+Quadratic Simplex+Entropic | Box",
		"sum([abs(x[k] - k) for k in 1..3])":           "Reals Simplex | Box",
		"norm(x) + max(abs(x)) + max(x)":               "Reals Simplex | Ball l1Ball Simplex",
		"sqnorm(max(1 - x, 0)) + sqnorm(x[1..2])":      "Reals Simplex | Box+Quadratic Reals+Quadratic",
		"sum(log(1 + exp(x))) + log(sum(exp(x)))":      "Reals Simplex | Box+Logistic Simplex+Entropic",
		"sqrt(x' * (1 + eye(3)) * x) + 0 * norm(x, 1)": "Reals Simplex | Ball",
		"sqnorm(p) - entropy(p)":                       "Reals Simplex+Entropic | Reals+Quadratic",
		"max(sum(x .^ 2), 1)":                          "Reals Simplex Box | Box Cone",
	} {
		var got []string
		for _, player := range mustCompile(t, "min x in reals(3), p in simplex(3)\nobjective "+objective, nil).Lowering.Stated.Players() {
			for _, b := range player.Blocks {
				got = append(got, strings.TrimSuffix(fmt.Sprintf("%T+%T", b.Set, b.Term), "+<nil>"))
			}
			got = append(got, "|")
		}
		if got := strings.ReplaceAll(strings.Join(got[:len(got)-1], " "), "problem.", ""); got != want {
			t.Errorf("%s: got %s, want %s", objective, got, want)
		}
	}
}

func TestSemidefiniteMatricesAreFactored(t *testing.T) {
	const data = "let n = 120; let D = diff(eye(n)); let B = randn(5, n); let K = kron(eye(40), [[2, 1, 0], [1, 2, 2], [0, 2, 3]]); min x in reals(n)\n"
	rng := rand.New(rand.NewPCG(1, 2))
	for q, rank := range map[string]int{"D' * D": 119, "diff(D)' * diff(D) + eye(n)": 120, "B' * B": 5, "cov(B)": 4, "K": 120,
		"diag(2 .^ (1..n)) * (B' * B) * diag(2 .^ (1..n)) / 4^n": 5, "eye(n) + diag(1..n)[:, n + 1 - (1..n)] - diag(1..n)[n + 1 - (1..n), :]": 120} {
		m := checkAgainstReports(t, rng, data+"let Q = "+q+"\n"+reported("x' * Q * x", ""))
		if got := m.Lowering.Stated.Y.Dim(); got != rank {
			t.Errorf("%s: the factor has %d rows, want %d", q, got, rank)
		}
	}
	for _, q := range []string{"D' * D - 1e-3 * eye(n)", "diff(D)' * diff(D) - 1e-9 * eye(n)", "B' * B - 1e-9 * eye(n)", "diag(vcat(1e30, ones(n - 1))) - 0.1"} {
		if _, err := compile(data+"objective x' * ("+q+") * x", usualOptions(t)); err == nil || !strings.Contains(err.Error(), "semidefinite") {
			t.Errorf("%s: got %v", q, err)
		}
	}
}

func TestLargeSparseMatricesStaySparse(t *testing.T) {
	for _, objective := range []string{"x' * (D' * D) * x", "sum([x[i]^2 - x[i] * x[i + 1] + x[i + 1]^2 for i in 1..n - 1])"} {
		text := "let n = 4000; let D = diff(diff(eye(n))); min x in reals(n)\n" + reported(objective, "")
		if stored := checkAgainstReports(t, rand.New(rand.NewPCG(1, 2)), text).Lowering.Stated.A.Stored(); stored > 20*4000 {
			t.Errorf("%s has %d entries", objective, stored)
		}
	}
}

func TestFarNumbersSpareTheTerms(t *testing.T) {
	for objective, want := range map[string]float64{
		"(x - 1e9)' * [[2, 1], [1, 3]] * (x - 1e9)":           2 + 4 + 12,
		"(x[1] - 1e9)^2 + 3 * (x[2] - 1e9)^2":                 1 + 12,
		"max(1e9 - x[1], 1e20 * (1e9 - x[1])) + 2":            1,
		"sum(max(x - 1e9, -1e30))":                            3,
		"(x - 1e9)' * [[1e-30, 0], [0, 1e30]] * (x - 1e9)":    4e30,
		"[1e-20, 0]' * abs(x - 1e9) + 1e20 * max(-x[1], 0)":   1e-20,
		"0.1 * sqnorm(x) + 0.2 * sqnorm(x) - 0.3 * sqnorm(x)": 0,
	} {
		m := mustCompile(t, "min x in reals(2); objective "+objective, nil)
		point, _ := m.Point(map[string][]float64{"x": {1e9 + 1, 1e9 + 2}})
		if got, _ := repliedValue(m.Lowering.Stated, point); !(math.Abs(got-want) <= 1e-6*want) {
			t.Errorf("%s: got %v, want %v", objective, got, want)
		}
	}
}

func TestConstraintsThatAlwaysHoldHaveNoMultipliers(t *testing.T) {
	m := mustCompile(t, "min x in reals(3); objective sum(x)\nsubject to ends: [0, -inf, 1] <= x <= [inf, 2, 3], 0.1 + 0.2 == 0.3, 0 * x <= 1", nil)
	p := m.Lowering.Stated
	if len(p.Y.Blocks) != 1 || p.Y.Dim() != 4 {
		t.Fatalf("the multipliers are %v", p.Y.Blocks)
	}
	if got := m.Prices(problem.Point{X: make([]float64, 3), Y: []float64{1, 2, 4, 8}})[0].Values; !slices.Equal(got, []float64{1, -4, -6}) {
		t.Errorf("the prices are %v", got)
	}
}

func TestPricesOfAMatrixStayAMatrix(t *testing.T) {
	for constraint, cols := range map[string]int{"R <= 1": 3, "C <= 1": 1, "x <= k for k in 1..1": 3, "x <= 1": 0, "x' <= 1": 0, "R[1, :] <= 1": 0} {
		m := mustCompile(t, "min x in reals(3), R in reals(1, 3), C in reals(3, 1); objective 0\nsubject to "+constraint, nil)
		if got := m.Constraints()[0].Cols; got != cols {
			t.Errorf("%s: the prices have %d columns, want %d", constraint, got, cols)
		}
	}
}

func TestExplainHasALineForEachPlace(t *testing.T) {
	got := mustCompile(t, "min x in reals(3); objective sqnorm(x) + sum([abs(x[k]) for k in 1..3])\nsubject to round: norm(x) <= 1", nil).Lowering.Lines
	want := []string{
		"the sqnorm of x stays a term of its own domain",
		"`abs(x[k])` gives the max player 3 entries in a box",
		"round gives the max player 1 entry as a multiplier",
		"`norm(x)` gives the min player 1 entry that stays at or above the term, and the max player 5 entries as multipliers in a second-order cone",
	}
	if !slices.Equal(slices.Sorted(slices.Values(got[:len(want)])), slices.Sorted(slices.Values(want))) {
		t.Errorf("got %q", got)
	}
}

func TestManyTermsAllocateInProportion(t *testing.T) {
	for _, statements := range []string{
		"objective sum([abs(x[i] - x[i + 1]) + y[i] * max(x[i], 0)^2 + logsumexp(x[i..i + 1]) for i in 1..n])",
		"objective 0\nsubject to norm(x[i..i + 1]) + x[i]^2 + x[i + 1]^2 <= i for i in 1..n",
		"objective sum(sqrt(diff(x) .^ 2 + 1)) + y' * (x[1..n] .* x[1..n])",
	} {
		allocated := func(n int) uint64 {
			return uint64(allocatedBy(func() {
				mustCompile(t, fmt.Sprintf("let n = %d; min x in reals(n + 1); max y in simplex(n)\n%s", n, statements), nil)
			}))
		}
		if short, long := allocated(500), allocated(4000); long > 12*short {
			t.Errorf("%s: eight times the terms take %d bytes in place of %d", statements, long, short)
		}
	}
}

func TestALoopsCoefficientsAreCopiedOnlyAFewTimes(t *testing.T) {
	const nonzeros = 1000 * 100 * 10
	text := "let X = randn(1000, 100); min W in reals(100, 10); objective sum([logsumexp(W' * X[i, :]) for i in 1..1000])"
	if bytes := allocatedBy(func() { mustCompile(t, text, nil) }); bytes > 80*nonzeros {
		t.Errorf("each coefficient takes %d bytes", bytes/nonzeros)
	}
}

func BenchmarkManyTerms(b *testing.B) {
	for b.Loop() {
		mustCompile(b, "let n = 200000; min x in reals(n + 1); objective sum([abs(x[i] - x[i + 1]) + (x[i] - i)^2 for i in 1..n])", nil).Close()
	}
}
