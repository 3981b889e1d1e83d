package simplex

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
)

// The tolerances of the float64 method, on the scaled program. They only steer: no exact result rests on them.
const (
	leastPivot  = 1e-9
	feasibility = 1e-10
	optimality  = 1e-10
	dust        = 1e-13
)

type span struct{ lower, upper float64 }

// rough is the program in float64, scaled so that its entries lie around 1. It shares the Solver's basis.
type rough struct {
	m, n    int
	columns []sparse[float64] // the slacks' too
	quick   []sparse[float64] // the same, for products
	// unit is what 1 of each scaled variable is in the program's terms.
	unit, cost, value []float64
	// bounds are the given ones, perhaps widened to break ties.
	given, bounds  []span
	state          []state
	costUnit, room float64
	random         *rand.Rand

	lu                                  *factor[float64] // nil if the basis has changed behind its back
	head                                []int            // the basic variable in each row's place
	prices, column, row, weight, slopes []float64
}

func newRough(ctx context.Context, p *rational.Program, states []state, room float64) *rough {
	m, n := len(p.Limits), len(p.Bounds)
	vector := func(size int) []float64 { return make([]float64, size) }
	r := &rough{m: m, n: n, columns: make([]sparse[float64], n+m), state: states, room: room, random: rand.New(rand.NewPCG(1, 1)),
		cost: vector(n + m), value: vector(n + m), weight: vector(n + m), slopes: vector(n + m), head: make([]int, m),
		prices: vector(m), column: vector(m), row: vector(m)}
	for i := 0; i < m && ctx.Err() == nil; i++ {
		for k, j := range p.A.Rows[i].Index {
			if v := rounded(p.A.Rows[i].Value[k], 0); v != 0 {
				r.columns[j].add(i, v)
			}
		}
		r.columns[n+i].add(i, 1)
	}
	r.scale()
	every := counting(m)
	for _, column := range r.columns {
		r.quick = append(r.quick, column.filled(every))
	}
	for j, b := range slices.Concat(p.Bounds, p.Limits) {
		lower, upper := rounded(b.Lower, math.Inf(-1))/r.unit[j], rounded(b.Upper, math.Inf(1))/r.unit[j]
		if j >= n {
			lower, upper = -upper, -lower
		}
		r.given = append(r.given, span{lower, upper})
	}
	r.bounds = slices.Clone(r.given)
	return r
}

func rounded(r *big.Rat, missing float64) float64 {
	if r == nil {
		return missing
	}
	return rational.Float(r)
}

// scale brings the geometric mean of each row and column near 1, by powers of two.
func (r *rough) scale() {
	const rounds = 4
	power := make([]float64, r.n+r.m)
	for range rounds {
		sum, count := make([]float64, r.m), make([]float64, r.m)
		for j, column := range r.columns[:r.n] {
			for k, i := range column.index {
				sum[i] += math.Logb(column.value[k]) + power[j]
				count[i]++
			}
		}
		for i := range r.m {
			power[r.n+i] = sum[i] / max(count[i], 1)
		}
		for j, column := range r.columns[:r.n] {
			power[j] = 0
			for k, i := range column.index {
				power[j] += (power[r.n+int(i)] - math.Logb(column.value[k])) / float64(len(column.index))
			}
		}
	}
	for _, p := range power {
		r.unit = append(r.unit, math.Ldexp(1, int(math.Round(min(max(p, -1000), 1000)))))
	}
	for j, column := range r.columns[:r.n] {
		for k, i := range column.index {
			column.value[k] *= r.unit[j] / r.unit[r.n+int(i)]
		}
	}
}

func (r *rough) setCost(cost []float64) {
	power, count := 0.0, 0.0
	for j, c := range cost {
		if r.cost[j] = c * r.unit[j]; r.cost[j] != 0 {
			power, count = power+math.Logb(r.cost[j]), count+1
		}
	}
	size := math.Exp2(math.Round(power / max(count, 1)))
	for j := range cost {
		r.cost[j] /= size
	}
	r.costUnit = size
}

// startAt makes basic each variable that is further from its bounds than its reduced cost is from 0. Those that depend on
// the others will drift at their values until a pivot takes them to a bound.
func (r *rough) startAt(x, y []float64) {
	clear(r.value)
	for j, v := range x {
		r.value[j] = v / r.unit[j]
		reals{}.subtract(r.value[r.n:], r.columns[j], r.value[j])
	}
	for i, price := range y {
		r.prices[i] = price * r.unit[r.n+i] / r.costUnit
	}
	for j, b := range r.given {
		slope := reals{}.lessDot(r.cost[j], r.columns[j], r.prices)
		below, above := r.value[j]-b.lower, b.upper-r.value[j]
		switch {
		case min(below, above) > max(math.Abs(slope), feasibility), math.IsInf(b.lower, -1) && math.IsInf(b.upper, 1):
			r.state[j] = basic
		case below <= above || math.IsInf(b.upper, 1):
			r.state[j] = atLower
		default:
			r.state[j] = atUpper
		}
		if math.IsInf(b.lower, -1) && r.state[j] == atLower { // the point has overflowed
			r.state[j] = atUpper
		}
	}
	r.lu = nil
}

// refactor also makes the basis square and regular, and works out the basic variables afresh.
func (r *rough) refactor(ctx context.Context) (err error) {
	var chosen []int
	open := make([]bool, r.m)
	for j, at := range r.state {
		if j >= r.n {
			open[j-r.n] = at != basic
		} else if at == basic {
			chosen = append(chosen, j)
		}
	}
	var spare []step[float64]
	if r.lu != nil {
		spare = r.lu.updates[:0]
	}
	if r.lu, err = newFactor(ctx, reals{}, r.columns, chosen, open, r.room); err != nil {
		return err
	}
	r.lu.updates = spare
	for _, j := range chosen {
		r.state[j] = adrift
	}
	for i, j := range r.lu.owner {
		if j < 0 {
			j = r.n + i
		}
		r.head[i], r.state[j] = j, basic
	}
	r.settle()
	return nil
}

// settle puts the other variables on their bounds, and solves for the basic ones with a round of refinement.
func (r *rough) settle() {
	for j, b := range r.bounds {
		if math.IsNaN(r.value[j]) || math.IsInf(r.value[j], 0) {
			r.value[j] = 0
		}
		r.value[j] = [...]float64{basic: 0, atLower: b.lower, atUpper: b.upper, adrift: min(max(r.value[j], b.lower), b.upper)}[r.state[j]]
	}
	for range 2 {
		clear(r.column)
		for j, v := range r.value {
			if v != 0 {
				reals{}.subtract(r.column, r.quick[j], v)
			}
		}
		r.lu.solve(r.column)
		for i, j := range r.head {
			r.value[j] += r.column[i]
		}
	}
}
