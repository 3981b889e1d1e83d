package compiler

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const lagrangian = "linear_program: min over x within its bounds, max over y of c' x + y' (A x - b), where y_i is at least 0 for a " +
	"row <= b_i, at most 0 for a row >= b_i, and free for an equality"

// A programSide is the bounds and the prices of x or of y.
type programSide struct{ lower, upper, linear []float64 }

func (s *programSide) add(lower, upper, price float64) {
	s.lower, s.upper, s.linear = append(s.lower, lower), append(s.upper, upper), append(s.linear, price)
}

func (c *compiler) linearProgram(a arguments) formulation {
	if program, ok := a.values[0].content.(*data.Program); ok {
		c.expectAlone(a)
		return c.programFromFile(a.at, program)
	}
	if !a.has(1) || !a.has(2) {
		c.expectNumeric(a.values[0])
		c.fail(a.at, "linear_program takes c, A and b, or a program from an MPS file")
	}
	var cost, constraints value
	var limits []float64
	c.all(func() { cost = c.finite(c.asVector(a.values[0])) }, func() { constraints, limits = c.tableAndColumn(a, 1, 2) })
	if _, cols := constraints.dims(); cost.count() != cols {
		c.fail(cost.at, "the sizes disagree: %s has %s, but %s has %s", c.quote(cost.at), plural(cost.count(), "entry", "entries"),
			c.quote(constraints.at), plural(cols, "column", "columns"))
	}
	nonnegative := func(prices []float64) programSide {
		return programSide{c.newVector(a.at, len(prices)), c.fill(c.newVector(a.at, len(prices)), math.Inf(1)), prices}
	}
	constraints.colNames = either(constraints.colNames, cost.rowNames)
	s := c.stateProgram(a.at, constraints.Matrix, nonnegative(cost.Vector), nonnegative(limits))
	s.variables = []variable{overColumns("x", constraints, false), duals(len(limits), len(limits), constraints.rowNames, -1)}
	return s
}

func (c *compiler) stateProgram(at syntax.Span, a matrix.Matrix, x, y programSide) formulation {
	box := c.declaredDomain(at, "box")
	side := func(s programSide) minimax.Side {
		side := c.instantiate(at, box, saddle.Args{"n": {float64(len(s.linear))}, "lower": s.lower, "upper": s.upper})
		side.Linear = s.linear
		return side
	}
	return formulation{problem: minimax.Problem{Kind: minimax.LinearProgram, A: a, X: side(x), Y: side(y)}, geometry: box.Geometry, steps: []string{lagrangian}}
}

// duals shows the optimum's slope in each of the user's right-hand sides, which is sign times y.
func duals(shown, rows int, names []string, sign float64) variable {
	signed := func(from []float64, size int) []float64 {
		to := make([]float64, size)
		for i, entry := range from[:shown] {
			to[i] += sign * entry // adding to 0 never gives -0
		}
		return to
	}
	return variable{name: "duals", seat: maximiser, size: shown, names: names,
		show: func(y []float64) []float64 { return signed(y, shown) },
		hide: func(slopes []float64) ([]float64, error) { return signed(slopes, rows), nil }}
}

// A programWriter brings a file's program into the form of minimax.LinearProgram.
type programWriter struct {
	*data.Program
	x, y programSide
	// The ones that are added to A: for a ranged row, in its slack's column, and for crossed bounds, in a new row.
	addedRows, addedCols []int32
	ranged               []int
}

