package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// form is a problem of any kind as a saddle problem with entries of about unit size.
type form struct {
	*minimax.Problem
	a *rescaled
	// raise turns a point near the form's domains into one of the problem's own. It may change and keep its arguments.
	raise func(x, y []float64) minimax.Point
	// lower is the way there. It leaves its argument alone.
	lower func(minimax.Point) minimax.Point

	// The value of a problem of kind Saddle is offset + unit times the form's. Other kinds have a unit of 0.
	offset, unit float64
}

func (s *solver) newForm() *form {
	switch s.Problem.Kind {
	case minimax.MaxMargin:
		return s.marginForm()
	case minimax.EnclosingBall:
		return s.enclosingForm()
	case minimax.InscribedBall:
		return s.inscribedForm()
	case minimax.LinearProgram:
		return programForm(s.Problem)
	}
	return saddleForm(s.Problem)
}

// saddleForm divides the objective by its largest entry, and takes a dense game's usual entry from all. If the matrix is
// stored by columns the players change seats, so that its rows are quick to read.
func saddleForm(p *minimax.Problem) *form {
	a, x, y, sign := p.A, p.X, p.Y, 1.0
	swapped := matrix.Unview(a).Transposed
	if swapped {
		a, x, y, sign = matrix.Transpose(a), y, x, -1
	}
	rows, cols := a.Dims()
	peak := max(matrix.MaxAbs(a), 1e-100*max(kernel.MaxAbs(x.Linear), kernel.MaxAbs(y.Linear), x.Penalty.Weight, y.Penalty.Weight))
	size := powerOfTwoNear(peak)
	f := &form{offset: p.Constant, unit: sign * size, a: &rescaled{base: a, rows: slices.Repeat([]float64{sign / size}, rows)}}
	_, simplexX := x.Domain.(saddle.Simplex)
	if _, simplexY := y.Domain.(saddle.Simplex); simplexX && simplexY && !matrix.IsSparse(a) {
		sample := sampleEntries(a)
		slices.Sort(sample)
		f.offset += sample[len(sample)/2]
		f.a.middle = slices.Repeat([]float64{sample[len(sample)/2]}, cols)
	}
	f.Problem = &minimax.Problem{A: f.a, X: scaledSide(x, 1/size), Y: scaledSide(y, 1/size)}
	f.lower = func(z minimax.Point) minimax.Point {
		if swapped {
			z.X, z.Y = z.Y, z.X
		}
		return z
	}
	f.raise = func(u, v []float64) minimax.Point {
		return f.lower(minimax.Point{X: moveInto(x.Domain, u), Y: moveInto(y.Domain, v)})
	}
	return f
}

// powerOfTwoNear returns a scale that is exact, and whose inverse is finite. For 0 it is 1.
func powerOfTwoNear(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}

func scaledSide(side minimax.Side, factor float64) minimax.Side {
	side.Linear = slices.Clone(side.Linear)
	floats.Scale(factor, side.Linear)
	side.Penalty.Weight *= factor
	return side
}

// sampleEntries returns a few thousand entries from all over a dense matrix.
func sampleEntries(a matrix.Matrix) []float64 {
	rows, cols := a.Dims()
	sample, random := make([]float64, min(4096, rows*cols)), fixedRandom()
	for k := range sample {
		sample[k] = a.At(random.IntN(rows), random.IntN(cols))
	}
	return sample
}

// moveInto puts z in the domain, in place. On a simplex it rescales, which keeps zeros.
func moveInto(d saddle.Domain, z []float64) []float64 {
	if _, ok := d.(saddle.Simplex); !ok {
		d.Project(z)
		return z
	}
	for k, v := range z {
		if !(v > 0) {
			z[k] = 0
		}
	}
	if sum := floats.SumCompensated(z); sum > 1e-300 && sum < math.MaxFloat64 {
		floats.Scale(1/sum, z)
	} else {
		d.Center(z)
	}
	return z
}

// stated turns bounds on the form's value into the problem's.
func (f *form) stated(lower, upper float64) certify.Score {
	lower, upper = f.offset+f.unit*lower, f.offset+f.unit*upper
	if f.unit < 0 {
		lower, upper = upper, lower
	}
	return certify.Between(lower, upper)
}

// start returns the best point so far, or the centres, in the form's terms and in vectors of its own.
func (f *form) start(best minimax.Point) minimax.Point {
	rows, cols := f.A.Dims()
	z := minimax.Point{X: make([]float64, cols), Y: make([]float64, rows)}
	f.X.Domain.Center(z.X)
	f.Y.Domain.Center(z.Y)
	if best.X != nil && best.Y != nil {
		best = f.lower(best)
		copy(z.X, best.X)
		copy(z.Y, best.Y)
	}
	return z
}

// templateSaddle is the shape that margins and balls share: a free x, which
// pays sqnorm(x) / 2 if it is curved, against weights on the rows.
func templateSaddle(a matrix.Matrix, curved bool, rowPrices []float64) *minimax.Problem {
	rows, cols := a.Dims()
	p := &minimax.Problem{A: a, X: minimax.Side{Domain: saddle.Reals{N: cols}}, Y: minimax.Side{Domain: saddle.Simplex{N: rows}, Linear: rowPrices}}
	if curved {
		p.X.Penalty = minimax.Penalty{Kind: minimax.Quadratic, Weight: 1}
	}
	return p
}
