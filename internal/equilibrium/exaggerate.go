package equilibrium

import (
	"context"
	"math"
	"math/big"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/rational"
)

// finishFrom is finish for the solver of g, with a better start where ties are broken only by the entries' last digits. The optimal
// basis then depends on the pattern of those digits and hardly on their size, so float64 can find it in a game that has them larger.
func (s *solver) finishFrom(ctx context.Context, g Game, x, y []float64, work Work) error {
	if optimal, err := s.Approach(ctx); optimal || err != nil {
		return err
	}
	if g.Payoff = exaggerated(ctx, g.Payoff); g.Payoff.Rows != nil {
		other, err := g.solver(ctx, x, y, 0, work)
		if err == nil {
			_, err = other.Approach(ctx)
		}
		if err != nil {
			return err
		}
		return expectOptimum(s.SolveFrom(ctx, other.Solver))
	}
	return s.finish(ctx)
}

// exaggerated enlarges each entry's distance from the short decimal beside it. It returns no rows unless
// some entry has such a distance, and all the others are short or are fractions.
func exaggerated(ctx context.Context, a rational.Matrix) rational.Matrix {
	const digits, near, visible = 10, 1e-13, 1e-5
	tails, largest := map[*big.Rat]*big.Rat{}, 0.0
	for _, row := range a.Rows {
		for _, entry := range row.Value {
			if _, known := tails[entry]; known || ctx.Err() != nil {
				continue
			}
			v := rational.Float(entry)
			short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
			if tails[entry] = new(big.Rat); math.Abs(v-short) <= near*math.Abs(v) && !math.IsInf(short, 0) {
				largest = max(largest, math.Abs(rational.Float(tails[entry].Sub(entry, rational.Of(short)))/v))
			} else if rational.LooksRounded(v) {
				return rational.Matrix{}
			}
		}
	}
	if !(largest > 1e-30) || ctx.Err() != nil {
		return rational.Matrix{}
	}
	by := rational.Of(math.Pow(10, math.Floor(math.Log10(visible/largest))))
	for entry, tail := range tails {
		tail.Add(entry, tail.Mul(tail, by))
	}
	b := rational.Matrix{Rows: make([]rational.Line, len(a.Rows)), Cols: a.Cols}
	for i, row := range a.Rows {
		for k, j := range row.Index {
			b.Rows[i].Add(int(j), tails[row.Value[k]])
		}
	}
	return b
}
