package data

import (
	"math"
	"slices"
	"testing"
)

// writtenPrograms holds one program in the manner of each writer.
var writtenPrograms = map[string]string{
	"HiGHS": "\\ File written by HiGHS .lp file handler\nmax\n obj: +3 x -0.5 y +7\nst\n cap: +1 x +2 y <= +10\n need: +1 x\n -1 y >= -2\n" +
		"bounds\n x <= 4\n y free\nbin\ngen\nsemi\nend\n",
	"GLPK": "\\* Problem: plan *\\\n\nMaximize\n obj: + 3 x - 0.5 y\n\\* constant term = 7 *\\\n\nSubject To\n cap: + x + 2 y <= 10\n need: + x - y >= -2\n\n" +
		"Bounds\n 0 <= x <= 4\n y free\n\nEnd\n",
	"JuMP": "maximize\nobj: 7 + 3 x + -0.5 y\nsubject to\ncap: 1 x + 2 y <= 10\nneed: 1 x - 1 y >= -2\nBounds\n0 <= x <= 4\n-infinity <= y <= +infinity\nEnd\n",
	"Pyomo": "\\* Source Pyomo model name=plan *\\\n\nmax \nobj:\n+3 x\n-0.5 y\n+7\n\ns.t.\n\ncap:\n+1 x\n+2 y\n<= 10\n\nneed:\n+1 x\n-1 y\n>= -2\n\n" +
		"bounds\n   0 <= x <= 4\n    -inf <= y <= +inf\nend\n",
	"PuLP":  "\\* plan *\\\r\nMaximize\r\nOBJ: 3 x - 0.5 y + 7\r\nSubject To\r\ncap: x + 2 y <= 10\r\nneed: x - y >= -2\r\nBounds\r\n x <= 4\r\n y free\r\nEnd\r\n",
	"typed": "MAXIMISE 3x-.5y+7 \\ the gain\nSUCH THAT cap:x+2*y=<1e1 need : 2+x-y>0\nbound x<4 y Free\nEND",
}

const fullLP = `Minimize
 cost: 2e1 e1 + 3d1 + x[1,2] - x[1,2] + 4 end + 1e20 bin
Subject To
 -3 <= e1 + d1 <= 8
 turned: 5 >= e1 - d1 + 1
 twice: e1 + e1 + 2
   bin = 6
 gen + end >= -1e20
 empty: >= -1
Bounds
 end <= 1e20
 bin >= -1e30
 gen free
 d1 <= -2
 4 >= e1 >= 1
 late = 3
End
`

func TestLPAsEachProgramWritesIt(t *testing.T) {
	inf := math.Inf(1)
	for writer, text := range writtenPrograms {
		t.Run(writer, func(t *testing.T) {
			p, account := mustParse[*Program](t, text, Options{})
			wantMention(t, account, "LP, maximise, 2 rows, 2 columns, 4 entries")
			wantEqual(t, "names", slices.Concat(p.RowNames, p.ColNames), []string{"cap", "need", "x", "y"})
			wantEqual(t, "objective", append(p.Cost, p.Offset), []float64{3, -0.5, 7})
			wantEqual(t, "limits", slices.Concat(p.RowLower, p.RowUpper, p.Lower, p.Upper), []float64{-inf, -2, 10, inf, 0, -inf, 4, inf})
			wantMatrix(t, p.A, [][]float64{{1, 2}, {1, -1}})
		})
	}
}

func TestLPRangesRepeatsAndNamesLikeKeywords(t *testing.T) {
	inf := math.Inf(1)
	p, _ := mustParse[*Program](t, fullLP, Options{})
	wantEqual(t, "columns", p.ColNames, []string{"e1", "d1", "x[1,2]", "end", "bin", "gen", "late"})
	wantEqual(t, "rows", p.RowNames, []string{"c1", "turned", "twice", "c4", "empty"})
	wantEqual(t, "cost", p.Cost, []float64{20, 3, 0, 4, 1e20, 0, 0})
	wantEqual(t, "row lower", p.RowLower, []float64{-3, -inf, 6, -inf, -1})
	wantEqual(t, "row upper", p.RowUpper, []float64{8, 4, 6, inf, inf})
	wantEqual(t, "lower", p.Lower, []float64{1, 0, 0, 0, -inf, -inf, 3})
	wantEqual(t, "upper", p.Upper, []float64{4, -2, inf, inf, inf, inf, 3})
	wantMatrix(t, p.A, [][]float64{{1, 1, 0, 0, 0, 0, 0}, {1, -1, 0, 0, 0, 0, 0}, {2, 0, 0, 0, 2, 0, 0}, {0, 0, 0, 1, 0, 1, 0}, make([]float64, 7)})
}

