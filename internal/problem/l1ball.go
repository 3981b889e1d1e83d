package problem

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// l1Ball is the set of vectors whose magnitudes add up to at most a radius.
type l1Ball struct {
	n      int
	radius float64
}

func l1BallKind() Kind {
	return Kind{Name: "l1ball", Params: []saddle.Param{sizeParam(), radiusParam()}, New: func(args saddle.Args) (Set, error) {
		radius, err := radiusOf(args)
		return l1Ball{args.Size("n"), radius}, err
	}}
}

func (b l1Ball) Spelling() Call {
	return Call{"l1ball", saddle.Args{"n": {float64(b.n)}, "radius": {b.radius}}}
}

func (b l1Ball) Dim() int                    { return b.n }
func (l1Ball) Center(dst []float64)          { clear(dst) }
func (l1Ball) Corner([]float64)              {}
func (l1Ball) Norm() int                     { return 1 }
func (b l1Ball) Support(g []float64) float64 { return b.radius * kernel.MaxAbs(g) }

// Project puts the magnitudes on a simplex, if they are too large.
func (b l1Ball) Project(z []float64) {
	if floats.Norm(z, 1) <= b.radius {
		return
	}
	sizes := make([]float64, b.n)
	for k, v := range z {
		sizes[k] = math.Abs(v) / b.radius
	}
	Simplex{b.n}.Project(sizes)
	for k, v := range z {
		z[k] = math.Copysign(b.radius*sizes[k], v)
	}
}

// Settle rescales, so that zeros stay zeros.
func (b l1Ball) Settle(z []float64) {
	if length := floats.Norm(z, 1); length > b.radius {
		floats.Scale(b.radius/length, z)
	}
}

func (b l1Ball) Member(z []float64) ([]float64, float64) {
	var excess outward.Sum
	for _, v := range kernel.Nonzeros(z) {
		excess.Add(math.Abs(v))
	}
	excess.Add(-b.radius)
	return z, max(0, outward.DivUp(excess.Above(), b.radius))
}

func (b l1Ball) SupportAbove(g outward.Vector) float64 {
	most := 0.0
	for k := range g.Middle {
		most = max(most, g.Magnitude(k))
	}
	return outward.MulUp(b.radius, most)
}

// Standard implements Substitutable, by the simplex of the corners.
func (b l1Ball) Standard() (Substitution, bool) {
	return Substitution{Set: Simplex{2 * b.n}, Unit: b.radius, Mirrored: true, Lower: b.corners,
		Words: fmt.Sprintf("%.6g (u - v), with u and v together in a simplex of the l1 ball's %d corners", b.radius, 2*b.n)}, true
}

// corners shares the unused weight among pairs of opposite corners.
func (b l1Ball) corners(z []float64, sparse bool) []float64 {
	corners, unused, pairs := make([]float64, 2*b.n), max(0, 1-floats.Norm(z, 1)/b.radius), b.n
	for k, v := range z {
		corners[k], corners[b.n+k] = max(v, 0)/b.radius, max(-v, 0)/b.radius
	}
	if sparse {
		pairs = 1
	}
	floats.AddConst(unused/float64(2*pairs), corners[:pairs])
	floats.AddConst(unused/float64(2*pairs), corners[b.n:b.n+pairs])
	return corners
}
