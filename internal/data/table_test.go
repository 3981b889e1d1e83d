package data

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

var sample = [][]float64{{7, -0.5, 2}, {1, 3, 8.25}}

const (
	bare  = "7,-0.5,2\n1,3,8.25\n"
	named = ",a,b,c\nhi,7,-0.5,2\nlö,1,3,8.25\n"
)

func utf16(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	return must(unicode.UTF16(order, mark).NewEncoder().String(text))
}

// savedTables all hold sample. Each comes with the account that it must get, less the size.
var savedTables = []struct{ content, account string }{
	{bare, "CSV"},
	{"\ufeff7,-0.5,2\r\n1,3,8.25\r\n", "CSV"},
	{"7,-0.5,2\r1,3,8.25", "CSV"},
	{"7,-0.5,2\r\r\n1,3,8.25\r\r\n\x1a", "CSV"},
	{"7, -0.5, 2,\n1, 3, 8.25,\n,,,\n \n\u00a0\n", "CSV"},
	{`"7","-0.5","2"` + "\n\"\",\"\",\"\"\n" + `"1", "3" ,"8.25"`, "CSV"},
	{"7,\"-0,5\",2\n1,3,\"8,25\"\n", "CSV, decimal commas"},
	{"7,−0.5,2 # the first\n1,3,8.25\n", "CSV"},
	{"```csv\n" + bare + "```\n", "CSV"},
	{",,7,-0.5,2\n,,1,3,8.25\n", "CSV"},
	{"sep=;\n7;-0,5;2\n1;3;8,25\n", `CSV with ";", decimal commas`},
	{"7\t-0,5\t2\n1\t3\t8,25\n", "TSV, decimal commas"},
	{"7 -0,5 2\n1 3 8,25\n", "blank-separated text, decimal commas"},
	{"% one\n +7  -1/2\t2.0D+00 # remark\n// two\n\n1\t3   33/4 \n#3 4 5", "blank-separated text, 3 comment lines skipped"},
	{"2 3\n7 -0.5 2\n1 3 8.25\n", "blank-separated text, size line skipped"},
	{"2 3\n7\t-0.5\t2\n1\t3\t8.25\n", "TSV, size line skipped"},
	{"My game\n7 -0.5 2\n1 3 8.25\n", "blank-separated text, 1 title line skipped"},
	{"Payoffs, spring 2031\n" + bare, "CSV, 1 title line skipped"},
	{"Payoffs,,\nYear,2031,\n,,\n" + bare, "CSV, 2 title lines skipped"},
	{"a,b,c\n" + bare, "CSV, column names"},
	{"a,b,c,\n\n7,-0.5,2,\n1,3,8.25,\n", "CSV, column names"},
	{"NA,EU,1st\n" + bare, "CSV, column names"},
	{"bot 1,7,-0.5,2\nbot 2,1,3,8.25\n", "CSV, row names"},
	{"long\t7\t-0.5\t2\nx\t\t1\t3\t8.25\n", "blank-separated text, row names"},
	{named, "CSV, row and column names"},
	{"who" + named, "CSV, row and column names"},
	{named[1:], "CSV, row and column names"},
	{",0,1,2\n0,7,-0.5,2\n1,1,3,8.25\n", "CSV, row and column names"},
	{"\"a\" \"b\" \"c\"\n\"1\" 7 -0.5 2\n\"2\" 1 3 8.25\n", "blank-separated text, row and column names"},
	{"   1 2 3\nhi 7 -0.5 2\nlo 1 3 8.25\n", "blank-separated text, row and column names"},
	{"| | a | b | c |\n|---|--:|---|---|\n| hi | 7 | -0.5 | 2 |\n| lo | 1 | 3 | 8.25 |\n", `CSV with "|", row and column names`},
	{"Report\nExported by,Jo\nRows,2\n\n" + named, "CSV, row and column names, 3 title lines skipped"},
	{"Payoffs, 2031\n" + named, "CSV, row and column names, 1 title line skipped"},
	{"2 3 # size\n7 -0.5 2\n1 3 8.25\n", "blank-separated text, size line skipped"},
	{"\"10\",\"20\",\"30\"\n" + bare, "CSV, column names"},
	{"\"1\" 7 -0.5 2\n\"2\" 1 3 8.25\n", "blank-separated text, row names"},
	{"\"10\" \"20\" \"40\"\n\"1\" 7 -0.5 2\n\"2\" 1 3 8.25\n", "blank-separated text, row and column names"},
	{"V1 V2 V3\n1 7 -0.5 2\n2 1 3 8.25\n", "blank-separated text, row and column names"},
	{"     0    1     2\n0  7.0 -0.5  2.00\n1  1.0  3.0  8.25", "blank-separated text, row and column names"},
	{"\t% a\t% b\t% c\n1\t7\t-0.5\t2\n\t# note\n2\t1\t3\t8.25\n", "TSV, row and column names, 1 comment line skipped"},
	{"month,a,b,c\n01/2031,7,-0.5,2\n02/2031,1,3,8.25\n", "CSV, row and column names"},
	{"2029/30,7,-0.5,2\n2030/31,1,3,8.25\n", "CSV, row names"},
	{",a,b,c\n5%,7,-0.5,2\n10%,1,3,8.25\n", "CSV, row and column names"},
	{"\"(3,0)\",7,-0.5,2\n\"(2,1)\",1,3,8.25\n", "CSV, row names"},
	{",a,b,c,Total\nhi,7,-0.5,2,8.5\nlo,1,3,8.25,12.25\nTotal,8,2.5,10.25,20.75\n", "CSV, row and column names, row of totals skipped, column of totals skipped"},
	{named + "Total,8,2.5,10.25\n", "CSV, row and column names, row of totals skipped"},
	{strings.Replace(named, "ö", "\xf6", 1), "CSV, row and column names, names read as Windows-1252 (encoding sets another)"},
	{utf16(unicode.LittleEndian, unicode.UseBOM, named), "CSV, row and column names, UTF-16"},
	{utf16(unicode.BigEndian, unicode.IgnoreBOM, bare), "CSV, UTF-16"},
	{must(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(bare)), "CSV, UTF-32"},
	{"7,'-0.5,2\n1,3,8.25\n", "CSV"},
	{"a,b,c\n700%,-50 %,$2\nTrue,300%,$8.25\n", "CSV, column names"},
	{"a;b;c\n7 €;(0,5 €);2\n1 €;3 €;8,25\n", `CSV with ";", column names, decimal commas`},
	{"# a b c\n7 -0.5 2\n1 3 8.25\n", "blank-separated text, column names"},
	{"#######\n# a remark\n#a,b,c\n" + bare, "CSV, column names, 2 comment lines skipped"},
	{"#OLD,3,4\n##### part 2 #####\n" + bare, "CSV, 2 comment lines skipped"},
	{"#,a,b,c\n1,7,-0.5,2\n2,1,3,8.25\n", "CSV, row and column names"},
	{"Strategy,1,2,3\nhi,7,-0.5,2\nlo,1,3,8.25\n", "CSV, row and column names"},
	{"we/they,1,2,3\n1,7,-0.5,2\n2,1,3,8.25\n", "CSV, row and column names"},
	{"Unnamed: 0,a,b,c\n4,7,-0.5,2\n9,1,3,8.25\n", "CSV, row and column names"},
	{",Unnamed: 0,a,b,c\n0,0,7,-0.5,2\n1,1,1,3,8.25\n", "CSV, row and column names, 1 column left out"},
	{"dive,a,b,c\nkick,,,\nhi,7,-0.5,2\nlo,1,3,8.25\n", "CSV, row and column names, header continued to line 2" + mayBeGaps},
	{"year,2020,2025,2030\nkick,,,\nhi,7,-0.5,2\nlo,1,3,8.25\n", "CSV, row and column names, header continued to line 2" + mayBeGaps},
	{",mean,mean,max\n,10,20,10\nhi,7,-0.5,2\nlo,1,3,8.25\n", "CSV, row and column names, header continued to line 2"},
	{",sum,sum,sum\nn,10,20,30\nkick,,,\nhi,7,-0.5,2\nlo,1,3,8.25\n", "CSV, row and column names, header continued to line 3"},
	{",,Keeper,,\n,,a,b,c\nKicker,hi,7,-0.5,2\n,lo,1,3,8.25\n", "CSV, row and column names, 1 title line skipped"},
	{gzipped(bare[:9]) + gzipped(bare[9:]), "CSV"},
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, saved := range savedTables {
		t.Run(saved.content, func(t *testing.T) {
			a, account := mustParse[*Array](t, saved.content, Options{})
			wantMatrix(t, a.Matrix, sample)
			if got := strings.Replace(account, ", 2 x 3", "", 1); got != saved.account || a.MaxAbs != 8.25 {
				t.Errorf("account %q and peak %v, want %q", got, a.MaxAbs, saved.account)
			}
		})
	}
}

