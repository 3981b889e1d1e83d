package resolve

import (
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
		{"min x in ball(2); max y in ball(len(x)); objective 0", "", "1:37 `x` is a player's variable"},
		{"let f0(a) = a\n" + chain.String() + "problem game(1)", "", "33:5 functions call one another more than 32 deep"},
	} {
		if got := mistakes(c.text, c.given); !strings.HasPrefix(got, c.want) || strings.Contains(got, "\n") || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", c.text, got, c.want)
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