func (c *compiler) programFromFile(at syntax.Span, program *data.Program) formulation {
	rows, cols, sign := len(program.RowLower), len(program.Cost), 1.0
	if program.Maximize {
		sign = -1
	}
	c.reserve(at, 3*8*2*float64(rows+cols))
	w := programWriter{Program: program}
	for i := range rows {
		w.addRow(i)
	}
	for j := range cols {
		if math.IsInf(program.Lower[j], 1) || math.IsInf(program.Upper[j], -1) {
			c.fail(at, "no finite value of column %d lies within its bounds", j+1)
		}
		w.addColumn(j, sign)
	}
	for _, i := range w.ranged {
		w.addOne(i, len(w.x.linear))
		w.x.add(0, program.RowUpper[i]-program.RowLower[i], 0)
	}
	if len(w.y.linear) == 0 {
		w.y.add(0, 0, 0) // a problem needs a row
	}
	s := c.stateProgram(at, w.matrix(c, at), w.x, w.y)
	s.problem.Constant, s.problem.Maximize = 0+sign*program.Offset, program.Maximize
	s.steps = append(s.steps, w.steps()...)
	s.variables = []variable{
		{name: "x", seat: minimiser, size: cols, names: program.ColNames, show: func(x []float64) []float64 { return x[:cols] }, hide: w.withSlacks},
		duals(rows, len(w.y.linear), program.RowNames, -sign),
	}
	return s
}

func (w *programWriter) addOne(i, j int) {
	w.addedRows, w.addedCols = append(w.addedRows, int32(i)), append(w.addedCols, int32(j))
}

func (w *programWriter) addRow(i int) {
	inf := math.Inf(1)
	switch lower, upper := w.RowLower[i], w.RowUpper[i]; {
	case isFinite(lower) && isFinite(upper):
		if w.y.add(-inf, inf, upper); lower != upper {
			w.ranged = append(w.ranged, i)
		}
	case isFinite(upper):
		w.y.add(0, inf, upper)
	case isFinite(lower):
		w.y.add(-inf, 0, lower)
	default:
		w.y.add(0, 0, 0)
	}
}

// addColumn turns an upper bound that lies below its lower bound into a row. A domain cannot be empty, and this
// way the solver proves the program infeasible like any other.
func (w *programWriter) addColumn(j int, sign float64) {
	upper := w.Upper[j]
	if upper < w.Lower[j] {
		w.addOne(len(w.y.linear), j)
		w.y.add(0, math.Inf(1), upper)
		upper = math.Inf(1)
	}
	w.x.add(w.Lower[j], upper, 0+sign*w.Cost[j])
}

func (w *programWriter) matrix(c *compiler, at syntax.Span) matrix.Matrix {
	rows, cols := len(w.y.linear), len(w.x.linear)
	if rows == w.A.Rows && cols == w.A.Cols {
		return w.A
	}
	start := slices.Concat(w.A.Start, slices.Repeat([]int{len(w.A.Value)}, rows-w.A.Rows))
	padded := &matrix.Sparse{Rows: rows, Cols: cols, Start: start, Index: w.A.Index, Value: w.A.Value}
	ones := matrix.FromTriplets(rows, cols, w.addedRows, w.addedCols, slices.Repeat([]float64{1}, len(w.addedRows)))
	return c.addMaps(at, new(matrixValue(padded)), new(matrixValue(ones)), 0).Matrix
}

func (w *programWriter) steps() (steps []string) {
	if w.Maximize {
		steps = append(steps, "the objective is negated, since the file maximises it")
	}
	if len(w.ranged) > 0 {
		steps = append(steps, "a row with a range becomes an equality with a bounded slack column: "+plural(len(w.ranged), "row", "rows"))
	}
	if crossed := len(w.addedRows) - len(w.ranged); crossed > 0 {
		steps = append(steps, "an upper bound below its lower bound becomes a row: "+plural(crossed, "column", "columns"))
	}
	return steps
}

// withSlacks gives each slack the value that comes nearest to meeting its row.
func (w *programWriter) withSlacks(x []float64) ([]float64, error) {
	full := slices.Clone(x)
	for _, i := range w.ranged {
		full = append(full, max(0, min(w.RowUpper[i]-w.A.RowView(i).Dot(x), w.RowUpper[i]-w.RowLower[i])))
	}
	return full, nil
}
