package spread_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/spread/spreadtest"
)

const (
	tall   = `let X = load("X.npy"); let y = load("y.npy")[:, 1]; let s = sign(y)` + "\n"
	sparse = `let X = load("tall-*.svm", cols = 100); let s = labels("tall-*.svm", cols = 100); let y = s` + "\n"
	wide   = `let X = load("wide-*.svm", cols = 6000); let s = labels("wide-*.svm", cols = 6000)` + "\n"
	fit    = "min w in reals(cols(X)), b in reals\n"
)

// Each model comes with how many times the matrix's own size rank 0 may fetch, in blocks or in passing.
var models = map[string]struct {
	text    string
	fetched float64
}{
	"game":              {`problem game(load("A.npy")); solve tol = 1e-3`, 0.3},
	"game by steps":     {`problem game(load("A.npy")); solve method = "pdhg", tol = 1e-4`, 0.1},
	"game by regret":    {`problem game(load("A.npy")); solve method = "regret", tol = 1e-2`, 0.1},
	"mirror prox":       {`problem game(load("A.npy")); solve method = "mirror_prox", tol = 1e-1`, 1},
	"transposed game":   {`problem game(-3 * load("A.npy")'); solve method = "pdhg", tol = 1e-3`, 0.1},
	"split game":        {`problem game(load("near.npy")); solve method = "pdhg", tol = 1e-2`, 0.1},
	"odd entries":       {`problem game(load("odd.npy")); solve gap = 1e-2`, 3},
	"sparse game":       {wide + `problem game(X); solve tol = 1e-2`, 0.3},
	"tall game":         {tall + `problem game(X)`, 0.3},
	"by columns":        {`problem game(load("F.npy"))`, 0.3},
	"limited game":      {`problem game(load("A.npy")); subject to row[1] >= 0.1; solve tol = 1e-3`, 0.3},
	"squares":           {tall + `problem least_squares(X, y)`, 0},
	"far squares":       {tall + `problem least_squares(hcat(X + 1e4, ones(rows(X))), y, ridge = 1e-3)`, 0},
	"dependent squares": {tall + `problem least_squares(hcat(X + 1e6, ones(rows(X))), y)`, 0},
	"dependent ridge":   {tall + `problem least_squares(X + 1e6, y, ridge = 1); solve method = "qr"`, 0},
	"standardized":      {tall + `problem least_squares(standardize(X + 1e9), y); report trace = sum(diag(cov(X)))`, 0.01},
	"centred":           {`let X = [sin(i * j) + 5 for i in 1..42000, j in 1..100]` + "\n" + `problem enclosing_ball(X - ones(rows(X)) * colmeans(X)'); solve tol = 1e-2`, 0.1},
	"sparse squares":    {wide + `problem least_squares(X, s)`, 0},
	"enclosing":         {tall + `problem enclosing_ball(X + 1e6)`, 0.2},
	"sparse enclosing":  {sparse + `problem enclosing_ball(X)`, 0.3},
	"margin":            {tall + `problem max_margin(X, load("side.npy"))`, 0.2},
	"swept margin":      {tall + `problem max_margin(hcat(X, s), s); solve method = "sweeps", tol = 1e-4`, 0.1},
	"swept wide margin": {wide + `problem max_margin(X, sign(X * sin(1..6000))); solve method = "sweeps", tol = 1e-2`, 0.1},
	"swept hinge":       {sparse + fit + `objective sum(max(0, 1 - s .* (X * w + b))) + 10 * sqnorm(w); solve method = "sweeps", tol = 1e-4`, 0.1},
	"swept dense huber": {tall + fit + `objective sum(huber(X * w + b - y, 1)) + 100 * sqnorm(w); solve method = "sweeps", tol = 1e-4`, 0.1},
	"no margin":         {sparse + `problem max_margin(X, s)`, 0.5},
	"inscribed":         {tall + `problem inscribed_ball(X, 3 + abs(y))`, 0.2},
	"program":           {tall + `problem linear_program(1..12, X, 3 + abs(y))`, 0.1},
	"hinge":             {tall + fit + `objective mean(max(0, 1 - s .* (X * w + b))) + 0.01 * sqnorm(w)`, 0.4},
	"sparse hinge":      {sparse + fit + `objective mean(max(0, 1 - s .* (X * w + b))) + 0.01 * sqnorm(w)`, 0.8},
	"wide hinge":        {wide + "min w in reals(6000)\nobjective sum(max(0, 1 - s .* (X * w))) + 10 * sqnorm(w); solve tol = 1e-3", 0.1},
	"logistic":          {tall + fit + `objective mean(softplus(-s .* (X * w + b))) + 0.01 * sqnorm(w)`, 0.1},
	"wide logistic":     {wide + "min w in reals(6000)\nobjective sum(softplus(-s .* (X * w))) + sqnorm(w)", 0.1},
	"sparse l1":         {sparse + fit + `objective mean(softplus(-s .* (X * w + b))) + 0.01 * norm(w, 1)`, 0.1},
	"lasso":             {tall + fit + `objective sqnorm(X * w + b - y) / rows(X) + 0.1 * norm(w, 1)`, 0.1},
	"norm":              {tall + fit + `objective norm(X * w + b - y); subject to norm(w) <= 1`, 0.1},
	"quantile":          {tall + fit + `let r = y - X * w - b; objective sum(max(0.9 * r, -0.1 * r))`, 0.4},
	"huber in a ball":   {tall + "min w in ball(12)\nobjective sum(huber(X * w - y, 1)); solve method = \"interior_point\"", 0.1},
	"cone beside":       {tall + fit + `objective sum(abs(X * w + b - y)); subject to sqnorm(w) <= 2; solve method = "interior_point"`, 0.1},
	"chebyshev":         {tall + fit + `objective norm(X * w + b - y, inf)`, 0.3},
	"tail":              {tall + "max w in simplex(12)\nobjective -sum_largest(X * w, 2400) / 2400; subject to w <= 0.3", 0.6},
	"groups":            {tall + fit + `objective max(sqnorm(X[1..23000, :] * w - y[1..23000]), 23 * sqnorm(X[23001..24000, :] * w + b - y[23001..24000]))`, 0.1},
	"tall constraints":  {tall + "max w in reals(12)\nobjective sum(w); subject to X * w <= 3 + abs(y)", 0.3},
	"infeasible":        {tall + "min w in reals(12)\nobjective sum(w); subject to X * w <= -1", 3.5},
	"l1 ball":           {tall + "min w in l1ball(12); max p in simplex(rows(X))\nobjective p' * (X * w - y)", 0.3},
	"columns of a file": {tall + `problem least_squares(log(1 + abs(X[:, 1..11])) - 2 * X[:, 2..12], X[:, 12])`, 0.1},
	"stored formula":    {`problem game([sin(i / 300 + j / 200) for i in 1..2100, j in 1..2100]); solve tol = 1e-4`, 0.1},
	"formula":           {`problem game([(i - j) / 12000 + sign(j - i) * i * j / 12000^2 for i in 1..12000, j in 1..12000]); solve gap = 0.05`, 0},
}

