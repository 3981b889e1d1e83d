package kernel

import "math"

// Dot returns a'b.
func Dot(a, b []float64) float64 {
	n := whole(len(a))
	if n == 0 {
		return dot(a, b)
	}
	return dotVector(a[:n], b[:n]) + dot(a[n:], b[n:])
}

func dot[T Float](a, b []T) T {
	var even, odd T
	b = b[:len(a)]
	for k := 1; k < len(a); k += 2 {
		even += a[k-1] * b[k-1]
		odd += a[k] * b[k]
	}
	if len(a)%2 == 1 {
		even += a[len(a)-1] * b[len(a)-1]
	}
	return even + odd
}

// AbsDot returns abs(a)'abs(b).
func AbsDot(a, b []float64) (sum float64) {
	n := whole(len(a))
	if n > 0 {
		sum = absDotVector(a[:n], b[:n])
	}
	for k := n; k < len(a); k++ {
		sum += math.Abs(a[k] * b[k])
	}
	return sum
}

// MaxAbs returns the largest magnitude, or NaN if there is one.
func MaxAbs(a []float64) (peak float64) {
	if n := whole(len(a)); n > 0 {
		if found, poison := maxAbsVector(a[:n]); poison == 0 {
			peak, a = found, a[n:]
		}
	}
	bits := math.Float64bits(peak) // magnitudes are ordered as their bits, with NaN on top
	for _, v := range a {
		bits = max(bits, math.Float64bits(v)&math.MaxInt64)
	}
	return math.Float64frombits(bits)
}

// Norm returns the Euclidean norm, without overflow or underflow.
func Norm(a []float64) float64 {
	if square := Dot(a, a); square > 0x1p-900 && square <= math.MaxFloat64 {
		return math.Sqrt(square)
	}
	peak, square := MaxAbs(a), 0.0
	if peak == 0 || math.IsInf(peak, 1) {
		return peak
	}
	for _, v := range a {
		square += (v / peak) * (v / peak)
	}
	return peak * math.Sqrt(square)
}

// AddAbs adds abs(a) to dst, and returns the sum of abs(a). The length is a's.
func AddAbs(dst, a []float64) (sum float64) {
	n := whole(len(a))
	if n > 0 {
		sum = addAbsVector(a[:n], dst[:n])
	}
	for k := n; k < len(a); k++ {
		dst[k] += math.Abs(a[k])
		sum += math.Abs(a[k])
	}
	return sum
}

// AddSquares adds the squares of a to dst. The length is a's.
func AddSquares(dst, a []float64) {
	n := whole(len(a))
	if n > 0 {
		addSquaresVector(a[:n], dst[:n])
	}
	for k := n; k < len(a); k++ {
		dst[k] += a[k] * a[k]
	}
}

// Move measures the step d = to - from. It returns the sum of d^2 / scale, and d'(after - before).
func Move(from, to, scale, before, after []float64) (square, work float64) {
	n := whole(len(from))
	if n > 0 {
		square, work = moveVector(from[:n], to[:n], scale[:n], before[:n], after[:n])
	}
	for k := n; k < len(from); k++ {
		step := to[k] - from[k]
		square += step * step / scale[k]
		work += step * (after[k] - before[k])
	}
	return square, work
}
