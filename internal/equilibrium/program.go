package equilibrium

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/internal/simplex"
)

// solver solves a game's program, whose Constant is what centred has taken from the payoffs.
type solver struct {
	*simplex.Solver
	program *rational.Program
	altered bool
}

func (g Game) solver(ctx context.Context, x, y []float64, slight float64, work Work) (*solver, error) {
	g, origin, altered := g.centred(ctx, slight)
	program := g.program()
	program.Constant = origin
	s, err := simplex.New(ctx, program, work.Room)
	if err != nil {
		return nil, err
	}
	s.Pivoted = work.Pivoted
	s.StartAt(g.start(ctx, x, y))
	return &solver{s, program, altered}, nil
}

var errNoOptimum = errors.New("the game's linear program came out without an optimum")

func (s *solver) finish(ctx context.Context) error { return expectOptimum(s.Solve(ctx)) }

func expectOptimum(outcome simplex.Outcome, err error) error {
	if err == nil && outcome != simplex.Optimal {
		return errNoOptimum
	}
	return err
}

func (s *solver) value() *big.Rat { return s.program.Objective(s.Point()) }

// centred takes a typical entry from a table whose entries lie far from 0, so that float64 can tell them apart.
// An entry within a slight share of that one is taken to equal it, which alters the game.
func (g Game) centred(ctx context.Context, slight float64) (_ Game, origin *big.Rat, altered bool) {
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
		return g, new(big.Rat), false
	}
	least := slight * math.Abs(rational.Float(origin))
	moved, opposite := make([]rational.Line, rows), rational.Negated(origin)
	for i := 0; i < rows && ctx.Err() == nil; i++ {
		row, next := g.Payoff.Rows[i], 0
		for j := range cols {
			if next < len(row.Index) && int(row.Index[next]) == j {
				entry := new(big.Rat).Sub(row.Value[next], origin)
				if entry.Sign() != 0 && math.Abs(rational.Float(entry)) < least {
					altered = true
				} else {
					moved[i].Add(j, entry)
				}
				next++
			} else {
				moved[i].Add(j, opposite)
			}
		}
	}
	g.Payoff.Rows = moved
	return g, origin, altered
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
