// Package simplex solves linear programs in fractions. A simplex method in float64 turns a nearly optimal point into a basis.
// The basis is then solved exactly, and changed by exact pivots until it is optimal, as in Applegate, Cook, Dash and
// Espinoza, "Exact solutions to linear programming problems" (2007).
package simplex

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
)

// Outcome says how a program ends.
type Outcome int

// The outcomes.
const (
	Optimal Outcome = iota
	Infeasible
	Unbounded
)

type state uint8

const (
	basic state = iota
	atLower
	atUpper
	adrift // neither basic nor at a bound: at 0 for exact pivots
)

// Solver keeps its basis from one solve to the next. Its variables are the n columns and then a slack for each of the
// m rows, with A x + slack = 0. Each row is scaled to whole numbers, and its slack with it.
type Solver struct {
	m, n     int
	columns  []sparse[*big.Int]
	rowScale []*big.Rat
	bounds   []rational.Interval
	cost     vector
	state    []state
	rough    *rough
	prime    prime
	room     float64

	// What the last exact solve ended with. Its core and point serve again until the basis changes.
	core                *core
	solved              []state
	point, reduced, ray vector

	// Pivoted, if set, hears of each exact pivot.
	Pivoted func()
}

// BytesPerEntry is about what a program and its Solver take for each nonzero.
const BytesPerEntry = 320

// New returns a solver whose factors take at most room bytes. No interval of the program may be empty. The error is the context's.
func New(ctx context.Context, p *rational.Program, room float64) (*Solver, error) {
	m, n := len(p.Limits), len(p.Bounds)
	s := &Solver{m: m, n: n, columns: make([]sparse[*big.Int], n), bounds: slices.Clone(p.Bounds), state: make([]state, n+m),
		prime: primeBelow(1 << 62), room: room}
	for i, row := range p.A.Rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		whole, scale := rational.OverOne(row.Value)
		for k, j := range row.Index {
			s.columns[j].add(i, &whole[k])
		}
		s.rowScale = append(s.rowScale, new(big.Rat).SetInt(scale))
		s.bounds = append(s.bounds, rational.Interval{Lower: s.slackAt(i, p.Limits[i].Upper), Upper: s.slackAt(i, p.Limits[i].Lower)})
	}
	for j := range n {
		s.state[j] = s.restingPlace(j)
	}
	s.rough = newRough(ctx, p, s.state, room)
	s.SetCost(p.Cost)
	return s, ctx.Err()
}

func (s *Solver) slackAt(row int, activity *big.Rat) *big.Rat {
	if activity == nil {
		return nil
	}
	return new(big.Rat).Mul(rational.Negated(activity), s.rowScale[row])
}

func (s *Solver) restingPlace(j int) state {
	switch {
	case s.bounds[j].Lower != nil:
		return atLower
	case s.bounds[j].Upper != nil:
		return atUpper
	}
	return adrift
}

// IsFixed reports whether a column, or after the columns a row, has only one value left by its bounds.
func (s *Solver) IsFixed(j int) bool {
	b := s.bounds[j]
	return b.Lower != nil && b.Upper != nil && (b.Lower == b.Upper || b.Lower.Cmp(b.Upper) == 0)
}

// SetCost replaces the objective.
func (s *Solver) SetCost(cost []*big.Rat) {
	s.cost.top, s.cost.bottom = rational.OverOne(cost)
	s.cost.top = append(s.cost.top, make([]big.Int, s.m)...)
	s.rough.setCost(rational.Floats(cost))
}

// Cap gives columns an upper bound, or for nil takes theirs away.
func (s *Solver) Cap(columns []int, most *big.Rat) {
	for _, j := range columns {
		s.bounds[j].Upper, s.rough.given[j].upper = most, rounded(most, math.Inf(1))/s.rough.unit[j]
		if s.state[j] == atUpper {
			s.state[j] = adrift
		}
	}
	s.solved = nil
}

