// Package kernel holds the innermost loops. On amd64 each runs whole vectors on AVX2 or AVX-512,
// chosen at run time, and leaves the rest to its plain Go twin; elsewhere the twin does it all.
// Unless a kernel says otherwise, its first slice sets the length, and the others may be longer.
package kernel

import (
	"os"
	"runtime"

	"golang.org/x/sys/cpu"
)

//go:generate go -C ../../../tools run ./kernelgen -pkg kernel -out ../internal/linalg/kernel/vector_amd64.s -stubs ../internal/linalg/kernel/vector_amd64.go -other ../internal/linalg/kernel/vector_other.go

// Level is a set of vector instructions.
type Level uint8

// The levels, in rising order. The generated code knows their numbers.
const (
	Plain Level = iota
	AVX2
	AVX512
)

func (l Level) String() string { return [...]string{"plain", "avx2", "avx512"}[l] }

var level = chosen()

// Levels returns the levels that this machine can run, in rising order.
func Levels() []Level {
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA || runtime.GOARCH != "amd64":
		return []Level{Plain}
	case x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512VL:
		return []Level{Plain, AVX2, AVX512}
	}
	return []Level{Plain, AVX2}
}

// chosen is the highest level, or a lower one that MGSOLVE_KERNELS names.
func chosen() Level {
	levels := Levels()
	for _, l := range levels {
		if l.String() == os.Getenv("MGSOLVE_KERNELS") {
			return l
		}
	}
	return levels[len(levels)-1]
}

// Current returns the level in use.
func Current() Level { return level }

// Force sets one of Levels, for a test, and returns the way back. No kernel may be running.
func Force(l Level) (restore func()) {
	before := level
	level = l
	return func() { level = before }
}

// Float is an element of a stored matrix.
type Float interface{ float32 | float64 }

// whole returns how many of n float64 fill whole vectors.
func whole(n int) int {
	if level == Plain {
		return 0
	}
	return n &^ (2<<level - 1)
}
