package kernel

import "math"

// Run lists the places from lo up to hi.
func Run(lo, hi int) []int32 {
	places := make([]int32, hi-lo)
	for k := range places {
		places[k] = int32(lo + k)
	}
	return places
}

// UpTo lists the first n places.
func UpTo(n int) []int32 { return Run(0, n) }

// IsFinite reports whether a number is neither infinite nor NaN.
func IsFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
