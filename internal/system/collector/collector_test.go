package collector

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func percent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	t.Setenv("GOGC", "")
	usual := percent()
	if MakeRoom(1<<20, 1<<20); percent() != usual {
		t.Fatal("MakeRoom has changed a process that did not ask for it")
	}
	PutOff(32 << 20)
	if MakeRoom(1<<20, 1<<20); percent() != 2000 {
		t.Fatalf("the first collection is at %d percent of 4 MiB, not at 32 + 48 MiB", percent())
	}
	for deadline := time.Now().Add(time.Minute); percent() != usual; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatal("the usual pace did not return")
		}
	}
}
