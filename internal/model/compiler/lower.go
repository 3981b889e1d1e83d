package compiler

import (
	"cmp"
	"math"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// lower hands the stated problem to the steps that make it one for a geometry. What the model's own words became comes first in explain.
func (c *compiler) lower(at syntax.Span, stated *problem.Problem, plugin string, lines ...string) {
	l := presolve.Lower(stated, plugin)
	l.Lines = append(lines, l.Lines...)
	c.checkRange(at, l.Problem, c.peak*math.Abs(matrix.Unview(l.A).Scale/cmp.Or(matrix.Unview(stated.A).Scale, 1)))
	c.model.Lowering = l
}
