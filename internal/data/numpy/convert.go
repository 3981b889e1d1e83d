package numpy

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

type element interface {
	int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32 | float64
}

// floats returns an array's entries: where they lie if they are float64 already, and otherwise converted.
func (a *array) floats(src *source.Source) ([]float64, error) {
	if a.native('f', 8) {
		src.Retain(a.data)
		return memory.View[float64](a.data), nil
	}
	if err := src.Keep(8*float64(a.len()), "the array, converted from "+a.String()+" to float64,"); err != nil {
		return nil, err
	}
	values := memory.Make[float64](a.len())
	return values, src.Blocks(len(values), func(lo, hi int) error {
		a.convert(values[lo:hi], lo)
		return nil
	})
}

// integers converts an array of indices, each of which must be from 0 up to, but not including, limit.
func integers[T int | int32](src *source.Source, a *array, limit int, what string) ([]T, error) {
	if a.kind != 'i' && a.kind != 'u' {
		return nil, fmt.Errorf("each %s must be an integer, and their type is %v", what, a.dtype)
	}
	if err := src.Borrow(float64(unsafe.Sizeof(T(0)))*float64(a.len()), "the matrix"); err != nil {
		return nil, err
	}
	indices := memory.Make[T](a.len())
	return indices, src.Blocks(len(indices), func(lo, hi int) error {
		if a.native('i', 4) && narrow(indices[lo:hi], memory.View[int32](a.data)[lo:hi], limit) ||
			a.native('i', 8) && narrow(indices[lo:hi], memory.View[int64](a.data)[lo:hi], limit) {
			return nil
		}
		var buf [1024]float64
		for ; lo < hi; lo += len(buf) {
			part := buf[:min(len(buf), hi-lo)]
			a.convert(part, lo)
			for k, v := range part {
				if v < 0 || v >= float64(limit) {
					return outside(what, v, limit)
				}
				indices[lo+k] = T(v)
			}
		}
		return nil
	})
}

// narrow is the quick way for the usual types. It reports whether all indices are in range.
func narrow[To int | int32, From int32 | int64](dst []To, indices []From, limit int) bool {
	var largest uint64
	for k, v := range indices {
		dst[k], largest = To(v), max(largest, uint64(v))
	}
	return largest < uint64(limit)
}

// convert fills dst with the entries from the given one on.
func (a *array) convert(dst []float64, from int) {
	data := a.data[from*a.size:][:len(dst)*a.size]
	if a.bigEndian {
		data = slices.Clone(data)
		for entry := range slices.Chunk(data, a.size) {
			slices.Reverse(entry)
		}
	}
	switch (dtype{kind: a.kind, size: a.size}) {
	case dtype{kind: 'f', size: 8}:
		copy(dst, memory.View[float64](data))
	case dtype{kind: 'f', size: 4}:
		kernel.Widen(dst, memory.View[float32](data))
	case dtype{kind: 'f', size: 2}:
		for k, bits := range memory.View[uint16](data) {
			dst[k] = half(bits)
		}
	case dtype{kind: 'i', size: 8}:
		widen[int64](dst, data)
	case dtype{kind: 'i', size: 4}:
		widen[int32](dst, data)
	case dtype{kind: 'i', size: 2}:
		widen[int16](dst, data)
	case dtype{kind: 'i', size: 1}:
		widen[int8](dst, data)
	case dtype{kind: 'u', size: 8}:
		widen[uint64](dst, data)
	case dtype{kind: 'u', size: 4}:
		widen[uint32](dst, data)
	case dtype{kind: 'u', size: 2}:
		widen[uint16](dst, data)
	case dtype{kind: 'u', size: 1}:
		widen[uint8](dst, data)
	case dtype{kind: 'b', size: 1}:
		for k, b := range data {
			dst[k] = float64(min(b, 1))
		}
	}
}

func widen[T element](dst []float64, data []byte) {
	for k, v := range unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(dst)) {
		dst[k] = float64(v)
	}
}

// half decodes IEEE 754 binary16: a sign, five bits of exponent and ten of fraction.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
