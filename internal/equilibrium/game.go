// Package equilibrium goes beyond one approximate equilibrium of a zero-sum game: to an exact one, to each
// strategy's range over all of them, and to the one of greatest entropy.
package equilibrium

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/internal/simplex"
)

// A decision shares its parent's chance among the entries from first up to end. A parent of -1 stands for certainty.
type decision struct{ parent, first, end int }

// Player is a player's decisions, each after the one that leads to it.
type Player struct {
	decisions []decision
	// hidden counts the first entries, which users do not see: a tree's empty sequence.
	hidden int
}

// Mixing returns the player of a table.
func Mixing(strategies int) Player { return Player{decisions: []decision{{-1, 0, strategies}}} }

// Planning returns the player of a tree in sequence form, whose information sets have those parents and numbers of actions.
func Planning(parents, sizes []int) Player {
	p := Player{[]decision{{-1, 0, 1}}, 1}
	for k, size := range sizes {
		first := p.decisions[k].end
		p.decisions = append(p.decisions, decision{parents[k], first, first + size})
	}
	return p
}

// chances turns a plan into each action's chance. It plays evenly where the plan never leads.
func (p Player) chances(plan []*big.Rat) (chances []*big.Rat) {
	for _, d := range p.decisions {
		for _, share := range plan[d.first:d.end] {
			switch {
			case d.parent < 0:
				chances = append(chances, share)
			case plan[d.parent].Sign() == 0:
				chances = append(chances, big.NewRat(1, int64(d.end-d.first)))
			default:
				chances = append(chances, new(big.Rat).Quo(share, plan[d.parent]))
			}
		}
	}
	return chances[p.hidden:]
}

// plan undoes chances, and checks them.
func (p Player) plan(chances []*big.Rat) ([]*big.Rat, error) {
	if want := p.decisions[len(p.decisions)-1].end - p.hidden; len(chances) != want {
		return nil, fmt.Errorf("has %d fractions, not %d", len(chances), want)
	}
	plan := slices.Concat(slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, p.hidden), chances)
	for _, d := range p.decisions {
		tops, rest := rational.OverOne(plan[d.first:d.end])
		for k := range tops {
			if rest.Sub(rest, &tops[k]); tops[k].Sign() < 0 {
				return nil, errors.New("has a negative probability")
			}
		}
		if rest.Sign() != 0 {
			return nil, errors.New("has probabilities that do not add up to 1")
		}
		for k := d.first; k < d.end && d.parent >= 0; k++ {
			plan[k] = new(big.Rat).Mul(plan[k], plan[d.parent])
		}
	}
	return plan, nil
}

// bestReply returns what the best reply gets at each decision, by backward induction. It overwrites the gains.
func bestReply[T any](p Player, gains []T, best func([]T) T, plus func(a, b T) T) []T {
	values := make([]T, len(p.decisions))
	for k, d := range slices.Backward(p.decisions) {
		if values[k] = best(gains[d.first:d.end]); d.parent >= 0 {
			gains[d.parent] = plus(gains[d.parent], values[k])
		}
	}
	return values
}

// Game has the payoffs of the row player, who maximises.
type Game struct {
	Payoff      rational.Matrix
	Row, Column Player
}

// Exact is an equilibrium: each player's chances, and the row player's payoff.
type Exact struct {
	Value       *big.Rat
	Row, Column []*big.Rat
}

// Check returns nil if the best reply to each strategy gets exactly the value.
func (g Game) Check(ctx context.Context, e Exact) error {
	y, err := g.Row.plan(e.Row)
	if err != nil {
		return fmt.Errorf("row %w", err)
	}
	x, err := g.Column.plan(e.Column)
	if err != nil {
		return fmt.Errorf("column %w", err)
	}
	gains, rowErr := g.Payoff.Times(ctx, x)
	losses, columnErr := g.Payoff.Transposed().Times(ctx, y)
	if rowErr != nil || columnErr != nil {
		return ctx.Err()
	}
	plus := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
	most := bestReply(g.Row, gains, func(r []*big.Rat) *big.Rat { return slices.MaxFunc(r, (*big.Rat).Cmp) }, plus)[0]
	least := bestReply(g.Column, losses, func(r []*big.Rat) *big.Rat { return slices.MinFunc(r, (*big.Rat).Cmp) }, plus)[0]
	switch {
	case most.Cmp(least) != 0:
		return errors.New("the strategies are no equilibrium")
	case most.Cmp(e.Value) != 0:
		return fmt.Errorf("the strategies prove the value %.60s, not %.60s", most.RatString(), e.Value.RatString())
	}
	return nil
}

// Work is what a computation may use, and whom it tells. Both functions must be set.
type Work struct {
	// Room is the memory for factors, in bytes.
	Room float64
	// Pivoted hears of each exact pivot, and Doing of each new task.
	Pivoted func()
	Doing   func(task string)
}

