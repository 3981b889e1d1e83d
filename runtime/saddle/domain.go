// Package saddle is the vocabulary of a plugin: domains, their local norm setups, and the parts that a geometry supplies.
package saddle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Domain is a closed convex set that is not empty. These four methods are enough for auto and
// mirror_prox. They are called by one goroutine at a time, in hot loops, so they should not allocate.
type Domain interface {
	// Dim returns the length of the domain's vectors.
	Dim() int
	// Center sets dst to the point where methods start.
	Center(dst []float64)
	// Project moves z to the nearest point of the domain, in the Euclidean norm.
	Project(z []float64)
	// Support returns the largest g'z over the domain. The bounds rest on it.
	Support(g []float64) float64
}

// Polyhedron is a Domain that can list its constraints, which lets auto finish to rounding error.
type Polyhedron interface {
	Domain
	Constraints() Constraints
}

// Constraints describes the set of z with Lower <= z <= Upper and Equations z = Sums.
// A bound may be infinite. Equations is nil if there are none; its rows are independent.
type Constraints struct {
	Lower, Upper []float64
	Equations    *matrix.Sparse
	Sums         []float64
}

// Ball is a Euclidean ball of positive radius. A nil Middle is the origin.
type Ball struct {
	N      int
	Radius float64
	Middle []float64
}

// Dim implements Domain.
func (b Ball) Dim() int { return b.N }

// Center implements Domain.
func (b Ball) Center(dst []float64) {
	clear(dst)
	copy(dst, b.Middle)
}

// Project implements Domain.
func (b Ball) Project(z []float64) {
	if b.Middle == nil {
		if length := kernel.Norm(z); length > b.Radius {
			floats.Scale(b.Radius/length, z)
		}
		return
	}
	if distance := floats.Distance(z, b.Middle, 2); distance > b.Radius {
		for k, middle := range b.Middle {
			z[k] = middle + (z[k]-middle)*(b.Radius/distance)
		}
	}
}

// Support implements Domain.
func (b Ball) Support(g []float64) float64 { return kernel.Dot(b.Middle, g) + b.Radius*kernel.Norm(g) }

// Reals is the whole space. It needs a quadratic penalty, and is lowered to a Ball.
//
// Deprecated: the language has this set built in, and no plugin needs it.
type Reals struct{ N int }

// Dim implements Domain.
func (r Reals) Dim() int { return r.N }

// Center implements Domain.
func (Reals) Center(dst []float64) { clear(dst) }

// Project implements Domain.
func (Reals) Project([]float64) {}

// Support implements Domain.
func (Reals) Support(g []float64) float64 {
	if kernel.MaxAbs(g) == 0 {
		return 0
	}
	return math.Inf(1)
}
