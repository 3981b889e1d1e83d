package lsp

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// marked returns the cursor at "|", and the offset of "@" or -1.
func marked(text string) (*cursor, int) {
	withoutTarget, withoutCursor := strings.Replace(text, "@", "", 1), strings.Replace(text, "|", "", 1)
	return readModel(strings.Replace(withoutTarget, "|", "", 1)).cursorAt(strings.Index(withoutTarget, "|")), strings.Index(withoutCursor, "@")
}

func nothingFound() *survey.Findings { return &survey.Findings{} }

func TestDefinition(t *testing.T) {
	for _, text := range []string{
		"let @a = 1; let b = a| + 1", "let @|a = 1", "let b = |a; let @a = 1", "let @a = 1\nobjective (2 * |a", "let pi = |pi / 2",
		"min x in reals, @y in reals; objective |y", "min @x in reals(2), y in reals(len(|x))",
		"let i = 1; let v = [|i for @i in 1..3]", "let @i = 1; let v = [i for i in 1..|i]", "let @i = 1; let v = [i for i in 1..3] * |i",
		"let v = [[|i for @i in 1..i] for i in 1..3]", "let v = [[i for i in 1..|i] for @i in 1..3]", "let v = [i for @i in 1..3 if |i > 1]",
		"let v = [j for @i in 1..3, j in 1..|i]", "let @i = 2; let v = [j for i in 1..3, j in 1..|i]", "let v = [j for i in 1..3, @|j in 1..i]",
		"let i = 2; let v = [j for @i in 1..3, j in 1..|i if j > 1]", "let @j = 2; let v = [j for i in 1..3 if |j, j in 1..2]",
		"let @i = 2; let v = [i for i in if(|i, 1, 2)..3]", "let v = [max(1, |i) + for @i in 1..3",
		"let a = 1; let f(@a, b) = |a", "let @a = 1; let f(a) = a; let c = |a", "let f(a, @b) = a; let c = f(1, |b = 2)",
		"let @sum(v) = 1; let c = |sum(1)", "let rows = 1; let c = |rows(1)", "let seed = 1; let c = rand(1, |seed = seed)",
		"subject to x[i] >= 0 for i in 1..2, x[|i] <= j for @i in 1..3, j in 1..2", "let @i = 1; subject to x[|i] >= 0, x[i] <= 1 for i in 1..3",
		"let c = 1; subject to @c: x <= c; report p = dual(|c)", "let @c = 1; subject to c: x <= |c",
		"report @r = 1; report s = |r", "let @r = 1; report r = 2; report s = |r", "report s = |late; let @late = 1", "problem @game(1); report r = |row",
		"let a = 1 # |a", `let a = 1; let b = "|a"`, "let tol = 1; solve |tol = 2",
	} {
		c, want := marked(text)
		got := -1
		if m := c.meaning(); m != nil && m.declared != (syntax.Span{}) {
			got = m.declared.Start
		}
		if got != want {
			t.Errorf("%s: goes to %d, want %d", text, got, want)
		}
	}
}

