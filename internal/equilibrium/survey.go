package equilibrium

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/internal/simplex"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Questions say what to find out about a table's equilibria.
type Questions struct {
	Ranges, Entropy bool
	// Literal takes every entry at its word, even one that looks like a rounded result.
	Literal bool
}

// Optimal describes one player's optimal strategies.
type Optimal struct {
	// Chosen is one of them: if that was asked for, the one of greatest entropy.
	Chosen []float64
	// Least and Most are each strategy's range. They and Single mean something only if ranges were asked for.
	Least, Most []float64
	Single      bool
	// Proved is false where differences as small as the entries' rounding errors were taken for ties.
	Proved bool
}

// Survey answers the questions about a table, given a nearly optimal strategy x for its columns and y for its rows.
func Survey(ctx context.Context, a matrix.Matrix, x, y []float64, q Questions, work Work) (row, column Optimal, err error) {
	if onlyX, onlyY := provedUnique(ctx, a, x, y, work.Room); onlyX != nil {
		return Optimal{onlyY, onlyY, onlyY, true, true}, Optimal{onlyX, onlyX, onlyX, true, true}, nil
	}
	if work.Room -= simplex.BytesPerEntry * float64(a.Stored()); work.Room < 0 {
		return row, column, simplex.ErrTooLarge
	}
	payoff, err := rational.MatrixOf(ctx, a)
	if err != nil {
		return row, column, err
	}
	lenient := !q.Literal && anyRounded(a)
	if column, err = q.answer(ctx, "column", payoff, x, y, lenient, work); err != nil {
		return row, column, err
	}
	mirrored := payoff.Transposed()
	for i := 0; i < len(x) && ctx.Err() == nil; i++ {
		mirrored.Rows[i].Value = rational.AllNegated(mirrored.Rows[i].Value)
	}
	if slices.EqualFunc(payoff.Rows, mirrored.Rows, sameLine) && ctx.Err() == nil { // the game is symmetric
		return column, column, nil
	}
	row, err = q.answer(ctx, "row", mirrored, y, x, lenient, work)
	return row, column, err
}

func sameLine(a, b rational.Line) bool {
	return slices.Equal(a.Index, b.Index) && slices.EqualFunc(a.Value, b.Value, func(u, v *big.Rat) bool { return u.Cmp(v) == 0 })
}

func (q Questions) answer(ctx context.Context, player string, payoff rational.Matrix, x, y []float64, lenient bool, work Work) (Optimal, error) {
	if lenient {
		// Where ties within rounding error lead to no clear answer, the entries are taken at their word.
		if o, err := q.onFace(ctx, player, payoff, x, y, true, work); !errors.Is(err, errNoOptimum) && !errors.Is(err, ErrUnsettled) {
			return o, err
		}
	}
	return q.onFace(ctx, player, payoff, x, y, false, work)
}

func (q Questions) onFace(ctx context.Context, player string, payoff rational.Matrix, x, y []float64, lenient bool, work Work) (Optimal, error) {
	tell := work.Doing
	work.Doing = func(task string) { tell(player + ": " + task) }
	work.Doing("solving exactly")
	f, err := newFace(ctx, Game{payoff, Mixing(len(y)), Mixing(len(x))}, x, y, lenient, work)
	if err != nil {
		return Optimal{}, err
	}
	chosen := f.withoutDust(rational.Floats(f.first))
	if f.solver != nil && q.Entropy {
		work.Doing("maximising the entropy")
		chosen, err = f.mostEven(ctx, payoff)
	}
	if f.solver != nil && q.Ranges && err == nil {
		err = f.stretch(ctx, work)
	}
	return Optimal{chosen, f.least, f.most, f.single, !f.lenient}, err
}