// StartAt guesses a basis from a nearly optimal point and its rows' prices.
func (s *Solver) StartAt(x, y []float64) { s.rough.startAt(x, y) }

// Estimate pivots in float64 alone. It returns the columns' values, or nil if it has reached no optimum.
func (s *Solver) Estimate(ctx context.Context) ([]float64, error) {
	if optimal, err := s.rough.run(ctx); !optimal {
		return nil, err
	}
	x := make([]float64, s.n)
	for j := range x {
		if v := s.rough.value[j]; math.Abs(v) > dust {
			x[j] = v * s.rough.unit[j]
		}
	}
	return x, nil
}

// Solve ends the program exactly. Its error is the context's, or ErrTooLarge.
func (s *Solver) Solve(ctx context.Context) (Outcome, error) {
	if _, err := s.rough.run(ctx); err != nil {
		return 0, err
	}
	s.anchor()
	handed := slices.Clone(s.state)
	const lenses = 8
	outcome, err := s.pivot(ctx, lenses)
	if !slices.Equal(handed, s.state) {
		s.rough.lu = nil
	}
	return outcome, err
}

// Approach pivots in float64 alone, and then solves the basis exactly, for Point and Prices. It reports whether that basis is optimal.
func (s *Solver) Approach(ctx context.Context) (optimal bool, err error) {
	if _, err = s.rough.run(ctx); err != nil {
		return false, err
	}
	s.anchor()
	s.rough.lu = nil
	if err = s.solveBasis(ctx, true); err == nil {
		err = s.price(ctx, s.cost)
	}
	if err != nil {
		return false, err
	}
	_, feasible := s.breaches()
	return feasible && s.entering(true) < 0, nil
}

// SolveFrom is Solve by exact pivots alone, from the basis of a solver whose program has the same shape and bounds.
// That basis may be too near singular for float64.
func (s *Solver) SolveFrom(ctx context.Context, other *Solver) (Outcome, error) {
	copy(s.state, other.state)
	s.rough.lu = nil
	return s.pivot(ctx, 0)
}

// anchor puts each variable that float64 has left without a bound on one, if it has any.
func (s *Solver) anchor() {
	for j, at := range s.state {
		if at == adrift || at == atLower && s.bounds[j].Lower == nil || at == atUpper && s.bounds[j].Upper == nil {
			s.state[j] = s.restingPlace(j)
		}
	}
}

func (s *Solver) columnsOf(v vector) []*big.Rat {
	x := make([]*big.Rat, s.n)
	for j := range x {
		x[j] = v.at(j)
	}
	return x
}

// Point returns the columns' values after Solve.
func (s *Solver) Point() []*big.Rat { return s.columnsOf(s.point) }

// Ray returns the direction in which an Unbounded program's cost falls.
func (s *Solver) Ray() []*big.Rat { return s.columnsOf(s.ray) }

// Prices returns the optimum's slope in each row's limit, or for an Infeasible program the weights that prove it so.
func (s *Solver) Prices() []*big.Rat {
	y := make([]*big.Rat, s.m)
	for i := range y {
		y[i] = s.reduced.at(s.n + i)
		y[i].Neg(y[i].Mul(y[i], s.rowScale[i]))
	}
	return y
}

// KeepOptimal confines later solves to the last one's optimal points, by fixing each variable that has a reduced cost. It spares those
// for which isTie holds: the columns are counted first, and then the rows. It reports whether anything may still move.
func (s *Solver) KeepOptimal(isTie func(variable int) bool) (moves bool) {
	for j, at := range s.state {
		switch {
		case at == basic || s.IsFixed(j):
		case s.reduced.top[j].Sign() == 0 || isTie(j):
			moves = true
		case at == atLower:
			s.bounds[j].Upper, s.rough.given[j].upper = s.bounds[j].Lower, s.rough.given[j].lower
		default:
			s.bounds[j].Lower, s.rough.given[j].lower = s.bounds[j].Upper, s.rough.given[j].upper
		}
	}
	return moves
}
