package saddle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Simplex is the set of probability vectors.
type Simplex struct{ N int }

// Dim implements Domain.
func (s Simplex) Dim() int { return s.N }

// Center implements Domain.
func (s Simplex) Center(dst []float64) {
	for k := range dst {
		dst[k] = 1 / float64(s.N)
	}
}

// Project implements Domain.
func (Simplex) Project(z []float64) {
	// Measuring from the largest entry keeps the digits that matter when z is far away.
	floats.AddConst(-floats.Max(z), z)
	level := waterLevel(z, -1, 1, func(v float64) float64 { return v })
	for k, v := range z {
		z[k] = max(0, v-level)
	}
}

// Support implements Domain.
func (Simplex) Support(g []float64) float64 { return floats.Max(g) }

// Constraints implements Polyhedron.
func (s Simplex) Constraints() Constraints {
	ones := &matrix.Dense{Rows: 1, Cols: s.N, Data: slices.Repeat([]float64{1}, s.N)}
	return Constraints{Lower: make([]float64, s.N), Upper: slices.Repeat([]float64{math.Inf(1)}, s.N),
		Equations: matrix.ToSparse(ones), Sums: []float64{1}}
}

// waterLevel finds the level above which the heights of z add up to total, by Newton's method
// from a level that is too low. Each step drops entries, so it ends, and it needs no sort.
func waterLevel(z []float64, level, total float64, height func(float64) float64) float64 {
	for {
		sum, count := 0.0, 0.0
		for _, v := range z {
			if h := height(v); h > level {
				sum += h
				count++
			}
		}
		next := (sum - total) / count
		if !(next > level) {
			return level
		}
		level = next
	}
}

// L1Ball is the set of vectors whose magnitudes add up to at most Radius. It is lowered to a Simplex.
//
// Deprecated: the language has this set built in, and no plugin needs it.
type L1Ball struct {
	N      int
	Radius float64
}

// Dim implements Domain.
func (b L1Ball) Dim() int { return b.N }

// Center implements Domain.
func (L1Ball) Center(dst []float64) { clear(dst) }

// Project implements Domain.
func (b L1Ball) Project(z []float64) {
	level := waterLevel(z, 0, b.Radius, math.Abs)
	for k, v := range z {
		z[k] = math.Copysign(max(0, math.Abs(v)-level), v)
	}
}

// Support implements Domain.
func (b L1Ball) Support(g []float64) float64 { return b.Radius * kernel.MaxAbs(g) }
