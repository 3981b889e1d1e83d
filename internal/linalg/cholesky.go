package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// blockWidth is how many columns are factored before the rest of the matrix is updated by tiles.
const blockWidth = 2 * kernel.TileCols

// A pivot under this share of its diagonal entry is rounding error.
const lostPivot = 1e-15

// Cholesky factors a symmetric matrix, given by its lower triangle, in place as L S L'. S is 1 on
// the first Positive rows and -1 on the others, which suits a definite matrix with a border of constraints.
type Cholesky struct {
	*matrix.Dense
	Positive int
	// Stop, if set, hears of the share that is done, and may end the work early with an undefined result.
	Stop func(done float64) bool

	diagonal []float64
	panel    panel
}

// NewCholesky returns a matrix of zeros with that many rows of each sign.
func NewCholesky(positive, negative int) *Cholesky {
	n := positive + negative
	return &Cholesky{Dense: matrix.NewDense(n, n), Positive: positive, diagonal: make([]float64, n)}
}

// Factor returns how many rows it found to depend on earlier ones. Solve gives those a 0.
func (c *Cholesky) Factor() (dependent int) {
	dependent = c.factorRows(0, c.Positive)
	for i := c.Positive; i < c.Rows; i++ {
		floats.Scale(-1, c.RowView(i)[c.Positive:i+1])
	}
	return dependent + c.factorRows(c.Positive, c.Rows)
}

func (c *Cholesky) factorRows(first, end int) (dependent int) {
	for i := first; i < end; i++ {
		c.diagonal[i] = c.At(i, i)
	}
	for lo := first; lo < end; lo += blockWidth {
		if c.Stop != nil && c.Stop(1-math.Pow(1-float64(lo)/float64(c.Rows), 3)) {
			break
		}
		hi := min(lo+blockWidth, end)
		dependent += c.factorCorner(lo, hi)
		if hi < c.Rows {
			c.panel.resize(hi-lo, c.Rows-hi)
			c.solveBelow(&c.panel, lo, hi)
			c.panel.addSquare(c.Data[hi*c.Cols+hi:], c.Cols, -1)
		}
	}
	return dependent
}

func (c *Cholesky) factorCorner(lo, hi int) (dependent int) {
	for i := lo; i < hi; i++ {
		row := c.RowView(i)
		for j := lo; j < i; j++ {
			above := c.RowView(j)
			row[j] = (row[j] - kernel.Dot(row[lo:j], above[lo:j])) / above[j]
		}
		pivot := row[i] - kernel.Dot(row[lo:i], row[lo:i])
		if !(pivot > lostPivot*math.Abs(c.diagonal[i])) {
			pivot = math.Inf(1)
			dependent++
		}
		row[i] = math.Sqrt(pivot)
	}
	return dependent
}

// solveBelow divides the rows beneath the corner by its factor. It works on their transposed
// strips, where a step of the substitution serves a whole strip, and leaves those in the panel.
func (c *Cholesky) solveBelow(p *panel, lo, hi int) {
	const width = kernel.TileCols
	parallel.For((p.cols+width-1)/width, int64(p.cols*p.rows*p.rows)/2, func(from, to int) {
		for first := from * width; first < to*width; first += width {
			strip, count := p.from(first)[:p.rows*width], min(width, p.cols-first)
			clear(strip)
			for r := range count {
				for k, v := range c.RowView(hi + first + r)[lo:hi] {
					strip[k*width+r] = v
				}
			}
			for k := range p.rows {
				var known [width]float64
				corner := c.RowView(lo + k)[lo:]
				kernel.AddRows(known[:], strip, corner[:k])
				inverse := 1 / corner[k]
				for r, v := range strip[k*width:][:width] {
					strip[k*width+r] = (v - known[r]) * inverse
				}
			}
			for r := range count {
				row := c.RowView(hi + first + r)[lo:hi]
				for k := range row {
					row[k] = strip[k*width+r]
				}
			}
		}
	})
}

// Forward replaces v by inv(L) v.
func (c *Cholesky) Forward(v []float64) {
	for i := range v {
		row := c.RowView(i)
		v[i] = (v[i] - kernel.Dot(row[:i], v)) / row[i]
	}
}

// Solve replaces v by inv(L S L') v.
func (c *Cholesky) Solve(v []float64) {
	c.Forward(v)
	floats.Scale(-1, v[c.Positive:])
	for i := len(v) - 1; i >= 0; i-- {
		row := c.RowView(i)
		v[i] /= row[i]
		kernel.Axpy(v, -v[i], row[:i])
	}
}
