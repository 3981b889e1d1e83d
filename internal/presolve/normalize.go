package presolve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Normalize divides the objective by its largest entry, and takes a dense game's usual entry from all. Its matrix is a *Rescaled.
func Normalize(p *problem.Problem) problem.Step {
	rows, cols := p.A.Dims()
	size := outward.PowerOfTwo(max(matrix.MaxAbs(p.A), 1e-100*max(p.X.Peak(), p.Y.Peak())))
	a := &Rescaled{Base: p.A, Rows: slices.Repeat([]float64{1 / size}, rows)}
	step := problem.Same(&problem.Problem{A: a, X: p.X.Times(1 / size), Y: p.Y.Times(1 / size), Doubt: p.Doubt})
	step.Offset, step.Unit, step.Lines = p.Constant, size, []string{"the objective is divided by its largest entry"}
	if p.X.IsDistribution() && p.Y.IsDistribution() && !matrix.IsSparse(p.A) {
		if usual := usualEntry(p.A); usual != 0 {
			step.Offset, a.Middle = step.Offset+usual, slices.Repeat([]float64{usual}, cols)
		}
	}
	return step
}

// usualEntry returns the median of a few thousand entries from all over a dense matrix. If that is small beside
// their spread it returns 0, since subtracting it would only cost small entries their digits.
func usualEntry(a matrix.Matrix) float64 {
	rows, cols := a.Dims()
	sample, random := make([]float64, min(4096, rows*cols)), rand.New(rand.NewPCG(1, 1))
	if spread.Holds(a) { // one block takes one message
		var lines [2][64]int32
		for k := range lines[0] {
			lines[0][k], lines[1][k] = random.Int32N(int32(rows)), random.Int32N(int32(cols))
		}
		sample = matrix.Block(a, lines[0][:], lines[1][:]).Data
	}
	for k := 0; k < len(sample) && !spread.Holds(a); k++ {
		if len(sample) == rows*cols {
			sample[k] = a.At(k/cols, k%cols)
		} else {
			sample[k] = a.At(random.IntN(rows), random.IntN(cols))
		}
	}
	slices.Sort(sample)
	if median := sample[len(sample)/2]; 4*math.Abs(median) > sample[3*len(sample)/4]-sample[len(sample)/4] {
		return median
	}
	return 0
}
