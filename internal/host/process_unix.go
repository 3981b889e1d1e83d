//go:build unix

package host

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func killProcess(p *os.Process, group bool) {
	if group {
		_ = syscall.Kill(-p.Pid, syscall.SIGKILL)
	}
	_ = p.Kill() // it may have ended already
}

func writable(folder string) bool { return unix.Access(folder, unix.W_OK|unix.X_OK) == nil }
