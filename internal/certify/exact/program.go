package exact

import (
	"math"
	"math/big"
	"slices"
)

// Status says how a linear program ends.
type Status string

// An unbounded program is feasible.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// Result has a Value, and a Point that attains it, only if its Status is Optimal.
type Result struct {
	Status Status
	Value  *big.Rat
	Point  []*big.Rat
}

// LinearProgram minimises cost'x subject to rowLower <= rows x <= rowUpper and lower <= x <= upper. Missing bounds are infinite.
func LinearProgram(rows [][]float64, cost, lower, upper, rowLower, rowUpper []float64) Result {
	var form standardForm
	for j := range cost {
		form.addVariable(j, lower[j], upper[j])
	}
	for i, row := range rows {
		if rowLower[i] == rowUpper[i] {
			form.addRow(row, 0, rowLower[i])
			continue
		}
		form.addRow(row, -1, rowLower[i])
		form.addRow(row, 1, rowUpper[i])
	}
	for j := range cost {
		if !math.IsInf(lower[j], 0) {
			unit := make([]float64, len(cost))
			unit[j] = 1
			form.addRow(unit, 1, upper[j])
		}
	}
	equations := make([]vector, len(form.limits))
	for i, limit := range form.limits {
		equations[i] = form.rewrite(limit.row, limit.side)
		equations[i][len(form.parts)+i] = Rat(limit.slack)
	}
	result := minimise(equations, form.rewrite(cost, 0))
	if result.Status == Optimal {
		result.Point = form.restore(result.Point)
	}
	return result
}

// standardForm writes each variable as its origin plus signed nonnegative parts, and gives each limit a slack.
type standardForm struct {
	origin vector
	parts  []part
	limits []limit
}

type part struct {
	variable int
	sign     float64
}

// limit is row'x + slack s = side, for some s >= 0.
type limit struct {
	row         []float64
	slack, side float64
}

func (f *standardForm) addVariable(j int, lower, upper float64) {
	switch {
	case !math.IsInf(lower, 0):
		f.origin, f.parts = append(f.origin, Rat(lower)), append(f.parts, part{j, 1})
	case !math.IsInf(upper, 0):
		f.origin, f.parts = append(f.origin, Rat(upper)), append(f.parts, part{j, -1})
	default:
		f.origin, f.parts = append(f.origin, Rat(0)), append(f.parts, part{j, 1}, part{j, -1})
	}
}

func (f *standardForm) addRow(row []float64, slack, side float64) {
	if !math.IsInf(side, 0) {
		f.limits = append(f.limits, limit{row, slack, side})
	}
}

// rewrite returns a row of the tableau for row'x = side.
func (f *standardForm) rewrite(row []float64, side float64) vector {
	v := zeros(len(f.parts) + len(f.limits))
	for k, p := range f.parts {
		v[k] = Rat(p.sign * row[p.variable])
	}
	return append(v, new(big.Rat).Sub(Rat(side), rats(row).dot(f.origin)))
}

func (f *standardForm) restore(parts vector) vector {
	x := slices.Clone(f.origin)
	for k, p := range f.parts {
		x[p.variable] = new(big.Rat).Add(x[p.variable], product(Rat(p.sign), parts[k]))
	}
	return x
}
