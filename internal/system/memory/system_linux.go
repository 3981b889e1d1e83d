package memory

import (
	"os"
	"path"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// machineLimit is the least of the machine's memory, the process's limits and its cgroups'.
func machineLimit() int64 {
	limit := uint64(unlimited)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limit = info.Totalram * uint64(info.Unit)
	}
	for _, resource := range []int{unix.RLIMIT_DATA, unix.RLIMIT_AS} {
		var allowed unix.Rlimit
		if unix.Getrlimit(resource, &allowed) == nil {
			limit = min(limit, allowed.Cur)
		}
	}
	for _, file := range cgroupLimitFiles() {
		text, _ := os.ReadFile(file) // a missing file, like "max", sets no limit
		if allowed, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
			limit = min(limit, allowed)
		}
	}
	return int64(limit)
}

func cgroupLimitFiles() []string {
	files := []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		if group, ok := strings.CutPrefix(strings.TrimSpace(line), "0::/"); ok && group != "" {
			for ; group != "." && group != "/"; group = path.Dir(group) {
				files = append(files, path.Join("/sys/fs/cgroup", group, "memory.max"))
			}
		}
	}
	return files
}

// adviseHugePages rounds outwards: the small pages at the ends would cost more to touch than all the rest.
func adviseHugePages(b []byte) {
	first := uintptr(unsafe.Pointer(&b[0]))
	lo, hi := first&^(hugePage-1), (first+uintptr(len(b))+hugePage-1)&^(hugePage-1)
	_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, lo, hi-lo, unix.MADV_HUGEPAGE) // only a hint
}