func TestTheTabsOfATSVFileAreNotBlanks(t *testing.T) {
	a, _ := mustParse[*Array](t, "1\t2\n3\t4\n", Options{Format: "tsv"})
	wantMatrix(t, a.Matrix, [][]float64{{1, 2}, {3, 4}})
	a, _ = mustParse[*Array](t, "1 2\t3\n4\t5 6\n", Options{Format: "tsv"})
	wantMatrix(t, a.Matrix, [][]float64{{1, 2, 3}, {4, 5, 6}})
	wantRefusals(t, "t.tsv", []refusal{{"1\t\t3\n4\t5\t\n", "t.tsv:1: column 2 is empty"}})
}

func TestTableNames(t *testing.T) {
	for content, want := range map[string][2][]string{
		named:                   {{"hi", "lö"}, {"a", "b", "c"}},
		named[1:]:               {{"hi", "lö"}, {"a", "b", "c"}},
		"x;\x80;b\nl\xf6;1;2\n": {{"lö"}, {"€", "b"}},
		"x,\"a,\"\"b\"\"\",c\n\"two\nlines\",1,2\n5\" disk,3,4": {{"two\nlines", `5" disk`}, {`a,"b"`, "c"}},
		"\"a \\\"b\\\" c\" \"d\"\n\"e f\" 1 2\n":                {{"e f"}, {`a "b" c`, "d"}},
		",x\na,1\n7,2\nNA,3\n":                                  {{"a", "7", "NA"}, {"x"}},
		"a,b,\n1,2,3\n":                                         {nil, {"a", "b", ""}},
		",m,m,n\n,x,y,x\nhi,1,2,3\n":                            {{"hi"}, {"m x", "m y", "n x"}},
		",,a,b\nx,u,1,2\n,v,3,4\ny,u,5,6\n":                     {{"x u", "x v", "y u"}, {"a", "b"}},
		"# rooms,price\n1,2\n":                                  {nil, {"rooms", "price"}},
		"#\tx\n5\t2\n":                                          {nil, {"#", "x"}},
		"unit price\n1.5\n2\n":                                  {nil, {"unit price"}},
	} {
		a, _ := mustParse[*Array](t, content, Options{})
		wantEqual(t, "row names", a.RowNames, want[0])
		wantEqual(t, "column names", a.ColNames, want[1])
	}
}

