package compiler

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

var shapedModels = []string{
	`min F in nonneg(["a", "b"], 3), t in reals; max P in simplices(2, ["u", "v", "w"]); objective sum(F .* P) + t * P[1, "v"]; report r = F'`,
	`min X in box(2, 2, -inf, eye(2)); let e = kron([1, 2], X') - 1; objective sqnorm(diff(e)) + sum(cumsum(hcat(X, diag(X)))); report r = e[1, :]`,
	`subject to row[1] <= 0.5; problem game([[1, 2], [3, 0]]); subject to c: column[j] >= 0.1 for j in 1..len(column)`,
	`max x in ball(["a", "b"]); let n = len(x); min y in l1ball(n); objective y' * if([1, 0], x, 2); subject to 0 <= [x, 2 * x] <= 1`,
}

func outline(v Variable) string { return fmt.Sprint(v.Dims(), v.Names, v.ColNames) }

func TestDomainsGiveShapesAndNames(t *testing.T) {
	for domain, want := range map[string]string{
		`reals`: "[] [] []", `nonneg`: "[] [] []", `reals(1)`: "[1] [] []", `reals(n = 2)`: "[2] [] []", `nonneg(2, 3)`: "[2 3] [] []",
		`nonneg(names)`: "[2] [a b] []", `reals(names, names[[2]])`: "[2 1] [a b] [b]", `simplices(1, names)`: "[1 2] [] [a b]",
		`simplex(names, cap = 0.7)`: "[2] [a b] []", `ball(names)`: "[2] [a b] []", `box(names, -inf, [1, inf])`: "[2] [a b] []",
		`box(names, 3, 0, ones(2, 3))`: "[2 3] [a b] []", `capped(names, 1)`: "[2] [a b] []",
	} {
		m := mustCompile(t, `let names = ["a", "b"]; min z in `+domain+"; objective sum(z)", nil)
		if got := outline(m.Variables(certify.NewJudge(m.Lowering.Stated).Center())[0]); got != want {
			t.Errorf("%s: got %s, want %s", domain, got, want)
		}
	}
	for _, text := range shapedModels {
		checkModel(t.Context(), t, mustCompile(t, text, nil))
	}
}

// A plugin's nonneg keeps its meaning in a model of one variable a player. No other model asks the plugins.
func TestAPluginKeepsItsDomainsName(t *testing.T) {
	options, asked := usualOptions(t), 0
	options.Domains.Find = func(name string) (*saddle.DomainType, error) {
		asked++
		declared, err := pluginDomains().Find("capped")
		declared.Name = name
		return declared, err
	}
	m, err := compile("min x in nonneg(2, cap = 1); max y in simplex(2); objective y' * x", options)
	if err != nil || m.Lowering.Geometry != "capped" {
		t.Fatalf("got %v, %v", m, err)
	}
	for _, text := range []string{"min x in nonneg(2); objective sum(x)", "min x in nonneg; max y in reals(2); objective x - sqnorm(y)"} {
		if _, err := compile(text, options); err != nil || asked != 1 {
			t.Errorf("%s: %v, after %d questions", text, err, asked)
		}
	}
}

const familyData = `let foods = ["oats", "milk"]; min x in reals(foods), F in reals(foods, 3); objective 0` + "\n"

// families has for each constraint its sizes and names, and the label of its last entry.
var families = map[string]string{
	`x[f] >= 0 for f in foods`:                                   `[2] [oats milk] [] f = "milk"`,
	`x[i] <= [1, inf][i] for i in (1..2)`:                        `[2] [] [] i = 2`,
	`F[f, j] >= j for f in foods, j in 1..3`:                     `[2 3] [oats milk] [] f = "milk", j = 3`,
	`F[i, j] == x[i] for i in 1..2, j in i..3 if (j != 3)`:       `[3] [] [] i = 2, j = 2`,
	`-j <= F[:, j] <= x[1] + j for j in 1..3`:                    `[3 2] [] [oats milk] j = 3, entry "milk"`,
	`F[i, 1..i] >= 0 for i in 1..2`:                              `[3] [] [] i = 2, entry 2`,
	`k * F <= 1 for k in [0.5, 2]`:                               `[12] [] [] k = 2, row "milk", column 3`,
	`x[i] >= if(i == 1, 4, x[1]) for i in 1..2`:                  `[2] [] [] i = 2`,
	`sum(F[i, 2..i]) + sum(x) <= 1 for i in 2..rows(F)`:          `[1] [] [] i = 2`,
	`F[1, 2..j] >= 0 for j in 1..3`:                              `[3] [] [] j = 3, entry 2`,
	`norm(F[i, :]) + (x - 1)[i]^2 <= min(x[i], 5) for i in 1..2`: `[2] [] [] i = 2`,
	`x[i] >= 0 for i in 1..0`:                                    `[0] [] [] `,
}

