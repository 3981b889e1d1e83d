package compiler

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const objectiveData = `let A = randn(2, 3); let S = sprandn(2, 3, 2); let B = randn(3, 2)
let p = rand(3) + 0.1; let q = rand(2) + 0.1; let c = randn(3); let b = randn(2)
let paired(u, M, w) = sum([u[i] * M[i, j] * w[j] for i in 1..len(u), j in i..len(w) if M[i, j] > 0]); let bowl(u) = norm(u)^2
`

// Terms in x, of three entries, and y, of two.
var (
	freeTerms = []string{
		"y' * A * x", "x' * B * y", "y' * (S * x - b)", "(y - q)' * A * (x - p) / 2", "(A * x)' * y", "sum(y .* (S * x))",
		"y' * (A - S + B') * -x", "y' * A * x - 3 * (y' * A * x)", "c' * x", "y' * b", "sum(y)", "x[1]", "sum(x) * sum(y - 1)", "7",
		"y' * x[2..3]", "(x[1] + 1) * (2 - y[2])", "sum(x ./ p + 1)", "[x[1], 1, y[2]]' * c", "vcat(x, y)' * vcat(c, b)",
		"sum([A[i, j] * y[i] * x[j] for i in 1..2, j in 1..3])", "sum(b .* (y .* x[1..2]) / 3 - y + 1)", "sum(x[1] .* y)",
		"(x[1..2] + y)' * (x[1..2] - y) - sqnorm(x[1..2]) + sqnorm(y)", "sqnorm(x - p) - sqnorm(x + c)", "if(rows(A) > 2, x[9], x[3])",
		"paired(y - q, A, 2 * x)", "paired(B * y, eye(3), x) + mean(x)", "[x[k] + k for k in 1..3 if k != 2]' * y",
	}
	// Convex terms in a variable z, with a positive vector v of its size.
	squares = []string{
		"sqnorm(z)", "sqnorm(z - v)", "z' * z", "sqnorm(v - 2 * z) / 3", "(z - v)' * (z + 1)", "norm(z - v)^2", "sum(z.^2 / 2 + z)",
		"sum([(z[k] - v[k])^2 for k in 1..len(z)])", "z' * (2 * eye(len(z))) * z", "2 * sqnorm(z) - sqnorm(z - v)",
		"bowl(z + v)", "(z[[2, 1]] - 3)' * (z[[2, 1]] + 1) + sum([z[k] * (z[k] + v[k]) for k in 3..len(z)])",
	}
	entropies = []string{"-entropy(z)", "kl(z, v)", "kl(z, 0.5) / 2", "2 * kl(z, v) + entropy(z)"}
)

// drawPlayer returns a domain, and terms that are convex on it.
func drawPlayer(t *rapid.T, name, vector string, size int) (domain, convex string) {
	domain = rapid.SampledFrom([]string{"simplex(n)", "ball(n)", "ball(n, radius = 3)", "ball(n, 0.5, center = v)", "l1ball(n, 2)", "reals(n)"}).Draw(t, "domain")
	choices, least := squares, 0
	switch {
	case domain == "simplex(n)" && rapid.Bool().Draw(t, "entropic"):
		choices = entropies
	case domain == "reals(n)":
		least = 1
	case domain == "l1ball(n, 2)":
		choices = []string{"1"}
	}
	convex = strings.Join(append(rapid.SliceOfN(rapid.SampledFrom(choices), least, 2).Draw(t, "terms"), "0"), " + ")
	rename := strings.NewReplacer("z", name, "v", vector, "(n", fmt.Sprint("(", size))
	return rename.Replace(domain), rename.Replace(convex)
}

// drawModel returns a model that reports its own objective.
func drawModel(t *rapid.T) (*Model, string) {
	xDomain, xTerms := drawPlayer(t, "x", "p", 3)
	yDomain, yTerms := drawPlayer(t, "y", "q", 2)
	objective := xTerms + " - (" + yTerms + ")"
	for _, term := range rapid.SliceOfN(rapid.SampledFrom(freeTerms), 1, 3).Draw(t, "terms") {
		if strings.Contains(term, "sqnorm") && strings.Contains(xDomain+yDomain, "l1ball") {
			continue
		}
		objective += rapid.SampledFrom([]string{" + (", " - (", " + 0.5 * ("}).Draw(t, "factor") + term + ")"
	}
	text := fmt.Sprintf("min x in %s\nmax y in %s\nobjective %s\nreport f = %[3]s", xDomain, yDomain, objective)
	return mustCompile(t, objectiveData+text, nil), text
}

func drawPoint(t *rapid.T, p *problem.Problem) problem.Point {
	within := func(d saddle.Domain) []float64 {
		z := make([]float64, d.Dim())
		for k := range z {
			z[k] = float64(rapid.IntRange(-20, 20).Draw(t, "entry")) / 16
		}
		d.Project(z)
		return z
	}
	return problem.Point{X: within(p.X), Y: within(p.Y)}
}

func valueAt(p *problem.Problem, z problem.Point) float64 {
	product := make([]float64, len(z.Y))
	p.A.Mul(product, z.X)
	return floats.Dot(z.Y, product) + p.X.Cost(z.X) - p.Y.Cost(z.Y) + p.Constant
}

