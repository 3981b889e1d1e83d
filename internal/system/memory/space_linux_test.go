package memory

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"testing"

	"golang.org/x/sys/unix"
)

// TestAllowedAllocationsFitTheProcessLimits fills a confined process for as long as its budget agrees.
// The runtime would end that process if the budget were wrong.
func TestAllowedAllocationsFitTheProcessLimits(t *testing.T) {
	const variable = "MEMORY_TEST_RESOURCE"
	if resource, err := strconv.Atoi(os.Getenv(variable)); err == nil {
		fillConfined(t, resource)
		return
	}
	for _, resource := range []int{unix.RLIMIT_AS, unix.RLIMIT_DATA} {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "GOMAXPROCS=2", variable+"="+strconv.Itoa(resource))
		if output, err := child.CombinedOutput(); err != nil {
			t.Errorf("resource %d: %v\n%.600s", resource, err, output)
		}
	}
}

func fillConfined(t *testing.T, resource int) {
	const vast, free = 1 << 46, 1 << 30
	confine := func(bytes uint64) {
		if err := unix.Setrlimit(resource, &unix.Rlimit{Cur: bytes, Max: bytes}); err != nil {
			t.Skip("the process is confined already:", err)
		}
	}
	confine(vast)
	left := measureSpace()
	confine(uint64(vast - min(left.all, left.data) + free))

	budget := NewBudget(vast)
	if _, refused := errors.AsType[*LimitError](CheckMapping(free, "a file")); refused != (resource == unix.RLIMIT_AS) {
		t.Errorf("a mapping of all that is free: refused is %v", refused)
	}
	// Each block is too large for the hole that the one before has left.
	taken := 0
	for size := 100 << 20; budget.Reserve(float64(size), "a block") == nil; size += 20 << 20 {
		runtime.KeepAlive(make([]byte, size))
		budget.Release(float64(size))
		taken += size
	}
	if taken < free/4 {
		t.Errorf("only %s of %s were allowed", Size(float64(taken)), Size(free))
	}
}
