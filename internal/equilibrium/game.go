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
	s, err := g.solver(ctx, x, y, 0, work)
	if err == nil {
		err = s.finishFrom(ctx, g, x, y, work)
	}
	if err != nil {
		return Exact{}, err
	}
	return Exact{s.value(), g.Row.chances(rational.AllNegated(s.Prices()[:len(y)])), g.Column.chances(s.Point()[:len(x)])}, nil
}
