package compiler

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// written shows a value as a literal would, to twelve digits.
func written(v Value) string {
	list := func(entries []float64) string { return strings.ReplaceAll(fmt.Sprintf("%.12g", entries), " ", ", ") }
	switch v.Kind {
	case Number:
		return fmt.Sprintf("%.12g", v.Number)
	case Text:
		return v.Text
	case Vector:
		return list(v.Vector)
	}
	var rows []string
	dense := matrix.ToDense(v.Matrix)
	for i := range dense.Rows {
		rows = append(rows, list(dense.RowView(i)))
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

func TestConstants(t *testing.T) {
	const names = `let A = [[1, 2, 3], [4, 5, 6]]; let v = [3, -4]; let T = load("goods.csv"); let r = load("row.csv")`
	for expression, want := range map[string]string{
		"[-2^2, 2^-1, 2^3^2, 8 / 2 / 2, 1 - 2 - 3]":            "[-4, 0.5, 512, 2, -4]",
		"[not 1 < 2, 1 or 0 and 0, true + true, 1 != 1]":       "[0, 1, 2, 0]",
		`["a" == "a", "a" == "b", false and v[9], 1 or v[9]]`:  "[1, 0, 0, 1]",
		"[mod(-1, 3), mod(1, -3), floor(-0.5), sign(-2), inf]": "[2, -2, -1, -1, +Inf]",
		"[cos(pi), sin(0), tanh(0), log(exp(2)), sqrt(9)]":     "[-1, 0, 0, 2, 3]",
		"[norm(v), norm(v, 1), norm(v, inf), sqnorm(A)]":       "[5, 7, 4, 91]",
		"[norm(1e-170 * v) * 1e170, norm(1e170 * v) / 1e170]":  "[5, 5]",
		"[entropy([0.5, 0.5, 0]), kl([1, 0], 0.25)] / log(2)":  "[1, 2]",
		"[rows(A), cols(A), len(v), len(r), len(1..0)]":        "[2, 3, 2, 3, 0]",
		"[nnz(eye(3) - eye(3)), min(eye(2)), max(-eye(2))]":    "[0, 0, 0]",

		"huber([-5, 1, 0, 1e200], 2)":                                         "[8, 0.5, 0, 2e+200]",
		"softplus([-700, -30, 0, 800]) ./ [exp(-700), exp(-30), log(2), 800]": "[1, 1, 1, 1]",
		"[logsumexp([1000, 1000]) - log(2), logsumexp(0 * eye(2)) / log(4)]":  "[1000, 1]",
		"[sum_largest(A, 2), sum_largest(v, 1.5), sum_largest(-eye(2), 3)]":   "[11, 1, -1]",

		"1..1 + 2":                "[1, 2, 3]",
		"v' * v":                  "25",
		"v * v'":                  "[[9, -12], [-12, 16]]",
		"v' * A":                  "[[-13, -14, -15]]",
		"(v' * A)'":               "[-13, -14, -15]",
		"12 ./ v + 2.^[1, 2]":     "[6, 1]",
		"max(v, 0, [4, -9])":      "[4, 0]",
		"if(A > 3, A, -1)":        "[[-1, -1, -1], [4, 5, 6]]",
		"if(2, 1, v[9])":          "1",
		"[v, 2 * v]":              "[[3, -4], [6, -8]]",
		"A[2, :] + A[:, 3][1]":    "[7, 8, 9]",
		"A[[2, 1], 2..3]":         "[[5, 6], [2, 3]]",
		"A'[2..3, :]":             "[[2, 5], [3, 6]]",
		`T[2..3, :]`:              "[[3, 4], [5, 7]]",
		`T[["c", "a"], "weight"]`: "[7, 2]",
		`load("people.csv")[:, "# id"] + load("people.csv")[3, "age"] + rows(load("people.csv"))`:                    "[49, 50, 51]",
		`load("people.csv", drop = 1, labels = "city", missing = "drop")`:                                            "[[1, 31], [0, 45]]",
		`labels("people.csv", column = "city", positive = "Lima")`:                                                   "[-1, 1, 1]",
		`labels("people.csv", column = 1, positive = 3)`:                                                             "[-1, -1, 1]",
		`load("wins.csv")[["A", "B"], :] - load("wins.csv")[["A", "B"], :]'`:                                         "[[0, 2], [-2, 0]]",
		`T[[2, 3, 1], "price"] - T[:, "price"]`:                                                                      "[2, 2, -4]",
		`load("two.svm", cols = 5)[1, 5]`:                                                                            "0",
		`T[:, "price"]["b"]`:                                                                                         "3",
		`load("goods.csv", skip = 1, row_names = true, header = false, encoding = "utf-8", separator = ",")["b", :]`: "[3, 4]",
		`load("row.csv", row_names = true)`:                                                                          "[[2, 3]]",
		`hcat(ones(3), T)[:, "weight"] + vcat(T, T[1, :])["b", 1]`:                                                   "[5, 7, 10]",
		"[len(r[:]), r[:]' * r, rows(r' * r)]":                                                                       "[3, 14, 3]",
		"A * r":                                                                                                      "[14, 32]",
		"r + (1..3)":                                                                                                 "[2, 4, 6]",
		"r' * (1..3)":                                                                                                "14",
		"diag(v)":                                                                                                    "[[3, 0], [0, -4]]",
		"diag(A)":                                                                                                    "[1, 5]",
		"hcat(v, eye(2), zeros(2))":                                                                                  "[[3, 1, 0, 0], [-4, 0, 1, 0]]",
		"vcat(v, 7, ones(1))":                                                                                        "[3, -4, 7, 1]",
		"vcat(A, A[1, :])":                                                                                           "[[1, 2, 3], [4, 5, 6], [1, 2, 3]]",
		`hcat(load("two.svm"), labels("two.svm"))`:                                                                   "[[1, 0, 4, 2], [0, 5, 0, 1]]",
		"[t^2 for t in v]":                                                                                           "[9, 16]",
		"[10 * i + j for i in 0..1, j in v]":                                                                         "[[3, -4], [13, 6]]",
		"[[i, -i] for i in 1..2]":                                                                                    "[[1, -1], [2, -2]]",
		"[sum([k for k in 1..i]) for i in 1..3]":                                                                     "[1, 3, 6]",
		"[i + sum([i for i in 1..3]) for i in 1..2]":                                                                 "[7, 8]",
		"[if(i > 1, v[i - 1], 0) for i in 1..3]":                                                                     "[0, 3, -4]",
		`[T[i, "price"] - T[j, 2] for i in 1..2, j in 1..2]`:                                                         "[[-1, -3], [1, -1]]",

		"[10 * a + b for a in 1..3, b in a..3 if a + b != 4]":                                "[11, 12, 23, 33]",
		"[[a, b, 2 - a - b] for a in 1..2, b in 0..2 - a]":                                   "[[1, 0, 1], [1, 1, 0], [2, 0, 0]]",
		"[4 * a + 2 * b + c for a in 0..1, b in 0..1, c in 0..1]":                            "[0, 1, 2, 3, 4, 5, 6, 7]",
		"[6 / a * b for a in 0..2 if a for b in 1..2]":                                       "[6, 12, 3, 6]",
		"[k for k in v if k > 9]":                                                            "[]",
		"[v + k for v in 1..2, k in v]":                                                      "[[4, -3], [5, -2]]", // the outer v, as ever
		`[T[name, "price"] for name in rownames(T) if name != "b"]`:                          "[1, 5]",
		"T[rownames(T)[[3, 1]], colnames(T)[2]]":                                             "[7, 2]",
		"rownames(T)[argmax(T[:, 1])]":                                                       "c",
		`rownames(sort(-T[:, 1]))`:                                                           "c, b, a",
		"[mean(A), std([1, 2, 6])^2, std(A)^2, std(eye(2))^2 * 3]":                           "[3.5, 7, 3.5, 1]",
		"[std(1e15 + [1, 2, 3]), std(1e200 * (1..3)) / 1e200, std(1e-200 * (1..3)) * 1e200]": "[1, 1, 1]",
		"cov(hcat(1e12 + [1, 2, 3], 1e-3 * [1, 0, 5]))":                                      "[[1, 0.002], [0.002, 7e-06]]",
		`cov(T)["price", "weight"]`:                                                          "5",
		"standardize([[1, 0.1], [2, 0.1], [3, 0.1]])":                                        "[[-1, 0], [0, 0], [1, 0]]",
		`standardize(T)[:, "price"]["c"] + standardize(r)`:                                   "[0, 1, 2]",
		"vcat(rowsums(A), colsums(A), rowmeans(A), colmeans(A))":                             "[6, 15, 5, 7, 9, 2, 5, 2.5, 3.5, 4.5]",
		`[colmeans(T)["price"], rowsums(T)["b"], rownorms(T)["b"]]`:                          "[3, 7, 5]",
		"rownorms(1e-200 * hcat(diag(v), [4, 3]))' * 1e200":                                  "[[5, 5]]",
		"vcat(diff(v), diff(r), diff([1]), cumsum(sort([3, 1, 2])))":                         "[-7, 1, 1, 1, 3, 6]",
		"vcat(diff(A), cumsum(A), diff(eye(3)))":                                             "[[3, 3, 3], [1, 2, 3], [5, 7, 9], [-1, 1, 0], [0, -1, 1]]",
		"round([2.5, -2.5, -0.3, 0.49999999999999994, -inf])":                                "[3, -3, 0, 0, -Inf]",
		"[round(t) - t for t in [2^52 + 1, -1.5, 0.25]]":                                     "[0, -0.5, -0.25]",
		"vcat(argmax([2, 9, 9]), argmin(v), find([0, 3, 0, -1]))":                            "[2, 2, 2, 4]",
		"reshape(vec(A'), 2, 3)":                                                             "[[1, 4, 2], [5, 3, 6]]",
		"kron(v, [1, 2])":                                                                    "[3, 6, -4, -8]",
	} {
		if got := written(constantOf(t, names, expression, nil)); got != want {
			t.Errorf("%s = %s, want %s", expression, got, want)
		}
	}
}

func TestFunctions(t *testing.T) {
	const functions = `let k = 10; let mean = 2; let add(a, b) = a + k * b; let twice(k) = add(k, k); let abs(v) = -v
let a = 9; let pairs(n) = [[a, b] for a in 1..n, b in a..n]; let column(name) = load("goods.csv")[:, name]`
	for expression, want := range map[string]string{
		"[add(1, 2), add(b = 1, a = 2), twice(3)]":    "[21, 12, 33]",
		"[add(k, 1) for k in 1..2]":                   "[11, 12]",
		"[twice(add(j, i)) for i in 1..2, j in 0..1]": "[[110, 121], [220, 231]]",
		"mean([mean, 4]) + abs(5)":                    "-2",
		"pairs(2)":                                    "[[1, 1], [1, 2], [2, 2]]",
		`column("weight")`:                            "[2, 4, 7]",
	} {
		if got := written(constantOf(t, functions, expression, nil)); got != want {
			t.Errorf("%s = %s, want %s", expression, got, want)
		}
	}
}

// A twin is an expression for a matrix, beside its value by gonum.
type twin struct {
	text  string
	value *mat.Dense
}

func eachEntry(text string, f func(a, b float64) float64, a, b twin) twin {
	var result mat.Dense
	result.Apply(func(i, j int, entry float64) float64 { return f(entry, b.value.At(i, j)) }, a.value)
	return twin{strings.NewReplacer("$a", a.text, "$b", b.text).Replace(text), &result}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

var entryRules = []struct {
	text string
	f    func(a, b float64) float64
}{
	{"($a + $b)", func(a, b float64) float64 { return a + b }},
	{"($a - $b)", func(a, b float64) float64 { return a - b }},
	{"($a .* $b)", func(a, b float64) float64 { return a * b }},
	{"($a ./ (1 + 3 * ($b != 0)))", func(a, b float64) float64 { return a / (1 + 3*truth(b != 0)) }},
	{"($a <= $b)", func(a, b float64) float64 { return truth(a <= b) }},
	{"($a > $b)", func(a, b float64) float64 { return truth(a > b) }},
	{"($a and $b)", func(a, b float64) float64 { return truth(a != 0 && b != 0) }},
	{"($a or $b)", func(a, b float64) float64 { return truth(a != 0 || b != 0) }},
	{"max($a, $b)", math.Max},
	{"if($a, $b, 0)", func(a, b float64) float64 { return truth(a != 0) * b }},
	{"if($a, 2, $b)", func(a, b float64) float64 { return 2*truth(a != 0) + truth(a == 0)*b }},
	{"(-$a)", func(a, _ float64) float64 { return -a }},
	{"(-2 * $a)", func(a, _ float64) float64 { return -2 * a }},
	{"(0 * $a)", func(_, _ float64) float64 { return 0 }},
	{"($a / 4)", func(a, _ float64) float64 { return a / 4 }},
	{"(1 - $a)", func(a, _ float64) float64 { return 1 - a }},
	{"abs($a)", func(a, _ float64) float64 { return math.Abs(a) }},
	{"mod($a, 3)", func(a, _ float64) float64 { return a - 3*math.Floor(a/3) }},
	{"round($a / 4)", func(a, _ float64) float64 { return math.Round(a / 4) }},
	{"dense($a)", func(a, _ float64) float64 { return a }},
}

// drawTwin draws an expression over dense and sparse matrices, which it adds to given. Its arithmetic is exact.
func drawTwin(t *rapid.T, rows, cols, depth int, given map[string]Value) twin {
	sub := func(rows, cols int) twin { return drawTwin(t, rows, cols, depth-1, given) }
	other, result := rapid.IntRange(2, 4).Draw(t, "size"), new(mat.Dense)
	switch kind := rapid.IntRange(0, 9).Draw(t, "kind"); {
	case depth == 0:
		entries := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 0, 1, -2, 3}), rows*cols, rows*cols).Draw(t, "entries")
		var a matrix.Matrix = &matrix.Dense{Rows: rows, Cols: cols, Data: entries}
		if kind%3 != 0 {
			a = matrix.ToSparse(a)
		}
		name := fmt.Sprint("M", len(given))
		given[name] = Value{Kind: Matrix, Matrix: a}
		return twin{name, mat.NewDense(rows, cols, slices.Clone(entries))}
	case kind == 0:
		a := sub(cols, rows)
		return twin{a.text + "'", mat.DenseCopyOf(a.value.T())}
	case kind == 1:
		a, b := sub(rows, other), sub(other, cols)
		result.Mul(a.value, b.value)
		return twin{"(" + a.text + " * " + b.text + ")", result}
	case kind == 2:
		a, b := sub(rows, other), sub(rows, cols)
		result.Augment(a.value, b.value)
		return twin{fmt.Sprintf("hcat(%s, %s)[:, 2..%d]", a.text, b.text, cols+1), mat.DenseCopyOf(result.Slice(0, rows, 1, cols+1))}
	case kind == 4:
		a, b := sub(other, cols), sub(rows, other)
		result.Kronecker(a.value, b.value)
		return twin{fmt.Sprintf("kron(%s, %s)[2..%d, 2..%d]", a.text, b.text, rows+1, cols+1), mat.DenseCopyOf(result.Slice(1, rows+1, 1, cols+1))}
	case kind == 5:
		a := sub(cols, rows)
		return twin{fmt.Sprintf("reshape(%s, %d, %d)", a.text, rows, cols), mat.NewDense(rows, cols, a.value.RawMatrix().Data)}
	case kind == 6:
		a := sub(rows+1, cols)
		result.Sub(a.value.Slice(1, rows+1, 0, cols), a.value.Slice(0, rows, 0, cols))
		return twin{"diff(" + a.text + ")", result}
	case kind == 3:
		a, b := sub(other, cols), sub(rows, cols)
		result.Stack(a.value, b.value)
		places, picked := rapid.SliceOfN(rapid.IntRange(1, rows+other), rows, rows).Draw(t, "rows"), mat.NewDense(rows, cols, nil)
		for k, place := range places {
			picked.SetRow(k, result.RawRowView(place-1))
		}
		return twin{fmt.Sprintf("vcat(%s, %s)[%s, :]", a.text, b.text, strings.ReplaceAll(fmt.Sprint(places), " ", ", ")), picked}
	}
	rule := entryRules[rapid.IntRange(0, len(entryRules)-1).Draw(t, "rule")]
	return eachEntry(rule.text, rule.f, sub(rows, cols), sub(rows, cols))
}

