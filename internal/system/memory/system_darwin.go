package memory

import "golang.org/x/sys/unix"

func machineLimit() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unlimited
	}
	return int64(bytes)
}

func measureSpace() space { return space{unlimited, unlimited} }

func adviseHugePages([]byte) {}
