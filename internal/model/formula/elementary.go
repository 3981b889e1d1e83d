package formula

import "math"

// exponential and logarithm take the same steps as their vector kernels, so that an entry does not depend on
// whether it is read in a row or in a column. They are within an ulp of the truth, and since every product is
// either fused or rounded explicitly, the same on every machine.

const (
	ln2High  = 0x1.62e42feep-1 // short enough for its product with any exponent to be exact
	ln2Low   = math.Ln2 - ln2High
	rounder  = 0x1.8p52 // adding it rounds to a whole number, which is then the sum's low bits
	rootHalf = 0x3fe6a09e667f3bcd
	oneBits  = 0x3ff0000000000000
)

func exponential(x float64) float64 {
	if x < -745.2 {
		return 0
	}
	x = min(x, 710)
	k := math.FMA(x, math.Log2E, rounder) - rounder
	r := math.FMA(k, -ln2Low, math.FMA(k, -ln2High, x))
	sum := 1.0 / 6227020800
	for _, term := range [...]float64{1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
		1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1} {
		sum = math.FMA(sum, r, term)
	}
	// 2^k is applied in two halves, because it may itself be out of range.
	const biased = rounder + 1023
	half := math.FMA(k, 0.5, biased)
	rest := k - (half - biased) + biased
	return sum * math.Float64frombits(math.Float64bits(half)<<52) * math.Float64frombits(math.Float64bits(rest)<<52)
}

// logarithm writes x as 2^e (1 + f) with 1 + f near 1, and sums the series of 2 artanh(f / (2 + f)).
func logarithm(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x)
	}
	e := -1023.0
	if x < 0x1p-1022 {
		x, e = x*0x1p54, e-54
	}
	bits := math.Float64bits(x) + (oneBits - rootHalf)
	e += float64(bits >> 52)
	f := math.Float64frombits(bits&(1<<52-1)+rootHalf) - 1
	s := f / (2 + f)
	z, sum := float64(s*s), 2.0/21
	for _, term := range [...]float64{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3} {
		sum = math.FMA(sum, z, term)
	}
	half := float64(float64(0.5*f) * f)
	small := math.FMA(s, math.FMA(sum, z, half), float64(e*ln2Low))
	return math.FMA(e, ln2High, f-(half-small))
}

// modulo returns the remainder with b's sign.
func modulo(a, b float64) float64 {
	quotient := math.Floor(a / b)
	rest := math.FMA(-quotient, b, a)
	if !(math.Abs(quotient) < 0x1p52) || math.IsNaN(rest) {
		rest = math.Mod(a, b) + 0 // slow, but exact at any size
	}
	if rest != 0 && math.Signbit(rest) != math.Signbit(b) {
		rest += b
	}
	return rest
}

func power(a, b float64) float64 {
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN() // which 1^b and a^0 would hide
	case b == 2:
		return a * a
	}
	return math.Pow(a, b)
}