func TestRanksProveWhatOneMachineDoes(t *testing.T) {
	dir := files(t)
	for name, model := range models {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			world := spreadtest.World(t, 3)
			spreadModel, got, err := solved(t, world, dir, model.text)
			must(t, err)
			a := spreadModel.Lowering.Stated.A
			if spreadModel.Unspread() != "" || world.Traffic().Collectives < 20 {
				t.Errorf("the matrix is not spread: %s", spreadModel.Unspread())
			}
			if want := map[bool]host.Status{false: host.Optimal, true: host.Infeasible}[name == "infeasible"]; got.Status != want {
				t.Fatalf("%s by %s: %v", got.Status, got.Method, got.Failure)
			}
			if times := float64(world.Traffic().Fetched) / 8 / float64(a.Stored()); times > model.fetched {
				t.Errorf("%s fetched %.3g times the matrix", got.Method, times)
			}
			alone, err := compiled(t, nil, dir, model.text)
			must(t, err)
			_, err = alone.Verify(reread(t, got))
			must(t, err)
		})
	}
}

func reread(t *testing.T, a *answer.Answer) *answer.Saved {
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "answer.json")
	must(t, a.WriteJSON(&text))
	must(t, os.WriteFile(path, text.Bytes(), 0o666))
	saved, err := answer.ReadFile(path)
	must(t, err)
	return saved[0]
}

