package data

import (
	"archive/zip"
	"slices"
	"testing"
)

func TestLargeRepeatsThatCancelLeaveTheSmallOnesInAProgram(t *testing.T) {
	p, _ := mustParse[*Program](t, "min\n 1e20 x + 2 y + x - 1e20 x + 1e20 + 3 - 1e20\nst\n"+
		" a: 1e20 x + x + y - 1e20 x >= 1\n b: y + 1e20 + 4 - 1e20 >= 9\n c: y + 1e17 + 1 >= 1e17\nend\n", Options{})
	wantEqual(t, "objective", slices.Concat(p.Cost, []float64{p.Offset}), []float64{1, 2, 3})
	wantEqual(t, "limits", p.RowLower, []float64{1, 5, -1})
	wantMatrix(t, p.A, [][]float64{{1, 1}, {0, 1}, {0, 1}})
}

func TestLargeRepeatsThatCancelLeaveTheSmallOnesInAMatrix(t *testing.T) {
	values := []float64{1e20, 1, 5, -1e20}
	for name, content := range map[string]string{
		"by row":    coordinate + "2 2 4\n1 2 1e20\n1 2 1\n1 2 -1e20\n2 1 5\n",
		"by column": coordinate + "2 2 4\n2 1 5\n1 2 1e20\n1 2 1\n1 2 -1e20\n",
		"unsorted":  coordinate + "2 2 4\n1 2 1e20\n1 2 1\n2 1 5\n1 2 -1e20\n",
		"COO":       sparseNPZ(zip.Store, "coo", 2, 2, values, "row.npy", vector[int32]("<i4", 0, 0, 1, 0), "col.npy", vector[int32]("<i4", 1, 1, 0, 1)),
		"CSR": sparseNPZ(zip.Store, "csr", 2, 2, []float64{1e20, 1, -1e20, 5},
			"indptr.npy", vector[int32]("<i4", 0, 3, 4), "indices.npy", vector[int32]("<i4", 1, 1, 1, 0)),
	} {
		t.Run(name, func(t *testing.T) {
			a, _ := mustParse[*Array](t, content, Options{})
			wantMatrix(t, a.Matrix, [][]float64{{0, 1}, {5, 0}})
		})
	}
}

func TestLargeOutcomesThatCancelLeaveTheSmallOnesOnAPath(t *testing.T) {
	tree, _ := mustParse[*Tree](t, `EFG 2 R "" { "A" "B" }
p "" 1 1 "" { "go" } 1 "" { 1e20, -1e20 }
p "" 2 1 "" { "on" } 2 "" { 1, -1 }
t "" 3 "" { -1e20, 1e20 }
`, Options{})
	wantMatrix(t, tree.Payoff, [][]float64{{0, 0}, {0, 1}})
}
