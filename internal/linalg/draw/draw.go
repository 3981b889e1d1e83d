// Package draw holds what the samplers share: cheap random bits, and draws from weights that would not repay a table.
package draw

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Once returns an index with a chance in proportion to its weight, and that chance, which is 0 if all weights are.
func Once(weights []float64, rng *rand.Rand) (k int, chance float64) {
	const stretch = 64 // summed on vector instructions
	total := floats.Sum(weights)
	if !(total > 0) {
		return 0, 0
	}
	target := rng.Float64() * total
	for ; k+stretch < len(weights); k += stretch {
		sum := floats.Sum(weights[k : k+stretch])
		if target < sum {
			break
		}
		target -= sum
	}
	for ; k+1 < len(weights) && target >= weights[k]; k++ {
		target -= weights[k]
	}
	for weights[k] == 0 { // rounding led past the last weight
		k--
	}
	return k, weights[k] / total
}
