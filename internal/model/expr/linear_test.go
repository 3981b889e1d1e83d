package expr

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/eval"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A twins holds variables of all shapes, and constants of the same shapes and names that are a point of them.
type twins struct {
	variables, numbers eval.Scope
	point              map[*Variable][]float64
}

func newTwins(rng *rand.Rand, m, n int) twins {
	tw := twins{eval.Scope{}, eval.Scope{}, map[*Variable][]float64{}}
	declare := func(name string, acts value.Kind, rows, cols int, named bool) {
		z, entries := &Variable{Name: name, Size: rows * cols}, make([]float64, rows*cols)
		for k := range entries {
			entries[k] = rng.NormFloat64()
		}
		twin := map[value.Kind]value.Value{value.Number: value.OfNumber(entries[0]), value.Vector: value.OfVector(entries),
			value.Matrix: value.OfMatrix(&matrix.Dense{Rows: rows, Cols: cols, Data: entries})}[acts]
		for k := 0; named && k < rows; k++ {
			twin.RowNames = append(twin.RowNames, fmt.Sprint("r", k+1))
		}
		for k := 0; named && acts == value.Matrix && k < cols; k++ {
			twin.ColNames = append(twin.ColNames, fmt.Sprint("c", k+1))
		}
		tw.variables[name], tw.numbers[name], tw.point[z] = twin.Holding(z.Value().Form), twin, entries
	}
	declare("t", value.Number, 1, 1, false)
	declare("u", value.Vector, m, 1, true)
	declare("v", value.Vector, n, 1, false)
	declare("X", value.Matrix, m, n, true)
	declare("Y", value.Matrix, n, m, false)
	declare("Z", value.Matrix, 1, n, false)
	for k := 0; m > fewTiles && k < 2*m; k++ {
		declare(fmt.Sprint("s", k), value.Vector, 1+k%2, 1, false)
	}
	return tw
}

const twinFunctions = "let f(a, b) = 2 * a - b; let top(a) = a[1]\n"

// evaluate returns an expression's value on the variables, or else on the constants, with a varying value's entries at the point.
func (tw twins) evaluate(text string, varying bool) (v value.Value, entries []float64, err error) {
	file, given := syntax.Parse("m.mg", []byte(twinFunctions+"let e = "+text+"\nproblem game(1)")), []string{}
	for name := range tw.numbers {
		given = append(given, name)
	}
	run, names := pass.NewRun(context.Background(), file.Source, nil), resolve.File(file, given)
	if len(names.Mistakes) > 0 {
		panic(fmt.Sprint(text, names.Mistakes))
	}
	calc, e := constant.NewCalculator(run, nil), file.Statements[2].Value
	x := NewExpander(run, calc)
	run.Try(func() {
		if !varying {
			v = eval.New(run, names, tw.numbers, calc).Eval(e)
		} else {
			ev := eval.New(run, names, eval.Scope{}, calc)
			ev.Expanding(tw.variables, x, func() { v = ev.Eval(e) })
		}
		f, varies := v.Form.(*Form)
		if !varies {
			entries = calc.Flatten(v, "")
			return
		}
		entries = make([]float64, f.size)
		copy(entries, x.shift(v.At, f))
		for _, t := range f.linear.items {
			x.visit(&t.tile, func(i, j int, entry float64) { entries[i] += entry * tw.point[t.of][j] })
		}
	})
	return v, entries, run.Err()
}

// check compares an expression on variables with the same on constants, and reports whether others can be built on it.
func (tw twins) check(t *testing.T, text string) (twin value.Value, isSound bool) {
	t.Helper()
	twin, want, err := tw.evaluate(text, false)
	if err != nil || len(want) == 0 || slices.ContainsFunc(want, value.IsFlawed) {
		return twin, false
	}
	v, got, err := tw.evaluate(text, true)
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }) {
		t.Fatalf("%s\ngot  %v\nwant %v", text, got, want)
	}
	describe := func(v value.Value) string { return fmt.Sprint(v.String(), v.Transposed, v.RowNames, v.ColNames) }
	if len(want) > 1 && describe(v) != describe(twin) {
		t.Fatalf("%s\ngot  %s\nwant %s", text, describe(v), describe(twin))
	}
	// Constants of one entry change between a number, a vector and a matrix in ways that are not worth copying.
	return twin, v.Acting() == twin.Kind && describe(v) == describe(twin)
}

