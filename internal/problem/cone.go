package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Cone is the rotated second-order cone: the (p, q, z) with p, q >= 0 and sqnorm(z) <= 2 p q. N counts all entries.
// It is its own dual, so a gain is bounded on it only if minus the gain lies in it. Models do not name it.
type Cone struct{ N int }

// Conic is a Cone.
type Conic interface {
	Set
	// Excess returns by how much the norm of z exceeds the root of 2 p q, at sign times v. A negative p or q counts as 0.
	Excess(v []float64, sign float64) float64
}

func coneKind() Kind {
	return Kind{Name: "rotated cone", Params: []saddle.Param{sizeParam()}, New: func(args saddle.Args) (Set, error) { return Cone{args.Size("n")}, nil }}
}

// Spelling implements Spelt.
func (c Cone) Spelling() Call { return Call{"rotated cone", saddle.Args{"n": {float64(c.N)}}} }

// Dim implements Set.
func (c Cone) Dim() int { return c.N }

// Center implements Set.
func (Cone) Center(dst []float64) { clear(dst) }

// Excess implements Conic.
func (Cone) Excess(v []float64, sign float64) float64 {
	return kernel.Norm(v[2:]) - math.Sqrt(max(2*sign*v[0], 0))*math.Sqrt(max(sign*v[1], 0))
}

func (c Cone) holds(v []float64, sign float64) bool {
	return sign*v[0] >= 0 && sign*v[1] >= 0 && c.Excess(v, sign) <= 0
}

// Project turns the cone to its usual axes, where the nearest point mixes v with the edge beneath it.
func (c Cone) Project(v []float64) {
	if c.holds(v, 1) {
		return
	}
	height, lean, rest := (v[0]+v[1])/math.Sqrt2, (v[0]-v[1])/math.Sqrt2, kernel.Norm(v[2:])
	width := math.Hypot(lean, rest)
	if width <= -height {
		clear(v)
		return
	}
	share := (1 + height/width) / 2
	floats.Scale(share, v[2:])
	// The smaller of p and q follows from the edge's equation, where a difference would cancel.
	larger := share * (width + math.Abs(lean)) / math.Sqrt2
	if v[0], v[1] = larger, share*rest*(share*rest/(2*larger)); lean < 0 {
		v[0], v[1] = v[1], v[0]
	}
}

// Settle shortens z, so that each entry changes by a share of itself.
func (c Cone) Settle(v []float64) {
	v[0], v[1] = max(v[0], 0), max(v[1], 0)
	if excess := c.Excess(v, 1); excess > 0 {
		floats.Scale(1-excess/kernel.Norm(v[2:]), v[2:])
	}
}

// Support implements Set.
func (c Cone) Support(g []float64) float64 {
	if c.holds(g, -1) {
		return 0
	}
	return math.Inf(1)
}

// heightBelow returns at most the root of 2 p q.
func heightBelow(p, q float64) float64 {
	return outward.MulDown(outward.SqrtDown(2*p), outward.SqrtDown(q))
}

// SupportAbove implements Set.
func (Cone) SupportAbove(g outward.Vector) float64 {
	_, length := outward.Norm(g.Middle[2:])
	_, blur := outward.Norm(g.Radius[2:])
	if p, q := -g.Above(0), -g.Above(1); p >= 0 && q >= 0 && outward.AddUp(length, blur) <= heightBelow(p, q) {
		return 0
	}
	return math.Inf(1)
}

// Member implements Set: z can be scaled into the cone.
func (Cone) Member(v []float64) ([]float64, float64) {
	_, length := outward.Norm(v[2:])
	height := heightBelow(v[0], v[1])
	if length <= height {
		return v, 0
	}
	if doubt := outward.DivUp(outward.AddUp(length, -height), length); doubt <= 16*outward.Unit {
		return v, doubt
	}
	near := slices.Clone(v)
	floats.Scale(height/length, near[2:])
	return near, 2 * outward.Unit
}
