package compiler

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// A grammar of models that keep the rules. A player has a vector z of 3 entries, a nonnegative one w, a 2 x 3 matrix
// Z, a number s and two probabilities p. The holes are a linear vector <e>, a convex vector <c>, one that is never negative <p>, the
// same three as numbers <E>, <C> and <P>, a smooth number <S>, and a nonnegative vector of the opponent's <o>.
var termRules = map[string][]string{
	"e": {"_z", "_w", "A * _z - b", "_Z' * [1, -2] + _s", "b .* _w - _z[[3, 1, 1]]", "_Z[2, :] - 0.5", "vcat(diff(_z), _s)", "<e> - 2 * <e>", "B * <e>"},
	"E": {"_s", "_z[2] - 1", "b' * <e>", "mean(<e>)"},
	"p": {"abs(<e>)", "<e> .^ 2", "huber(<e>, 0.7)", "huber(<e>, u)", "max(<c>, 0)", "max(0.2, <e>, <c>)", "-min(<e>, 0)", "<p> .^ 2", "min(<e>, 0) .^ 2",
		"u .* <p> + _w", "abs(<p>)", "huber(max(<e>, 0), 1)", "rownorms(hcat(<e>, <p>))", "[<P>, 1, <P>]", "sqrt(<e> .^ 2 + <e> .^ 2 + 1)", "abs(A) * <p>"},
	"c": {"<e>", "<p>", "<p>", "max(<e>, <e>)", "max(<c>, <c>)", "max(<c>, b, <e>)", "-min(<e>, -<c>)", "<c> + <c>", "[1, 0, 2] .* <c>", "<c>[[2, 2, 3]]",
		"_z .* _z", "(_w - b) .* (2 * _w + 1)", "[<C> + k for k in 1..3]", "max(0.9 * (A * _z), -0.1 * (A * _z))", "max(<e>, -1e9)"},
	"P": {"norm(<e>)", "norm(<e>, 1)", "norm(<e>, inf)", "sqnorm(<e>)", "norm(<p>)", "sqnorm(<p>)", "norm(<e>)^2", "<E>^2", "<P>^2", "sum(<p>)", "max(<p>)",
		"norm(_Z)", "norm(_Z - 1, 1)", "sum(rownorms(_Z))", "sqrt(sqnorm(<e>))", "sqrt(_z' * Q * _z)", "sqrt((_w - b)' * L * (_w - b) + 1)", "max(abs(<e>))"},
	"C": {"<P>", "<P>", "sum(<c>)", "mean(<c>)", "u' * <c>", "max(<c>)", "-min(-<c>)", "max(_Z)", "sum_largest(<c>, 2)", "sum_largest(<c>, 1.5)", "<C> + 0.3 * <C>",
		"max(<C>, <C>)", "_z' * Q * _z", "(_z - b)' * L * (_z - b)", "(A * _z - b)' * (A * _z - b) / 2", "(_z + _w)' * (Q * (_z + _w) + b)",
		"_s^2 - _s * _z[1] + _z[1]^2", "sqnorm(_z) - sum(_z)^2 / 3", "sum([u[k] * (_z[k] - k)^2 for k in 1..3])"},
	"S": {"u' * softplus(<c>)", "mean(log(1 + exp(<e>)))", "logsumexp(<c>)", "log(sum(exp(<e>))) / 2", "sum(log(2 + u .* exp(<e>)))", "sum(log(rowsums(exp(_Z))))",
		"-entropy(_w)", "kl(_w, u)", "-entropy(_w[1..2]) / 2", "kl(2 * _w + 1, 3)", "-sum([k * entropy(_w[k]) for k in 1..3])"},
	"o": {"~w", "u .* ~w + 1", "abs(A) * ~w", "~w[[1, 1, 2]]"},
	"T": {"<C>", "<C>", "<S>", "<o>' * <c>", "sum(<o> .* <c>)", "~w[2] * <C>", "(~p[1] * <C> + (1 - ~p[1]) * <P>)", "(1 - ~p[2]) * (_z' * Q * _z)", "mean([~w[k] * <C> for k in 1..2])", "u' * (~z .* <e>)"},
}

const termData = "let A = randn(3, 3); let B = sprandn(3, 3, 2); let b = randn(3); let u = rand(3) + 0.1; let Q = A' * A; let L = b * b'\n"

var termHole = regexp.MustCompile(`<[a-zA-Z]>`)

// expanded fills the holes of a text. Past the depth it takes each sort's first rule, which leads to an end.
func expanded(rng *rand.Rand, text string, depth int) string {
	return termHole.ReplaceAllStringFunc(text, func(hole string) string {
		rules := termRules[hole[1:2]]
		if depth <= 0 {
			rules = rules[:1]
		}
		return "(" + expanded(rng, rules[rng.IntN(len(rules))], depth-1) + ")"
	})
}