func TestMatricesMatchTheirTwins(t *testing.T) {
	for depth := 1; depth <= 3; depth++ {
		rapid.Check(t, func(t *rapid.T) {
			given := map[string]Value{}
			e := drawTwin(t, rapid.IntRange(2, 4).Draw(t, "rows"), rapid.IntRange(2, 4).Draw(t, "cols"), depth, given)
			want := e.value.RawMatrix().Data
			if got := entriesOf(constantOf(t, "", e.text, given)); !slices.Equal(got, want) {
				t.Fatalf("%s = %v, want %v", e.text, got, want)
			}
			nonzeros := float64(len(slices.DeleteFunc(slices.Clone(want), func(entry float64) bool { return entry == 0 })))
			want = []float64{mat.Sum(e.value), mat.Min(e.value), mat.Max(e.value), mat.Norm(e.value, 2), nonzeros}
			if got := constantOf(t, "let E = "+e.text, "[sum(E), min(E), max(E), norm(E), nnz(E)]", given).Vector; !allNear(got, want) {
				t.Fatalf("the sum, min, max, norm and nnz of %s are %v, want %v", e.text, got, want)
			}
		})
	}
}

// Sizes beyond a piece and a panel take the paths that work in parts.
func TestLargeProduct(t *testing.T) {
	const names = "let A = randn(150, 300); let B = rand(300, 130)"
	of := func(expression string) []float64 { return entriesOf(constantOf(t, names, expression, nil)) }
	var want mat.Dense
	want.Mul(mat.NewDense(150, 300, of("A")), mat.NewDense(300, 130, of("B")))
	if !allNear(of("A * B"), want.RawMatrix().Data) || !allNear(of("(B' * A')'"), want.RawMatrix().Data) {
		t.Error("the product differs from gonum's")
	}
	if got := of("sum(-(A * B) / 2)")[0]; !near(got, -mat.Sum(&want)/2) {
		t.Errorf("got the sum %v, want %v", got, -mat.Sum(&want)/2)
	}
}

