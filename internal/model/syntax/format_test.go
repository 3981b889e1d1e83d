package syntax

import (
	"errors"
	"strings"
	"testing"
)

func TestFormat(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "",
		smallModel:                            smallModel,
		"let a=1;param  b=- a ^ 2*( 1 .. 3 )": "let a = 1\nparam b = -a^2 * (1..3)\n",
		"\n\n#top  \r\n\r\n\r\nlet a=1#why":   "#top\n\nlet a = 1  #why\n",
		"let A=[\n[1,-2],# first\n  [3,4],\n   ]":                        "let A = [\n    [1, -2],  # first\n    [3, 4],\n]\n",
		"objective y '*A [ : ,1..2 ]*x\n-kl (x,p)":                       "objective y' * A[:, 1..2] * x\n    - kl(x, p)\n",
		"objective(−x)’\nsolve tol=1e−3,seed=2":                          "objective (-x)'\nsolve tol = 1e-3, seed = 2\n",
		"let a=[not i for i in 1. .. .5]":                                "let a = [not i for i in 1. .. .5]\n",
		"let f (a,b)=[if (a,1,2) for k in b if- k<0 for l in b if(l)]":   "let f(a, b) = [if(a, 1, 2) for k in b if -k < 0 for l in b if (l)]\n",
		"min a in reals,b in nonneg (2),\nc in reals;max y in reals":     "min a in reals, b in nonneg(2),\n    c in reals\nmax y in reals\n",
		"subject   to-x<=1,low :(x)[:]>=-1\nfor i in v if(i),\nb:[1]==x": "subject to -x <= 1, low: (x)[:] >= -1\n    for i in v if (i),\n    b: [1] == x\n",
		"let a=1 # caf\xe9": "let a = 1  # caf\xe9\n",
	} {
		if got, err := Format("m.mg", []byte(text)); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v, want %q", text, got, err, want)
		}
	}
	if _, err := Format("m.mg", []byte("let a = (")); !errors.As(err, new(Diagnostics)) {
		t.Errorf("got %v for a model with a mistake", err)
	}
}

func TestExcerpts(t *testing.T) {
	long := strings.Repeat("a + ", 100)
	for text, want := range map[string]string{
		"let a = 1\n\tlet 名前 = 1 two":   "\n   let 名前 = 1 two\n                ^~~",
		"let a = " + long + "* " + long: "\n  ..." + long[len(long)-70:] + "* " + long[:48] + "...\n" + strings.Repeat(" ", 75) + "^",
	} {
		if mistakes := Parse("m.mg", []byte(text)).Mistakes; len(mistakes) != 1 || mistakes[0].Excerpt != want {
			t.Errorf("got %v, want the excerpt%s", mistakes, want)
		}
	}
}

func TestNearest(t *testing.T) {
	known := []string{"simplex", "sqrt", "sum", "A", "μ"}
	for word, want := range map[string]string{"simplx": "simplex", "sqtr": "sqrt", "Sum": "sum", "a": "A", "µ": "μ", "B": "", "complexity": ""} {
		if got := Nearest(word, known); got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}

// FuzzParse demands of any text either printable mistakes, or a layout that keeps its meaning and is final.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{smallModel, encodeUTF16("\ufeff"+smallModel, 0), "let a = [1, 2; let b = \"\x93\"\"\" # é\r\n- 2.^.5..3",
		"let A = [[i, -j][1] for i in 1..n,\n j in [1e3, −2,]]'[:, f(k = not a or b <= c)]",
		"min w in reals(2), b in nonneg\nsubject to low: 0 <= w[i] <= b for i in 1..2, j in v if i < j,\n-b == 1; subject to\nb >= to\nfor k in subject"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		file := Parse("m.mg", text)
		for _, d := range file.Mistakes {
			if shown := strings.ReplaceAll(d.Error(), "\n", " "); d.Line < 1 || d.Column < 1 || printable(shown) != shown {
				t.Fatalf("got the mistake %q", shown)
			}
		}
		if len(file.Mistakes) > 0 {
			return
		}
		tidy, _ := Format("m.mg", text)
		if got, want := showFile(mustParse(t, string(tidy))), showFile(file); got != want {
			t.Fatalf("the layout %q means %s, not %s", tidy, got, want)
		}
		if again, _ := Format("m.mg", tidy); string(again) != string(tidy) {
			t.Fatalf("the layout %q changes again, to %q", tidy, again)
		}
	})
}
