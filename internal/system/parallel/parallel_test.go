package parallel

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"testing"
)

func TestEveryIndexIsVisitedOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for n := range 200 {
				visits := make([]int, n)
				For(n, 1<<30, func(lo, hi int) {
					For(hi-lo, 1<<30, func(from, to int) {
						for i := lo + from; i < lo+to; i++ {
							visits[i]++
						}
					})
				})
				if slices.ContainsFunc(visits, func(count int) bool { return count != 1 }) {
					t.Errorf("n = %d: visits %v", n, visits)
				}
			}
		})
	}
	callers.Wait()
}

func TestPanicReachesTheCaller(t *testing.T) {
	cause := errors.New("broken")
	defer func() {
		if thrown, _ := recover().(error); !errors.Is(thrown, cause) {
			t.Errorf("recovered %v", thrown)
		}
	}()
	Run(4, func(shard int) {
		if shard == 3 {
			panic(cause)
		}
	})
}

func TestRunDoesNotAllocate(t *testing.T) {
	task := func(int) {}
	if count := testing.AllocsPerRun(100, func() { Run(2, task) }); count > 0 {
		t.Errorf("%v allocations", count)
	}
}
