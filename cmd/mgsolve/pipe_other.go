//go:build !linux

package main

import "github.com/mgsolve/mgsolve/internal/output/answer"

func widenPipe(*answer.Answer) {}
