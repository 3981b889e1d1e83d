package lower

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/presolve/lp"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const lagrangian = "linear_program: min over x within its bounds, max over y of c' x + y' (A x - b), where y_i is at least 0 for a " +
	"row <= b_i, at most 0 for a row >= b_i, and free for an equality"

func (l *Lowerer) linearProgram(a value.Arguments) formulation {
	if program, ok := a.Values[0].Content.(*data.Program); ok {
		l.expectAlone(a)
		return l.programFromFile(a.At, program)
	}
	if !a.Has(1) || !a.Has(2) {
		l.calc.ExpectNumeric(a.Values[0])
		l.run.Fail(a.At, "linear_program takes c, A and b, or a program from an MPS or LP file")
	}
	var cost, constraints value.Value
	var limits []float64
	l.run.All(func() { cost = l.calc.Finite(l.calc.AsVector(a.Values[0])) }, func() { constraints, limits = l.tableAndColumn(a, 1, 2) })
	if _, cols := constraints.Dims(); cost.Count() != cols {
		l.run.Fail(cost.At, "the sizes disagree: %s has %s, but %s has %s", l.run.Quote(cost.At), syntax.Plural(cost.Count(), "entry", "entries"),
			l.run.Quote(constraints.At), syntax.Plural(cols, "column", "columns"))
	}
	nonnegative := func(prices []float64) problem.Player {
		return problem.In(problem.Box{Lower: l.run.NewVector(a.At, len(prices)), Upper: l.calc.Fill(l.run.NewVector(a.At, len(prices)), math.Inf(1))}).Priced(prices)
	}
	constraints.ColNames = value.Either(constraints.ColNames, cost.RowNames)
	s := formulation{steps: []string{lagrangian},
		problem: &problem.Problem{A: constraints.Matrix, X: nonnegative(cost.Vector), Y: nonnegative(limits), Goal: certify.Program{}}}
	s.origin.Program = inequalities(cost.Vector, limits)
	s.variables = []variable{overColumns("x", constraints, false), duals(len(limits), len(limits), constraints.RowNames, -1)}
	return s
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

func (l *Lowerer) programFromFile(at syntax.Span, file *data.Program) formulation {
	rows, cols, sign := len(file.RowLower), len(file.Cost), 1.0
	l.run.Reserve(at, 3*8*2*float64(rows+cols))
	s := formulation{steps: []string{lagrangian}}
	if file.Maximize {
		sign, s.steps = -1, append(s.steps, "the objective is negated, since the file maximises it")
	}
	p := lp.Program{A: file.A, Cost: make([]float64, cols), Lower: file.Lower, Upper: file.Upper, RowLower: file.RowLower, RowUpper: file.RowUpper, Offset: 0 + sign*file.Offset}
	for j, cost := range file.Cost {
		if p.Cost[j] += sign * cost; math.IsInf(p.Lower[j], 1) || math.IsInf(p.Upper[j], -1) {
			l.run.Fail(at, "no finite value of column %d lies within its bounds", j+1)
		}
	}
	for i, lower := range p.RowLower {
		if !(lower <= p.RowUpper[i]) || math.IsInf(lower, 1) || math.IsInf(p.RowUpper[i], -1) {
			l.run.Fail(at, "no finite value of row %d lies within its limits", i+1)
		}
	}
	if crossed := uncross(&p); crossed > 0 {
		s.steps = append(s.steps, "an upper bound below its lower bound becomes a row: "+syntax.Plural(crossed, "column", "columns"))
	}
	s.origin = Origin{File: file, Program: func() lp.Program { return p }}
	form, ranged := presolve.Lagrangian(p)
	if len(ranged) > 0 {
		s.steps = append(s.steps, "a row with a range becomes an equality with a bounded slack column: "+syntax.Plural(len(ranged), "row", "rows"))
	}
	form.Goal, s.problem = certify.Program{Maximize: file.Maximize}, form
	// Each slack takes the value that comes nearest to meeting its row.
	withSlacks := func(x []float64) ([]float64, error) {
		full := slices.Clone(x)
		for _, i := range ranged {
			activity := outward.Dot(p.A.RowView(int(i)), x)
			full = append(full, min(max(activity.Value(), p.RowLower[i]), p.RowUpper[i]))
		}
		return full, nil
	}
	s.variables = []variable{
		{name: "x", seat: minimiser, size: cols, names: file.ColNames, show: func(x []float64) []float64 { return x[:cols] }, hide: withSlacks},
		duals(rows, form.Y.Dim(), file.RowNames, -sign),
	}
	return s
}

// uncross turns each upper bound that lies below its lower bound into a row, and counts them. A set cannot
// be empty, and this way the solver proves the program infeasible like any other.
func uncross(p *lp.Program) (count int) {
	for j, upper := range p.Upper {
		if upper >= p.Lower[j] {
			continue
		}
		if count++; count == 1 { // the file's storage is shared
			p.Upper, p.RowLower, p.RowUpper = slices.Clone(p.Upper), slices.Clip(p.RowLower), slices.Clip(p.RowUpper)
			p.A = &matrix.Sparse{Rows: p.A.Rows, Cols: p.A.Cols, Start: slices.Clip(p.A.Start), Index: slices.Clip(p.A.Index), Value: slices.Clip(p.A.Value)}
		}
		p.Upper[j], p.RowLower, p.RowUpper = math.Inf(1), append(p.RowLower, math.Inf(-1)), append(p.RowUpper, upper)
		p.A.Index, p.A.Value = append(p.A.Index, int32(j)), append(p.A.Value, 1)
		p.A.Rows, p.A.Start = p.A.Rows+1, append(p.A.Start, len(p.A.Value))
	}
	return count
}