// Solve returns an exact equilibrium near the plans x of the column player and y of the row player.
func (g Game) Solve(ctx context.Context, x, y []float64, work Work) (Exact, error) {
	s, value, err := g.solved(ctx, x, y, work)
	if err != nil {
		return Exact{}, err
	}
	return Exact{value, g.Row.chances(rational.AllNegated(s.Prices()[:len(y)])), g.Column.chances(s.Point()[:len(x)])}, nil
}

// solved returns the solver at an optimum of the game's program, and the value.
func (g Game) solved(ctx context.Context, x, y []float64, work Work) (*simplex.Solver, *big.Rat, error) {
	g, origin := g.centred(ctx)
	program := g.program()
	s, err := simplex.New(ctx, program, work.Room)
	if err != nil {
		return nil, nil, err
	}
	s.Pivoted = work.Pivoted
	s.StartAt(g.start(ctx, x, y))
	if outcome, err := s.Solve(ctx); err != nil {
		return nil, nil, err
	} else if outcome != simplex.Optimal {
		return nil, nil, errors.New("the game's linear program came out without an optimum")
	}
	value := program.Objective(s.Point())
	return s, value.Add(value, origin), nil
}

// centred takes a typical entry from a table whose entries lie far from 0, so that float64 can tell them apart.
func (g Game) centred(ctx context.Context) (_ Game, origin *big.Rat) {
	const samples, far = 501, 8
	rows, cols := len(g.Payoff.Rows), g.Payoff.Cols
	sample := rational.Zeros(samples)
	for k := range sample {
		row := g.Payoff.Rows[k*rows/samples]
		if at, found := slices.BinarySearch(row.Index, int32(k*7919%cols)); found {
			sample[k] = row.Value[at]
		}
	}
	slices.SortFunc(sample, (*big.Rat).Cmp)
	origin = sample[samples/2]
	spread := new(big.Rat).Sub(sample[samples*3/4], sample[samples/4])
	if g.Row.hidden > 0 || spread.Mul(spread, big.NewRat(far, 1)).Cmp(new(big.Rat).Abs(origin)) >= 0 {
		return g, new(big.Rat)
	}
	moved, opposite := make([]rational.Line, rows), rational.Negated(origin)
	for i := 0; i < rows && ctx.Err() == nil; i++ {
		row, next := g.Payoff.Rows[i], 0
		for j := range cols {
			if next < len(row.Index) && int(row.Index[next]) == j {
				moved[i].Add(j, new(big.Rat).Sub(row.Value[next], origin))
				next++
			} else {
				moved[i].Add(j, opposite)
			}
		}
	}
	g.Payoff.Rows = moved
	return g, origin
}

// program is the column player's, after Koller, Megiddo and von Stengel. Its columns are the plan and then what the
// opponent gets at each decision. Its rows are the opponent's choices and then the player's own decisions.
func (g Game) program() *rational.Program {
	zero, one, minusOne := new(big.Rat), big.NewRat(1, 1), big.NewRat(-1, 1)
	n, replies := g.Payoff.Cols, len(g.Row.decisions)
	p := &rational.Program{A: rational.Matrix{Cols: n + replies}, Cost: slices.Repeat([]*big.Rat{zero}, n+replies), Constant: zero,
		Bounds: append(slices.Repeat([]rational.Interval{{Lower: zero}}, n), make([]rational.Interval, replies)...),
		Limits: slices.Repeat([]rational.Interval{{Upper: zero}}, len(g.Payoff.Rows))}
	p.Cost[n] = one
	for _, row := range g.Payoff.Rows {
		p.A.Rows = append(p.A.Rows, rational.Line{Index: slices.Clip(row.Index), Value: slices.Clip(row.Value)})
	}
	for k, d := range g.Row.decisions {
		for i := d.first; i < d.end; i++ {
			p.A.Rows[i].Add(n+k, minusOne)
		}
		if d.parent >= 0 {
			p.A.Rows[d.parent].Add(n+k, one)
		}
	}
	for _, d := range g.Column.decisions {
		line, total := rational.Line{}, one
		if d.parent >= 0 {
			line.Add(d.parent, minusOne)
			total = zero
		}
		for j := d.first; j < d.end; j++ {
			line.Add(j, one)
		}
		p.A.Rows, p.Limits = append(p.A.Rows, line), append(p.Limits, rational.Interval{Lower: total, Upper: total})
	}
	return p
}

// start completes two plans to a point of the program and its prices.
func (g Game) start(ctx context.Context, x, y []float64) (point, prices []float64) {
	gains, losses := make([]float64, len(y)), make([]float64, len(x))
	for i := 0; i < len(y) && ctx.Err() == nil; i++ {
		row := g.Payoff.Rows[i]
		for k, j := range row.Index {
			if x[j] != 0 || y[i] != 0 {
				entry := rational.Float(row.Value[k])
				gains[i] += entry * x[j]
				losses[j] += entry * y[i]
			}
		}
		prices = append(prices, -y[i])
	}
	plus := func(a, b float64) float64 { return a + b }
	return slices.Concat(x, bestReply(g.Row, gains, slices.Max, plus)), append(prices, bestReply(g.Column, losses, slices.Min, plus)...)
}
