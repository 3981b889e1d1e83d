// Package outward computes with bounds on its own rounding error, so that what it says of a sum, a norm or a
// product with a matrix holds in exact arithmetic. A result that needed no rounding stays exact.
package outward

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// Unit is the largest relative error of one operation.
const Unit = 0x1p-53

// Below tiny, the error of a product may itself underflow.
const tiny = 0x1p-960

// up returns a result, or the next number if something positive was lost in it. What is not a number bounds nothing.
func up(result, lost float64) float64 {
	switch {
	case math.IsNaN(result):
		return math.Inf(1)
	case lost <= 0:
		return result
	}
	return math.Nextafter(result, math.Inf(1))
}

// AddUp returns at least a + b.
func AddUp(a, b float64) float64 { return up(kernel.TwoSum(a, b)) }

// AddDown returns at most a + b.
func AddDown(a, b float64) float64 { return 0 - AddUp(-a, -b) }

// MulUp returns at least a b. Zero times infinity is 0.
func MulUp(a, b float64) float64 {
	product := float64(a * b)
	switch {
	case a == 0 || b == 0:
		return 0
	case math.Abs(product) < tiny:
		return up(product, 1)
	}
	return up(product, math.FMA(a, b, -product))
}

// MulDown returns at most a b.
func MulDown(a, b float64) float64 { return 0 - MulUp(-a, b) }

// DivUp returns at least a / b, for a positive b.
func DivUp(a, b float64) float64 {
	quotient := a / b
	if a != 0 && min(math.Abs(a), math.Abs(quotient)) < tiny {
		return up(quotient, 1)
	}
	return up(quotient, math.FMA(-quotient, b, a))
}

// DivDown returns at most a / b, for a positive b.
func DivDown(a, b float64) float64 { return 0 - DivUp(-a, b) }

// SqrtUp returns at least the root of a.
func SqrtUp(a float64) float64 {
	root := math.Sqrt(a)
	if a != 0 && a < tiny {
		return up(root, 1)
	}
	return up(root, math.FMA(-root, root, a))
}

// SqrtDown returns at most the root of a, and 0 if a is not positive.
func SqrtDown(a float64) float64 {
	if !(a > 0) {
		return 0
	}
	root := math.Sqrt(a)
	if a >= tiny && math.FMA(root, root, -a) <= 0 {
		return root
	}
	return math.Nextafter(root, 0)
}

// PowerOfTwo returns a scale a little above a size, which is exact and whose inverse is finite. For 0 it is 1.
func PowerOfTwo(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}