func TestTablesThatLookAlike(t *testing.T) {
	for _, c := range []struct {
		content string
		options Options
		want    [][]float64
	}{
		{" 0.5000+101 -0.2500-100\n 0.1000E+01  0.3000D+01\n", Options{}, [][]float64{{5e100, -2.5e-101}, {1, 3}}},
		{"Payoffs, 2031\n\nx,2\ny,4\n", Options{}, [][]float64{{2}, {4}}},
		{"1.250,5;2\n1.100;3\n", Options{}, [][]float64{{1250.5, 2}, {1100, 3}}},
		{"\"1,250\",2.5\n\"1,200.75\",3\n", Options{}, [][]float64{{1250, 2.5}, {1200.75, 3}}},
		{"2;1\u00a0250,5\n", Options{}, [][]float64{{2, 1250.5}}},
		{"a,b\n\"$52,000\",7.3%\n$900,1%\n", Options{}, [][]float64{{52000, 0.073}, {900, 0.01}}},
		{"rate,5%,10%\nx,1,2\n", Options{}, [][]float64{{1, 2}}},
		{"Run 1 of spring\nRun 2 of fall\n\nx 5\ny 6\n", Options{}, [][]float64{{5}, {6}}},
		{"Year|2031\n\na|b\n5%|3|4\n10%|1|6\n", Options{}, [][]float64{{3, 4}, {1, 6}}},
		{"#####\n1\n#####\n# part 2\n#####\n2\n", Options{}, [][]float64{{1}, {2}}},
		{"1\t2\t3\n##\t4\t5\t6\n", Options{}, [][]float64{{1, 2, 3}}},
		{"0,1,2\n1,0,1\n", Options{}, [][]float64{{0, 1, 2}, {1, 0, 1}}},
		{"1999/2000,1/2000\n1/2,1/2\n", Options{}, [][]float64{{0.9995, 0.0005}, {0.5, 0.5}}},
		{"\"0,5\",2\n\"1,5\",3\n", Options{}, [][]float64{{0.5, 2}, {1.5, 3}}},
		{"a,b,total\n1,2,3\n3,4,7\n", Options{}, [][]float64{{1, 2, 3}, {3, 4, 7}}},
		{"0,5,6\n1,7,8\n", Options{RowNames: HeaderPresent}, [][]float64{{5, 6}, {7, 8}}},
		{",a\n1,2\n3,4\n", Options{RowNames: HeaderAbsent}, [][]float64{{1, 2}, {3, 4}}},
		{"\"1\" 2\n\"3\" 4\n", Options{RowNames: HeaderAbsent}, [][]float64{{1, 2}, {3, 4}}},
	} {
		t.Run(c.content, func(t *testing.T) {
			a, _ := mustParse[*Array](t, c.content, c.options)
			wantMatrix(t, a.Matrix, c.want)
		})
	}
}

