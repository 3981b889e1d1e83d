package memory

import (
	"math"
	"testing"
	"unsafe"
)

func TestBudgetRefusesWhatDoesNotFit(t *testing.T) {
	budget := NewBudget(1 << 20)
	if err := budget.Reserve(768<<10, "a"); err != nil {
		t.Fatal(err)
	}
	want := "b is too large: it needs 512 KiB of memory, and the limit is 1 MiB, of which 768 KiB is in use"
	if err := budget.Reserve(512<<10, "b"); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
	budget.Release(768 << 10)
	if budget.Reserve(512<<10, "b") != nil || budget.Reserve(math.NaN(), "c") == nil {
		t.Error("a release must make room, and NaN must not pass")
	}
}

func TestMakeAligns(t *testing.T) {
	for _, n := range []int{1, 3, 100, 2_000_000} {
		s := Make[float32](n)
		if len(s) != n || uintptr(unsafe.Pointer(&s[0]))%cacheLine != 0 {
			t.Errorf("%d entries at %p", len(s), s)
		}
	}
}
