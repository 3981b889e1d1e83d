package syntax

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"
)

// show writes a tree with every grouping in brackets, and without positions.
func show(e Expr) string {
	switch e := e.(type) {
	case nil:
		return ":"
	case *Number:
		return fmt.Sprint(e.Value)
	case *String:
		return fmt.Sprintf("%q", e.Value)
	case *Name:
		return e.Text
	case *Unary:
		if number, ok := e.Operand.(*Number); ok && e.Operator == "-" {
			return fmt.Sprint(-number.Value)
		} else if ok && e.Operator == "+" {
			return show(number)
		}
		return fmt.Sprintf("(%s %s)", e.Operator, show(e.Operand))
	case *Chain:
		parts := []string{show(e.First)}
		for _, link := range e.Links {
			parts = append(parts, string(link.Operator), show(link.Operand))
		}
		return "(" + strings.Join(parts, " ") + ")"
	case *Postfix:
		parts := []string{show(e.Operand)}
		for _, suffix := range e.Suffixes {
			parts = append(parts, "{"+showAll(suffix.Indices)+"}")
		}
		return strings.Join(parts, "")
	case *Call:
		return e.Function.Text + "(" + showArguments(e.Arguments) + ")"
	case *List:
		return "[" + showAll(e.Items) + "]"
	case *Numbers:
		return showNumbers(e)
	case *Comprehension:
		return "[" + show(e.Body) + showLoops(e.Loops) + "]"
	}
	panic(e)
}

func showLoops(loops []Loop) (text string) {
	for _, loop := range loops {
		if text += " for " + loop.Name.Text + " in " + show(loop.Over); loop.Filter != nil {
			text += " if " + show(loop.Filter)
		}
	}
	return text
}

func showConstraint(c *Constraint) string {
	text := "{" + string(c.Relation) + " " + showAll(c.Sides) + showLoops(c.Loops) + "}"
	if c.Name != nil {
		return c.Name.Text + text
	}
	return text
}

func showNumbers(run *Numbers) string {
	if run.Width == 0 {
		return strings.Trim(fmt.Sprint(run.Values), "[]")
	}
	var rows []string
	for i := 0; i < len(run.Values); i += run.Width {
		rows = append(rows, fmt.Sprint(run.Values[i:i+run.Width]))
	}
	return strings.Join(rows, " ")
}

func showAll(items []Expr) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = show(item)
	}
	return strings.Join(parts, " ")
}

func showArguments(arguments []Argument) string {
	parts := make([]string, len(arguments))
	for i, argument := range arguments {
		if parts[i] = show(argument.Value); argument.Name != nil {
			parts[i] = argument.Name.Text + "=" + parts[i]
		}
	}
	return strings.Join(parts, " ")
}

func showFile(file *File) string {
	var lines []string
	for _, s := range file.Statements {
		line := string(s.Keyword)
		if s.Name != nil {
			line += " " + s.Name.Text
		}
		if s.Value != nil {
			line += " " + show(s.Value)
		}
		for _, c := range s.Constraints {
			line += " " + showConstraint(c)
		}
		lines = append(lines, strings.TrimSpace(line+" "+showArguments(s.Options)))
	}
	return strings.Join(lines, "; ")
}

