package simplex

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
)

// pivot is the primal simplex method in exact arithmetic. While a basic variable breaks its bounds, it minimises the sum of the breaches.
// Up to lenses times, it first tries magnify.
func (s *Solver) pivot(ctx context.Context, lenses int) (Outcome, error) {
	patience := 100 + s.m // pivots that gain nothing, before Bland's rule ends any cycle
	for idle, fromFloat := 0, true; ; {
		if err := s.solveBasis(ctx, fromFloat); err != nil {
			return 0, err
		}
		breaches, feasible := s.breaches()
		cost := s.cost
		if !feasible {
			cost = breaches
		}
		if err := s.price(ctx, cost); err != nil {
			return 0, err
		}
		entering := s.entering(idle > patience)
		if entering < 0 && feasible {
			return Optimal, nil
		} else if entering < 0 {
			for i := s.n; i < s.n+s.m; i++ { // leaves the rows' weights, as Prices reads them
				s.reduced.top[i].Sub(&s.reduced.top[i], new(big.Int).Mul(&cost.top[i], s.reduced.bottom))
			}
			return Infeasible, nil
		}
		if lenses--; lenses >= 0 {
			var err error
			if !feasible {
				err = s.price(ctx, s.cost)
			}
			if err == nil {
				fromFloat, err = s.magnify(ctx)
			}
			if err != nil {
				return 0, err
			} else if !fromFloat {
				lenses = 0
			}
			continue
		}
		fromFloat = false
		push := vector{make([]big.Int, s.n+s.m), big.NewInt(1)}
		push.top[entering].SetInt64(int64(-s.reduced.top[entering].Sign()))
		var err error
		if s.ray, err = s.completed(ctx, push); err != nil {
			return 0, err
		}
		leaving, at, moved := s.blocker(breaches)
		if leaving < 0 {
			return Unbounded, nil
		}
		s.state[entering] = basic
		s.state[leaving] = at
		if idle++; moved {
			idle = 0
		}
		if s.Pivoted != nil {
			s.Pivoted()
		}
	}
}

// solveBasis sets the core and the point. A basis from float64 may be singular, and is mended. One that an exact
// pivot gave is not, so there the prime is at fault.
func (s *Solver) solveBasis(ctx context.Context, mend bool) (err error) {
	if slices.Equal(s.solved, s.state) {
		return nil
	}
	for s.solved = nil; ; {
		if s.core, err = s.newCore(ctx, mend); err != nil {
			return err
		} else if s.core != nil {
			break
		} else if !mend {
			s.prime = primeBelow(s.prime)
		}
	}
	values, zero := make([]*big.Rat, len(s.state)), new(big.Rat)
	for j, at := range s.state {
		values[j] = [...]*big.Rat{basic: zero, atLower: s.bounds[j].Lower, atUpper: s.bounds[j].Upper, adrift: zero}[at]
	}
	tops, bottom := rational.OverOne(values)
	if s.point, err = s.completed(ctx, vector{tops, bottom}); err == nil {
		s.solved = slices.Clone(s.state)
	}
	return err
}

// completed fills in the basic variables, which are 0 in z, so that A x + slack = 0.
func (s *Solver) completed(ctx context.Context, z vector) (vector, error) {
	activity, sides := s.times(z.top), make([]big.Int, len(s.core.rows))
	for r, i := range s.core.rows {
		sides[r].Neg(sides[r].Add(&activity[i], &z.top[s.n+i]))
	}
	basics, err := s.core.solve(ctx, sides, false)
	if err != nil {
		return z, err
	}
	for j := range s.n {
		z.top[j].Mul(&z.top[j], basics.bottom)
	}
	for c, j := range s.core.variables {
		z.top[j].Set(&basics.top[c])
	}
	activity = s.times(z.top)
	for i := range activity {
		z.top[s.n+i].Neg(&activity[i])
	}
	z.bottom.Mul(z.bottom, basics.bottom)
	return z, nil
}

func (s *Solver) times(x []big.Int) []big.Int {
	product := make([]big.Int, s.m)
	var term big.Int
	for j, column := range s.columns {
		for e := 0; e < len(column.index) && x[j].Sign() != 0; e++ {
			sum := &product[column.index[e]]
			sum.Add(sum, term.Mul(column.value[e], &x[j]))
		}
	}
	return product
}