func TestSparseStaysSparse(t *testing.T) {
	const names = "let n = 20000; let S = sprandn(n, n, 2)" // dense, it would not fit the budget
	for _, expression := range []string{
		"S - 2 * S' / 3", "S * S'", "S .* S + S.^2", "abs(S) + sign(S) + sqrt(abs(S)) + tanh(S) + sin(S) + floor(S)",
		"(S > 0) + (S != 0) + max(S, 0) + mod(S, 2)", "if(S > 0, S, 0)", "diag(1..n) * S + eye(n) + zeros(n, n)",
		"hcat(S, ones(n))", "vcat(S, S')", "S[2..n, 2..n]", "S .* [i + j for i in 1..n, j in 1..n]",
		"round(S) + reshape(vec(S'), n, n)", "diff(S)", "kron(S, [[1, 2]])", "reshape(S, n / 2, 2 * n)",
	} {
		if got := constantOf(t, names, expression, nil).Matrix; !matrix.IsSparse(got) || got.Stored() > 10*20000 {
			t.Errorf("%s stores %d entries", expression, got.Stored())
		}
	}
}

// The first entries are pinned, since a model must give the same data on every machine and in every release.
func TestRandom(t *testing.T) {
	for expression, want := range map[string][]float64{
		"rand(2, 2)":        {0.7160425116934928, 0.7818580565869696, 0.2430697184168158, 0.6741799140504524},
		"rand(2, seed = 2)": {0.10486749866105627, 0.7167314385369176},
		"randn(2)":          {0.9306182232930551, 0.5483381691492223},
		"sprandn(2, 4, 2)":  {-1.1688963021506162, 0, 0, -0.9803691038714407, 0, 0, 0.5638859678333342, -1.4361013867602184},
	} {
		if got := entriesOf(constantOf(t, "", expression, nil)); !slices.Equal(got, want) {
			t.Errorf("%s = %v, want %v", expression, got, want)
		}
	}
	const draws, piece = 100_000, 1 << 13
	for function, cdf := range map[string]func(float64) float64{
		"rand":  func(x float64) float64 { return x },
		"randn": func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 },
	} {
		entries := constantOf(t, "", fmt.Sprintf("%s(%d, seed = 7)", function, draws), nil).Vector
		if r := stat.Correlation(entries[piece:], entries[:draws-piece], nil); math.Abs(r) > 0.02 {
			t.Errorf("%s: the pieces have the correlation %v", function, r)
		}
		slices.Sort(entries)
		for k, entry := range entries {
			if math.Abs(cdf(entry)-float64(k)/draws) > 2/math.Sqrt(draws) { // Kolmogorov's test, at 0.1%
				t.Fatalf("%s: %d of the entries lie below %v", function, k, entry)
			}
		}
	}
	if got := written(constantOf(t, "", "[nnz(sprandn(50, 40, k)) for k in [0, 3, 39, 40]]", nil)); got != "[0, 150, 1950, 2000]" {
		t.Errorf("sprandn has %s entries", got)
	}
}

func TestSet(t *testing.T) {
	const model = `param n = 2; param file = "absent.csv"; let k = 1; let at(i) = load("row.csv")[i]; param total = n * sum(load(file))` + anyProblem
	for _, c := range []struct{ name, text, want string }{
		{"n", "1 + 1/2", "9"},
		{"total", `sum(load("testdata/goods.csv")) + k`, "23"},
		{"total", "sum([at(i) * j for i in 1..3, j in 1..20][:, 2])", "12"},
		{"total", "at(4)", "m.mg:1:80: the index 4"},
		{"n", "1 +", "--set n:1:4: expected a value"},
		{"n", "nope", "--set n:1:1: unknown name"},
		{"totl", "1", "did you mean `total`?"},
		{"k", "1", "write param there"},
	} {
		options := usualOptions(t)
		options.Set = map[string]string{"file": "testdata/row.csv", c.name: c.text}
		m, err := compile(model, options)
		if err == nil && written(m.Params[2].Value) != c.want || err != nil && (len(c.want) < 3 || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s=%s: got %v, %v, want %s", c.name, c.text, m, err, c.want)
		}
	}
}
