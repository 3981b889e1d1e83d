package lp

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify/exact"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

type (
	list  = []float64
	table = [][]float64
)

// small is a program with a dense matrix.
type small struct {
	rows                                   table
	cost, lower, upper, rowLower, rowUpper list
}

func (s small) program() Program {
	a := &matrix.Sparse{Rows: len(s.rows), Cols: len(s.cost), Start: []int{0}}
	for i, row := range s.rows {
		for j, v := range row {
			if v != 0 || (i+j)%7 == 0 { // some zeros are stored
				a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, v)
			}
		}
		a.Start = append(a.Start, len(a.Value))
	}
	return Program{A: a, Cost: s.cost, Lower: s.lower, Upper: s.upper, RowLower: s.rowLower, RowUpper: s.rowUpper}
}

func dense(p Program) small {
	s := small{make(table, p.A.Rows), slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper), slices.Clone(p.RowLower), slices.Clone(p.RowUpper)}
	for i := range s.rows {
		for j := range p.A.Cols {
			s.rows[i] = append(s.rows[i], p.A.At(i, j))
		}
	}
	return s
}

func (s small) copy() small { return dense(s.program()) }

func (s *small) addRow(row list, lower, upper float64) {
	s.rows, s.rowLower, s.rowUpper = append(s.rows, row), append(s.rowLower, lower), append(s.rowUpper, upper)
}

func (s *small) addColumn(entry func(i int) float64, cost, lower, upper float64) {
	for i := range s.rows {
		s.rows[i] = append(s.rows[i], entry(i))
	}
	s.cost, s.lower, s.upper = append(s.cost, cost), append(s.lower, lower), append(s.upper, upper)
}

func (s small) solve() exact.Result {
	return exact.LinearProgram(s.rows, s.cost, s.lower, s.upper, s.rowLower, s.rowUpper)
}

// middle averages the vertices that the simplex method finds from both ends, so it is often not basic.
func (s small) middle() (exact.Result, list) {
	first, mirror := s.solve(), s.copy()
	if first.Status != exact.Optimal {
		return first, nil
	}
	for _, v := range append(table{mirror.cost, mirror.lower, mirror.upper}, mirror.rows...) {
		slices.Reverse(v)
	}
	x := make(list, len(s.cost))
	for j, v := range mirror.solve().Point {
		j = len(x) - 1 - j
		x[j] = exact.Float(new(big.Rat).Add(v, first.Point[j])) / 2
	}
	return first, x
}

// slopes solves the dual, which has a variable for each finite side and bound. For a Farkas vector, the costs are 0 and the variables at most 1.
func (s small) slopes(farkas bool) list {
	dual, most := small{}, 1.0
	for _, c := range s.cost {
		if farkas {
			c = 0
		}
		dual.addRow(nil, c, c)
	}
	if !farkas {
		most = inf
	}
	var owners []int
	add := func(owner int, normal list, lower, upper float64) {
		for _, end := range []struct{ side, least, most float64 }{{lower, 0, most}, {upper, -most, 0}} {
			if !math.IsInf(end.side, 0) {
				dual.addColumn(func(j int) float64 { return normal[j] }, -end.side, end.least, end.most)
				owners = append(owners, owner)
			}
		}
	}
	for i, row := range s.rows {
		add(i, row, s.rowLower[i], s.rowUpper[i])
	}
	for j := range s.cost {
		unit := make(list, len(s.cost))
		unit[j] = 1
		add(len(s.rows), unit, s.lower[j], s.upper[j])
	}
	_, parts := dual.middle()
	y := make(list, len(s.rows)+1)
	for k, v := range parts {
		y[owners[k]] += v
	}
	return y[:len(s.rows)]
}

// ray returns the steepest recession direction within the unit box.
func (s small) ray() list {
	cone := s.copy()
	for _, v := range (table{cone.lower, cone.upper, cone.rowLower, cone.rowUpper}) {
		for k := range v {
			v[k] = point{homogeneous: true}.constant(v[k])
		}
	}
	for j := range cone.cost {
		cone.lower[j], cone.upper[j] = max(cone.lower[j], -1), min(cone.upper[j], 1)
	}
	_, ray := cone.middle()
	return ray
}

// ownError is the error that a row or a reduced cost may have, relative to its own terms.
const ownError = 4e-15

// sum keeps a total and the magnitude of its terms.
type sum struct{ total, size float64 }

func (s *sum) add(term float64) { s.total, s.size = s.total+term, s.size+math.Abs(term) }

// scaled multiplies a finite number by weight, which is 0 for a ray or a Farkas vector and otherwise 1.
func scaled(v, weight float64) float64 {
	if math.IsInf(v, 0) {
		return v
	}
	return v * weight
}

// primal returns the objective at a feasible x.
func (s small) primal(x list, weight float64) (objective sum, err error) {
	for j, v := range x {
		if !(scaled(s.lower[j], weight) <= v && v <= scaled(s.upper[j], weight)) {
			return objective, fmt.Errorf("x[%d] = %v is out of bounds", j, v)
		}
		objective.add(s.cost[j] * v)
	}
	for i, row := range s.rows {
		var activity sum
		for j, a := range row {
			activity.add(a * x[j])
		}
		activity.add(-min(max(activity.total, scaled(s.rowLower[i], weight)), scaled(s.rowUpper[i], weight)))
		if math.Abs(activity.total) > ownError*activity.size {
			return objective, fmt.Errorf("row %d is off by %v at %v", i, activity.total, x)
		}
	}
	return objective, nil
}