// breaches has 1 for each variable above its bounds, and -1 for each below.
func (s *Solver) breaches() (signs vector, feasible bool) {
	signs, feasible = vector{make([]big.Int, len(s.state)), big.NewInt(1)}, true
	var room big.Int
	for j, b := range s.bounds {
		switch {
		case s.state[j] != basic:
		case b.Lower != nil && s.roomTo(&room, j, b.Lower).Sign() > 0:
			signs.top[j].SetInt64(-1)
			feasible = false
		case b.Upper != nil && s.roomTo(&room, j, b.Upper).Sign() < 0:
			signs.top[j].SetInt64(1)
			feasible = false
		}
	}
	return signs, feasible
}

// roomTo sets dst to the bound less the variable's value, times the denominators of both.
func (s *Solver) roomTo(dst *big.Int, j int, bound *big.Rat) *big.Int {
	var own big.Int
	return dst.Sub(dst.Mul(bound.Num(), s.point.bottom), own.Mul(&s.point.top[j], bound.Denom()))
}

// price sets the reduced costs. It skips the fixed columns, which never enter.
func (s *Solver) price(ctx context.Context, cost vector) error {
	y, sides := make([]big.Int, s.m), make([]big.Int, len(s.core.rows))
	for i := range y {
		y[i].Set(&cost.top[s.n+i]) // only a basic slack has a cost
	}
	for c, j := range s.core.variables {
		s.charge(sides[c].Set(&cost.top[j]), j, y)
	}
	tight, err := s.core.solve(ctx, sides, true)
	if err != nil {
		return err
	}
	for i := range y {
		y[i].Mul(&y[i], tight.bottom)
	}
	s.reduced = vector{make([]big.Int, s.n+s.m), new(big.Int).Mul(tight.bottom, cost.bottom)}
	for r, i := range s.core.rows {
		s.reduced.top[s.n+i].Neg(y[i].Set(&tight.top[r]))
	}
	for j := 0; j < s.n && ctx.Err() == nil; j++ {
		if s.state[j] != basic && !s.IsFixed(j) {
			s.charge(s.reduced.top[j].Mul(&cost.top[j], tight.bottom), j, y)
		}
	}
	return ctx.Err()
}

// charge takes a column's inner product with y from dst.
func (s *Solver) charge(dst *big.Int, j int, y []big.Int) {
	var term big.Int
	for e, i := range s.columns[j].index {
		if y[i].Sign() != 0 {
			dst.Sub(dst, term.Mul(s.columns[j].value[e], &y[i]))
		}
	}
}

func (s *Solver) gains(j int) bool {
	sign := s.reduced.top[j].Sign()
	return (sign < 0 && s.state[j] != atUpper || sign > 0 && s.state[j] != atLower) && !s.IsFixed(j)
}

// entering returns the variable that gains the most for each scaled unit, or the first that gains at all, or -1.
func (s *Solver) entering(first bool) int {
	best, most := -1, 0.0
	for j := range s.state {
		if !s.gains(j) {
			continue
		}
		if first {
			return j
		}
		gain := log2(&s.reduced.top[j]) + math.Log2(s.rough.unit[j])
		if j >= s.n {
			gain += log2(s.rowScale[j-s.n].Num())
		}
		if best < 0 || gain > most {
			best, most = j, gain
		}
	}
	return best
}

func log2(n *big.Int) float64 {
	shift := max(n.BitLen()-53, 0)
	leading, _ := new(big.Int).Rsh(n, uint(shift)).Float64()
	return math.Log2(math.Abs(leading)) + float64(shift)
}

// blocker returns the first variable to meet a bound along the ray, and that bound, or -1 if none does.
func (s *Solver) blocker(breaches vector) (leaving int, at state, moved bool) {
	leaving = -1
	var room, speed, bestRoom, bestSpeed, left, right big.Int
	for j, b := range s.bounds {
		heading, breach := s.ray.top[j].Sign(), breaches.top[j].Sign()
		if heading == 0 || heading == breach {
			continue
		}
		bound, end := b.Lower, atLower
		if breach > 0 || breach == 0 && heading > 0 {
			bound, end = b.Upper, atUpper
		}
		if bound == nil {
			continue
		}
		room.Abs(s.roomTo(&room, j, bound))
		speed.Abs(speed.Mul(&s.ray.top[j], bound.Denom()))
		if leaving < 0 || left.Mul(&room, &bestSpeed).Cmp(right.Mul(&bestRoom, &speed)) < 0 {
			leaving, at = j, end
			bestRoom.Set(&room)
			bestSpeed.Set(&speed)
		}
	}
	return leaving, at, bestRoom.Sign() != 0
}