func TestNamedEncodings(t *testing.T) {
	for encoding, c := range map[string]struct{ saved, want string }{
		"cp1251":       {"\xc4\xe0", "Да"},
		"Windows-1250": {"\xb3", "ł"},
		"ISO-8859-2":   {"\xb1", "ą"},
		"cp850":        {"\x94", "ö"},
		"Shift_JIS":    {"\x83\x7c", "ポ"}, // its second byte is the separator
		"gbk":          {"\xd6\xd0", "中"},
		"cp949":        {"\xc7\xd1", "한"},
		"latin1":       {"\ufeffö", "ö"}, // a mark knows better
	} {
		a, _ := mustParse[*Array](t, c.saved+"|1|2\n", Options{Encoding: encoding})
		wantEqual(t, encoding, a.RowNames, []string{c.want})
	}
}

func TestTableMistakes(t *testing.T) {
	wantRefusals(t, "t.csv", []refusal{
		{"", "t.csv: the file is empty"},
		{"# nothing\n\n", "t.csv:2: the table is empty"},
		{"a,b\n", "t.csv:1: the table has no row of numbers"},
		{"a,b\nx,y\n", `t.csv:2: the table has no row of numbers: here "y"`},
		{"1,2,3\n4,,6\n", "t.csv:2: column 2 is empty"},
		{"1\t2\t3\n4\t\t6\n", "t.csv:2: column 2 is empty"},
		{"1,2,3\n,5,6\n7,8,9\n", "t.csv:2: column 1 is empty"},
		{"a,b\n,1\n,2\n", "t.csv:2: column 1 is empty"},
		{"1,2,3\r4,5,6\r7,8\r", "t.csv:3: the row has 2 cells, and line 1 has 3"},
		{"1,2\n3,4\n5,6,7\n", "t.csv:3: the row has 3 cells"},
		{"1,2\n4,5,6\n7,8,9\n", "t.csv:1: the row has 2 cells, and line 2 has 3"},
		{"a,b,c\n1,2\n4,5,6\n7,8,9\n", "t.csv:2: the row has 2 cells"},
		{"1 2\n3\n4\n", "t.csv:1: "},
		{"1,2\n3,4\n5\n", "t.csv:3: the row has 1 cell"},
		{"a,b,c\n1,2,\n3,4,\n", `t.csv:2: column 3 is empty; load with missing = "drop"`},
		{"a,b,c,d\n1,2\n3,4\n", "t.csv:1: this header has 4 cells and the rows have 2"},
		{"1,2x,3\n4,5,6\n", `t.csv:1: column 2: "2x" is not a number`},
		{"1O,2,3\n4,5,6\n", `t.csv:1: column 1: "1O"`},
		{"1O\n2\n3\n", `t.csv:1: column 1: "1O"`},
		{"hi,5O,6\nlo,1,2\n", `t.csv:1: column 2: "5O"`},
		{"hi,5O\nlo,1\n", `t.csv:1: column 2: "5O"`},
		{"hi;5O;0,5\nlo;1;4,5\n", `t.csv:1: column 2: "5O"`},
		{"x,a,b\nhi,one,two\nlo,1,2\n", `t.csv:2: column 2: "one"`},
		{"x,a,b\nhi,,\nlo,1,2\n", "t.csv:2: column 2 is empty"},
		{"id,a\n1,2\n2,3\n3+,4\n", "row_names = true"},
		{"1O,2O,3\n4,5,6\n", `t.csv:1: column 1: "1O"`},
		{"1 2 oops 3\n4 5 6\n7 8 9\n", "t.csv:1: the row has 4 cells"},
		{"0.5E+01-0.5E+00 6 1\n0.1E+01-0.3E+01 4 2\n", `t.csv:1: column 1: "0.5E+01-0.5E+00" is not a number`},
		{"a;b\n5,5 €;6\n1 $;2\n", `t.csv:2: column 1: "5,5 €" has a currency's sign that the rest`},
		{"a;b\n1;1.250 €\n2;900 €\n", `t.csv:2: column 2: "1.250 €" may have a decimal point or a mark between thousands`},
		{"3;-1\n#¡DIV/0!;5\n-2;1\n", `t.csv:2: column 1: "#¡DIV/0!"`},
		{"3;-1\n#Н/Д;5\n-2;1\n", `t.csv:2: column 1: "#Н/Д"`},
		{"3,-1\n#####,5\n-2,1\n", `t.csv:2: column 1: "#####" stands for a cell that was too narrow`},
		{"3,-1\n##,5\n-2,1\n", `t.csv:2: column 1: "##" stands for`},
		{"x\n1\n#####\n3\n", `t.csv:3: column 1: "#####" stands for`},
		{"x\n#####\n#####\n3\n", `t.csv:2: column 1: "#####" stands for`},
		{"3 -1\n### 5\n-2 1\n", "too narrow"},
		{",a,b\n,10,20\nup,3,9\ndown,8,4\n", "t.csv:2: this row has no name, so it may be a second header"},
		{"\"1,200.75\",2\n\"3,5\",4\n", "mixes commas and points"},
		{"a,b\n(5),6\n(1),2\n3,3\n", `t.csv:2: column 1: "(5)" is not a number`},
		{"a,b\n1,2\n3,(4)\n", "save the table with plain numbers"},
		{"1 1/2,2\n3 1/2,4\n", `"1 1/2" is not a number`},
		{"a,b,c\n1,2,x\n3,4,y\n", `t.csv:2: column 3: "x" is not a number; leave the column out with drop = ["c"]`},
		{"a,b\n1,2\n3,4\n\nSource: a survey\n", `t.csv:5: column 1: "Source: a survey" is not a number; if this line is a remark`},
		{"1,2\nnan,4\n", `t.csv:2: column 1: "nan" is not a finite number`},
		{"-Inf,NaN\n3,4\n", `t.csv:1: column 1: "-Inf" is not a finite number`},
		{"1,2\n3,1e999\n", `"1e999" is not a finite number`},
		{"1,2\n3,1/0\n", `"1/0" is not a finite number`},
		{"1,2\n#DIV/0!,4\n", `t.csv:2: column 1: "#DIV/0!"`},
		{"1,2\n3,4\x1b[2J\n", `"4\x1b[2J"`},
		{"3 3\n1 2 3\n4 5 6\n", "t.csv:1: the size line calls for 3 rows, and the file has 2"},
		{"1.5;2\n3,5;4\n", `"3,5" is not a number beside "1.5" on line 1`},
	})
}

