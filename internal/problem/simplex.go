package problem

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Simplex is the set of probability vectors.
type Simplex saddle.Simplex

// IsDistribution reports whether a set is that of all probability vectors.
func IsDistribution(d saddle.Domain) bool {
	switch d.(type) {
	case Simplex, saddle.Simplex:
		return true
	}
	return false
}

func (s Simplex) domain() saddle.Domain { return saddle.Simplex(s) }

// Dim implements Set.
func (s Simplex) Dim() int { return s.N }

// Center implements Set.
func (s Simplex) Center(dst []float64) { saddle.Simplex(s).Center(dst) }

// Project implements Set.
func (s Simplex) Project(z []float64) { saddle.Simplex(s).Project(z) }

// Support implements Set.
func (Simplex) Support(g []float64) float64 { return floats.Max(g) }

// Constraints implements saddle.Polyhedron.
func (s Simplex) Constraints() saddle.Constraints { return saddle.Simplex(s).Constraints() }

// Total implements Totalled.
func (Simplex) Total() float64 { return 1 }

// Decisions implements Branching.
func (s Simplex) Decisions() []Decision { return []Decision{{Root, 0, int32(s.N)}} }

// Norm implements Normed.
func (Simplex) Norm() int { return 1 }

// Corner implements Cornered.
func (Simplex) Corner(dst []float64) { dst[0] = 1 }

// Spelling implements Spelt.
func (s Simplex) Spelling() Call { return capped{s.N, 1, []float64{math.Inf(1)}}.Spelling() }

// Member implements Set: z over its sum is a probability vector.
func (Simplex) Member(z []float64) ([]float64, float64) { return z, mismatch(z, 1) }

// mismatch bounds how far from 1 the factor is that makes z add up to a total.
func mismatch(z []float64, total float64) float64 {
	sum := outward.Total(z)
	least := sum.Below()
	sum.Add(-total)
	return outward.DivUp(max(sum.Above(), -sum.Below()), max(least, 0))
}

// SupportAbove implements Set.
func (Simplex) SupportAbove(g outward.Vector) float64 {
	most := math.Inf(-1)
	for k, v := range g.Middle {
		if !(v+g.Radius[k] < most) {
			most = max(most, g.Above(k))
		}
	}
	return most
}

// Settle rescales where a projection would shift, so that zeros stay zeros.
func (s Simplex) Settle(z []float64) {
	for k, v := range z {
		if !(v > 0) {
			z[k] = 0
		}
	}
	if sum := floats.SumCompensated(z); sum > 1e-300 && sum < math.MaxFloat64 {
		floats.Scale(1/sum, z)
	} else {
		s.Center(z)
	}
}

// admit reads only the nonzeros, since there may be millions of zeros.
func (Simplex) admit(z []float64) error {
	var total outward.Sum
	for k, v := range kernel.Nonzeros(z) {
		if !kernel.IsFinite(v) {
			return ErrNotFinite
		}
		if v < 0 {
			return fmt.Errorf("lies outside its domain: entry %d is negative", k+1)
		}
		total.Add(v)
	}
	sum := total.Value()
	if !(math.Abs(sum-1) <= slack) {
		return fmt.Errorf("lies outside its domain: it adds up to %.12g, not 1", sum)
	}
	if math.Abs(sum-1) > 4*outward.Unit {
		for k, v := range kernel.Nonzeros(z) {
			z[k] = v / sum
		}
	}
	return nil
}

const mostLevels = 100

// ProjectScaled implements Scalable: dst is max(0, v - level scale). The caller has taken the
// last level out of v, so Newton's method from 0 takes two or three tries, and no sort.
func (Simplex) ProjectScaled(dst, v, scale []float64, threads *Threads) (level float64) {
	last := -1.0
	for range mostLevels {
		sum, slope := threads.Sum(len(dst), VectorWork*int64(len(dst)), Operands{Dst: dst, U: v, V: scale, S: level},
			func(o *Operands, lo, hi int) (float64, float64) {
				return kernel.Flood(o.Dst[lo:hi], o.U[lo:], o.V[lo:], o.S)
			})
		switch {
		case math.Abs(sum-1) < 1e-14:
			return level
		case slope == 0: // all dry: start again below the highest entry
			top := 0
			for k, height := range v {
				if height*scale[top] > v[top]*scale[k] {
					top = k
				}
			}
			if last == 0 { // the entries are too large for a 1 to register
				dst[top] = 1
				return level
			}
			level = (v[top] - 1) / scale[top]
		case slope == last: // the same entries are wet, so the rest is rounding
			floats.Scale(1/sum, dst)
			return level
		default:
			level += (sum - 1) / slope
		}
		last = slope
	}
	return level
}
