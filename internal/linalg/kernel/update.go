package kernel

import "math"

// Axpy adds s times a to dst. The length is a's.
func Axpy(dst []float64, s float64, a []float64) {
	n := whole(len(a))
	if n > 0 {
		axpyVector(a[:n], dst[:n], s)
	}
	for k := n; k < len(a); k++ {
		dst[k] += s * a[k]
	}
}

// Affine sets dst to (a - shift) scale.
func Affine(dst, a []float64, shift, scale float64) {
	n := whole(len(dst))
	if n > 0 {
		affineVector(dst[:n], a[:n], shift, scale)
	}
	for k := n; k < len(dst); k++ {
		dst[k] = (a[k] - shift) * scale
	}
}

// Combine sets dst to a x + b y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	n := whole(len(dst))
	if n > 0 {
		combineVector(dst[:n], x[:n], y[:n], a, b)
	}
	for k := n; k < len(dst); k++ {
		dst[k] = a*x[k] + b*y[k]
	}
}

// Relax moves now by leap of the way to next, and then by pull of the way to held. It moves held by blend of the way to next.
func Relax(now, held, next []float64, leap, pull, blend float64) {
	n := whole(len(now))
	if n > 0 {
		relaxVector(now[:n], held[:n], next[:n], leap, pull, blend)
	}
	for k := n; k < len(now); k++ {
		now[k] += leap * (next[k] - now[k])
		now[k] += pull * (held[k] - now[k])
		held[k] += blend * (next[k] - held[k])
	}
}

// Descend sets dst to z - step scale (gradient - level).
func Descend(dst, z, scale, gradient []float64, level, step float64) {
	n := whole(len(dst))
	if n > 0 {
		descendVector(dst[:n], z[:n], scale[:n], gradient[:n], level, step)
	}
	for k := n; k < len(dst); k++ {
		dst[k] = z[k] + step*(scale[k]*(level-gradient[k]))
	}
}

// Flood sets dst to max(0, v - level scale). It returns dst's sum, and scale's where dst is positive.
func Flood(dst, v, scale []float64, level float64) (sum, slope float64) {
	n := whole(len(dst))
	if n > 0 {
		sum, slope = floodVector(dst[:n], v[:n], scale[:n], level)
	}
	for k := n; k < len(dst); k++ {
		height := v[k] - level*scale[k]
		if dst[k] = 0; height > 0 {
			dst[k], sum, slope = height, sum+height, slope+scale[k]
		}
	}
	return sum, slope
}

// Clamp moves each entry of z between its bounds.
func Clamp(z, lower, upper []float64) {
	n := whole(len(z))
	if n > 0 {
		clampVector(z[:n], lower[:n], upper[:n])
	}
	for k := n; k < len(z); k++ {
		z[k] = min(max(z[k], lower[k]), upper[k])
	}
}

// Exp sets dst to exp(a), within a few units in the last place. Results within a factor of two of
// leaving float64's normal range may become 0 or infinity.
func Exp(dst, a []float64) {
	n := whole(len(dst))
	if n > 0 {
		expVector(dst[:n], a[:n])
	}
	for k := n; k < len(dst); k++ {
		dst[k] = math.Exp(a[k])
	}
}

// Widen copies a into dst.
func Widen(dst []float64, a []float32) {
	n := whole(len(dst))
	if n > 0 {
		widenVector(dst[:n], a[:n])
	}
	for k := n; k < len(dst); k++ {
		dst[k] = float64(a[k])
	}
}

// flush, added and taken away, rounds to a multiple of 2^-62.
const flush = 0x1.8p-10

// Narrow rounds a into dst; the length is a's. Entries under 2^-63 become 0, since a product
// of two of them would be subnormal, which some processors take a hundred times longer over.
func Narrow(dst []float32, a []float64) {
	n := whole(len(a))
	if n > 0 {
		narrowVector(a[:n], dst[:n], flush)
	}
	for k := n; k < len(a); k++ {
		dst[k] = Single(a[k])
	}
}

// Single rounds one number as Narrow does.
func Single(v float64) float32 { return float32(float64(v+flush) - flush) }
