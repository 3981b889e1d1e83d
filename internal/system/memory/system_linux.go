package memory

import (
	"bytes"
	"os"
	"strconv"
	"sync"
	"unsafe"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sys/unix"
)

// machineLimit is the lesser of the machine's memory and its cgroup's.
var machineLimit = sync.OnceValue(func() int64 {
	limit := uint64(unlimited)
	for _, provide := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if allowed, err := provide(); err == nil { // an error means that no limit is known
			limit = min(limit, allowed)
		}
	}
	return int64(limit)
})

// measureSpace compares RLIMIT_AS and RLIMIT_DATA with what the kernel counts against each.
func measureSpace() space {
	free := space{unlimited, unlimited}
	var all, data unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &all) != nil || unix.Getrlimit(unix.RLIMIT_DATA, &data) != nil || min(all.Cur, data.Cur) >= unlimited {
		return free
	}
	const allField, dataField = 0, 5
	text, _ := os.ReadFile("/proc/self/statm") // without it, the limits count in full
	fields := bytes.Fields(text)
	left := func(limit uint64, field int) float64 {
		if limit >= unlimited || field >= len(fields) {
			return min(float64(limit), unlimited)
		}
		pages, _ := strconv.ParseFloat(string(fields[field]), 64)
		return float64(limit) - pages*float64(os.Getpagesize())
	}
	return space{left(all.Cur, allField), left(data.Cur, dataField)}
}

// adviseHugePages rounds outwards: the small pages at the ends would cost more to touch than all the rest.
func adviseHugePages(b []byte) {
	first := uintptr(unsafe.Pointer(&b[0]))
	lo, hi := first&^(hugePage-1), (first+uintptr(len(b))+hugePage-1)&^(hugePage-1)
	_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, lo, hi-lo, unix.MADV_HUGEPAGE) // only a hint
}
