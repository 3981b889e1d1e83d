package memory

import "unsafe"

// Number is an element type without pointers, whose slices can be viewed as bytes.
type Number interface {
	~float64 | ~float32 | ~int | ~int64 | ~int32 | ~uint64 | ~uint32 | ~uint16 | ~byte
}

const (
	hugePage  = 2 << 20
	cacheLine = 64
)

// Make returns n zeros that start on a cache line. A large slice asks for huge pages,
// which makes its first touch several times cheaper.
func Make[T Number](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	padded := make([]T, n+cacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(&padded[0]))%cacheLine) / size
	s := padded[skip : skip+n : skip+n]
	if n*size >= hugePage/4 {
		adviseHugePages(Bytes(s))
	}
	return s
}

// Bytes views a slice as its bytes.
func Bytes[T Number](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(T(0))))
}

// View reads bytes as numbers in the machine's order, without a copy. Every platform
// that we build for is little-endian and allows unaligned loads.
func View[T Number](b []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(T(0))))
}
