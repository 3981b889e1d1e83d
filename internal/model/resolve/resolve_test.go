package resolve

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

func mistakes(text string, given ...string) string {
	var found []string
	for _, d := range File(syntax.Parse("m.mg", []byte(text)), given).Mistakes {
		found = append(found, fmt.Sprintf("%d:%d %s", d.Line, d.Column, d.Message))
	}
	return strings.Join(found, "\n")
}

// The compiler's tests have the wording of each mistake. These are about what is in sight where.
func TestWhatIsInSight(t *testing.T) {
	var chain strings.Builder
	for k := range maxDepth + 1 {
		fmt.Fprintf(&chain, "let f%d(a) = f%d(a)\n", k+1, k)
	}
	for _, c := range []struct{ text, given, want string }{
		{`problem game(load("absent.csv") * ones(1e12, 1e12)); report r = row' * column; report s = r`, "", ""},
		{"problem game(A)", "A", ""},
		{"let B = A; param A = 1; problem game(B)", "A", "1:9 `A` is used before it is declared"},
		{"let A = 1; problem game(A)", "A", "1:5 `A` is also given as data"},
		{"let pi = pi / 2; problem game(pi)", "", ""},
		{"solve tol = small; report r = small; let small = 1; problem game(1)", "", ""},
		{"report r = s; report s = 1; problem game(1)", "", "1:12 unknown name `s`"},
		{"problem game(1); report r = center", "", "1:29 unknown name `center`"},
		{"min x in plugins(3, own = 1); max y in ball(2); objective 0", "", ""},
		{"min x in ball(3, own = 1); max y in ball(2); objective 0", "", "1:18 ball has no argument `own`"},
		{"min x in ball(2); max y in ball(sum(x)); objective 0", "", "1:37 `x` is a player's variable"},
		{"min x in reals; subject to x >= 0; objective x; subject to x: x <= pi; report p = dual(x) + value", "", ""},
		{"subject to row <= 1; problem game(1); report value = value; report dual = value", "", ""},
		{"let budget = 1; let dual = 2; max x in nonneg; objective x; subject to budget: x <= budget; report p = dual(budget) * dual", "", ""},
		{"let dual(a) = a; problem game(1); subject to c: row <= 1; report p = dual(c)", "", "1:75 `c` is a constraint"},
		{"subject to x >= 0; min x in reals; objective x", "", "1:12 `x` is used before it is declared"},
		{"min x in reals; objective x; subject to x >= j for i in 1..2, j in 1..i if j < i", "", ""},
		{"min x in reals; let f(a) = x; let g(a) = f(a); objective g(1); subject to g(i) >= 0 for i in 1..g(1)", "", "1:97 `g` uses the player's variable `x`"},
		{"let f0(a) = a\n" + chain.String() + "problem game(1)", "", "33:5 functions call one another more than 32 deep"},
	} {
		if got := mistakes(c.text, c.given); !strings.HasPrefix(got, c.want) || strings.Contains(got, "\n") || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestMistakesInConstraints(t *testing.T) {
	const head = "min x in reals(2); objective sum(x)\n"
	for text, want := range map[string]string{
		head + "subject to a: x >= 0, a: x <= 1":                "2:23 a constraint is already named `a`, on line 2",
		head + "subject to low: x >= 0; report p = dual(lwo)":   "2:41 no constraint is named `lwo`; did you mean `low`?",
		head + "subject to x >= 0; report p = dual(x)":          "2:36 no constraint is named `x`; name one by subject to x:",
		head + "subject to a: x >= 0; report p = dual(a[1])":    "2:39 expected a constraint's name",
		head + "subject to a: x >= 0; report p = 2 * a":         "2:38 `a` is a constraint, and has no value",
		head + "subject to a: x >= dual(a)":                     "2:20 a constraint's price is known only after the solve",
		head + "subject to x >= value":                          "2:17 unknown name `value`; the model's value is known only in a report",
		head + "report p = valeu":                               "2:12 unknown name `valeu`; did you mean `value`?",
		head + "subject to x[i] >= 0, x[i] <= 1 for i in 1..2":  "2:14 unknown name `i`; a `for` belongs to one constraint",
		head + "subject to x[i] >= 0 for i in 1..2 if x[i] > 0": "2:39 `x` is a player's variable, which cannot decide what members",
		head + "subject to x[i] >= 0 for i in 1..2, i in 1..2":  "2:37 both loops are named `i`",
		"min x in reals, x in reals; objective 0":               "1:17 `x` is already declared",
		"min x in reals(cols = 2); objective 0":                 "1:10 a matrix has two sizes",
		"problem game(1); let top = max(row)":                   "1:32 `row` is a variable of game, which only a report or a game's constraint may name",
		"min x in reals; subject to x >= 0":                     "1:34 the model has no objective; add one, such as `objective c' * x`, or `objective 0`",
		"objective 0":                                           "1:1 the model has no variable",
		"problem game(1); min a in reals, b in reals":           "1:18 the problem on line 1 has players of its own",
		"problem least_squares(1, 1); subject to x >= 0":        "1:30 least_squares takes no constraints",
		"let row = 1; problem game(1); subject to row >= 0":     "1:42 `row` is both a constant and a variable of game",
	} {
		if got := mistakes(text); !strings.HasPrefix(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestSizesOfADomain(t *testing.T) {
	for domain, want := range map[string]string{
		"reals": "", "reals(n = 2)": "n=2", "nonneg(2, 3)": "n=2 cols=3",
		"box(2, 3)": "n=2 lower=3", "box(2, 3, 4)": "n=2 lower=3 upper=4", "box(2, 3, upper = 4)": "n=2 lower=3 upper=4",
		"box(2, 3, 4, 5)": "n=2 lower=4 upper=5 cols=3", "box(2, 3, lower = 0)": "n=2 lower=0 cols=3", "box(2, 0, 1, cols = 3)": "n=2 lower=0 upper=1 cols=3",
	} {
		file := syntax.Parse("m.mg", []byte("min x in "+domain+"; objective 0"))
		call, ok := File(file, nil).Call(file.Statements[0].Value.(*syntax.Call))
		var given []string
		for k, argument := range call.Arguments {
			if argument != nil {
				given = append(given, call.Params[k].Name+"="+file.Source.Text(argument.Extent()))
			}
		}
		if got := strings.Join(given, " "); !ok || got != want {
			t.Errorf("%s: got %q, want %q", domain, got, want)
		}
	}
}

func BenchmarkManyConstraints(b *testing.B) {
	text := bytes.NewBufferString("min x in nonneg(200001); objective sum(x)\n")
	for i := range 200000 {
		fmt.Fprintf(text, "subject to c%d: x[%d] + 2 * x[%d] >= 3\n", i, i+1, i+2)
	}
	for b.Loop() {
		if mistakes := File(syntax.Parse("m.mg", text.Bytes()), nil).Mistakes; mistakes != nil {
			b.Fatal(mistakes)
		}
	}
}

// The examples are sound, so a mistake in one would be the resolver's own.
func TestExamplesResolve(t *testing.T) {
	paths, err := filepath.Glob("../../../examples/*.mg")
	if err != nil || paths == nil {
		t.Fatalf("no examples: %v", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if got := mistakes(string(text)); err != nil || got != "" {
			t.Errorf("%s: %v\n%s", path, err, got)
		}
	}
}
