package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// variable is one entry of a player's vector, or the multiplier of one of the opponent's constraints.
// It pays linear z + quadratic z^2 / 2 + entropic (z log z - z).
type variable struct {
	lower, upper, start         float64
	linear, quadratic, entropic float64
	inBall                      bool
}

func (v variable) bounded() bool { return !math.IsInf(v.lower, -1) || !math.IsInf(v.upper, 1) }
func (v variable) fixed() bool   { return v.lower == v.upper }
func (v variable) loose() bool   { return !v.bounded() && v.quadratic == 0 && !v.inBall }

// startWithin starts as near 0 as it can, while that far from its bounds or else midway between them.
func (v *variable) startWithin(room float64) {
	room = min(room, v.upper/2-v.lower/2)
	v.start = min(max(0, v.lower+room), v.upper-room)
}

// curve is the constraint of a unit ball. Its multiplier's line of the matrix is the tangent at the current point.
type curve struct {
	first, multiplier int
	tangent           []*float64
	sign              float64
}

// system is a saddle problem whose only constraints are bounds, since the others have become
// variables of the opponent. The short side minimises and comes first; the matrix has a row for
// each variable of the long side.
type system struct {
	matrix    matrix.Matrix
	variables []variable
	short     int
	curves    []curve

	// reach is how far from its bounds each side starts.
	reach [2]float64

	bilinear, entropic bool
	original           func(z []float64) (x, y []float64)

	pass    linalg.Pass
	entries int64
}

// sideOf returns 0 for a variable of the short side and 1 for one of the long.
func (s *system) sideOf(k int) int {
	if k < s.short {
		return 0
	}
	return 1
}

// couple sets dst to the bilinear term's gradient, for each side as what it pays.
func (s *system) couple(dst, z []float64) {
	s.pass.Both(s.matrix, dst[s.short:], z[:s.short], dst[:s.short], z[s.short:])
	floats.Scale(-1, dst[s.short:])
	s.entries += s.matrix.Stored()
}

// linearize finds the gradient and the diagonal of second derivatives at z.
func (s *system) linearize(z, gradient, curvature []float64) {
	for _, c := range s.curves {
		point := z[c.first:][:len(c.tangent)]
		for k, cell := range c.tangent {
			*cell = c.sign * point[k]
		}
		s.variables[c.multiplier].linear = (kernel.Dot(point, point) + 1) / 2
	}
	s.couple(gradient, z)
	for k := range s.variables {
		v := &s.variables[k]
		gradient[k] += v.linear + v.quadratic*z[k]
		curvature[k] = v.quadratic
		if v.entropic > 0 {
			gradient[k] += v.entropic * math.Log(z[k])
			curvature[k] += v.entropic / z[k]
		}
		if v.fixed() {
			gradient[k], curvature[k] = 0, math.Inf(1)
		}
	}
	for _, c := range s.curves {
		floats.AddConst(max(0, z[c.multiplier]), curvature[c.first:][:len(c.tangent)])
	}
}