func TestTableDoubtsNameTheirOption(t *testing.T) {
	for _, c := range []struct {
		content, hint string
		options       Options
		want          [][]float64
	}{
		{"2 2\n1 2\n3 4\n", "skip = 1", Options{Skip: 1}, [][]float64{{1, 2}, {3, 4}}},
		{"1 2\n3 4\n", "header = false", Options{Header: HeaderAbsent}, [][]float64{{1, 2}, {3, 4}}},
		{"a,b\n1,5,6\n2,7,8\n", "header = true", Options{Header: HeaderPresent}, [][]float64{{5, 6}, {7, 8}}},
		{"a,b\n1,5,6\n", "skip = 1", Options{Skip: 1}, [][]float64{{1, 5, 6}}},
		{"id,2\n5,6\n", "header = true", Options{Header: HeaderPresent}, [][]float64{{5, 6}}},
		{"land,2001,2002,2003\nx,1,2,3\n", "header = true", Options{Header: HeaderPresent}, [][]float64{{1, 2, 3}}},
		{"0,1,2\n.5,.5,.5\n", "header = false", Options{Header: HeaderAbsent}, [][]float64{{0, 1, 2}, {.5, .5, .5}}},
		{"0,1\n5,6.0\n", "header = true", Options{Header: HeaderPresent}, [][]float64{{5, 6}}},
		{"price,a\n(5),6\n(1),2\n", "row_names = true", Options{RowNames: HeaderPresent}, [][]float64{{6}, {2}}},
		{"id,a\n1,2\n2,3\n3+,4\n", "row_names = true", Options{RowNames: HeaderPresent}, [][]float64{{2}, {3}, {4}}},
		{"1,250\t2\n", `decimal = ","`, Options{Decimal: ","}, [][]float64{{1.25, 2}}},
		{"\"1,250\",2\n", `decimal = "."`, Options{Decimal: "."}, [][]float64{{1250, 2}}},
		{"1.250.000;2\n", `decimal = ","`, Options{Decimal: ","}, [][]float64{{1250000, 2}}},
		{"2;1\u00a0250\n", `decimal = "."`, Options{Decimal: "."}, [][]float64{{2, 1250}}},
		{"who,5%\nx,16\ny,3\n", "header = true", Options{Header: HeaderPresent}, [][]float64{{16}, {3}}},
		{"mix,a\n50/50,6\n70/30,2\n", "row_names = true", Options{RowNames: HeaderPresent}, [][]float64{{6}, {2}}},
		{"1,5\n2\n3\n", `decimal = ","`, Options{Decimal: ","}, [][]float64{{1.5}, {2}, {3}}},
		{"price\n1,5\n2,5\n", `decimal = ","`, Options{Decimal: ","}, [][]float64{{1.5}, {2.5}}},
		{"1,05\n2,5\n", `separator = ","`, Options{Separator: ","}, [][]float64{{1, 5}, {2, 5}}},
	} {
		t.Run(c.content, func(t *testing.T) {
			_, err := parse("t", c.content, Options{})
			wantError(t, err, c.hint)
			a, _ := mustParse[*Array](t, c.content, c.options)
			wantMatrix(t, a.Matrix, c.want)
		})
	}
}

