package data

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

const (
	people = `id,name,age,sex,income,notes
1,"Doe, J.",31,m,"$52,000.50",
2,Roe,NA,f,"$1,200.00",moved in 2031
3,Poe,45,f,$900.25,
4,Loe,,m,$0,"5,5"
`
	longGame = "kick,dive,goals\nleft,01,3\nright,2,1\nleft,2,-1\nright,01,-2\n"
)

func columns(names ...string) (list []Column) {
	for _, name := range names {
		list = append(list, Column{Name: name})
	}
	return list
}

func TestOnlyTheColumnsWithWordsOrGapsHaveFlaws(t *testing.T) {
	for _, sep := range []string{",", ";", "\t"} {
		text := strings.NewReplacer(", ", ", ", ",000", ",000", ",200", ",200", "5,5", "5,5", ",", sep).Replace(people)
		table := must(parseLeniently("p.csv", text, Options{})).Content.(*Mixed)
		wantEqual(t, "names", table.Array.ColNames, []string{"id", "name", "age", "sex", "income", "notes"})
		for j, want := range []string{"", `p.csv:2: column 2: "Doe, J."`, `p.csv:3: column 3: "NA" is not a number; load with missing`, `labels = "sex"`, "", "p.csv:3: column 6"} {
			if want != "" {
				wantError(t, table.Flaws[j], want)
			} else if table.Flaws[j] != nil {
				t.Error(table.Flaws[j])
			}
		}
		wantEqual(t, "incomes", []float64{table.Array.Matrix.At(0, 4), table.Array.Matrix.At(2, 4)}, []float64{52000.5, 900.25})
	}
}

func TestChoices(t *testing.T) {
	const species = "kind,x\nsetosa,1\nVirginica,2\nsetosa,3\n"
	for _, c := range []struct {
		content string
		choice  Choice
		want    [][]float64
		note    string
	}{
		{people, Choice{Columns: []Column{{Name: "income"}, {Number: 1}}}, [][]float64{{52000.5, 1}, {1200, 2}, {900.25, 3}, {0, 4}}, "4 columns left out"},
		{people, Choice{Columns: columns("age", "sex"), Binary: columns("sex"), DropMissing: true}, [][]float64{{31, 1}, {45, 0}}, "2 rows with missing values left out"},
		{people, Choice{Drop: columns("name", "sex", "income", "notes"), Empty: new(7.0), DropMissing: true}, [][]float64{{1, 31}, {3, 45}, {4, 7}}, "1 empty cell filled"},
		{people, Choice{Labels: &Column{Name: "sex"}}, [][]float64{{1}, {-1}, {-1}, {1}}, `"m" in column "sex" read as 1`},
		{people, Choice{Labels: &Column{Name: "sex"}, Columns: columns("age"), DropMissing: true}, [][]float64{{1}, {-1}}, "2 labels"},
		{people, Choice{Labels: &Column{Name: "id"}, Positive: new("2.0")}, [][]float64{{-1}, {1}, {-1}, {-1}}, ""},
		{species, Choice{Labels: &Column{Name: "kind"}}, [][]float64{{-1}, {1}, {-1}}, ""},
		{species, Choice{Drop: columns("kind")}, [][]float64{{1}, {2}, {3}}, "row and column names"},
		{"x,y\n1,9\n2,10\n", Choice{Labels: &Column{Number: 2}}, [][]float64{{-1}, {1}}, ""},
		{"x,y\n1,+\n2,-\n3,+\n", Choice{Labels: &Column{Number: 2}, Positive: new("+")}, [][]float64{{1}, {-1}, {1}}, ""},
		{"sick\nyes\nno\n", Choice{Labels: &Column{Name: "sick"}}, [][]float64{{1}, {-1}}, ""},
		{"# rooms,price\n1,2\n", Choice{Columns: columns("# rooms")}, [][]float64{{1}}, ""},
		{",A,B\nA,,0.6\nB,0.4,\n", Choice{Empty: new(0.5)}, [][]float64{{0.5, 0.6}, {0.4, 0.5}}, ""},
		{",0.6,0.1\n0.4,,0.2\n0.9,0.8,\n", Choice{Empty: new(0.5)}, [][]float64{{0.5, 0.6, 0.1}, {0.4, 0.5, 0.2}, {0.9, 0.8, 0.5}}, ""},
		{",x\na,1\nb,3\nAll,2\n", Choice{}, [][]float64{{1}, {3}, {2}}, `warning: the last row, "All"`},
		{"rate,x\n5%,1\n10%,2\n", Choice{}, [][]float64{{0.05, 1}, {0.1, 2}}, "row_names = true"},
		{",A,B,C\nA,,,\nB,1,-,\nC,2,3,\n", Choice{Empty: new(0.0)}, [][]float64{{0, 0, 0}, {1, 0, 0}, {2, 3, 0}}, ""},
		{"id,who,x\n1,a,5\n2,b,6\nTotal,,11\n", Choice{Columns: columns("x")}, [][]float64{{5}, {6}}, "row of totals skipped"},
		{"a;b;c\n1,5;1.2.3;x\n2,5;4.5;y\n", Choice{Columns: columns("a")}, [][]float64{{1.5}, {2.5}}, "decimal commas"},
		{longGame, Choice{Long: true}, [][]float64{{3, -1}, {-2, 1}}, "2 x 2, row and column names, from 4 lines"},
		{"1 1 5\n2 3 6\n", Choice{Long: true, Empty: new(0.0)}, [][]float64{{5, 0}, {0, 6}}, "2 places filled"},
		{"plan,1,2\nup,3,4\n", Choice{}, [][]float64{{1, 2}, {3, 4}}, `warning: the first row, "plan", is read as data; if it names the columns, load with header`},
		{"id,x\n1,5\n2,6\n", Choice{}, [][]float64{{1, 5}, {2, 6}}, "row_names = true"},
	} {
		t.Run(c.content, func(t *testing.T) {
			a, account := mustParse[*Array](t, c.content, Options{Choice: c.choice})
			wantMatrix(t, a.Matrix, c.want)
			wantMention(t, account, c.note)
		})
	}
	a, _ := mustParse[*Array](t, longGame, Options{Choice: Choice{Long: true}})
	wantEqual(t, "names", append(a.RowNames, a.ColNames...), []string{"left", "right", "01", "2"})
}

