package problem

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Reals is the whole space.
type Reals struct{ N int }

func realsKind() Kind {
	return Kind{Name: "reals", Params: []saddle.Param{sizeParam()}, New: func(args saddle.Args) (Set, error) { return Reals{args.Size("n")}, nil }}
}

// IsWhole reports whether a set is the whole space.
func IsWhole(set Set) bool {
	_, ok := set.(Reals)
	return ok
}

// Spelling implements Spelt.
func (r Reals) Spelling() Call { return Call{"reals", saddle.Args{"n": {float64(r.N)}}} }

// Dim implements Set.
func (r Reals) Dim() int { return r.N }

// Center implements Set.
func (Reals) Center(dst []float64) { clear(dst) }

// Project implements Set.
func (Reals) Project([]float64) {}

// ProjectScaled implements Scalable.
func (Reals) ProjectScaled(dst, v, _ []float64, _ *Threads) float64 {
	copy(dst, v)
	return 0
}

// Support implements Set.
func (Reals) Support(g []float64) float64 {
	if kernel.MaxAbs(g) == 0 {
		return 0
	}
	return math.Inf(1)
}

// Constraints implements saddle.Polyhedron.
func (r Reals) Constraints() saddle.Constraints {
	return BoxOf(r.N, math.Inf(-1), math.Inf(1)).Constraints()
}

// Interval implements Separable.
func (Reals) Interval(int) (lower, upper float64) { return math.Inf(-1), math.Inf(1) }

// Norm implements Normed: the paper's methods put a ball around the solution.
func (Reals) Norm() int { return 2 }

// Member implements Set.
func (Reals) Member(z []float64) ([]float64, float64) { return z, 0 }

// SupportAbove implements Set.
func (r Reals) SupportAbove(g outward.Vector) float64 {
	return r.Support(g.Middle) + r.Support(g.Radius)
}

func (Reals) admit(z []float64) error {
	if !kernel.IsFinite(kernel.MaxAbs(z)) {
		return ErrNotFinite
	}
	return nil
}
