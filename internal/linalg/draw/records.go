package draw

import (
	"unsafe"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Records returns n zero values of a type that holds no pointer and fills whole 8-byte words. They are
// to be read at random, so they start on a cache line, and many of them lie on huge pages.
func Records[T any](n int) []T {
	words := memory.Make[uint64](n * int(unsafe.Sizeof(*new(T))) / 8)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(words))), n)
}
