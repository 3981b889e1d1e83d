//go:build unix

package cli

import (
	"os"
	"syscall"
)

// stopSignals end a job of several ranks with its best answer. Launchers and schedulers pass SIGUSR1 on without killing the job soon after.
var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1}
