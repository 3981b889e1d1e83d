package share

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

func TestMoveLeavesTheArrayInAFile(t *testing.T) {
	for _, limit := range []int64{1, 1 << 20} { // on disk, and in memory
		var files mapping.Set
		array, budget := []float64{1, 2, 3}, memory.NewBudget(limit)
		for _, want := range []bool{true, false} {
			if moved, err := Move(t.Context(), &array, &files, budget); moved != want || err != nil {
				t.Fatalf("got %v, %v; want %v", moved, err, want)
			}
		}
		if file, _ := files.Locate(memory.Bytes(array)); file == nil || !slices.Equal(array, []float64{1, 2, 3}) || budget.Left() != float64(limit) {
			t.Errorf("got %v in %v, with %v bytes left", array, file, budget.Left())
		}
		if err := files.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestALongArrayKeepsItsLengthAndEntries(t *testing.T) {
	var files mapping.Set
	defer func() { _ = files.Close() }()
	want := make([]int32, 9<<20+5) // more than one stretch, and no whole number of pages
	for k := range want {
		want[k] = ^int32(k)
	}
	array := want
	if moved, err := Move(t.Context(), &array, &files, memory.NewBudget(1<<30)); !moved || err != nil || !slices.Equal(array, want) {
		t.Errorf("got %d entries, %v, %v; want the same %d", len(array), moved, err, len(want))
	}
}

func TestACopyHeedsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	array, budget := []float64{1}, memory.NewBudget(100)
	if _, err := Move(ctx, &array, new(mapping.Set), budget); !errors.Is(err, context.Canceled) || array[0] != 1 || budget.Left() != 100 {
		t.Errorf("got %v, with %v bytes left", err, budget.Left())
	}
}
