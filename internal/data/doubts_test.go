package data

import (
	"strings"
	"testing"
)

func TestTablesAsPandasRAndSheetsLayThemOut(t *testing.T) {
	const indented = ",7,-0.5,2\n,1,3,8.25\n"
	for _, c := range []struct{ content, rows, cols string }{
		{"Payoffs,,,\nYear,2031,,\n,,,\n" + indented, "", ""},
		{"Rate,5%\n,a,b,c\n" + indented, "", "a|b|c"},
		{"Week,12,of,52,,\n\n,,a,b,c\n,hi,7,-0.5,2\n,lo,1,3,8.25\n", "hi|lo", "a|b|c"},
		{"Unnamed: 0,0,1,2\n4,7,-0.5,2\n9,1,3,8.25\n", "4|9", "0|1|2"},
		{"Unnamed: 0,0.1,0.5,0.9\nhi,7,-0.5,2\nlo,1,3,8.25\n", "hi|lo", "0.1|0.5|0.9"},
		{"...1,a,b,c\n1,7,-0.5,2\n2,1,3,8.25\n", "1|2", "a|b|c"},
		{",,a,b,c\nu,1,7,-0.5,2\nu,2,1,3,8.25\n", "1|2", "a|b|c"},
		{",,a,b,c\nu,1,7,-0.5,2\n,2,1,3,8.25\n", "1|2", "a|b|c"},
		{"x,x,y\nlo,hi,lo\n" + bare, "", "x lo|x hi|y lo"},
		{"g,x,,y\nk,lo,hi,lo\nup,7,-0.5,2\ndown,1,3,8.25\n", "up|down", "x lo|x hi|y lo"},
		{",0.9,0.5,0.1\n4.5,7,-0.5,2\n-3,1,3,8.25\n", "4.5|-3", "0.9|0.5|0.1"},
	} {
		t.Run(c.content, func(t *testing.T) {
			a, account := mustParse[*Array](t, c.content, Options{})
			wantMatrix(t, a.Matrix, sample)
			wantEqual(t, "names", []string{strings.Join(a.RowNames, "|"), strings.Join(a.ColNames, "|")}, []string{c.rows, c.cols})
			if strings.Contains(account, "warning") {
				t.Error(account)
			}
		})
	}
}

func TestRowsAreNotLostToTitlesOrLevels(t *testing.T) {
	filled := Options{Choice: Choice{Empty: new(0.0)}}
	triangle := [][]float64{{0, 0, 0}, {1, 0, 0}, {2, 3, 0}}
	for _, c := range []struct {
		content string
		options Options
		want    [][]float64
	}{
		{"who,a,b,c\nup,,,\ndown,1,,\nleft,2,3,\n", filled, triangle},
		{"who,a,b,c\n\nup,,,\ndown,1,,\nleft,2,3,\n", filled, triangle},
		{"who,a,b\nup,,\ndown,1,\n", Options{Header: HeaderPresent, Choice: filled.Choice}, [][]float64{{0, 0}, {1, 0}}},
		{"up,1,2\ndown,3,4\n\n,5,6\n,7,8\n", Options{RowNames: HeaderPresent}, [][]float64{{1, 2}, {3, 4}, {5, 6}, {7, 8}}},
		{"who;a;b;note\nr0;0;2;ok\nr1;2;3;\nr2;4;1;\n", Options{Header: HeaderPresent, Choice: Choice{Drop: columns("note")}}, [][]float64{{0, 2}, {2, 3}, {4, 1}}},
		{"\t1\t2\nup\t3\t4\ndown\t5\t6\n", Options{}, [][]float64{{3, 4}, {5, 6}}},
		{"     1 2\nup   3 4\ndown 5 6\n", Options{}, [][]float64{{3, 4}, {5, 6}}},
		{"a,b,,\n1,2,,\n3,4,,checked\n5,6,,\n", Options{Choice: Choice{Columns: columns("a", "b")}}, [][]float64{{1, 2}, {3, 4}, {5, 6}}},
		{",a,b,,\nup,1,2,,checked\ndown,3,4,,\n", Options{Choice: Choice{Drop: []Column{{Number: 3}, {Number: 4}}}}, [][]float64{{1, 2}, {3, 4}}},
		{workbook("S", "<row>"+textCell("1/2")+textCell("1/3")+"</row>"+smallSheet), Options{}, [][]float64{{1, 2}, {3, 4}}},
		{"Table 3\n\nup, 20\n", Options{}, [][]float64{{20}}},
		{"Checked True\n\"who\" \"True\"\n\"up\" 10\n", Options{}, [][]float64{{10}}},
	} {
		t.Run(c.content[:min(len(c.content), 40)], func(t *testing.T) {
			a, _ := mustParse[*Array](t, c.content, c.options)
			wantMatrix(t, a.Matrix, c.want)
		})
	}
}

