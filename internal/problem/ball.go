package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Ball is a Euclidean ball of positive radius. A nil Middle is the origin.
type Ball saddle.Ball

// UnitBall returns the ball of radius 1 about the origin.
func UnitBall(n int) Ball { return Ball{N: n, Radius: 1} }

func radiusParam() saddle.Param {
	return saddle.Param{Name: "radius", Kind: saddle.Number, Optional: true, Default: 1}
}

func radiusOf(args saddle.Args) (float64, error) {
	if radius := args.Number("radius"); radius > 0 && kernel.IsFinite(radius) {
		return radius, nil
	}
	return 0, &ArgumentError{"radius", "a radius must be positive and finite"}
}

func ballKind() Kind {
	return Kind{Name: "ball", Params: []saddle.Param{sizeParam(), radiusParam(), {Name: "center", Kind: saddle.PerEntry, Optional: true}},
		New: func(args saddle.Args) (_ Set, err error) {
			b := Ball{N: args.Size("n")}
			if far := kernel.MaxAbs(args["center"]); !kernel.IsFinite(far) {
				return nil, &ArgumentError{"center", "a center must be finite"}
			} else if far > 0 {
				b.Middle = perEntry(args["center"], b.N)
			}
			b.Radius, err = radiusOf(args)
			return b, err
		}}
}

// Spelling implements Spelt.
func (b Ball) Spelling() Call {
	return Call{"ball", saddle.Args{"n": {float64(b.N)}, "radius": {b.Radius}, "center": b.Middle}}
}

func (b Ball) domain() saddle.Domain { return saddle.Ball(b) }

// Dim implements Set.
func (b Ball) Dim() int { return b.N }

// Center implements Set.
func (b Ball) Center(dst []float64) { saddle.Ball(b).Center(dst) }

// Project implements Set.
func (b Ball) Project(z []float64) { saddle.Ball(b).Project(z) }

// Support implements Set.
func (b Ball) Support(g []float64) float64 { return saddle.Ball(b).Support(g) }

// Sphere implements Round.
func (b Ball) Sphere() (middle []float64, radius float64) { return b.Middle, b.Radius }

// Norm implements Normed.
func (Ball) Norm() int { return 2 }

// Member implements Set. About the origin z can be scaled; elsewhere a copy is drawn in until it is surely inside.
func (b Ball) Member(z []float64) ([]float64, float64) {
	if b.Middle == nil {
		_, length := outward.Norm(z)
		return z, max(0, outward.DivUp(outward.AddUp(length, -b.Radius), b.Radius))
	}
	near := slices.Clone(z)
	for shrink := outward.Unit; !b.holds(near); shrink *= 2 {
		for k, middle := range b.Middle {
			near[k] = middle + (z[k]-middle)*max(0, 1-shrink)
		}
		if shrink >= 1 {
			return b.Middle, 0
		}
	}
	return near, 0
}

// admit forgives the rounding of a far centre's entries, which may outweigh the radius's, and which Member makes good.
func (b Ball) admit(z []float64) error {
	if kernel.IsFinite(kernel.MaxAbs(z)) && b.Middle != nil {
		if wider := (Ball{N: b.N, Radius: b.Radius + 4*outward.Unit*kernel.Norm(b.Middle), Middle: b.Middle}); wider.holds(z) {
			return nil
		}
	}
	return admitNear(b, z, 0)
}

func (b Ball) holds(z []float64) bool {
	var square outward.Sum
	unit := outward.PowerOfTwo(b.Radius)
	for k, middle := range b.Middle {
		square.AddSquare(z[k], middle, 1/unit)
	}
	_, distance := square.Root(unit)
	return distance <= b.Radius
}

// SupportAbove implements Set.
func (b Ball) SupportAbove(g outward.Vector) float64 {
	var sum outward.Sum
	_, length := outward.Norm(g.Middle)
	_, blur := outward.Norm(g.Radius)
	sum.AddProduct(b.Radius, length)
	sum.AddProduct(b.Radius, blur)
	for k, middle := range kernel.Nonzeros(b.Middle) {
		sum.AddProduct(middle, g.Middle[k])
		sum.AddProduct(math.Abs(middle), g.Radius[k])
	}
	return sum.Above()
}

// Standard implements Substitutable.
func (b Ball) Standard() (Substitution, bool) {
	s := Substitution{Set: UnitBall(b.N), Origin: b.Middle, Unit: b.Radius, Words: fmt.Sprintf("%.6g u, with u in the unit ball", b.Radius)}
	if b.Middle != nil {
		s.Words = "center + " + s.Words
	}
	s.Lower = func(z []float64, _ bool) []float64 {
		u := slices.Clone(z)
		kernel.Axpy(u, -1, b.Middle)
		for k := range u {
			u[k] /= b.Radius
		}
		s.Set.Project(u)
		return u
	}
	return s, b.Radius != 1 || b.Middle != nil
}
