package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Box is the set of vectors between two bounds, which may be infinite.
type Box struct{ Lower, Upper []float64 }

// BoxOf returns the box in which every entry has the same interval.
func BoxOf(n int, lower, upper float64) Box {
	return Box{slices.Repeat([]float64{lower}, n), slices.Repeat([]float64{upper}, n)}
}

func boxKind() Kind {
	bound := func(name string, usual float64) saddle.Param {
		return saddle.Param{Name: name, Kind: saddle.PerEntry, Optional: true, Default: usual}
	}
	return Kind{Name: "box", Params: []saddle.Param{sizeParam(), bound("lower", -1), bound("upper", 1)}, New: func(args saddle.Args) (Set, error) {
		b := Box{perEntry(args["lower"], args.Size("n")), perEntry(args["upper"], args.Size("n"))}
		for k, lower := range b.Lower {
			if upper := b.Upper[k]; !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
				return nil, fmt.Errorf("the box is empty: entry %d has the lower bound %g and the upper bound %g", k+1, lower, upper)
			}
		}
		return b, nil
	}}
}

// Spelling implements Spelt.
func (b Box) Spelling() Call {
	return Call{"box", saddle.Args{"n": {float64(b.Dim())}, "lower": b.Lower, "upper": b.Upper}}
}

// Dim implements Set.
func (b Box) Dim() int { return len(b.Lower) }

// Center is the middle, or where a bound is infinite, the point nearest to 0.
func (b Box) Center(dst []float64) {
	for k, lower := range b.Lower {
		if dst[k] = 0; kernel.IsFinite(lower) && kernel.IsFinite(b.Upper[k]) {
			dst[k] = lower/2 + b.Upper[k]/2
		}
	}
	b.Project(dst)
}

// Project implements Set.
func (b Box) Project(z []float64) { kernel.Clamp(z, b.Lower, b.Upper) }

// ProjectScaled implements Scalable.
func (b Box) ProjectScaled(dst, v, _ []float64, _ *Threads) float64 {
	copy(dst, v)
	b.Project(dst)
	return 0
}

// Support implements Set.
func (b Box) Support(g []float64) (sum float64) {
	for k, v := range g {
		if v > 0 {
			sum += v * b.Upper[k]
		} else if v != 0 {
			sum += v * b.Lower[k]
		}
	}
	return sum
}

// Constraints implements saddle.Polyhedron.
func (b Box) Constraints() saddle.Constraints {
	return saddle.Constraints{Lower: b.Lower, Upper: b.Upper}
}

// Interval implements Separable.
func (b Box) Interval(k int) (lower, upper float64) { return b.Lower[k], b.Upper[k] }

// Member implements Set.
func (b Box) Member(z []float64) ([]float64, float64) {
	near := slices.Clone(z)
	b.Project(near)
	return near, 0
}

// SupportAbove implements Set. The largest product of two intervals is at their ends.
func (b Box) SupportAbove(g outward.Vector) float64 {
	var sum outward.Sum
	for k, lower := range b.Lower {
		below, above, upper := g.Below(k), g.Above(k), b.Upper[k]
		sum.Add(max(outward.MulUp(below, lower), outward.MulUp(below, upper), outward.MulUp(above, lower), outward.MulUp(above, upper)))
	}
	return sum.Above()
}

// Cone returns the directions in which the box has no end, cut off at a length.
func (b Box) Cone(length float64) Box {
	cone := BoxOf(b.Dim(), 0, 0)
	for k, lower := range b.Lower {
		if math.IsInf(lower, -1) {
			cone.Lower[k] = -length
		}
		if math.IsInf(b.Upper[k], 1) {
			cone.Upper[k] = length
		}
	}
	return cone
}
