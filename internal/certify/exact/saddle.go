package exact

import (
	"math"
	"math/big"
	"slices"
)

// Player chooses a v with Lower <= v <= Upper and Equations v = Sides, and adds Linear'v to the objective.
// Missing bounds are infinite, and a nil Linear is 0.
type Player struct {
	Lower, Upper []float64
	Equations    [][]float64
	Sides        []float64
	Linear       []float64
}

// Box returns a player whose n entries lie between lower and upper.
func Box(n int, lower, upper float64) Player {
	return Player{Lower: repeated(lower, n), Upper: repeated(upper, n)}
}

// Simplex returns a player whose n entries add up to 1 and lie between 0 and ceiling, which may be infinite.
func Simplex(n int, ceiling float64) Player {
	p := Box(n, 0, ceiling)
	p.Equations, p.Sides = [][]float64{repeated(1, n)}, []float64{1}
	return p
}

func repeated(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }

// Game returns the value of the matrix game in which the row player receives the entry.
func Game(a [][]float64) *big.Rat {
	return Saddle(a, Simplex(len(a[0]), math.Inf(1)), Simplex(len(a), math.Inf(1))).Value
}

// Saddle returns the least over x of the greatest over y of y'a x + x.Linear'x + y.Linear'y. y must have a choice.
// Infeasible stands for a value of plus infinity, and Unbounded for minus infinity. The Point is x.
func Saddle(a [][]float64, x, y Player) Result {
	// The inner maximum becomes its dual: a multiplier for each equation and finite bound of y, and an equation for each entry.
	n, inf := len(x.Lower), math.Inf(1)
	cost, lower, upper := make([]float64, n), slices.Clone(x.Lower), slices.Clone(x.Upper)
	copy(cost, x.Linear)
	var rows [][]float64
	for _, row := range slices.Concat(a, x.Equations) {
		rows = append(rows, slices.Clone(row))
	}
	multiplier := func(normal []float64, side, least, most float64) {
		if math.IsInf(side, 0) {
			return
		}
		cost, lower, upper = append(cost, side), append(lower, least), append(upper, most)
		for i := range rows {
			rows[i] = append(rows[i], 0)
		}
		for i, v := range normal {
			rows[i][len(cost)-1] = -v
		}
	}
	for k, equation := range y.Equations {
		multiplier(equation, y.Sides[k], -inf, inf)
	}
	for i := range a {
		unit := append(make([]float64, i), 1)
		multiplier(unit, y.Lower[i], -inf, 0)
		multiplier(unit, y.Upper[i], 0, inf)
	}
	sides := append(make([]float64, len(a)), x.Sides...)
	for i, v := range y.Linear {
		sides[i] = -v
	}
	result := LinearProgram(rows, cost, lower, upper, sides, sides)
	if result.Status == Optimal {
		result.Point = result.Point[:n]
	}
	return result
}
