package data

import (
	"strings"
	"testing"
)

// outcome is a table, its numbers, and a part of the warning that it must get, or "" for none.
type outcome struct {
	content string
	want    [][]float64
	warning string
}

func wantOutcomes(t *testing.T, options Options, outcomes []outcome) {
	t.Helper()
	for _, c := range outcomes {
		t.Run(c.content[:min(len(c.content), 60)], func(t *testing.T) {
			a, account := mustParse[*Array](t, c.content, options)
			wantMatrix(t, a.Matrix, c.want)
			wantMention(t, account, c.warning)
			if warnings := strings.Count(account, "warning"); warnings != min(1, len(c.warning)) {
				t.Errorf("%d warnings: %s", warnings, account)
			}
		})
	}
}

func TestFirstRowOfGapsIsData(t *testing.T) {
	filled, all := Choice{Empty: new(0.0)}, [][]float64{{0, 0}, {1, 2}, {3, 4}}
	const dated, worded = "date,a,b\n2020-01-01,,\n2020-01-02,1,2\n2020-01-03,3,4\n", "city,a,b\nOslo,,\nLima,1,2\nPune,3,4\n"
	wantOutcomes(t, Options{Choice: filled}, []outcome{
		{dated, all, ""},
		{strings.TrimPrefix(dated, "date,a,b\n"), all, ""},
		{"Player 2,a,b\nPlayer 1,,\nRow 1,1,2\nRow 2,3,4\n", all[1:], "part of the header"},
		{",a,b\n0,,\n1,1,2\n2,3,4\n", all, ""},
		{",a,b\n0,,\n1,,\n2,1,2\n3,3,4\n", [][]float64{{0, 0}, {0, 0}, {1, 2}, {3, 4}}, ""},
		{"day;a;b\n31-Jan-30;;\n1-Feb-30;1;2\n2-Feb-30;3;4\n", all, ""},
		{",x,x\n,lo,hi\n0,,\n1,1,2\n2,3,4\n", all, ""},
		{",x,x\n,lo,hi\nday,,\n0,,\n1,1,2\n2,3,4\n", all, ""},
		{",a,b\ndate,,\n2020-01-02,1,2\n2020-01-03,3,4\n", all[1:], ""},
		{worded, all[1:], "row_names = true and empty = 0"},
	})
	wantOutcomes(t, Options{RowNames: HeaderPresent, Choice: filled}, []outcome{{worded, all, ""}})
	wantRefusals(t, "file", []refusal{{dated, "empty"}, {"q1,5,6\nq2,,\nq3,1,2\nq4,3,4\n", "empty"}})
}

func TestSeparatorDoesNotCutNumbers(t *testing.T) {
	const tab = `separator = "tab"`
	wantOutcomes(t, Options{}, []outcome{
		{"a\tb\n1 200,5\t2\n3 400,5\t4\n", [][]float64{{1200.5, 2}, {3400.5, 4}}, ""},
		{"\ta\tb\nx\t1 200,5\t2\ny\t3 400,5\t4\n", [][]float64{{1200.5, 2}, {3400.5, 4}}, ""},
		{"1 200,5\t2\n3 400,5\t4\n7,5\t6\n", [][]float64{{1200.5, 2}, {3400.5, 4}, {7.5, 6}}, ""},
		{"1 200\t2\n3 400\t4\n", [][]float64{{1, 200, 2}, {3, 400, 4}}, tab},
		{"a\n1 200,5\n3 400,5\n", [][]float64{{1, 200.5}, {3, 400.5}}, tab},
		{"1 200\n3 400\n", [][]float64{{1, 200}, {3, 400}}, ""},
		{"1 20\t2\n3 400\t4\n", [][]float64{{1, 20, 2}, {3, 400, 4}}, ""},
		{"amount\n$1,200\n$3,400\n", [][]float64{{1200}, {3400}}, ""},
		{"amount\n$1,200.50\n$900\n-$3,400,000\n", [][]float64{{1200.5}, {900}, {-3400000}}, ""},
		{"price,count\n$1,200\n$3,400\n", [][]float64{{1, 200}, {3, 400}}, "is read as data"},
		{"$1,200\n$3,400\n", [][]float64{{1, 200}, {3, 400}}, tab},
	})
	wantOutcomes(t, Options{Separator: "tab"}, []outcome{
		{"$1,200\n$3,400\n", [][]float64{{1200}, {3400}}, ""},
		{"a\n1 200,5\n3 400,5\n", [][]float64{{1200.5}, {3400.5}}, ""},
	})
	wantRefusals(t, "file", []refusal{{"a\tb\n1 200\t2\n3 400\t4\n", "decimal ="}, {"amount\n€1,200\n€3,400\n", "decimal ="}})
}

