//go:build unix

package cputime

import (
	"syscall"
	"time"
)

// Used returns the processor time that the process has used, its page faults included.
func Used() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
