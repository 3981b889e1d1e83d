package dust

import (
	"math"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func nonneg(prices ...float64) problem.Player {
	return problem.In(problem.BoxOf(len(prices), 0, math.Inf(1))).Priced(prices)
}

func dense(rows int, entries ...float64) matrix.Matrix {
	return &matrix.Dense{Rows: rows, Cols: len(entries) / rows, Data: entries}
}

func TestOnlyWhatStandsForZeroGoes(t *testing.T) {
	type vector = []float64
	chain := matrix.NewDense(30, 30) // x[1] >= 1e-20, and each entry is at least the one before
	for k := range 30 {
		if chain.RowView(k)[k] = -1; k > 0 {
			chain.RowView(k)[k-1] = 1
		}
	}
	links, ones := slices.Repeat(vector{1e-20}, 30), slices.Repeat(vector{1}, 30)
	for name, c := range map[string]struct {
		problem.Problem
		x, y, wantX, wantY vector
	}{
		"an unused column and a slack row": {problem.Problem{A: dense(2, -1, -1, 1, 0), X: nonneg(1, 2), Y: nonneg(-3, 10)},
			vector{3, 3e-14}, vector{1, 2e-15}, vector{3, 0}, vector{1, 0}},
		"a tiny need beside a huge one": {problem.Problem{A: dense(2, -1, 0, 0, -1), X: nonneg(1, 1), Y: nonneg(-1e15, -1e-15)},
			vector{1e15, 1e-15}, vector{1, 1}, vector{1e15, 1e-15}, vector{1, 1}},
		"a tiny price beside a huge one": {problem.Problem{A: dense(2, -1, 0, 0, -1e18), X: nonneg(1e9, 1), Y: nonneg(-1, -1e18)},
			vector{1, 1}, vector{1e9, 1e-18}, vector{1, 1}, vector{1e9, 1e-18}},
		"an ordinary entry beside a far origin": {problem.Problem{A: dense(1, -1, -1), X: nonneg(1, 1), Y: nonneg(-1e15)},
			vector{1e15, 0.5}, vector{1}, vector{1e15, 0.5}, vector{1}},
		"a row of nothing but dust": {problem.Problem{A: dense(1, 1, -1), X: nonneg(1, 1), Y: nonneg(0)},
			vector{1e-17, 2e-17}, vector{0.5}, vector{0, 0}, vector{0.5}},
		"a tiny entry at a huge price": {problem.Problem{A: dense(1, 0, 0), X: nonneg(1e15, 1), Y: nonneg(0)},
			vector{1e-15, 1e-15}, vector{0}, vector{1e-15, 0}, vector{0}},
		"tiny boxes": {problem.Problem{A: dense(1, 0, 0, 0), X: problem.In(problem.Box{Lower: vector{0, 1e-20, -1}, Upper: vector{1e-15, 1, 1}}), Y: nonneg(0)},
			vector{1e-15, 1e-20, 1e-15}, vector{0}, vector{1e-15, 1e-20, 0}, vector{0}},
		"a square about a tiny point": {problem.Problem{A: dense(1, 0, 0), X: problem.In(problem.Reals{N: 2}).Paying(problem.Quadratic{Weight: 1, Anchor: vector{1e-15, 0}}), Y: nonneg(0)},
			vector{1e-15, 1e-15}, vector{0}, vector{1e-15, 0}, vector{0}},
		"a chance under entropy": {problem.Problem{A: dense(1, 0, 0), X: problem.In(problem.Simplex{N: 2}).Paying(problem.Entropic{Weight: 1}), Y: nonneg(0)},
			vector{1, 1e-30}, vector{0}, vector{1, 1e-30}, vector{0}},
		"a long chain of tiny entries": {problem.Problem{A: chain, X: nonneg(ones...), Y: nonneg(append(vector{-1e-20}, make(vector, 29)...)...)},
			links, ones, links, ones},
		"a scaled and transposed tile": {problem.Problem{A: &problem.Grid{Rows: 2, Cols: 3, Parts: []problem.Tile{
			{Matrix: matrix.Scale(matrix.Transpose(dense(2, 1, 1e-15)), -1e15), Top: 1, Left: 1}}}, X: nonneg(1, 1, 1), Y: nonneg(1, -1)},
			vector{1e-15, 1e-15, 1e-15}, vector{0, 1e-15}, vector{0, 1e-15, 0}, vector{0, 1e-15}},
	} {
		got, found := Removed(&c.Problem, problem.Point{X: c.x, Y: c.y}, 1e-11, 1e-9)
		if !slices.Equal(got.X, c.wantX) || !slices.Equal(got.Y, c.wantY) || found == (slices.Equal(c.x, c.wantX) && slices.Equal(c.y, c.wantY)) {
			t.Errorf("%s: got %v and %v, and %v", name, got.X, got.Y, found)
		}
	}
}
