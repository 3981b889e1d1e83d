package data

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

const (
	freeProgram = `* a comment
NAME full
OBJSENSE
MAX
ROWS
 L cap
 N gain
 N spare
 G need
 E up
 e down
 E exact $ a remark
COLUMNS
 x gain 3 cap 1
 x spare 9 need 2
y up -1.5e0 down 1
 z exact 4 gain -1
 u cap 0
 v cap 5
 w cap 6
RHS
RHS cap 10 gain 2.5
 need 1 up 2
 RHS down 3
 other cap 99
RANGES
 R cap -4 need 6
 R up 1 down -1
BOUNDS
 UP B x 4
 MI y
 UP B z -2
 FX B u 7
 FR B v 0
 LO B w -3
 UP B w 1e30
ENDATA
`
	fixedProgram = `NAME          BLANKS
OBJSENSE MAX
ROWS
 N  THE COST
 L  ROW 1
COLUMNS
    COL 1     THE COST             2   ROW 1                3
RHS
              ROW 1                6
BOUNDS
 UP           COL 1                5
ENDATA`
	polytopeFile = "* a note\nname of it\nH-representation\nlinearity 2 3 1\nbegin\n 3 3 rational\n 1/2 1 0\n2\n0 -1\n* inside\n3 -1 4\nend\nmaximize\n0 1 1\n"
)

func TestFreeMPS(t *testing.T) {
	inf := math.Inf(1)
	p, account := mustParse[*Program](t, freeProgram, Options{})
	if !p.Maximize || p.Offset != -2.5 || p.Name != "full" || !strings.Contains(account, "1 further N row ignored") {
		t.Errorf("%s: %+v", account, p)
	}
	wantEqual(t, "cost", p.Cost, []float64{3, 0, -1, 0, 0, 0})
	wantEqual(t, "rows", p.RowNames, []string{"cap", "need", "up", "down", "exact"})
	wantEqual(t, "row lower", p.RowLower, []float64{6, 1, 2, 2, 0})
	wantEqual(t, "row upper", p.RowUpper, []float64{10, 7, 3, 3, 0})
	wantEqual(t, "lower", p.Lower, []float64{0, -inf, -inf, 7, -inf, -3})
	wantEqual(t, "upper", p.Upper, []float64{4, inf, -2, 7, inf, inf})
	wantMatrix(t, p.A, [][]float64{{1, 0, 0, 0, 5, 6}, {2, 0, 0, 0, 0, 0}, {0, -1.5, 0, 0, 0, 0}, {0, 1, 0, 0, 0, 0}, {0, 0, 4, 0, 0, 0}})
}

func TestFixedMPSWithBlanksInNames(t *testing.T) {
	p, _ := mustParse[*Program](t, fixedProgram, Options{})
	wantEqual(t, "names", append(p.RowNames, p.ColNames...), []string{"ROW 1", "COL 1"})
	wantEqual(t, "numbers", []float64{p.Cost[0], p.A.At(0, 0), p.RowLower[0], p.RowUpper[0], p.Upper[0]}, []float64{2, 3, math.Inf(-1), 6, 5})
	if !p.Maximize {
		t.Error("OBJSENSE MAX on one line was ignored")
	}
}

func TestMPSLimitsRemarksAndLateColumns(t *testing.T) {
	inf := math.Inf(1)
	p, account := mustParse[*Program](t, `NAME
ROWS $ of the plan
 N c
 L open
 G $wide $ a name may start so too
 L near
COLUMNS
$ a line of its own
 x c 1e20 $wide 2 $ 1 2 3 4 5 6
 $y open 1 $near by
RHS
 B open 1e20 $wide 7
 B near 9.9e19 c 1e25
 later open 1
 near 2
RANGES
 R $wide 1e+20
BOUNDS
 LO B x -1e20 $ none
 UP B $y 3 $cap
 FR B spare $ unused
ENDATA
`, Options{})
	wantEqual(t, "columns", p.ColNames, []string{"x", "$y", "spare"})
	wantEqual(t, "objective", append(p.Cost, p.Offset), []float64{1e20, 0, 0, -1e25})
	wantEqual(t, "rows", append(p.RowLower, p.RowUpper...), []float64{-inf, 7, -inf, inf, inf, 9.9e19})
	wantEqual(t, "bounds", append(p.Lower, p.Upper...), []float64{-inf, 0, -inf, inf, 3, inf})
	wantMatrix(t, p.A, [][]float64{{0, 1, 0}, {2, 0, 0}, {0, 0, 0}})
	wantMention(t, account, "1 column in BOUNDS alone", "3 limits of 1e20 or more taken as infinite", "2 lines of further")
}

func TestFixedMPSContinuesAColumnAndTakesRemarks(t *testing.T) {
	p, _ := mustParse[*Program](t, `NAME
ROWS
 N  COST
 L  ROW 1     $ a remark that runs over several of the fields
COLUMNS
    X         COST                 2   $ and so does this remark here
              ROW 1                3
BOUNDS
 FR MY SET    X
ENDATA`, Options{})
	wantEqual(t, "numbers", []float64{p.Cost[0], p.A.At(0, 0), p.Lower[0]}, []float64{2, 3, math.Inf(-1)})
}

