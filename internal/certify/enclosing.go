package certify

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Enclosing is the goal of min over x of max_i norm(A_i - x). The point farthest from X bounds the radius
// above, and the standard deviation of the points under the weights Y bounds it below.
type Enclosing struct{}

// NewEnclosing returns the problem of the smallest ball around a matrix's rows.
func NewEnclosing(points matrix.Matrix) *problem.Problem {
	rows, cols := points.Dims()
	return &problem.Problem{A: points, X: problem.In(problem.Reals{N: cols}), Y: problem.In(problem.Simplex{N: rows}), Goal: Enclosing{}}
}

// OnRows implements problem.Goal.
func (e Enclosing) OnRows([]int32) problem.Goal { return e }

func (Enclosing) traits() traits { return traits{apart: true, attained: true} }

func (Enclosing) center(p *problem.Problem, point problem.Point) { p.A.MulT(point.X, point.Y) }

func (Enclosing) score(j *Judge, point problem.Point) Score {
	s := Nothing()
	if point.X != nil {
		var radius float64
		InRange(func(scale float64) (square float64) {
			square, radius = j.farthest(point.X, scale)
			return square
		})
		s = Enclosed(point.X, radius)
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
	s.Rounding = roundoff(len(center))*radius + 2*outward.Unit*kernel.Norm(center)
	return s
}

// farthest returns the largest scaled square that a Ruler measures, and at least the largest distance.
func (j *Judge) farthest(center []float64, scale float64) (square, radius float64) {
	peaks := make([]float64, 2)
	seekingFarthest.Run(j.problem.A, spread.Call{Numbers: [4]float64{scale}, Whole: spread.Vectors{center}, Peaks: spread.Vectors{peaks}})
	return peaks[0], peaks[1]
}

var seekingFarthest = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	rows, cols := a.Dims()
	center, scale, peaks := c.Whole[0], c.Numbers[0], c.Peaks[0]
	doubt := 64 * worstRoundoff(cols) // a Ruler's subtraction on a sparse row may lose four bits
	found := parallel.Map(rows, a.Stored(), func(lo, hi int) (found [2]float64) {
		var squares [1024]float64
		ruler, gauge := NewRuler(a, center, scale), newGauge(a, center, scale)
		for ; lo < hi; lo += len(squares) {
			stretch := squares[:min(len(squares), hi-lo)]
			ruler.Squares(stretch, lo)
			peak := kernel.MaxAbs(stretch)
			found[0] = max(found[0], peak)
			bar := found[0]*(1-doubt) - 0x1p-1000
			for k := 0; k < len(stretch) && !(peak < bar); k++ {
				if !(stretch[k] < bar) {
					sum := gauge.square(lo + k)
					_, distance := sum.Root(1 / scale)
					found[1] = max(found[1], distance)
				}
			}
		}
		return found
	})
	clear(peaks)
	for _, shard := range found {
		peaks[0], peaks[1] = max(peaks[0], shard[0]), max(peaks[1], shard[1])
	}
})

// deviation uses that the variance is the mean square about any point, less the square of the mean's distance from that point.
func (j *Judge) deviation(weights []float64) (least float64) {
	a, mean, total := j.problem.A, j.colScratch(0), outward.Total(weights)
	var buf matrix.Buffer
	defer spread.ForeseeSupport(a, weights)()
	clear(mean)
	for i, weight := range kernel.Nonzeros(weights) {
		a.Row(i, &buf).AddTo(mean, weight)
	}
	// The weighted sum of the points' offsets from the rounded mean.
	offsets := make([]outward.Sum, j.cols)
	for i, weight := range kernel.Nonzeros(weights) {
		row := a.Row(i, &buf)
		for k, v := range row.Value {
			offsets[row.Position(k)].AddProduct(weight, v)
		}
	}
	excess, drift := total, make([]float64, j.cols)
	excess.Add(-1)
	for k, middle := range mean {
		offsets[k].Add(-middle)
		offsets[k].AddProduct(-middle, excess.Below())
		offsets[k].Blur(math.Abs(middle) * (excess.Above() - excess.Below()))
		drift[k] = outward.DivUp(max(offsets[k].Above(), -offsets[k].Below()), total.Below())
	}
	_, away := outward.Norm(drift)
	InRange(func(scale float64) float64 {
		var squares outward.Sum
		gauge := newGauge(a, mean, scale)
		for i, weight := range kernel.Nonzeros(weights) {
			square := gauge.square(i)
			squares.AddProduct(weight, square.Below())
		}
		shift := outward.MulUp(away, scale)
		variance := outward.AddDown(outward.DivDown(squares.Below(), total.Above()), -outward.MulUp(shift, shift))
		least = outward.MulDown(outward.SqrtDown(variance), 1/scale)
		return squares.Size()
	})
	return max(least, 0)
}

// gauge is a Ruler that bounds its own error. Its scale is a power of two.
type gauge struct {
	a      matrix.Matrix
	center []float64
	scale  float64
	origin *outward.Sum // the centre's square, if a sparse row has needed it
	buf    matrix.Buffer
}

func newGauge(a matrix.Matrix, center []float64, scale float64) *gauge {
	return &gauge{a: a, center: center, scale: scale}
}

func (g *gauge) square(i int) (sum outward.Sum) {
	row := g.a.Row(i, &g.buf)
	if len(row.Value) == len(g.center) {
		for k, v := range row.Value {
			sum.AddSquare(v, g.center[k], g.scale)
		}
		return sum
	}
	if g.origin == nil {
		g.origin = new(outward.Sum)
		for _, c := range g.center {
			g.origin.AddSquare(c, 0, g.scale)
		}
	}
	sum = *g.origin
	for k, v := range row.Value {
		c := g.center[row.Index[k]]
		sum.AddSquare(v, c, g.scale)
		sum.AddProduct(-c*g.scale, c*g.scale)
	}
	if sum.Above()-sum.Below() <= 4*outward.Unit*sum.Below() {
		return sum
	}
	sum = outward.Sum{} // the subtraction cancelled, so add up the unlisted entries instead
	for at, c := range g.center {
		v := 0.0
		if k, listed := slices.BinarySearch(row.Index, int32(at)); listed {
			v = row.Value[k]
		}
		sum.AddSquare(v, c, g.scale)
	}
	return sum
}