// dual returns the bound that feasible slopes prove.
func (s small) dual(y list, weight float64) (bound sum, err error) {
	press := func(multiplier, lower, upper float64) {
		if multiplier > 0 {
			bound.add(multiplier * lower)
		} else if multiplier < 0 {
			bound.add(multiplier * upper)
		}
	}
	for i, v := range y {
		press(v, s.rowLower[i], s.rowUpper[i])
	}
	for j, c := range s.cost {
		var reduced sum
		reduced.add(c * weight)
		for i, row := range s.rows {
			reduced.add(-row[j] * y[i])
		}
		if math.Abs(reduced.total) > ownError*reduced.size {
			press(reduced.total, s.lower[j], s.upper[j])
		}
	}
	if !(bound.size < inf) {
		return bound, fmt.Errorf("a slope or a reduced cost has the wrong sign at %v", y)
	}
	return bound, nil
}

func pick(random *rand.Rand, choices ...float64) float64 { return choices[random.IntN(len(choices))] }

// around draws limits of any kind that hold at v, and are often tight there.
func around(random *rand.Rand, v float64) (lower, upper float64) {
	return v - pick(random, 0, 0, 0, 1, 2, inf, inf), v + pick(random, 0, 0, 0, 1, 3, inf, inf, inf)
}

// drawSmall makes a sparse program with repeated lines. Most are feasible, and most of those are bounded.
func drawSmall(random *rand.Rand) (s small) {
	m, n, density := 1+random.IntN(6), 1+random.IntN(7), pick(random, 0.3, 0.45, 0.7)
	s.rows = make(table, m)
	for j := range n {
		twin, ratio := random.IntN(6*n), pick(random, 1, -1, 2, -0.5)
		s.addColumn(func(i int) float64 {
			switch {
			case twin < j:
				return ratio * s.rows[i][twin]
			case random.Float64() < density:
				return pick(random, 1, 1, 1, -1, -1, -1, 2, -2, 4, 3)
			}
			return 0
		}, 0, 0, 0)
	}
	for range random.IntN(3) {
		twin := slices.Clone(s.rows[random.IntN(m)])
		for j, ratio := 0, pick(random, 1, -1, 2, -3); j < n; j++ {
			twin[j] *= ratio
		}
		s.rows = append(s.rows, twin)
	}
	x := make(list, n)
	for j := range x {
		x[j] = pick(random, 0, 0, 0, 1, 2, -1, 5)
		if s.lower[j], s.upper[j] = around(random, x[j]); random.IntN(2) == 0 {
			s.lower[j], s.upper[j] = min(x[j], 0), inf
		}
		s.cost[j] = min(max(pick(random, 0, 0, 1, -1, 2), -finiteness(s.upper[j])), finiteness(s.lower[j]))
	}
	for _, row := range s.rows {
		var activity float64
		for j, a := range row {
			activity += a * x[j]
		}
		lower, upper := around(random, activity)
		s.rowLower, s.rowUpper = append(s.rowLower, lower), append(s.rowUpper, upper)
		for j, y := 0, min(max(pick(random, 0, 0, 1, -1, 2), -finiteness(upper)), finiteness(lower)); j < n; j++ {
			s.cost[j] += y * row[j]
		}
	}
	if i, by := random.IntN(4*m), pick(random, -3, -1, 1, 3); i < m {
		s.rowLower[i], s.rowUpper[i] = s.rowLower[i]+by, s.rowUpper[i]+by
	}
	for j := range s.cost {
		s.cost[j] = pick(random, s.cost[j], s.cost[j], s.cost[j], s.cost[j], s.cost[j], s.cost[j], s.cost[j], 0, 0, s.cost[j]-1)
	}
	return s
}

// finiteness is infinite for a finite limit and otherwise 0: how hard a multiplier may press on it.
func finiteness(limit float64) float64 {
	if math.IsInf(limit, 0) {
		return 0
	}
	return inf
}

// units are factors for the rows and the columns.
type units struct{ rows, cols list }

func drawUnits(random *rand.Rand, m, n int) units {
	factors := make(list, m+n)
	for k := range factors {
		factors[k] = math.Pow(10, 16*random.Float64()-8)
	}
	return units{factors[:m], factors[m:]}
}

func (u units) apply(s small) small {
	s = s.copy()
	for i, r := range u.rows {
		s.rowLower[i], s.rowUpper[i] = s.rowLower[i]*r, s.rowUpper[i]*r
		for j, c := range u.cols {
			s.rows[i][j] = s.rows[i][j] * r * c
		}
	}
	for j, c := range u.cols {
		s.cost[j], s.lower[j], s.upper[j] = s.cost[j]*c, s.lower[j]/c, s.upper[j]/c
	}
	return s
}

// convert takes a reduced program's vector into other units.
func convert(v list, kept []int32, factors list) list {
	v = slices.Clone(v)
	for k := range v {
		v[k] /= factors[kept[k]]
	}
	return v
}