// A randomModel has a report for its objective and for the largest excess of each constraint.
func randomModel(rng *rand.Rand) string {
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	players := [][]string{{"x"}, {"y"}, {"x", "y"}, {"x", "y"}}[rng.IntN(4)]
	text, objective, rest := termData, "0", ""
	for k, name := range players {
		keyword, sign := "min", " + "
		if name == "y" {
			keyword, sign = "max", " - "
		}
		owned := strings.NewReplacer("_z", name+"z", "_w", name+"w", "_Z", name+"Z", "_s", name+"s", "~", players[len(players)-1-k])
		text += keyword + owned.Replace(" _z in "+pick("reals(3)", "ball(3, 2)", "l1ball(3)", "box(3)")+", _w in "+pick("nonneg(3)", "simplex(3)", "simplex(3, 2, 0.9)")+
			", _Z in "+pick("reals(2, 3)", "simplices(2, 3)")+", _s in reals, "+name+"p in simplex(2)\n")
		for range 1 + rng.IntN(2) {
			if term := expanded(rng, "<T>", 2+rng.IntN(3)); len(players) == 2 || !strings.Contains(term, "~") {
				objective += sign + owned.Replace(term)
			}
		}
		for c := range rng.IntN(3) {
			left, right := expanded(rng, pick("<c>", "<C>"), 1+rng.IntN(3)), "-"+expanded(rng, pick("<e>", "<C>", "(1)"), 2)
			rest += owned.Replace(fmt.Sprintf("subject to %s%d: "+pick("%[3]s <= %[4]s", "%[4]s >= %[3]s")+"\nreport over_%[1]s%[2]d = max(%[3]s - %[4]s)\n", name, c, left, right))
		}
	}
	return text + "objective " + objective + "\n" + rest + "report f = " + objective
}

func randomPoint(rng *rand.Rand, p *problem.Problem) (point problem.Point) {
	for seat, player := range p.Players() {
		z := make([]float64, player.Dim())
		for k := range z {
			z[k] = rng.NormFloat64()
		}
		player.Project(z)
		*point.Vector(seat) = z
	}
	return point
}

// checkAgainstReports compares a lowered model with its reports, which evaluate the same text on numbers.
func checkAgainstReports(t *testing.T, rng *rand.Rand, text string) *Model {
	t.Helper()
	m := mustCompile(t, text, nil)
	point := randomPoint(rng, m.Lowering.Stated)
	value, excess := repliedValue(m.Lowering.Stated, point)
	reports, err := m.Reports(t.Context(), point, value)
	if err != nil || len(reports) == 0 {
		t.Fatalf("%s\n%v", text, err)
	}
	for _, r := range reports {
		got, want := value, entriesOf(r.Value)[0]
		if name, isExcess := strings.CutPrefix(r.Name, "over_"); isExcess {
			if got = excess[name]; max(got, want) <= 0 { // entries that always hold have no multiplier
				continue
			}
		}
		if !(math.Abs(got-want) <= 1e-8*max(1, math.Abs(want))) {
			t.Fatalf("%s\nat %v, %s is %v when lowered, but %v as written", text, point, r.Name, got, want)
		}
	}
	return m
}

// FuzzTerms demands that a model which keeps the rules compiles, and keeps its value and its constraints.
func FuzzTerms(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 0))
		for range 15 {
			checkAgainstReports(t, rng, randomModel(rng))
		}
	})
}

// FuzzBrokenRules changes a sign or an operator of such a model. What still compiles must keep its meaning.
func FuzzBrokenRules(f *testing.F) {
	for seed := range uint64(10) {
		f.Add(seed)
	}
	changes := [][2]string{{" + ", " - "}, {" - ", " + "}, {"max(", "min("}, {"abs(", "-abs("}, {"(xz", "(yz"}, {"Q", "A"}, {"u ", "b "}, {" .^ 2", ""},
		{"abs(", "sqrt("}, {"abs(", "exp("}, {"w", "z"}, {", 0)", ", -1)"}, {"(xz)", "(0 * xz)"}, {"(yz)", "(0 * yz - 1)"}, {"norm(", "logsumexp("}}
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 0))
		for range 30 {
			head, rest, _ := strings.Cut(randomModel(rng), "\nobjective ")
			objective, _, _ := strings.Cut(rest, "\n")
			change := changes[rng.IntN(len(changes))]
			from := rng.IntN(len(objective))
			text := head + "\n" + reported(objective[:from]+strings.Replace(objective[from:], change[0], change[1], 1), "")
			if _, err := compile(text, usualOptions(t)); err == nil {
				checkAgainstReports(t, rng, text)
			}
		}
	})
}