func mustParse(t *testing.T, text string) *File {
	t.Helper()
	file := Parse("m.mg", []byte(text))
	if len(file.Mistakes) > 0 {
		t.Fatal(file.Mistakes)
	}
	return file
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"-2^2":                       "(- (2 ^ 2))",
		"2^-1 * 3":                   "((2 ^ -1) * 3)",
		"2^3^2":                      "(2 ^ (3 ^ 2))",
		"2^-a^b":                     "(2 ^ (- (a ^ b)))",
		"a - b - c * d / e":          "(a - b - (c * d / e))",
		"-a * b":                     "((- a) * b)",
		"1..n + 2":                   "(1 .. (n + 2))",
		"2.*v./w.^2":                 "(2 .* v ./ (w .^ 2))",
		"010 + 1. + .5 + 1.5E-3":     "(10 + 1 + 0.5 + 0.0015)",
		"not a == b and c or not d":  "(((not (a == b)) and c) or (not d))",
		"not -a < 1..2":              "(not ((- a) < (1 .. 2)))",
		"-A'[1, :]''^2":              "(- (A{}{1 :}{}{} ^ 2))",
		"(a + b)[2]":                 "(a + b){2}",
		`f(1, k = "a""b\n",)`:        `f(1 k="a\"b\\n")`,
		"f()":                        "f()",
		"[]":                         "[]",
		"[1, -2, 3 + x, +4, 5,]":     "[1 -2 (3 + x) 4 5]",
		"[-2^2, 1 -2]":               "[(- (2 ^ 2)) (1 - 2)]",
		"[[1, 2], [3, 4]', [5], v]":  "[[1 2] [3 4]{} [5] v]",
		"[1 for i in 1..2, j in v]":  "[1 for i in (1 .. 2) for j in v]",
		"[[1, 2][i] for i in [1,2]]": "[[1 2]{i} for i in [1 2]]",
		"μ₁ * größe_2":               "(μ₁ * größe_2)",
		"−1e−3 – y’ * f(“a”)":        `(-0.001 - (y{} * f("a")))`,
	} {
		e, source, err := ParseExpr("value", text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := show(e); got != want || source.Text(e.Extent()) != text {
			t.Errorf("%s: got %s over %q, want %s", text, got, source.Text(e.Extent()), want)
		}
	}
}

