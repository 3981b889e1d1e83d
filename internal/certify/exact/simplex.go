package exact

import (
	"math/big"
	"slices"
)

// tableau is a program over nonnegative variables with equations alone. Each row ends in its right-hand side.
// After the equations comes a row of reduced costs, which ends in minus the objective.
type tableau struct {
	rows  []vector
	basis []int // for each equation its variable; from width on, an artificial one that has no column
	width int
}

// minimise is the two-phase simplex method. It uses up its arguments; cost ends in minus the objective's constant.
func minimise(equations []vector, cost vector) Result {
	t := tableau{width: len(cost) - 1}
	shortfall := zeros(len(cost))
	for i, row := range equations {
		if row[t.width].Sign() < 0 {
			row.scale(Rat(-1))
		}
		shortfall.subtract(Rat(1), row)
		t.basis = append(t.basis, t.width+i)
	}
	t.rows = append(equations, cost, shortfall)
	t.descend(shortfall)
	if shortfall[t.width].Sign() != 0 {
		return Result{Status: Infeasible}
	}
	// An artificial variable that cannot leave the basis stands in a row of zeros, where it does no harm.
	for i, variable := range t.basis {
		if j := slices.IndexFunc(t.rows[i], func(a *big.Rat) bool { return a.Sign() != 0 }); variable >= t.width && j >= 0 {
			t.pivot(i, j)
		}
	}
	if !t.descend(cost) {
		return Result{Status: Unbounded}
	}
	point := zeros(t.width)
	for i, variable := range t.basis {
		if variable < t.width {
			point[variable] = t.rows[i][t.width]
		}
	}
	return Result{Status: Optimal, Value: negated(cost[t.width]), Point: point}
}

func (t *tableau) pivot(i, j int) {
	eliminate(t.rows, i, j)
	t.basis[i] = j
}

// descend pivots by Bland's rule, which cannot cycle, and reports whether the objective has a least value.
func (t *tableau) descend(cost vector) bool {
	for {
		entering := slices.IndexFunc(cost[:t.width], func(c *big.Rat) bool { return c.Sign() < 0 })
		if entering < 0 {
			return true
		}
		leaving := t.firstToBlock(entering)
		if leaving < 0 {
			return false
		}
		t.pivot(leaving, entering)
	}
}

// firstToBlock returns the row whose variable reaches 0 first as variable j grows, or -1.
func (t *tableau) firstToBlock(j int) int {
	first, shortest := -1, new(big.Rat)
	for i, variable := range t.basis {
		if t.rows[i][j].Sign() <= 0 {
			continue
		}
		step := new(big.Rat).Quo(t.rows[i][t.width], t.rows[i][j])
		if order := step.Cmp(shortest); first < 0 || order < 0 || order == 0 && variable < t.basis[first] {
			first, shortest = i, step
		}
	}
	return first
}