func TestGLPKsConstant(t *testing.T) {
	const header = "* Problem:\n* Class:      LP\n* Rows:       1\n* Columns:    1\n* Non-zeros:  1\n* Format:     Free MPS\n*\n"
	const body = "NAME\nROWS\n N c\nCOLUMNS\n x c 2\nRHS\n RHS1 c 100\nENDATA\n"
	glpk, account := mustParse[*Program](t, header+body, Options{})
	other, _ := mustParse[*Program](t, "* Problem: a plan\n"+body, Options{})
	wantEqual(t, "constants", []float64{glpk.Offset, other.Offset}, []float64{100, -100})
	wantMention(t, account, "GLPK's sign")
}

// TestMPSWithManyNames crosses the lengths at which names and lines are handled otherwise, and makes the tables of names grow.
func TestMPSWithManyNames(t *testing.T) {
	const n = 3000
	name := func(k int) string { return strings.Repeat("é", k%7) + strconv.Itoa(k) }
	var declared, entries strings.Builder
	for k := range n {
		pad := strings.Repeat(" ", k%23) + "\t"
		declared.WriteString(" E " + name(k) + "\n")
		entries.WriteString(pad + name(k) + pad + name(k*7%n) + pad + strconv.Itoa(k+1) + "\r\n")
	}
	p, _ := mustParse[*Program](t, "ROWS\n"+declared.String()+"COLUMNS\n"+entries.String()+"ENDATA", Options{})
	for k := range n {
		if p.ColNames[k] != name(k) || p.A.At(k*7%n, k) != float64(k+1) {
			t.Fatalf("column %d is %s, with %v", k, p.ColNames[k], p.A.At(k*7%n, k))
		}
	}
}

func TestMPSMistakes(t *testing.T) {
	const head = "NAME\nROWS\n N c\n E r\nCOLUMNS\n x r 1\n"
	wantRefusals(t, "p.mps", []refusal{
		{head, "p.mps:6: the file is cut off"},
		{head + " M 'MARKER' 'INTORG'\n", "p.mps:7: integer variables"},
		{head + "BOUNDS\n BV B x\n", "p.mps:8: integer variables"},
		{head + "QUADOBJ\n", `section "QUADOBJ" is not supported`},
		{head + " y s 1\n", `p.mps:7: row "s" is not declared`},
		{head + " y r 1,5\n", `"1,5" is not a number`},
		{head + " x r 2\n", "p.mps:7: column \"x\" has two entries"},
		{head + " y r 2\n x r 2\nENDATA\n", `p.mps:8: column "x" has two entries in row "r"`},
		{head + "RHS\n B r 1 r 2\n", "two entries in RHS"},
		{head + "RHS\n B r 1e30\n", "infinite right-hand side"},
		{head + "RHS\n B r -1e20\n", "infinite right-hand side"},
		{head + "SOS\n", "p.mps:7: special ordered sets"},
		{head + " S1 set 'MARKER' 'SOSORG'\n", "p.mps:7: special ordered sets"},
		{head + "ENDATA\nNAME\nQMATRIX\n x x 1\nENDATA\n", `p.mps:9: the section "QMATRIX"`},
		{head + "BOUNDS\n UP B x nan\n", "not a finite number"},
		{head + "BOUNDS\n LO B x inf\n", "cannot be +Inf"},
		{"NAME\nROWS\n N c\n L c\n", "declared twice"},
		{"NAME\nOBJSENSE\n UP\nROWS\n", "MAX or MIN"},
		{strings.Replace(fixedProgram, "     5", "     x", 1), `p.mps:11: "x" is not a number`},
	})
}

func TestPolytope(t *testing.T) {
	p, _ := mustParse[*Polytope](t, polytopeFile, Options{})
	wantMatrix(t, p.A, [][]float64{{-1, 0}, {0, 1}, {1, -4}})
	wantEqual(t, "b", p.B, []float64{0.5, 2, 3})
	wantEqual(t, "equalities", p.Equalities, []int{0, 2})
	p, _ = mustParse[*Polytope](t, "begin\n***** 2 integer\n1 1\n1 -1\nend\n", Options{})
	wantMatrix(t, p.A, [][]float64{{-1}, {1}})
	const square = "begin\n2 2 integer\n1 1\n1 -1\nend\n"
	for _, text := range []string{square + "minindex\nlinearity 1 2\n", "H-representation linearity 1 2\n" + square,
		"hull of a line\nlinearity 1 2\n" + square + "V-representation\nlinearity 1 1\n" + square} {
		p, _ = mustParse[*Polytope](t, text, Options{})
		wantEqual(t, text, p.Equalities, []int{1})
	}
	wantRefusals(t, "p.ine", []refusal{
		{square + "hull\n", "p.ine:6: the file lists vertices"},
		{square + "nonnegative\n", "p.ine:6: the option nonnegative"},
		{"1 2\n", `no line "begin"`},
		{"V-representation\nbegin\n1 2 real\n1 0\nend", "vertices"},
		{"begin\n2 2 real\n1 0\nend", "p.ine:2: the size line calls for 2 rows of 2 numbers, and the file has 2"},
		{"begin\n99999999999 99999999999 real\n1 0\nend", "the size line calls for"},
		{"begin\n1 2 real\n1 0\n", "cut off"},
		{"begin\n1 2 real\n1 x\nend", `p.ine:3: "x" is not a number`},
		{"linearity 1 2\nbegin\n1 2 real\n1 0\nend", "p.ine:1: linearity names row 2"},
		{"linearity 2 1\nbegin\n1 2 real\n1 0\nend", "that many row numbers"},
	})
}
