// Package pivot solves a small game by the simplex method, in less time than a call to a plugin takes.
// What it finds is only a guess, which the host verifies like any other start.
package pivot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// MostEntries is the size of the largest game that is worth a try.
const MostEntries = 10_000

// clearly is the least number, among payoffs scaled to a range of 1, that is not taken for rounding error.
const clearly = 1e-9

// Equilibrium is a pair of strategies.
type Equilibrium struct {
	Row, Column []float64
	Pivots      int
}

// Solve returns a game's equilibrium if it clearly has just one, so that every method would agree. The row player maximises.
func Solve(a *matrix.Dense) (Equilibrium, bool) {
	t, ok := newTableau(a)
	if !ok {
		return Equilibrium{}, false
	}
	for pivots := range 5 * (a.Rows + a.Cols) {
		j := floats.MinIdx(t.row(t.rows)[:t.cols])
		if t.row(t.rows)[j] > -clearly {
			found, ok := t.equilibrium(a)
			found.Pivots = pivots
			return found, ok
		}
		i := t.leaving(j)
		if i < 0 {
			break
		}
		t.exchange(i, j)
	}
	return Equilibrium{}, false
}

// tableau is for max sum(x) subject to B x <= 1 and x >= 0, where B is the game scaled to lie from 1 to 2.
// Its last column has the basic variables, and its last row the reduced costs.
type tableau struct {
	rows, cols int
	entries    []float64
	// A variable is a column of the game, or after those a row's slack.
	basic, free []int
}

func newTableau(a *matrix.Dense) (*tableau, bool) {
	least, most := slices.Min(a.Data), slices.Max(a.Data)
	scale := 1 / (most - least)
	if !(scale > 0) || math.IsInf(scale, 1) {
		return nil, false
	}
	t := &tableau{a.Rows, a.Cols, make([]float64, (a.Rows+1)*(a.Cols+1)), make([]int, a.Rows), make([]int, a.Cols)}
	for i := range a.Rows {
		row := t.row(i)
		for j, v := range a.Data[i*a.Cols:][:a.Cols] {
			row[j] = 1 + (v-least)*scale
		}
		row[a.Cols], t.basic[i] = 1, a.Cols+i
	}
	for j := range a.Cols {
		t.row(a.Rows)[j], t.free[j] = -1, j
	}
	return t, true
}

func (t *tableau) row(i int) []float64 { return t.entries[i*(t.cols+1):][:t.cols+1] }

// leaving returns the row that first stops a variable's rise, or -1.
func (t *tableau) leaving(j int) int {
	first, least := -1, math.Inf(1)
	for i := range t.rows {
		if row := t.row(i); row[j] > clearly && row[t.cols]/row[j] < least {
			first, least = i, row[t.cols]/row[j]
		}
	}
	return first
}

func (t *tableau) exchange(i, j int) {
	chosen := t.row(i)
	inverse := 1 / chosen[j]
	chosen[j] = 1
	floats.Scale(inverse, chosen)
	for k := range t.rows + 1 {
		if row := t.row(k); k != i {
			factor := row[j]
			row[j] = 0
			floats.AddScaled(row, -factor, chosen)
		}
	}
	t.basic[i], t.free[j] = t.free[j], t.basic[i]
}

// equilibrium takes only the supports from a last tableau, whose numbers have gathered rounding error.
func (t *tableau) equilibrium(a *matrix.Dense) (found Equilibrium, ok bool) {
	var rows, cols []int
	for i, variable := range t.basic {
		if !(t.row(i)[t.cols] > clearly) {
			return found, false
		}
		if variable < t.cols {
			cols = append(cols, variable)
		}
	}
	for j, variable := range t.free {
		if !(t.row(t.rows)[j] > clearly) {
			return found, false
		}
		if variable >= t.cols {
			rows = append(rows, variable-t.cols)
		}
	}
	found = Equilibrium{Row: make([]float64, a.Rows), Column: make([]float64, a.Cols)}
	return found, found.equalise(a, rows, cols)
}

// equalise gives each support the weights that leave the other indifferent: one bordered system, and its transpose.
func (e Equilibrium) equalise(a *matrix.Dense, rows, cols []int) bool {
	k, n := len(rows), len(rows)+1
	border := kernel.MaxAbs(a.Data)
	system, swaps := make([]float64, n*n), make([]int, n)
	for r, i := range rows {
		for c, j := range cols {
			system[r*n+c] = a.At(i, j)
		}
		system[r*n+k], system[k*n+r] = border, border
	}
	var lapack gonum.Implementation
	if !lapack.Dgetf2(n, n, system, n, swaps) {
		return false
	}
	solve := func(side blas.Transpose, support []int, strategy []float64) bool {
		weights := make([]float64, n)
		weights[k] = border
		lapack.Dgetrs(side, n, 1, system, n, swaps, weights, 1)
		for place, index := range support {
			strategy[index] = weights[place]
		}
		return slices.Min(weights[:k]) > 0 && math.Abs(floats.Sum(strategy)-1) < clearly
	}
	return solve(blas.NoTrans, cols, e.Column) && solve(blas.Trans, rows, e.Row)
}