// A report evaluates the objective's text on numbers, which shares no step with its expansion.
func TestExpansionKeepsTheValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 3 {
			m, text := drawModel(t)
			point := drawPoint(t, m.Lowering.Stated)
			reports, err := m.Reports(context.Background(), point, 0)
			if err != nil {
				t.Fatalf("%s\n%v", text, err)
			}
			if got, want := valueAt(m.Lowering.Stated, point), entriesOf(reports[0].Value)[0]; !near(got, want) {
				t.Fatalf("%s\nat %v: got %v, want %v", text, point, got, want)
			}
		}
	})
}

func TestLoweringKeepsTheValueAndHasAWayBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, text := drawModel(t)
		l, norms := m.Lowering, []string{}
		for _, player := range l.Players() {
			if ball, ok := player.Domain().(saddle.Ball); ok && ball.Radius == 1 && ball.Middle == nil || problem.IsWhole(player.Blocks[0].Set) {
				norms = slices.Insert(norms, 0, "l2")
			} else if player.IsDistribution() {
				norms = append(norms, "l1")
			}
		}
		if strings.Join(norms, "") != l.Geometry {
			t.Fatalf("%s\nthe geometry is %s, over %v and %v", text, l.Geometry, l.X, l.Y)
		}
		low := drawPoint(t, l.Problem)
		high, want := l.Raise(low), valueAt(l.Problem, low)
		if err := certify.NewJudge(l.Stated).Admit(high); err != nil || math.Abs(valueAt(l.Stated, high)-want) > 1e-9*max(1, math.Abs(want)) {
			t.Fatalf("%s\nraised to %v: got %v, %v, want %v", text, high, valueAt(l.Stated, high), err, want)
		}
		back := l.Lower(high)
		if err := certify.NewJudge(l.Problem).Admit(back); err != nil || !allNear(l.Raise(back).X, high.X) || !allNear(l.Raise(back).Y, high.Y) {
			t.Fatalf("%s\n%v comes back as %v, %v", text, high, l.Raise(back), err)
		}
	})
}

// The solution of y (a x - b) + mu/2 (x - p)^2 - y^2/2 is known, and must lie within the balls that stand for reals.
func TestBallsForRealsHoldTheSolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string) float64 { return math.Pow(4, float64(rapid.IntRange(-5, 5).Draw(t, name))) }
		a, b, mu, p := draw("a"), draw("b"), draw("mu"), -draw("p")
		l := mustCompile(t, fmt.Sprintf("min x in reals(1); max y in reals(1)\nobjective y * (%v * x - %v) + %v / 2 * sqnorm(x - %v) - y^2 / 2", a, b, mu, p), nil).Lowering
		bounded, err := presolve.Bound(l.Problem)
		if err != nil {
			t.Fatal(err)
		}
		x := (a*b + mu*p) / (a*a + mu)
		if low := bounded.Lower(problem.Point{X: []float64{x}, Y: []float64{a*x - b}}); max(math.Abs(low.X[0]), math.Abs(low.Y[0])) >= 1 {
			t.Fatalf("the solution is %v in the unit balls", low)
		}
	})
}

func TestSumOfManyTerms(t *testing.T) {
	m := mustCompile(t, "let A = randn(30, 41); param B = A; min x in simplex(41); max y in simplex(30)\n"+
		"objective sum([A[i, j] * x[j] * y[i] for i in 1..30, j in 1..41])", nil)
	if !slices.Equal(matrix.ToDense(m.Lowering.Stated.A).Data, entriesOf(m.Params[0].Value)) {
		t.Error("the terms do not add up to their matrix")
	}
}

func TestVariablesKeepTheirOrderAndNames(t *testing.T) {
	m := mustCompile(t, `let T = load("goods.csv")[2..3, :]; max buyer in simplex(2); min seller in ball(2)
objective seller' * (-T' / 2) * buyer; report c = buyer["c"]; report twice = 2 * c; report picked = seller[1 + (c > 0)]`, nil)
	point := problem.Point{X: []float64{0.5, -0.5}, Y: []float64{0.25, 0.75}}
	if got := spelt(m.Variables(point)); got != "[{buyer [0.25 0.75] [b c] true} {seller [0.5 -0.5] [price weight] false}]" {
		t.Errorf("got %s", got)
	}
	reports, err := m.Reports(t.Context(), point, 0)
	if err != nil || len(reports) != 3 || reports[1].Value.Number != 1.5 || reports[2].Value.Number != -0.5 {
		t.Errorf("got %v, %v", reports, err)
	}
}

func TestAFailedReportSparesTheOthers(t *testing.T) {
	m := mustCompile(t, "problem game([[1, 2]]); report a = column[3 * row[1]]; report b = sum(column)", nil)
	reports, err := m.Reports(t.Context(), problem.Point{X: []float64{1, 0}, Y: []float64{1}}, 0)
	if len(reports) != 1 || reports[0].Name != "b" || err == nil || !strings.Contains(err.Error(), "m.mg:1:43: the index 3") {
		t.Errorf("got %v, %v", reports, err)
	}
}

func TestPluginDomainsGetTheirArguments(t *testing.T) {
	l := mustCompile(t, "min x in capped(2, cap = 0.75); max y in l1ball(2); objective y' * x + sqnorm(x)", nil).Lowering
	if got := fmt.Sprint(l.Geometry, *l.X.Blocks[0].Call, l.Y.Domain()); got != "capped{capped map[cap:[0.75] n:[2]]} {4}" {
		t.Errorf("got %s", got)
	}
}