func TestHelp(t *testing.T) {
	for text, want := range map[string]string{
		"let a = su|m_largest(": "sum_largest(v, k)\n\nThe sum of the k largest", "let a = |max(1)": "The largest of all", "|max y in reals": "who maximises",
		"min x in |box(2)": "box(n, lower = -1, upper = 1)", "min x in |treeplex(": "the plugin treeplex", "problem |game(1)": "zero-sum game",
		"let a = rand(1, |seed = 1)": "`seed` is an argument of `rand`", "min x in ball(2, |radius = 1)": "Euclidean ball", "solve |time_limit = 1": "--time-limit",
		"report p = |dual(c)": "price", "report p = |value": "the model's value", "let a = |pi": "3.14159", "let v = [|k for k in 1..n if k]": "for k in 1..n\n",
		"let f(a) = |a": "An argument of `f`", "let a = |if(1, 2, 3)": "if(test, a, b)", "let v = [k for k in v |if (k)]": "", "let a = |absent": "", "let a = 1|2": "",
	} {
		c, _ := marked(text)
		got := ""
		if hover := c.hover(protocol.MarkupKindPlainText, nothingFound); hover != nil {
			got = hover.Contents.(*protocol.MarkupContent).Value
		}
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestCompletion(t *testing.T) {
	// A word with "-" must not be offered, and "-" alone wants none.
	for text, want := range map[string]string{
		"|": "let problem -sum", "let a = 1\n|": "report -a", "let a = 1; ob|": "objective -a", "let a = 1\nrep|\nlet b = 2": "report -a", "subject |": "to",
		"let a = 1\nlet b = |\nlet c = 2": "a pi sum -b -c -simplex -let -dual", "let a = 1\nlet b = a +\n  |": "a", "let a = (1\nrep|": "report",
		"let a = 1\nobjective |": "a", "let a = 1\nobjective (2 * a|": "a", "let a = 1\nlet b = [ # note\n |]": "a", "let a = 1\nsubject to |": "a",
		"min x in |": "simplex treeplex -sum", "min x in reals, y in no|": "nonneg -norm", "min x |": "in -sum", "let n = 1; min x in box(n, |": "n lower rows -ball",
		"problem |": "game -sum", "problem game(|": "load select", "solve tol = 1, |": "time_limit -sum", `let T = load("t.csv", he|)`: "header",
		"let v = [1 + | for idx in 1..3]": "idx", "let v = [1 for idx in 1..3 if |": "idx", "let v = [1 for idx in |": "rows -idx", "let v = [k for k in 1..3] + |": "pi -k",
		"let f(left, right) = le|": "left right len -f", "subject to x[|] >= 0 for k in 1..2": "k", "let v = [k |": "for",
		"problem game(1); report r = 1; report s = |": "row value r dual -w -s", "subject to cap: x <= 1\nreport p = dual(|": "cap -sum",
		"let |": "-", "let f(a, |": "-", "let a = 1 # su|": "-", "# su|": "-", `let a = "su|m"`: "-", `let a = load("su|`: "-", "let a = 1.|": "-",
	} {
		c, _ := marked(text)
		var labels []string
		for _, item := range c.completions(protocol.MarkupKindPlainText).Items {
			labels = append(labels, item.Label)
		}
		for word := range strings.FieldsSeq(want) {
			if label, unwanted := strings.CutPrefix(word, "-"); slices.Contains(labels, label) == unwanted || word == "-" && labels != nil {
				t.Errorf("%q: want %s, got %v", text, word, labels)
			}
		}
	}
}

func TestALongModelKeepsItsListsShort(t *testing.T) {
	var text strings.Builder
	for k := range 3000 {
		fmt.Fprintf(&text, "let a%d = %[1]d\n", k)
	}
	c, _ := marked(text.String() + "let b = [" + strings.Repeat("[1, -2], ", 3000) + "a299|")
	list := c.completions(protocol.MarkupKindPlainText)
	if !list.IsIncomplete || list.Items[10].Label != "a2999" || len(list.Items) > 200 || len(c.tokens) > 10 {
		t.Errorf("got %d offers from %d tokens, with %s the eleventh", len(list.Items), len(c.tokens), list.Items[10].Label)
	}
}

func FuzzAnyPlace(f *testing.F) {
	f.Add("\ufefflet f(a, b) = [a * k for k in 1..b, j in 1..k if j] # 🎲\r\nmin x in box(2, lower = f(1, b = 2)), y in\nobjective (x'", uint8(0), uint8(20))
	f.Add("problem game(load(\"t.csv\"; subject to c: row[i] >= 0 for i in 1..2, ) ]\nsolve tol = , report p = dual(c) + row", uint8(1), uint8(32))
	f.Fuzz(func(t *testing.T, text string, line, character uint8) {
		m := readModel(text)
		m.diagnostics(nil)
		formatted(text)
		for step := range uint32(16) {
			c := m.cursorAt(m.offset(protocol.Position{Line: uint32(line), Character: uint32(character) + step}))
			c.completions(protocol.MarkupKindMarkdown)
			hover := c.hover(protocol.MarkupKindMarkdown, nothingFound)
			if hover == nil {
				continue
			}
			if start, end := m.offset(hover.Range.Start), m.offset(hover.Range.End); (syntax.Span{Start: start, End: end}) != c.word.Span {
				t.Fatalf("the hover of %v covers %d to %d", c.word, start, end)
			}
			meant := c.meaning()
			isTemplate := meant.origin != nil && meant.origin.Keyword == syntax.Problem
			if target := m.text[meant.declared.Start:meant.declared.End]; target != "" && target != c.word.Text && !isTemplate {
				t.Fatalf("%q goes to %q", c.word.Text, target)
			}
		}
	})
}
