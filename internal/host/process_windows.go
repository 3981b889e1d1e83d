package host

import (
	"os"
	"syscall"
)

func childAttributes(bool) *syscall.SysProcAttr { return nil }

func killProcess(p *os.Process, _ bool) { _ = p.Kill() } // it may have ended already

func writable(string) bool { return true }

func running(int) (busy, known bool) { return false, false }