func TestLPWithTheNumberedNamesThatHiGHSLeaves(t *testing.T) {
	const head = "\\ File written by HiGHS .lp file handler\nmin\n obj: +2 1E5X -1 10 +3 11 +4\nst\n 1: +1 10 +1 11 >= +1\nbounds\n"
	p, _ := mustParse[*Program](t, head+" 1E5X <= 7\n 2 <= 10\n 11 <= 3\nend\n", Options{})
	wantEqual(t, "columns", p.ColNames, []string{"1E5X", "10", "11"})
	wantEqual(t, "numbers", slices.Concat(p.Cost, []float64{p.Offset}, p.Lower, p.Upper), []float64{2, -1, 3, 4, 0, 2, 0, 7, math.Inf(1), 3})
	wantRefusals(t, "p.lp", []refusal{{head + " 10 <= 11\nend\n", `p.lp:7: either of "10" and "11"`}})
}

func TestLPMistakes(t *testing.T) {
	const head = "min\n x + y\nst\n a: x + y >= 1\n"
	wantRefusals(t, "p.lp", []refusal{
		{head, "p.lp:4: the file is cut off"},
		{head + "General\n x\nEnd\n", "p.lp:5: integer variables"},
		{head + "Bounds\n x <= 1\nBinaries y\nEnd\n", "p.lp:7: integer variables"},
		{head + "Semi-Continuous\n x\nEnd\n", "p.lp:5: semi-continuous"},
		{head + "SOS\n s: S1:: x:1 y:2\nEnd\n", "p.lp:5: special ordered sets"},
		{"min\n x + [ x^2 ] / 2\nst\nEnd\n", "p.lp:2: quadratic terms"},
		{head + " b: [ x * y ] <= 1\nEnd\n", "p.lp:5: quadratic terms"},
		{head + " b: x * y <= 1\nEnd\n", "p.lp:5: quadratic terms"},
		{head + " b: x = 1 -> y <= 2\nEnd\n", "p.lp:5: indicator"},
		{head + "General Constraints\n g: x = ABS ( y )\nEnd\n", `p.lp:5: the section "General Constraints"`},
		{head + " b: x >= 2 y\n - x >= 0\nEnd\n", "p.lp:5: expected the end of the line"},
		{head + " b: x y >= 2\nEnd\n", `p.lp:5: expected a sign, <=, >= or =, and found "y"`},
		{head + " b: x >= 1,5\nEnd\n", `p.lp:5: "1,5" is not a number`},
		{head + " b: nan x >= 1\nEnd\n", `p.lp:5: "nan" is not a finite number`},
		{head + " b: x >= 1e20\nEnd\n", "p.lp:5: the constraint \"b\" cannot have this infinite"},
		{head + " b: 1 <= x >= 0\nEnd\n", "p.lp:5: the two relations"},
		{head + " b: 1e308 x + 1e308 x >= 0\nEnd\n", "add up to more"},
		{head + "Bounds\n x + y <= 1\nEnd\n", "p.lp:6: expected <=, >=, = or free"},
		{head + "Bounds\n x >= inf\nEnd\n", "p.lp:6: the lower bound"},
		{head + "End\nBounds\n x <= 1\n", "p.lp:6: expected nothing after End"},
		{"max: 3 x + 2 y;\nc1: x + y <= 4;\n", "lp_solve"},
	})
}

func TestATableOfMinimaIsNoProgram(t *testing.T) {
	a, _ := mustParse[*Array](t, "min max\n1 2\n3 4\n", Options{})
	wantEqual(t, "names", a.ColNames, []string{"min", "max"})
}