func TestStatementEnds(t *testing.T) {
	for text, want := range map[string]string{
		"let a = 1; param b = 2;;\n":             "let a 1; param b 2",
		"let a = (1\n* 2)":                       "let a (1 * 2)",
		"let a = 1 * # why\n\n 2":                "let a (1 * 2)",
		"let a = 1\n# why\n - 2\nreport r = a":   "let a (1 - 2); report r a",
		"let a =\n [1,\n 2 # two\n ]":            "let a [1 2]",
		"solve tol = 1,\n seed = 2":              "solve tol=1 seed=2",
		"max y in s(2)\nobjective [1, 2]' * y":   "max y s(2); objective ([1 2]{} * y)",
		"objective -x\nproblem game(A)":          "objective (- x); problem game(A)",
		"report max = (1 +\nmax(a) +\nsolve\n)":  "report max (1 + max(a) + solve)",
		"let objective = 1\nlet b = [objective]": "let objective 1; let b [objective]",
	} {
		if got := showFile(mustParse(t, text)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestVariablesAndConstraints(t *testing.T) {
	for text, want := range map[string]string{
		"min w in reals(d),\n b in reals; max y in nonneg":                                      "min w reals(d); min b reals(); max y nonneg()",
		"subject to a: -x <= 1..n, [1, 2]' * x == (a < b)":                                      "subject to a{<= (- x) (1 .. n)} {== ([1 2]{} * x) (a < b)}",
		"subject to 1 >= x + y >= 0":                                                            "subject to {>= 1 (x + y) 0}",
		"subject to x >= i for i in u, j in v if i < j for k in w, j <= 2, j: x == 0":           "subject to {>= x i for i in u for j in v if (i < j) for k in w} {<= j 2} j{== x 0}",
		"subject\tto\n a:\n max(x) <=\n 1\n for i in v,\n x >= 0\nsubject to to: subject == to": "subject to a{<= max(x) 1 for i in v} {>= x 0}; subject to to{== subject to}",
		"let subject = 1\nlet to = subject\nlet b = (subject\n+ to)":                            "let subject 1; let to subject; let b (subject + to)",
	} {
		if got := showFile(mustParse(t, text)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestFirstMistakeOfAStatementIsReported(t *testing.T) {
	loops := strings.Repeat(" for i in v", maxLoops+1)
	for text, want := range map[string]string{
		"let a = f([1e999, (":         "1:12: `1e999` is too large",
		"let a = x[1 < 2 < ]":         "1:17: comparisons do not chain",
		"let a = f(1 = ":              "1:11: expected an argument's name",
		"let a = 2 * not":             "1:13: `not` binds more loosely",
		"min a in reals, b, c":        "1:18: each variable has a domain",
		"subject to x < ":             "1:14: a constraint cannot be strict",
		"subject to 0 <= x >= ":       "1:19: both comparisons must point",
		"subject to x + , y":          "1:16: expected a value after `+`",
		"subject to x for":            "1:12: a constraint needs a comparison",
		"subject to x >= 0" + loops:   "a family has at most 32 loops",
		"let a = [1" + loops + " * ]": "expected a value after `*`",
	} {
		if mistakes := Parse("m.mg", []byte(text)).Mistakes; len(mistakes) != 1 || !strings.Contains(mistakes.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, mistakes, want)
		}
	}
}

func encodeUTF16(text string, low int) string {
	var raw []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		var pair [2]byte
		pair[low], pair[1-low] = byte(unit), byte(unit>>8)
		raw = append(raw, pair[:]...)
	}
	return string(raw)
}

func TestEncodings(t *testing.T) {
	const clean = "# café\nlet größe = -1\nreport r = load(\"é.csv\")'\n"
	want := showFile(mustParse(t, clean))
	for name, text := range map[string]string{
		"mark":             "\ufeff" + clean,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a",
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"no-break spaces":  strings.ReplaceAll(clean, " ", "\u00a0"),
		"UTF-16LE":         encodeUTF16("\ufeff"+clean, 0),
		"UTF-16BE":         encodeUTF16("\ufeff"+clean, 1),
		"UTF-16LE no mark": encodeUTF16(clean, 0),
		"UTF-16BE no mark": encodeUTF16(clean, 1),
		"Windows-1252":     "# caf\xe9\nlet gr\xf6\xdfe = \x961\nreport r = load(\x93\xe9.csv\x94)\x92\n",
	} {
		if got := showFile(mustParse(t, text)); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, text := range map[string]string{
		"brackets are nested":      "let a = " + strings.Repeat("(", 500000) + "1" + strings.Repeat(")", 500000),
		"more than 200 deep":       "let a = " + strings.Repeat("[", 201) + "1" + strings.Repeat("]", 201),
		"signs are nested":         "let a = " + strings.Repeat("-", 500000) + "1",
		"signs are":                "let a = " + strings.Repeat("not ", 201) + "1",
		"powers are nested":        "let a = " + strings.Repeat("1^", 500000) + "1",
		"too long":                 "let a = " + strings.Repeat("1+", maxTokens/2) + "1",
		"m.mg:50001:209: brackets": strings.Repeat("let a = b c\n", 50000) + "let a = " + strings.Repeat("(", 201),
		"16 MiB":                   strings.Repeat("#", MaxTextBytes+1),
		"UTF-32":                   "\xff\xfe\x00\x00l\x00\x00\x00",
		"cut off":                  encodeUTF16("\ufefflet", 0)[:5],
		"binary":                   "\x93NUMPY\x01\x00v\x00",
		"rich text":                `{\rtf1\ansi let a = 1}`,
		"Windows-1252":             "let a = \xa7",
		"U+001B":                   "let a = \x1b[2J",
	} {
		mistakes := Parse("m.mg", []byte(text)).Mistakes
		if len(mistakes) != 1 {
			t.Errorf("%s: got %d mistakes, want 1", want, len(mistakes))
		} else if got := mistakes.Error(); !strings.Contains(got, want) || len(got) > 500 || strings.Contains(got, "\x1b") {
			t.Errorf("%s: got %q", want, got)
		}
	}
}

func TestWithinLimits(t *testing.T) {
	mustParse(t, "let a = "+strings.Repeat("-(", 200)+strings.Repeat("-", 200)+"1"+strings.Repeat(")", 200))
	mustParse(t, "let a = "+strings.Repeat("2^", 200)+"1")
	sum := mustParse(t, "let a = "+strings.Repeat("-1^2+", 5000)+"A"+strings.Repeat("'", 5000)).Statements[0].Value.(*Chain)
	if primes := sum.Links[len(sum.Links)-1].Operand.(*Postfix).Suffixes; len(sum.Links) != 5000 || len(primes) != 5000 {
		t.Errorf("got %d links and %d primes in flat lists, want 5000 of each", len(sum.Links), len(primes))
	}
	for item, width := range map[string]int{"-1.5, ": 0, "[1],": 1} {
		list := mustParse(t, "let a = ["+strings.Repeat(item, 1200000)+"x]").Statements[0].Value.(*List)
		if run := list.Items[0].(*Numbers); len(run.Values) != 1200000 || run.Width != width || len(list.Items) != 2 {
			t.Errorf("%s: got a run of %d numbers, %d wide", item, len(run.Values), run.Width)
		}
	}
}

// variedLines returns constraints of some terms each, in 3^terms shapes.
func variedLines(count, terms int) []string {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	lines := make([]string, count)
	for i := range lines {
		line := fmt.Sprintf("subject to c%05d: 0", i)
		for range terms {
			line += pick(" + ", " - ", " * ", " ^ ") + fmt.Sprintf(pick("x[%d]", "%d*y ", "f(%d)"), random.IntN(10))
		}
		lines[i] = line + pick(" <= ", " >= ", " == ") + pick("1", "b") + "\n"
	}
	return lines
}

func TestLongFileReadsAsItsLinesAlone(t *testing.T) {
	lines := append(variedLines(1500, 2), variedLines(1500, 12)...)
	text := strings.Join(lines, "")
	file := mustParse(t, text)
	if len(file.Statements) != len(lines) {
		t.Fatalf("got %d statements of %d", len(file.Statements), len(lines))
	}
	for i, s := range file.Statements {
		got, want := showFile(&File{Statements: []*Statement{s}}), showFile(mustParse(t, lines[i]))
		if sides := file.Source.Text(s.Constraints[0].Span); got != want || !strings.HasSuffix(lines[i], ": "+sides+"\n") {
			t.Fatalf("line %d: got %s over %q, want %s", i+1, got, sides, want)
		}
	}
}

func TestStatementsOfOneShapeHaveTheirOwnMistakes(t *testing.T) {
	file := Parse("m.mg", []byte("subject to x + 1 <= 2\nsubject to x + 1e999 <= 2\nsubject to x + 1 < 2\nsubject to x >= 1 <= 2\nsubject to y * 3 == 4\n"+
		strings.Repeat("let a = b c\n", 2*MaxDiagnostics)))
	if len(file.Mistakes) != MaxDiagnostics || file.Statements[0].Broken || file.Statements[4].Broken {
		t.Fatalf("got %v", file.Mistakes)
	}
	for i, want := range []string{"2:16: `1e999` is too large", "3:18: a constraint cannot be strict", "4:19: both comparisons", "6:11: expected", "7:11: expected"} {
		if got := file.Mistakes[i].Error(); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

const smallModel = `# Rock, paper, scissors.
param stake = 2
let A = [[0, -1, stake], [1, 0, -1], [-stake, 1, 0]]
min x in simplex(cols(A))
max y in simplex(rows(A))
objective y' * A * x - 0.1 * entropy(x)
solve tol = 1e-8
report favourite = max(y)
`

func BenchmarkParse(b *testing.B) {
	for name, text := range map[string]string{
		"small":      smallModel,
		"long list":  "let a = [" + strings.Repeat("1.5, ", 1200000) + "0]",
		"long sum":   "let a = " + strings.Repeat("1+", 500000) + "0",
		"one shape":  strings.Repeat("subject to c17: x[17] + x[18] >= 3\n", 200000),
		"all shapes": strings.Join(variedLines(20000, 16), ""),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for raw := []byte(text); b.Loop(); {
				Parse("m.mg", raw)
			}
		})
	}
}
