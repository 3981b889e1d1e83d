package certify

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// enclosing bounds the radius above by the point farthest from X, and below by the
// standard deviation of the points under the weights Y.
func (j *Judge) enclosing(point minimax.Point) Score {
	s := Nothing()
	if point.X != nil {
		s = Enclosed(point.X, InRange(func(scale float64) float64 { return j.farthest(point.X, scale) }))
	}
	if point.Y != nil {
		s.Lower = j.deviation(point.Y)
	}
	return s
}

// Enclosed returns the score of a centre whose farthest point lies at that radius.
func Enclosed(center []float64, radius float64) Score {
	s := Nothing()
	s.Upper, s.Value, s.Unit = radius, radius, radius
	s.Rounding = roundoff(len(center))*radius + 2*epsilon*kernel.Norm(center)
	return s
}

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

func (j *Judge) farthest(center []float64, scale float64) float64 {
	a := j.problem.A
	return slices.Max(parallel.Map(j.rows, a.Stored(), func(lo, hi int) float64 {
		var squares [1024]float64
		peak, ruler := 0.0, NewRuler(a, center, scale)
		for ; lo < hi; lo += len(squares) {
			stretch := squares[:min(len(squares), hi-lo)]
			ruler.Squares(stretch, lo)
			peak = max(peak, kernel.MaxAbs(stretch))
		}
		return peak
	}))
}

func (j *Judge) deviation(weights []float64) float64 {
	a, mean := j.problem.A, j.colScratch(0)
	clear(mean)
	var buf matrix.Buffer
	used := 0
	for i, weight := range kernel.Nonzeros(weights) {
		a.Row(i, &buf).AddTo(mean, weight)
		used++
	}
	spread := InRange(func(scale float64) float64 {
		var square [1]float64
		sum, ruler := 0.0, NewRuler(a, mean, scale)
		for i, weight := range kernel.Nonzeros(weights) {
			ruler.Squares(square[:], i)
			sum += weight * square[0]
		}
		return sum
	})
	// The spread about a rounded mean is too large by that rounding, in squares.
	blur := roundoff(used) * kernel.Norm(mean)
	if spread <= blur {
		return 0
	}
	return spread * math.Sqrt((1-blur/spread)*(1+blur/spread))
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