func TestMistakesInChoices(t *testing.T) {
	for _, c := range []struct {
		content string
		choice  Choice
		want    string
	}{
		{people, Choice{Columns: columns("Age")}, `columns: no column is named "Age"; did you mean "age"?`},
		{people, Choice{Drop: []Column{{Number: 7}}}, "drop: there is no column 7: the table has 6"},
		{people, Choice{Columns: columns("id", "id")}, "listed twice"},
		{people, Choice{Columns: columns("id"), Drop: columns("id")}, "no column is left"},
		{people, Choice{Labels: &Column{Name: "name"}}, `has 4 values ("Doe, J.", "Roe", "Poe", "Loe"), not two; say which is 1 with positive`},
		{people, Choice{Labels: &Column{Name: "sex"}, Positive: new("x")}, `no row has "x" in column "sex"`},
		{people, Choice{Labels: &Column{Name: "age"}}, `p:3: column 3: "NA"`},
		{people, Choice{Binary: columns("name")}, "labels needs two"},
		{people, Choice{Long: true}, "needs three columns"},
		{"x,y\n1,a\n2,#REF!\n3,a\n", Choice{Labels: &Column{Name: "y"}}, `p:3: column 2: "#REF!"`},
		{"x,y\n1,\n,2\n", Choice{DropMissing: true}, "leaves no row"},
		{"x,y\n1,2\n3,oops\n", Choice{DropMissing: true, Empty: new(0.0)}, `p:3: column 2: "oops"`},
		{bare, Choice{Columns: columns("a")}, "no header"},
		{longGame + "left,2,5\n", Choice{Long: true}, `row "left" and column "2" have more than one value`},
		{longGame + "up,2,5\n", Choice{Long: true}, `row "up" and column "01" have no value; to fill such places, load with empty`},
	} {
		_, err := parse("p", c.content, Options{Choice: c.choice})
		wantError(t, err, c.want)
	}
}

func TestGapsAndWordsAcrossChunks(t *testing.T) {
	const rows = 30_000
	var text strings.Builder
	text.WriteString("x,kind,y,price\n")
	for i := range rows {
		y := fmt.Sprint(2 * i)
		if i%10_000 == 9_999 {
			y = ""
		}
		fmt.Fprintf(&text, "%d,%s,%s,$%d\n", i, strings.Repeat("ab"[i%2:][:1], 150), y, i)
	}
	_, err := parse("t", text.String(), Options{Choice: Choice{Binary: columns("kind")}})
	wantError(t, err, "t:10001: column 3 is empty")
	a, account := mustParse[*Array](t, text.String(), Options{Choice: Choice{Binary: columns("kind"), DropMissing: true}})
	wantMention(t, account, "29997 x 4")
	for _, row := range rowsOf(a.Matrix) {
		if x := row[0]; row[1] != float64(int(x)%2) || row[2] != 2*x || row[3] != x {
			t.Fatalf("read the row %v", row)
		}
	}
}

func TestLIBSVMWidth(t *testing.T) {
	a, _ := mustParse[*Array](t, "1 1:3\n-1 2:4\n", Options{Cols: 3})
	wantMatrix(t, a.Matrix, [][]float64{{3, 0, 0}, {0, 4, 0}})
	_, err := parse("t", "1 1:3\n-1 2:4\n", Options{Cols: 1})
	wantError(t, err, "cols = 1 is too few")
}

func TestParts(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "runs [2]")
	check(os.Mkdir(folder, 0o700))
	for name, content := range map[string]string{
		"part-10.npy": npy("<f8", "True", "2, 2", []float64{10, 11, -10, -11}), "part-2.npy": npy("<f8", "False", "1, 2", []float64{2, -2}),
		"a1.svm": "1 1:3\n", "a02.svm": "-1 2:4\n",
		"t1.csv": "x,y\n1,2\n", "t2.csv": "x,y\n3,4\n5,NA\n", "u1.csv": "x,y\n1,2\n", "u2.csv": "y,x\n3,4\n",
	} {
		check(os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	budget := memory.NewBudget(1 << 20)
	loader := NewLoader(budget, nil)
	load := func(pattern string, options Options) (*File, error) {
		return loader.Load(t.Context(), filepath.Join(folder, pattern), options)
	}
	wantMatrix(t, must(load("part-*.npy", Options{})).Content.(*Array).Matrix, [][]float64{{2, -2}, {10, -10}, {11, -11}})
	samples := must(load("*.svm", Options{Cols: 2})).Content.(*Array)
	wantMatrix(t, samples.Matrix, [][]float64{{3, 0}, {0, 4}})
	wantEqual(t, "labels", samples.Labels, []float64{1, -1})
	wantError(t, must(load("t*.csv", Options{})).Content.(*Mixed).Err(), "t2.csv:3: column 2")
	for pattern, want := range map[string]string{"*.svm": "set the width of all with cols", "u*.csv": "u2.csv: its columns are not named", "v*": "no file matches"} {
		_, err := load(pattern, Options{})
		wantError(t, err, want)
	}
	if check(loader.Close()); budget.Left() != 1<<20 {
		t.Errorf("%v bytes are left of the budget", budget.Left())
	}
}
