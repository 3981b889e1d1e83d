//go:build !linux

package cli

import "github.com/mgsolve/mgsolve/internal/output/answer"

func widenPipe(*answer.Answer) {}