func TestFamiliesKeepShapesAndLabels(t *testing.T) {
	for constraint, want := range families {
		m := mustCompile(t, familyData+"subject to c: "+constraint+" # a remark)", nil)
		c, label := m.Prices(certify.NewJudge(m.Lowering.Stated).Center())[0], ""
		if len(c.Values) > 0 {
			label = c.Label(len(c.Values) - 1)
		}
		if got := outline(c.Variable) + " " + label; got != want || c.Text != constraint {
			t.Errorf("%s: got %s, of %s, want %s", constraint, got, c.Text, want)
		}
	}
}

func TestAFamilyIsItsMembers(t *testing.T) {
	const head = "let C = rand(70, 3); min F in reals(70, 3), t in reals; objective t; subject to "
	family := mustCompile(t, head+"F[i, :] - i * t <= C[i, :] for i in 1..70", nil).Lowering.Stated
	whole := mustCompile(t, head+"F - (1..70) * ones(3)' * t <= C", nil).Lowering.Stated
	if !slices.Equal(matrix.ToDense(family.A).Data, matrix.ToDense(whole.A).Data) || !slices.Equal(family.Y.Linear, whole.Y.Linear) {
		t.Error("the members' lines are not those of the matrix")
	}
}

func TestANamedExpressionServesEverywhere(t *testing.T) {
	m := mustCompile(t, `min x in ball(2, 9); max y in simplex(2); let e = 2 * x - [1, 0]; let weighed(w) = w' * e; let n = len(e)
let total = weighed(y) + n; let ratio = e[1] / e[2]; objective total; report r = ratio; report v = total`, nil)
	point, _ := m.Point(map[string][]float64{"x": {2, 3}, "y": {0, 1}})
	reports, err := m.Reports(t.Context(), point, 0)
	if got := valueAt(m.Lowering.Stated, point); err != nil || got != 8 || reports[0].Value.Number != 0.5 || reports[1].Value.Number != 8 {
		t.Errorf("got %v, %v, %v", got, reports, err)
	}
}

func longFamily(constraint string, n int) string {
	names := make([]string, n)
	for k := range names {
		names[k] = fmt.Sprintf(`"n%d"`, k)
	}
	return fmt.Sprintf("let n = %d; let names = [%s]; let c = rand(n); let S = sprandn(n, n, 3); min x in nonneg(names), F in reals(n, 2)\n"+
		"let listed = [abs(x[i]) + F[i, 1] for i in 1..n]; objective sum(x); subject to %s", n, strings.Join(names, ", "), constraint)
}

func TestLongFamiliesAllocateInProportion(t *testing.T) {
	for _, constraint := range []string{
		"x[i] + x[i + 1] >= mod(i, 7) for i in 1..n - 1", "x[name] <= F[1, 1] for name in names",
		"sum((S * x - c)[i..i + 1]) <= F'[2, i] for i in 1..n - 1", "listed[i] <= c[i] for i in 1..n", "c .* listed <= 1",
	} {
		short := allocatedBy(func() { mustCompile(t, longFamily(constraint, 400), nil) })
		if long := allocatedBy(func() { mustCompile(t, longFamily(constraint, 3200), nil) }); long > 12*short {
			t.Errorf("%s: eight times the members take %d bytes in place of %d", constraint, long, short)
		}
	}
}

func TestProductsLeaveALargeMatrixWhereItIs(t *testing.T) {
	const rows, cols = 900, 600
	given := map[string]Value{"A": {Kind: Matrix, Matrix: matrix.NewDense(rows, cols)}}
	for k := range rows * cols {
		given["A"].Matrix.(*matrix.Dense).Data[k] = float64(1 + k%7)
	}
	for _, statements := range []string{
		"objective norm(2 * (-A * x - 1), 1)", "objective max((A * x)')", "objective sum([norm(A[300 * g - 299..300 * g, :] * x) for g in 1..3])",
		"objective norm((A * x)[301..700], 1)", "objective sum(x); subject to X * A' <= 1", "objective sum(x); subject to A * X[i, :] <= i for i in 1..2",
	} {
		if bytes := allocatedBy(func() { mustCompile(t, "min x in reals(600), X in reals(2, 600); "+statements, given) }); bytes > 8*rows*cols/3 {
			t.Errorf("%s takes %d bytes", statements, bytes)
		}
	}
}
