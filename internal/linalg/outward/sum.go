package outward

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

const (
	// cushion covers the rounding of an error bound itself, which is a sum of fewer than 2^32 magnitudes.
	cushion = 1 + 0x1p-18
	// underflow is more than that many products can lose by underflowing.
	underflow = 0x1p-1020
)

// Sum is a sum that is known to lie between Below and Above. The zero value is 0.
type Sum struct {
	tally kernel.Tally
	terms int
	doubt float64
}

// Add adds a number.
func (s *Sum) Add(v float64) { s.tally, s.terms = s.tally.Plus(v, 1), s.terms+1 }

// AddProduct adds a b. Zero times infinity is 0.
func (s *Sum) AddProduct(a, b float64) {
	if a == 0 || b == 0 {
		return
	}
	if s.tally, s.terms = s.tally.Plus(a, b), s.terms+1; math.Abs(a*b) < tiny {
		s.doubt += underflow
	}
}

// AddDot adds a'b. The length is a's.
func (s *Sum) AddDot(a, b []float64) {
	for k, v := range kernel.Nonzeros(a) {
		s.AddProduct(v, b[k])
	}
}

// Blur says that the sum may be off by that much more, either way.
func (s *Sum) Blur(doubt float64) {
	if doubt != 0 {
		s.doubt += doubt + underflow
	}
}

// Value returns the sum, rounded.
func (s *Sum) Value() float64 { return s.tally.High + s.tally.Low }

// IsExact reports whether Value rounds nothing.
func (s *Sum) IsExact() bool {
	_, lost := kernel.TwoSum(s.tally.High, s.tally.Low)
	return lost == 0
}

// Size returns the sum of the terms' magnitudes.
func (s *Sum) Size() float64 { return s.tally.Size }

func (s *Sum) radius() float64 { return (slopShare(s.terms)*s.tally.Slop + s.doubt) * cushion }

// slopShare is the share of a tally's Slop by which it may be off, with a lane's joining counted in.
func slopShare(terms int) float64 { return float64(terms+32) * 2 * Unit }

// Above returns at least the sum.
func (s *Sum) Above() float64 { return AddUp(s.tally.High, AddUp(s.tally.Low, s.radius())) }

// Below returns at most the sum.
func (s *Sum) Below() float64 { return AddDown(s.tally.High, AddDown(s.tally.Low, -s.radius())) }

// Total returns the sum of a vector's entries.
func Total(z []float64) (s Sum) {
	for _, v := range kernel.Nonzeros(z) {
		s.Add(v)
	}
	return s
}

// Norm encloses the Euclidean norm.
func Norm(z []float64) (below, above float64) {
	var square Sum
	unit := PowerOfTwo(kernel.MaxAbs(z))
	for _, v := range kernel.Nonzeros(z) {
		square.AddSquare(v, 0, 1/unit)
	}
	return square.Root(unit)
}

// AddSquare adds the square of (a - b) scale, where the scale is a power of two.
func (s *Sum) AddSquare(a, b, scale float64) {
	if a == b {
		return
	}
	high, low := kernel.TwoSum(a, -b)
	if math.Abs(high*scale) < tiny || low != 0 && math.Abs(low*scale) < tiny {
		s.Blur(underflow * (1 + math.Abs(high*scale)))
	}
	high, low = high*scale, low*scale
	s.AddProduct(high, high)
	s.AddProduct(2*high, low)
	s.AddProduct(low, low)
}

// Root encloses the sum's square root, times a unit.
func (s *Sum) Root(unit float64) (below, above float64) {
	return MulDown(SqrtDown(s.Below()), unit), MulUp(SqrtUp(max(s.Above(), 0)), unit)
}
