package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// intervals is a box whose bounds may be infinite: a side of a linear program.
type intervals struct{ lower, upper []float64 }

func intervalsOf(side minimax.Side) intervals {
	c := side.Domain.(saddle.Polyhedron).Constraints()
	return intervals{slices.Clone(c.Lower), slices.Clone(c.Upper)}
}

func (b intervals) Dim() int            { return len(b.lower) }
func (b intervals) Project(z []float64) { kernel.Clamp(z, b.lower, b.upper) }

func (b intervals) Constraints() saddle.Constraints {
	return saddle.Constraints{Lower: b.lower, Upper: b.upper}
}

func (b intervals) Center(dst []float64) {
	clear(dst)
	b.Project(dst)
}

func (b intervals) Support(g []float64) (sum float64) {
	for k, v := range kernel.Nonzeros(g) {
		sum += max(v*b.lower[k], v*b.upper[k])
	}
	return sum
}

// programForm equilibrates the matrix, and then scales the costs and the right-hand sides to a usual size of 1.
// All scales are powers of two, so that a variable on its bound comes back exactly there.
func programForm(p *minimax.Problem) *form {
	f := &form{a: equilibrated(p.A)}
	priceSize := func(side minimax.Side, scale []float64) float64 {
		prices := make([]float64, len(scale))
		for k, v := range side.Linear {
			prices[k] = math.Abs(v * scale[k])
		}
		return powerOfTwoNear(typicalPositive(prices))
	}
	sizeX, sizeY := priceSize(p.Y, f.a.rows), priceSize(p.X, f.a.cols)
	unitsX := floats.ScaleTo(make([]float64, len(f.a.cols)), sizeX, f.a.cols)
	unitsY := floats.ScaleTo(make([]float64, len(f.a.rows)), sizeY, f.a.rows)
	scaled := func(side minimax.Side, units, scale []float64, size float64) minimax.Side {
		box, prices := intervalsOf(side), make([]float64, len(units))
		floats.Div(box.lower, units)
		floats.Div(box.upper, units)
		for k, v := range side.Linear {
			prices[k] = v * scale[k] / size
		}
		return minimax.Side{Domain: box, Linear: prices}
	}
	f.Problem = &minimax.Problem{Kind: minimax.LinearProgram, A: f.a, X: scaled(p.X, unitsX, f.a.cols, sizeY), Y: scaled(p.Y, unitsY, f.a.rows, sizeX)}
	f.raise = func(x, y []float64) minimax.Point {
		floats.Mul(moveInto(f.X.Domain, x), unitsX)
		floats.Mul(moveInto(f.Y.Domain, y), unitsY)
		return minimax.Point{X: x, Y: y}
	}
	f.lower = func(z minimax.Point) minimax.Point {
		return minimax.Point{X: floats.DivTo(slices.Clone(z.X), z.X, unitsX), Y: floats.DivTo(slices.Clone(z.Y), z.Y, unitsY)}
	}
	return f
}

// equilibrated scales rows and columns until the largest entry of each is about 1, by Ruiz's method.
func equilibrated(a matrix.Matrix) *rescaled {
	rows, cols := a.Dims()
	r := &rescaled{base: a, rows: slices.Repeat([]float64{1}, rows), cols: slices.Repeat([]float64{1}, cols)}
	var buf matrix.Buffer
	for round, changed := 0, true; round < 12 && changed; round++ {
		changed = false
		rescale := func(scale *float64, peak float64) {
			if peak > 0 && (peak < 0.25 || peak > 4) {
				*scale, changed = *scale/powerOfTwoNear(math.Sqrt(peak/2)), true
			}
		}
		peaks := make([]float64, cols)
		for i := range rows {
			row := r.Row(i, &buf)
			for k, v := range row.Value {
				if j := row.Position(k); math.Abs(v) > peaks[j] {
					peaks[j] = math.Abs(v)
				}
			}
			rescale(&r.rows[i], kernel.MaxAbs(row.Value))
		}
		for j, peak := range peaks {
			rescale(&r.cols[j], peak)
		}
	}
	return r
}