// In a rule, $ is an earlier expression and # is a constant. @ repeats the first $, whose sizes are M and N.
var (
	linearRules = strings.Fields(`$+$ $-$ $+@/2 $+# #-$ -$ +$ $' $' #*$ $*# #'*$ $*#' #.*$ $.*# $./(2+abs(dense(#))) $/4 3*$ $/(1..3)
		$*randn(N,2) randn(2,M)*$ sprandn(3,M,1)*$ $*sprandn(N,3,1) $.*randn(M,N) $-randn(M,N) sprandn(M,N,1).*$
		$[2] $[[2,1,2]] $[2..M] $[:] $["r2"] $[2,:] $[:,N] $[M,1] $[:,:] $[2..M,:] $[:,2..N] $[[M,1],[N,1,1]] $["r1",["c2","c1"]] $[1..2,1]
		hcat($,$) hcat($,#,@) vcat($,$) vcat(#,$,@) hcat($,@) vcat($,@) [$,$] [#,$,@] sum($) mean($) rowsums($) colsums($) rowmeans($) colmeans($)
		diff($) cumsum($) vec($) reshape($,N,M) reshape($,1,M*N) kron($,#) kron(#,$) diag($) dense($) f($,$) top($) rows($)*@
		if(1,$,$) if(rand(M,N)>0.5,$,2*@) if(rand(M)>0.5,#,$) if(rand(M,N)>0.5,$,7)
		[i*$[i]~for~i~in~1..M] [$[i,:]~for~i~in~M-(0..M-1)] [if(i==j,1,$[i,j])~for~j~in~1..N,i~in~1..M] [$[k]~for~k~in~rownames(@)]
		sum([i*$[i,j]~for~i~in~1..M,j~in~1..N~if~i!=j]) [($-j)[1,j]*i~for~j~in~1..N,i~in~1..j] [if(i==1,0,top($+i))~for~i~in~1..3]`)
	linearHole = regexp.MustCompile(`[$#@]|\b[MN]\b`)
)

func TestLinearExpressionsMatchConstants(t *testing.T) {
	used := map[string]bool{}
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, n := 2+rng.IntN(3), 1+rng.IntN(4)
		if seed == 0 { // beyond the sizes at which tiles stay apart, and forms get an index
			m, n = 66, 67
		}
		tw, texts := newTwins(rng, m, n), strings.Fields("t u v X Y Z")
		constants := strings.Fields(strings.NewReplacer("M", fmt.Sprint(m), "N", fmt.Sprint(n)).Replace(
			"2 [3] [[2]] randn(M) randn(N) randn(N)' randn(1,N) randn(M,N) randn(N,M) randn(M,M) sprandn(M,N,1) sprandn(M,N,1)' ones(M)"))
		if m > fewTiles {
			texts = append(texts, manyVariables(2*m), "reshape("+manyVariables(2*m)+", 3, 66)", "vcat(randn(70, 67) * v, u, randn(66, 66)' * u)")
		}
		shapes := map[string]value.Value{}
		for _, text := range texts {
			shapes[text], _ = tw.check(t, text)
		}
		for range 250 {
			rule, first := linearRules[rng.IntN(len(linearRules))], texts[rng.IntN(len(texts))]
			shape, isFirst := shapes[first], true
			rows, cols := shape.Dims()
			if shape.Count() > 200 && (strings.Contains(rule, "kron") || strings.Contains(rule, "diag") || strings.Contains(rule, "cumsum") ||
				strings.Contains(rule, "for~j")) || shape.Count() > 5000 || m > fewTiles && strings.Contains(rule, "kron") {
				continue
			}
			text := linearHole.ReplaceAllStringFunc(strings.ReplaceAll(rule, "~", " "), func(hole string) string {
				if hole == "$" && !isFirst {
					return "(" + texts[rng.IntN(len(texts))] + ")"
				}
				isFirst = isFirst && hole != "$"
				return "(" + map[string]string{"$": first, "@": first, "#": constants[rng.IntN(len(constants))], "M": fmt.Sprint(rows), "N": fmt.Sprint(cols)}[hole] + ")"
			})
			if twin, isSound := tw.check(t, text); isSound {
				if used[rule] = true; len(text) < 2000 && twin.Count() < 5000 {
					texts, shapes[text] = append(texts, text), twin
				}
			}
		}
	}
	for _, rule := range linearRules {
		if !used[rule] {
			t.Errorf("constants never took %s", rule)
		}
	}
}

func manyVariables(count int) string {
	var names []string
	for k := range count {
		names = append(names, fmt.Sprint("s", k))
	}
	return "vcat(" + strings.Join(names, ",") + ")"
}

// A row of variables also serves as a column, and rows that are stacked serve as one long vector.
func TestRowsServeAsVectors(t *testing.T) {
	tw := newTwins(rand.New(rand.NewPCG(1, 1)), 3, 3)
	for text, twin := range map[string]string{
		"(u' + v) * (1..3)":                 "(u + v)' * (1..3)",
		"(1..3)' * ((1..3)' .* v)":          "(1..3)' * ((1..3) .* v)",
		"((1..3)' .* v)' * (1..3)":          "((1..3) .* v)' * (1..3)",
		"randn(2, 3) * ((1..3)' * t)":       "randn(2, 3) * (1..3) * t",
		"(1..6)' * vcat(u', v')":            "(1..6)' * vcat(u, v)",
		"vcat(u', v')[5] + vcat(u', t)[4]":  "v[2] + t",
		"sum((1..6) .* (vcat(u', v') - 1))": "(1..6)' * (vcat(u, v) - 1)",
		"vcat(u', v')' * (1..6)":            "(1..6)' * vcat(u, v)",
	} {
		_, got, err := tw.evaluate(text, true)
		_, want, _ := tw.evaluate(twin, false)
		if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}
