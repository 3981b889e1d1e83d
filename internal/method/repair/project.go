package repair

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// project makes some lines hold exactly, with the sets' own equations, by the least change in which each entry is weighed by
// its distance from its bounds. It reports false if they are too many.
func (s *seat) project(z []float64, tight []int) bool {
	const rounds, mostLines, leastEntries = 4, 1000, 1 << 22
	box, sums := s.listed()
	if count := len(tight) + len(sums); count > mostLines || int64(count*len(z)) > max(leastEntries, s.lines.Stored()) {
		return false
	}
	equations, limits := matrix.NewDense(len(tight)+len(sums), len(z)), make([]float64, len(tight)+len(sums))
	var buf matrix.Buffer
	for k, line := range tight {
		if s.lines.Row(line, &buf).AddTo(equations.RowView(k), 1); s.limits != nil {
			limits[k] = s.limits[line]
		}
	}
	for k, sum := range sums {
		sum.line.AddTo(equations.RowView(len(tight) + k)[sum.first:], 1)
		limits[len(tight)+k] = sum.total
	}
	columns, roots, step := matrix.ToDense(matrix.Transpose(equations)), make([]float64, len(z)), make([]float64, len(z))
	factor, misses := linalg.NewCholesky(equations.Rows, 0), make([]float64, equations.Rows)
	for range rounds {
		settled := true
		for k, limit := range limits {
			miss := outward.Dot(matrix.Line{Value: equations.RowView(k)}, z)
			miss.Add(-limit)
			misses[k], settled = miss.Value(), settled && math.Abs(miss.Value()) <= 8*outward.Unit*miss.Size()
		}
		if settled {
			break
		}
		usual := floats.Norm(z, 1) / float64(len(z))
		for k, v := range z {
			roots[k] = math.Sqrt(min(v-box.Lower[k], box.Upper[k]-v, math.Abs(v)+usual))
		}
		new(linalg.Gram).Compute(factor.Dense, columns, roots, nil)
		factor.Factor()
		factor.Solve(misses)
		equations.MulT(step, misses)
		for k, root := range roots {
			z[k] = min(max(z[k]-root*root*step[k], box.Lower[k]), box.Upper[k])
		}
	}
	return kernel.MaxAbs(z) <= math.MaxFloat64
}

// equation is one of a set's, whose entries begin at first.
type equation struct {
	line  matrix.Line
	first int
	total float64
}

// listed returns the bounds and equations of the player's polyhedra. An entry of any other set has none, and is settled afterwards.
func (s *seat) listed() (box problem.Box, sums []equation) {
	box = problem.BoxOf(s.Dim(), math.Inf(-1), math.Inf(1))
	for span, b := range s.All() {
		set, ok := b.Set.(saddle.Polyhedron)
		if !ok {
			continue
		}
		c := set.Constraints()
		copy(span.Of(box.Lower), c.Lower)
		copy(span.Of(box.Upper), c.Upper)
		for i, total := range c.Sums {
			sums = append(sums, equation{c.Equations.RowView(i), span.Lo, total})
		}
	}
	return box, sums
}
