package saddle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// Setup is one player's half of a local norm setup (Definition 1 in Carmon, Jin, Sidford and
// Tian, "Coordinate Methods for Matrix Games"): a distance generating function r on a domain.
// A mirror step is Mirror, an addition, and Unmirror.
type Setup interface {
	// Mirror sets dst to the gradient of r at z.
	Mirror(dst, z []float64)
	// Unmirror replaces w by the point z of the domain with the largest w'z - r(z).
	Unmirror(w []float64)
	// Divergence returns r's Bregman divergence, V_from(to).
	Divergence(from, to []float64) float64
	// Range returns the largest divergence from the domain's centre. It only sets step sizes.
	Range() float64
	// LocalSquare returns the square of g's local norm at a point.
	LocalSquare(at, g []float64) float64
	// Clip returns the magnitude at which the entries of a sampled step are cut off. It may be infinite.
	Clip() float64
}

// StockSetup returns Entropy for a Simplex, and Euclidean for any other domain.
func StockSetup(d Domain) Setup {
	if simplex, ok := d.(Simplex); ok {
		return Entropy(simplex)
	}
	return Euclidean{d}
}

// Entropy is the setup of a Simplex, with r(z) = sum z log z.
type Entropy struct{ N int }

// leastLog keeps logarithms finite where an entry has underflowed.
const leastLog = -700

// Mirror implements Setup. It leaves out a constant, which a simplex does not see.
func (Entropy) Mirror(dst, z []float64) {
	for k, v := range z {
		dst[k] = max(leastLog, math.Log(v))
	}
}

// Unmirror implements Setup.
func (Entropy) Unmirror(w []float64) {
	kernel.Affine(w, w, floats.Max(w), 1)
	kernel.Exp(w, w)
	kernel.Affine(w, w, 0, 1/floats.Sum(w))
}

// Divergence implements Setup. Each term is second order, so nearby points keep their digits.
func (Entropy) Divergence(from, to []float64) float64 {
	sum := 0.0
	for k, v := range to {
		switch change := v - from[k]; {
		case math.Abs(change) < from[k]/2:
			sum += v*math.Log1p(change/from[k]) - change
		case v > 0:
			sum += v*(math.Log(v)-max(leastLog, math.Log(from[k]))) - change
		default:
			sum -= change
		}
	}
	return sum
}

// Range implements Setup.
func (e Entropy) Range() float64 { return math.Log(float64(e.N)) }

// LocalSquare implements Setup.
func (Entropy) LocalSquare(at, g []float64) float64 {
	sum := 0.0
	for k, v := range g {
		sum += at[k] * v * v
	}
	return sum
}

// Clip implements Setup.
func (Entropy) Clip() float64 { return 1 }

// Euclidean is the setup of any domain, with r(z) = sqnorm(z) / 2.
type Euclidean struct{ Domain Domain }

// Mirror implements Setup.
func (Euclidean) Mirror(dst, z []float64) { copy(dst, z) }

// Unmirror implements Setup.
func (e Euclidean) Unmirror(w []float64) { e.Domain.Project(w) }

// Divergence implements Setup.
func (Euclidean) Divergence(from, to []float64) float64 {
	sum := 0.0
	for k, v := range to {
		sum += (v - from[k]) * (v - from[k])
	}
	return sum / 2
}

// Range implements Setup. For a domain other than a Ball it is an estimate, from the farthest
// points in a few directions, and infinite if the domain has no end in one of them.
func (e Euclidean) Range() float64 {
	if ball, ok := e.Domain.(Ball); ok {
		return ball.Radius * ball.Radius / 2
	}
	n := e.Domain.Dim()
	center, direction, z := make([]float64, n), make([]float64, n), make([]float64, n)
	e.Domain.Center(center)
	farthest := 0.0
	for turn := range 8 {
		for k := range direction {
			direction[k] = math.Sin(float64((k+1)*(turn/2+1))) * float64(1-turn%2*2)
		}
		reach := e.Domain.Support(direction) - kernel.Dot(direction, center)
		if math.IsInf(reach, 1) {
			return reach
		}
		floats.AddScaledTo(z, center, 1e3*reach, direction)
		e.Domain.Project(z)
		farthest = max(farthest, e.Divergence(center, z))
	}
	return farthest
}

// LocalSquare implements Setup.
func (Euclidean) LocalSquare(_, g []float64) float64 { return kernel.Dot(g, g) }

// Clip implements Setup.
func (Euclidean) Clip() float64 { return math.Inf(1) }