func TestShortHeaderOverWhatMayBeOneNumber(t *testing.T) {
	const prices = "name,price\nx,1,5\ny,2,25\n"
	parted := [][]float64{{1, 5}, {2, 25}}
	wantOutcomes(t, Options{}, []outcome{
		{prices, parted, `"1,5" on line 2 is one number`},
		{"name,price\nx,1,200.5\ny,2,250\n", [][]float64{{1, 200.5}, {2, 250}}, `"1,200.5"`},
		{"name price\nx 1 200\ny 2 250\n", [][]float64{{1, 200}, {2, 250}}, `"1 200"`},
		{"\"a\",\"b\"\n\"x\",1,5\n\"y\",2,25\n", parted, ""},
		{"a b\nx 1 5\ny 2 25\n", parted, ""},
		{"a,b\nx,1.5,5\ny,2,25\n", [][]float64{{1.5, 5}, {2, 25}}, ""},
	})
	wantOutcomes(t, Options{RowNames: HeaderPresent}, []outcome{{prices, parted, ""}})
}

func TestCommentThatFitsAsRowIsNamed(t *testing.T) {
	const many = 20000
	rest := [][]float64{{1, 2}, {5, 6}}
	wantOutcomes(t, Options{}, []outcome{
		{"name,a,b\nx,1,2\n% growth,3,4\nz,5,6\n", rest, `line 3 is skipped as a comment; if "% growth" names a row`},
		{"name\ta\tb\n// net\t3%\t4\nx\t1\t2\nz\t5\t6\n", rest, `"// net"`},
		{"name,a\nx,1\nz,5\n# of staff,2\n", [][]float64{{1}, {5}}, `"# of staff"`},
		{"name,a,b\nx,1,2\n#2 pencil,3,4\nz,5,6\n", rest, `"#2"`},
		{"name,a,b\nx,1,2\n\"% growth\",5,6\n", rest, ""},
		{"name,a,b\nx,1,2\n# checked, twice, in 2031\nz,5,6\n", rest, ""},
		{"1,2\n# 3,4\n5,6\n", rest, ""},
	})
	_, account := mustParse[*Array](t, strings.Repeat("x,1,2\n", many)+"% growth,3,4\n", Options{})
	wantMention(t, account, "line 20001 is skipped as a comment")
}

func TestWorkbookWithFirstRowOfGaps(t *testing.T) {
	for _, style := range []string{"0", "1"} { // numbers, and dates
		row := func(day, cells string) string {
			return `<row><c s="` + style + `"><v>4500` + day + "</v></c>" + cells + "</row>"
		}
		const values = "<c><v>1</v></c><c><v>2</v></c>"
		book := workbook("S", "<row><c/>"+textCell("a")+textCell("b")+"</row>"+row("0", "")+row("1", values)+row("2", values))
		a, _ := mustParse[*Array](t, book, Options{Choice: Choice{Empty: new(0.0)}})
		wantMatrix(t, a.Matrix, [][]float64{{0, 0}, {1, 2}, {1, 2}})
	}
}
