package data

import "testing"

const octaveHead = "# Created by Octave 8.4.0, Mon Jan 05 10:00:00 2026 UTC\n# name: A\n"

var octaveFiles = map[string][][]float64{
	octaveHead + "# type: matrix\n# rows: 2\n# columns: 3\n 7 -0.5 2\n 1 3 8.25\n\n\n":                  sample,
	octaveHead + "# type: int32 matrix\n# ndims: 2\n 2 3\n  1\n  2\n  3\n  4\n  5\n  6\n":               {{1, 3, 5}, {2, 4, 6}},
	octaveHead + "# type: sparse matrix\n# nnz: 3\n# rows: 2\n# columns: 3\n1 1 5\n2 1 -1\n1 3 2\n\n\n": {{5, 0, 2}, {-1, 0, 0}},
	octaveHead + "# type: diagonal matrix\n# rows: 2\n# columns: 3\n4\n5\n":                             {{4, 0, 0}, {0, 5, 0}},
	octaveHead + "# type: scalar\n2.5\n":                                                                {{2.5}},
}

func TestOctave(t *testing.T) {
	for text, want := range octaveFiles {
		a, _ := mustParse[*Array](t, text, Options{})
		wantMatrix(t, a.Matrix, want)
	}
	const two = octaveHead + "# type: scalar\n1\n\n\n# name: B\n# type: matrix\n# rows: 1\n# columns: 2\n 2 5\n"
	a, _ := mustParse[*Array](t, two, Options{Sheet: "B"})
	wantMatrix(t, a.Matrix, [][]float64{{2, 5}})
	wantRefusals(t, "a.mat", []refusal{
		{two, `the variables "A", "B"; choose one with sheet`},
		{octaveHead + "# type: double_range\n# base, limit, increment\n1 5 1\n", `a.mat:2: variable "A" is of type "double_range"`},
		{octaveHead + "# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n", "should have 4 numbers, and has 2"},
		{"# name: r\n# type: range\n# base, limit, increment\n1 5 1\n", `a.mat:1: variable "r" is of type "range"`},
		{octaveHead + "# type: matrix\n# ndims: 3\n 1 1 2\n 1\n 2\n", "two dimensions"},
		{octaveHead + "# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n3 1 5\n", "lies outside"},
	})
}
