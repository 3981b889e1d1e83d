package compiler

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Changing bytes at random seldom gets past the parser. A soup is an expression that is well formed, but made with no
// regard for kinds or sizes.

const soupNames = `let v = [1, -2]; let u = [2]; let A = [[1, 2], [0, 3]]; let S = sprandn(2, 2, 1); let r = [[2, 1]]; let e = []
let f(a, b) = a * b; let g(j) = sum([k * j for k in v if k > 0]); let names = ["a", "b"]
`

var (
	soupLeaves = strings.Fields(`0 1 2 -1 0.5 v v u A A S r e v' "a" inf names`)
	soupRules  = strings.Fields(`($+$) ($-$) ($*$) ($*$) ($'*$) ($/$) ($.*$) ($./$) ($^$) ($.^$) ($^2) ($.^2) ($<$) ($==$) ($~and~$) ($~or~$) (not~$)
		(-$) (+$) $' $[$] $[$,$] $[$,:] $[:,$] A[$,:] v[$] [$] [$,$] ($..$) [$~for~k~in~1..2] [$*k~for~k~in~$] [$+k~for~k~in~v,l~in~1..2]
		sum($) sum($) sum([$*k~for~k~in~v]) min($) max($,$) norm($) norm($,$) norm($)^2 sqnorm($) entropy($) kl($,$) abs($) sqrt($) if($,$,$)
		hcat($,$) vcat($,$) diag($) dense($) len($) rows($) nnz($) zeros($,$) eye($)
		f($,$) g($) [$~for~k~in~v~if~$] [$*l~for~k~in~1..2,l~in~1..k] mean($) std($) cov($) standardize($) rowsums($) colmeans($) rownorms($)
		diff($) cumsum($) sort($) round($) argmax($) find($) vec($) reshape($,$,$) kron($,$) rownames($)`)
	soupHole = regexp.MustCompile(`\$`)
)

func soup(rng *rand.Rand, depth int, names ...string) string {
	switch {
	case depth > 0 && rng.IntN(5) > 0:
		rule := strings.ReplaceAll(soupRules[rng.IntN(len(soupRules))], "~", " ")
		return soupHole.ReplaceAllStringFunc(rule, func(string) string { return soup(rng, depth-1, names...) })
	case rng.IntN(2) == 0:
		return names[rng.IntN(len(names))]
	}
	return "(" + soupLeaves[rng.IntN(len(soupLeaves))] + ")"
}

// FuzzSoup demands that whatever compiles as a formula, or as an objective, has the value that the evaluator gives it.
func FuzzSoup(f *testing.F) {
	for seed := range uint64(30) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 0))
		for round := range 60 {
			checkFormula(t, soup(rng, 1+round%4, "i", "j"))
			checkObjective(t, "sum("+soup(rng, 1+round%4, "x", "y")+")")
			checkConstraint(t, soup(rng, 1+round%4, "X", "X", "t", "z", "n", "z[i]")+" <= "+soup(rng, round%2, "i", "t"))
		}
	})
}

func compileSoup(text string) (*Model, error) {
	return compile(soupNames+text, Options{Budget: memory.NewBudget(1 << 20)})
}

func checkFormula(t *testing.T, body string) {
	whole := "[" + body + " for i in 1..2, j in 1..2]"
	translated, err := compileSoup("param p = " + whole + anyProblem)
	evaluated, twinErr := compileSoup("param p = [vcat(" + whole + "[t, :]) for t in 1..2]" + anyProblem) // a short inner loop is not translated
	if twinErr != nil {
		return
	}
	if err != nil || !allNear(entriesOf(translated.Params[0].Value), entriesOf(evaluated.Params[0].Value)) {
		t.Fatalf("%s: got %v, %v, want %s", body, translated, err, written(evaluated.Params[0].Value))
	}
}

func checkObjective(t *testing.T, objective string) {
	const players = "min x in simplex(2); max y in simplex(2)\n"
	m, err := compileSoup(players + "objective " + objective)
	if err != nil {
		return
	}
	twin, err := compileSoup("let x = [0.25, 0.75]; let y = [0.625, 0.375]; param p = " + objective + anyProblem)
	if err != nil {
		return // an objective takes some products that constants do not, such as a row plus a column
	}
	point, _ := m.Point(map[string][]float64{"x": {0.25, 0.75}, "y": {0.625, 0.375}})
	want := entriesOf(twin.Params[0].Value)
	if got, _ := repliedValue(m.Lowering.Stated, point); !allNear([]float64{got}, want) && !slices.ContainsFunc(want, math.IsNaN) {
		t.Fatalf("%s: got %v, want %v", objective, got, want)
	}
}

// checkConstraint demands only a mistake, or a problem whose sizes and names agree.
func checkConstraint(t *testing.T, constraint string) {
	const head = "min X in nonneg(names, 2), t in reals, z in box(names); max y in simplex(2); let n = X' * z[[2, 1]]; objective y' * z\n"
	for _, text := range []string{"let i = 1; subject to " + constraint, "subject to " + constraint + " for i in 1..2"} {
		if m, err := compileSoup(head + text); err == nil {
			checkModel(t.Context(), t, m)
		}
	}
}
