package cli

import (
	"golang.org/x/sys/unix"

	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// widenPipe lets a long answer reach its reader in fewer turns. It does nothing if standard output is no pipe.
func widenPipe(a *answer.Answer) {
	const long, bytes = 1 << 12, 1 << 20
	for _, v := range a.Variables {
		if len(v.Values) > long {
			_, _ = unix.FcntlInt(uintptr(unix.Stdout), unix.F_SETPIPE_SZ, bytes)
			return
		}
	}
}