func TestTablesRoundTrip(t *testing.T) {
	entry := rapid.OneOf(rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64), rapid.SampledFrom([]float64{0, -1, 12, 0.5}))
	rapid.Check(t, func(t *rapid.T) {
		cols := rapid.IntRange(3, 70).Draw(t, "cols")
		want := rapid.SliceOfN(rapid.SliceOfN(entry, cols, cols), 1, 5).Draw(t, "rows")
		want[0][0] = -0.5 // no header counts up from here, and no thousands are marked so
		sep := rapid.SampledFrom([]string{",", ", ", ";", "\t", " ", "   ", "|"}).Draw(t, "separator")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r", sep + "\n", "\n\n", "\n# note\n"}).Draw(t, "line end")
		mark := rapid.SampledFrom([]string{".", ","}).Draw(t, "decimal mark")
		quoted, withNames := rapid.Bool().Draw(t, "quoted") || sep[0] == mark[0], rapid.Bool().Draw(t, "names")
		text := rapid.SampledFrom([]string{"", "Results\n", "The results of spring 2031 in full\n\n"}).Draw(t, "title")
		if withNames {
			text += "who" + strings.Repeat(sep+"x", cols) + end
		}
		for _, row := range want {
			var cells []string
			if withNames {
				cells = append(cells, "name")
			}
			for _, v := range row {
				cell := strings.Replace(strconv.FormatFloat(v, 'g', -1, 64), ".", mark, 1)
				if quoted {
					cell = `"` + cell + `"`
				}
				cells = append(cells, cell)
			}
			text += strings.Join(cells, sep) + end
		}
		file, err := parse("t", text, Options{})
		if err != nil {
			t.Fatalf("%v in %q", err, text)
		}
		if got := rowsOf(file.Content.(*Array).Matrix); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("read %v from %q", got, text)
		}
	})
}

