package data

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTitlesDoNotChangeAShortTable(t *testing.T) {
	titles := []string{"", "Seed,7,final\n\n", "Rate,5%,\nBudget,$500,\n,,\n", "Checked,True\n\n", "5%\n\n",
		"Results of 2031\nPayoffs of spring 2031\n", "Run 1 of spring\nRun 2 of fall\nTable 1: costs in 2031\n\n"}
	for _, title := range titles {
		for _, header := range []string{"a,b,c", "5%,10%,25%", "True,False,Both", "$1,$2,$5", "mean,2.5%,97.5%", "+,–,0"} {
			for rows := 1; rows <= len(sample); rows++ {
				for _, sep := range []string{",", ";", "\t"} {
					lines := strings.SplitAfter(bare, "\n")[:rows]
					for _, table := range []string{header + "\n" + strings.Join(lines, ""), "who," + header + "\nup," + strings.Join(lines, "down,")} {
						text := strings.ReplaceAll(title+table, ",", sep)
						t.Run(text, func(t *testing.T) {
							a, _ := mustParse[*Array](t, text, Options{})
							wantMatrix(t, a.Matrix, sample[:rows])
							wantEqual(t, "column names", a.ColNames, strings.Split(header, ","))
						})
					}
				}
			}
		}
	}
}

func TestPlainNumbersStayData(t *testing.T) {
	for _, c := range []struct {
		content string
		want    [][]float64
		note    string
	}{
		{"Results of 2031\nPayoffs, spring 2031\nprice\n1912\n", [][]float64{{1912}}, "2 title lines"},
		{"5%\nTrue\n12\n", [][]float64{{12}}, "1 title line"},
		{"Rate 5%\nb €5\n12 4\n", [][]float64{{12, 4}}, "1 title line"},
		{"Checked|True\nTrue|\n4|\n5|\n", [][]float64{{4}, {5}}, "1 title line"},
		{"p,x\n2/8,1\n6/8,2\n", [][]float64{{0.25, 1}, {0.75, 2}}, "row_names = true"},
		{"km/h,x\n1/2,1\n3/4,2\n", [][]float64{{0.5, 1}, {0.75, 2}}, "row_names = true"},
		{",x,y\na,1,2\nb,3,4\nAll,4,6\n", [][]float64{{1, 2}, {3, 4}, {4, 6}}, `warning: the last row, "All"`},
		{",x,y,All\na,1,2,3\nb,3,4,7\nAll,4,6,10\n", [][]float64{{1, 2}, {3, 4}}, "column of totals skipped"},
	} {
		t.Run(c.content, func(t *testing.T) {
			a, account := mustParse[*Array](t, c.content, Options{})
			wantMatrix(t, a.Matrix, c.want)
			wantMention(t, account, c.note)
		})
	}
}

// Each of these ends in plain numbers, which would pass for the whole table.
func TestTypedRowsAreNotTakenForTitles(t *testing.T) {
	const none = -1
	for content, want := range map[string][][]float64{
		"price\n$5\n$6\n0\n":                    {{5}, {6}, {0}},
		"id,who,at\n1,Al,room 5\n2,Bo,room 7\n": {{1, none, none}, {2, none, none}},
		",A,B\nA,,\nB,1,\n":                     {{none, none}, {1, none}},
		"up,–,–,3\ndown,1,2,4\nleft,5,6,7\n":    {{none, none, 3}, {1, 2, 4}, {5, 6, 7}},
		"who,a,b\nup,5%,True\ndown,50%,False\n": {{0.05, 1}, {0.5, 0}},
	} {
		t.Run(content, func(t *testing.T) {
			a, sound := must(parseLeniently("t", content, Options{})).Content.(*Array)
			if !sound {
				a = &must(parseLeniently("t", content, Options{})).Content.(*Mixed).Array
			}
			same := func(got, want float64) bool { return got == want || math.IsNaN(got) && want == none }
			if got := rowsOf(a.Matrix); !slices.EqualFunc(got, want, func(a, b []float64) bool { return slices.EqualFunc(a, b, same) }) {
				t.Errorf("read %v, want %v", got, want)
			}
		})
	}
}
