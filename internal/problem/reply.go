package problem

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// Replying is a term whose best reply within a box has a formula, so that its conjugate is a smooth loss.
type Replying interface {
	// Reply sets best to the best entries against some gains, and rate to their slopes in those. All three begin at entry first.
	Reply(set Box, best, rate, gains []float64, first int)
}

// Reply implements Replying.
func (q Quadratic) Reply(set Box, best, rate, gains []float64, first int) {
	inverse, lower, upper := 1/q.Weight, set.Lower[first:], set.Upper[first:]
	for k, g := range gains {
		switch v := q.at(first+k) + g*inverse; {
		case v < lower[k]:
			best[k], rate[k] = lower[k], 0
		case v > upper[k]:
			best[k], rate[k] = upper[k], 0
		default:
			best[k], rate[k] = v, inverse
		}
	}
}

// Reply implements Replying.
func (l Logistic) Reply(_ Box, best, rate, gains []float64, first int) {
	inverse, caps := 1/l.Weight, l.Caps[first:]
	for k, g := range gains {
		rate[k] = max(-math.Abs(g*inverse), -600)
	}
	kernel.Exp(rate[:len(gains)], rate)
	for k, g := range gains {
		larger := 1 / (1 + rate[k])
		smaller := rate[k] * larger
		if best[k], rate[k] = caps[k]*smaller, caps[k]*inverse*smaller*larger; g > 0 {
			best[k] = caps[k] * larger
		}
	}
}