// longTable spans several chunks. Row i holds i and a half.
func longTable(rows int, name string) string {
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "%s;%d;%d.5\n", name, i, i)
		if i%1000 == 0 {
			text.WriteString("# note\n\n")
		}
	}
	return text.String()
}

func TestLongTables(t *testing.T) {
	const rows = 20_000
	long := strings.Repeat("n", 120)
	for _, name := range []string{long, `"` + long + "\n\n\nend\""} {
		text := longTable(rows, name)
		a, account := mustParse[*Array](t, text, Options{})
		if !strings.Contains(account, "20000 x 2, row names, 20 comment lines") || len(a.RowNames) != rows {
			t.Fatal(account)
		}
		for i, row := range rowsOf(a.Matrix) {
			if row[0] != float64(i) || row[1] != float64(i)+0.5 || a.RowNames[i] != strings.Trim(name, `"`) {
				t.Fatalf("row %d is %q, %v", i, a.RowNames[i], row)
			}
		}
		_, err := parse("t", text+"x;1;oops\n", Options{})
		wantError(t, err, fmt.Sprintf("t:%d: column 3", strings.Count(text, "\n")+1))
	}
	late, _ := mustParse[*Array](t, strings.Repeat("1;2\n", 1000)+"3;4,5\n", Options{})
	if got := late.Matrix.At(1000, 1); got != 4.5 {
		t.Errorf("a decimal comma far down reads as %v", got)
	}
}

const mayBeGaps = ", warning: line 2 is read as part of the header; if it is a row of empty cells, load with row_names = true and empty = 0"
