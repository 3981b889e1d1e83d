package host

import (
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func TestLargeTilesAreMovedOnce(t *testing.T) {
	plain := &matrix.Sparse{Rows: 2, Cols: 2, Start: []int{0, 2, 3}, Index: []int32{0, 1, 1}, Value: []float64{1, 2, 3}}
	scaled := &matrix.Sparse{Rows: 2, Cols: 2, Start: plain.Start, Index: plain.Index, Value: []float64{-1, -2, 6}}
	small := &matrix.Dense{Rows: 1, Cols: 2, Data: []float64{7, 8}}
	grid := &problem.Grid{Rows: 7, Cols: 2, Parts: []problem.Tile{
		{Matrix: plain}, {Matrix: matrix.Scale(scaled, 2), Top: 2}, {Matrix: matrix.Transpose(plain), Top: 4}, {Matrix: small, Top: 6}}}
	want := grid.Dense().Data
	task := Task{Lowering: &problem.Lowering{Step: problem.Step{Problem: &problem.Problem{A: matrix.Scale(grid, -1)}}}, Files: new(mapping.Set)}
	defer func() { _ = task.Files.Close() }()
	for _, isFirst := range []bool{true, false} {
		if moved, err := moveTiles(t.Context(), task, 3); moved != isFirst || err != nil {
			t.Fatalf("moved is %v, want %v; the error is %v", moved, isFirst, err)
		}
	}
	isShared := func(b []byte) bool { file, _ := task.Files.Locate(b); return file != nil }
	if !isShared(memory.Bytes(plain.Index)) || !isShared(memory.Bytes(plain.Value)) || !isShared(memory.Bytes(scaled.Value)) || isShared(memory.Bytes(small.Data)) {
		t.Error("the large tiles, and only those, should lie in shared memory")
	}
	if got := grid.Dense().Data; &plain.Index[0] != &scaled.Index[0] || !slices.Equal(got, want) {
		t.Errorf("the pattern has two copies, or the entries %v are not %v", got, want)
	}
}