// doubtCase is a table that gets a message, and what it holds under the options that the message names.
type doubtCase struct {
	content, message string
	options          Options
	want             [][]float64
}

func TestRowsThatMayBeNamesStopTheReading(t *testing.T) {
	headed := Options{Header: HeaderPresent}
	for _, c := range []doubtCase{
		{"land,1990,2000,2010\nx,1,2,4\n", "header = true", headed, [][]float64{{1, 2, 4}}},
		{"g,x,x,y,y\nk,1,2,1,2\nup,3,4,5,6\n", "skip = 1 and header = true", Options{Skip: 1, Header: HeaderPresent}, [][]float64{{3, 4, 5, 6}}},
		{"x,x,y\n1,2,1\n3,4,5\n", "header = true alone", headed, [][]float64{{1, 2, 1}, {3, 4, 5}}},
		{"Results\n\n5%\n29\n66\n", "skip = 2 and header = true", Options{Skip: 2, Header: HeaderPresent}, [][]float64{{29}, {66}}},
		{",-1,4,2\n5,1,2,3\n-2,4,5,6\n3,7,8,9\n", "t:1: column 1 is empty", Options{Header: HeaderAbsent, Choice: Choice{DropMissing: true}},
			[][]float64{{5, 1, 2, 3}, {-2, 4, 5, 6}, {3, 7, 8, 9}}},
		{",,a,b\n,,1,2\n,,3,4\nTotal,,4,6\n", "t:2: this row has no name", Options{Header: HeaderPresent, Choice: Choice{Columns: columns("a", "b")}},
			[][]float64{{1, 2}, {3, 4}}},
		{"0.1,0.5\n10,3,4\n20,5,6\n", "header = true", headed, [][]float64{{3, 4}, {5, 6}}},
		{"\"(0, 1]\",\"(1, 2]\"\n7,3,4\n2,5,6\n", "header = true", headed, [][]float64{{3, 4}, {5, 6}}},
	} {
		t.Run(c.content, func(t *testing.T) {
			_, err := parse("t", c.content, Options{})
			wantError(t, err, c.message)
			a, _ := mustParse[*Array](t, c.content, c.options)
			wantMatrix(t, a.Matrix, c.want)
		})
	}
	_, err := parse("t", "price\n8,04\n96,8\n", headed)
	wantError(t, err, `decimal = ","`)
	wantRefusals(t, "t", []refusal{
		{",a,b\n#1,3,4\n#2,5,6\n", `t:2: the table has no row of numbers, since this line is a comment; if "#1" names a row`},
		{"a,,b\n1,,2\n3,,4\n", "t:2: column 2 is empty; it has no name either: leave it out with drop = [2]"},
	})
}