func TestConstantsAreThoseOfOneMachine(t *testing.T) {
	dir := files(t)
	var text strings.Builder
	for k, constant := range []string{"X", "X'", "2 * X[:, [3, 1, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11]]", "X[2..23999, :]", "X'[:, 2..23999]", "X[23990, :]", "X[:, 7]", "X[[23000, 5], 2..3]",
		"X .* X", "X - X / 3", "max(X, 0)", "exp(X / 9)", "diag(y) * X", "hcat(y, X, X)", "vcat(X, X)", "X' * X", "X' * y", "rownorms(X)", "colmeans(X)",
		"standardize(X)", "cov(X)", "X[rows(X) + 1 - (1..rows(X)), :]", "[X[i, j]^2 for i in 1..rows(X), j in 1..3]", "sum(X)", "max(X)", "X[23999, 2]"} {
		name := "c" + strconv.Itoa(k)
		text.WriteString("let " + name + " = " + constant + "\n")
		text.WriteString("report of_" + name + " = sum(sin(1..rows(" + name + "))' * " + name + " * cos(1..cols(" + name + ")))\n")
	}
	for _, data := range []string{tall, sparse} {
		model := data + text.String() + "problem game([[1]])"
		_, want, err := solved(t, nil, dir, model)
		must(t, err)
		_, got, err := solved(t, spreadtest.World(t, 4), dir, model)
		must(t, err)
		for k, report := range want.Reports {
			if a, b := got.Reports[k].Value.Number, report.Value.Number; !(math.Abs(a-b) <= 1e-9*math.Abs(b)) {
				t.Errorf("%s is %v, want %v", report.Name, a, b)
			}
		}
		if len(want.Reports) < 20 {
			t.Errorf("%d reports: %v", len(want.Reports), want.ReportMistakes)
		}
	}
}

func TestMistakesHaveTheirPlace(t *testing.T) {
	dir := files(t)
	bad := filled(4000, 70, func(i, j int) float64 { return 1 / float64(min(i-3990, 0)+min(j-7, 0)) })
	saveNPY(t, filepath.Join(dir, "bad.npy"), bad, false)
	saveNPY(t, filepath.Join(dir, "badF.npy"), bad, true)
	saveNPY(t, filepath.Join(dir, "p-1.npy"), filled(4000, 70, func(_, _ int) float64 { return 1 }), false)
	saveNPY(t, filepath.Join(dir, "p-2.npy"), filled(4000, 71, func(_, _ int) float64 { return 1 }), false)
	must(t, os.WriteFile(filepath.Join(dir, "tall-9.svm"), []byte("1 1:2\n1 2:x\n"), 0o666))
	const large = "let A = [sin(i * j) for i in 1..2100, j in 1..2100]\n"
	for text, want := range map[string]string{
		`problem game(load("bad.npy"))`:  "bad.npy: the entry in row 3991, column 8",
		`problem game(load("badF.npy"))`: "badF.npy: the entry in row 3991, column 8",
		`problem game(load("p-*.npy"))`:  "p-2.npy: it has 71 columns, and p-1.npy has 70",
		sparse + `problem game(X)`:       "tall-9.svm:2",
		`problem game([1 / (abs(i - 2000) + abs(j - 5)) for i in 1..2100, j in 1..2100])`: "i = 2000",
		`problem game([j / (i - 11000) for i in 1..12000, j in 1..12000])`:                "i = 11000",
		`problem game(log(load("X.npy")))`:                                                "must be finite",
		large + `problem game(A - A')`:                                                    "`A - A'` cannot be spread",
		large + `problem game(A * A)`:                                                     "`A * A` cannot be spread",
		large + `problem game(A); solve method = "interior_point"`:                        "interior_point cannot be spread",
		`problem game(load("A.npy")); solve method = "coordinate"`:                        "cannot be spread",
		wide + `problem least_squares(X, s); solve method = "qr"`:                         "qr cannot be spread",
		large + `problem game(A, select = "max_entropy")`:                                 "select cannot be spread",
		large + `problem game([A[i, :] for i in 1..2100])`:                                "`A[i, :]` cannot be spread",
		large + "min w in reals(2100)\nobjective norm(A * w - mean(A * w) - 1, 1)":        "cannot be spread",
		wide + `problem max_margin(X', sign(sin(1..6000))); solve method = "sweeps"`:      "sweeps cannot be spread",
	} {
		if _, _, err := solved(t, spreadtest.World(t, 3), dir, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %q", text, err, want)
		}
	}
}

func TestMoreRanksThanRows(t *testing.T) {
	dir := t.TempDir()
	saveNPY(t, filepath.Join(dir, "A.npy"), filled(2, spread.LeastEntries, func(i, j int) float64 {
		return [2][3]float64{{3, -1, 9}, {-2, 1, 9}}[i][min(j, 2)]
	}), false)
	_, a, err := solved(t, spreadtest.World(t, 5), dir, `problem game(load("A.npy"))`)
	if must(t, err); a.Lower > 1./7 || a.Upper < 1./7 || a.Gap() > 1e-5 {
		t.Errorf("the bounds are [%v, %v]", a.Lower, a.Upper)
	}
}
