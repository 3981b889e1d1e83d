package certify

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// InRange returns the root of a sum of squares, which square computes after multiplying each
// term by a scale. It tries again with another scale if the squares left float64's range.
func InRange(square func(scale float64) float64) float64 {
	scale, sum := 1.0, square(1)
	if sum < 0x1p-800 {
		scale = 0x1p600
	} else if !(sum < 0x1p1000) {
		scale = 0x1p-600
	}
	if scale != 1 {
		if again := square(scale); !math.IsNaN(again) {
			sum = again
		}
	}
	return math.Sqrt(sum) / scale
}

// Ruler measures the squared distances of a matrix's rows from a centre, without the cancellation
// that expanding the square brings far from the origin. It serves one goroutine.
type Ruler struct {
	a      matrix.Matrix
	center []float64
	scale  float64
	square float64 // of the scaled centre
	buf    matrix.Buffer
}

// NewRuler returns a ruler that multiplies every distance by scale before it squares it.
func NewRuler(a matrix.Matrix, center []float64, scale float64) *Ruler {
	length := scale * kernel.Norm(center)
	return &Ruler{a: a, center: center, scale: scale, square: length * length}
}

// Squares sets dst to the squared distances of the rows from first on.
func (r *Ruler) Squares(dst []float64, first int) {
	if dense, ok := r.a.(*matrix.Dense); ok && r.scale == 1 {
		kernel.SquaredDistances(dst, dense.Data[first*dense.Cols:], r.center)
		return
	}
	for k := range dst {
		dst[k] = r.to(r.a.Row(first+k, &r.buf))
	}
}

func (r *Ruler) to(row matrix.Line) float64 {
	listed, rest := 0.0, r.square
	for k, v := range row.Value {
		c := r.center[row.Position(k)]
		listed += (r.scale * (v - c)) * (r.scale * (v - c))
		rest -= (r.scale * c) * (r.scale * c)
	}
	if len(row.Value) == len(r.center) {
		return listed
	}
	if listed+rest > r.square/16 {
		return listed + rest
	}
	next := 0 // the subtraction cancelled, so add up the unlisted entries instead
	for at, c := range r.center {
		if next < len(row.Value) && row.Position(next) == at {
			next++
		} else {
			listed += (r.scale * c) * (r.scale * c)
		}
	}
	return listed
}