func TestSlightDoubtsAreWarnedOf(t *testing.T) {
	headed, rest := Options{Header: HeaderPresent}, [][]float64{{3, 9}, {8, 4}, {5, 5}}
	for _, c := range []doubtCase{
		{"who,2030,2031\na,3,9\nb,8,4\nc,5,5\n", "header = true", headed, rest},
		{"50/50,70/30\n3,9\n8,4\n5,5\n", "header = true", headed, rest},
		{"007;012\n3;9\n8;4\n5;5\n", "header = true", headed, rest},
		{"code,a,b\n007,3,9\n012,8,4\n110,5,5\n", "row_names = true", Options{RowNames: HeaderPresent}, rest},
		{"0,1,2\n3,9,4\n", "header = true", headed, [][]float64{{3, 9, 4}}},
		{"10,20,30,40\n3,9,4,1\n", "header = true", headed, [][]float64{{3, 9, 4, 1}}},
		{"p,.1,.25,.5,.75,.9\na,3,9,4,1,1\nb,2,7,1,8,2\n", "header = true", headed, [][]float64{{3, 9, 4, 1, 1}, {2, 7, 1, 8, 2}}},
		{"x,x\n1,2\n3,9\n8,4\n5,5\n", "skip = 1 and header = true", Options{Skip: 1, Header: HeaderPresent}, rest},
		{"a b\n7 3 9\n2 8 4\n9 5 5\n", "header = true", headed, rest},
		{"   plan A  plan B\n0  3  9\n1  8  4\n2  5  5\n", "row_names = true", Options{Skip: 1, RowNames: HeaderPresent}, rest},
		{"X,a,b\n1,3,9\n2,8,4\n3,5,5\n", "row_names = true", Options{RowNames: HeaderPresent}, rest},
		{",index,a,b\n0,0,3,9\n1,1,8,4\n2,2,5,5\n", `drop = ["index"]`, Options{Choice: Choice{Drop: columns("index")}}, rest},
		{"a,b,c\n\n3,9,\n8,4,\n5,5,\n", "header = true", Options{Header: HeaderPresent, Choice: Choice{Drop: columns("c")}}, rest},
		{"Rows,2\n\nup,3\ndown,8\n", "skip = 1", Options{Skip: 1}, [][]float64{{3}, {8}}},
		{"Year,2031\nup,3\ndown,8\n", "skip = 1", Options{Skip: 1}, [][]float64{{3}, {8}}},
		{"Budget\nYear,2031\nup,3\ndown,8\n", "skip = 2", Options{Skip: 2}, [][]float64{{3}, {8}}},
		{"id,x\n1/4,3\n3/4,8\n", "row_names = false", Options{RowNames: HeaderAbsent}, [][]float64{{0.25, 3}, {0.75, 8}}},
		{"debt/equity,x\n5%,3\n10%,8\n", "row_names = false", Options{RowNames: HeaderAbsent}, [][]float64{{0.05, 3}, {0.1, 8}}},
		{",7,2,9\n5,1,2,3\n1,4,5,6\n3,7,8,9\n", "header = false", Options{Header: HeaderAbsent, Choice: Choice{Empty: new(0.0)}},
			[][]float64{{0, 7, 2, 9}, {5, 1, 2, 3}, {1, 4, 5, 6}, {3, 7, 8, 9}}},
	} {
		t.Run(c.content, func(t *testing.T) {
			_, account := mustParse[*Array](t, c.content, Options{})
			wantMention(t, account, "warning: ", c.message)
			a, account := mustParse[*Array](t, c.content, c.options)
			if wantMatrix(t, a.Matrix, c.want); strings.Contains(account, "warning") {
				t.Error(account)
			}
		})
	}
	for content, note := range map[string]string{
		",a,b\nup,1,2\n#2,3,4\n":    `line 3 is skipped as a comment; if "#2" names a row`,
		"x\n1.5\n\"\"\n2\n\"\"\r\n": "2 empty cells left out",
	} {
		_, account := mustParse[*Array](t, content, Options{})
		wantMention(t, account, note)
	}
}

func TestOrderlyGamesGetNoWarning(t *testing.T) {
	for _, content := range []string{"1,2,3\n4,5,6\n", "0,1,2\n1,0,1\n2,1,0\n", "1,2,3,4\n2,4,6,8\n", "0,1,4,9,16\n1,0,1,4,9\n4,1,0,1,4\n", "X,Y\n1,5\n2,7\n"} {
		if _, account := mustParse[*Array](t, content, Options{}); strings.Contains(account, "warning") {
			t.Errorf("%q: %s", content, account)
		}
	}
}
