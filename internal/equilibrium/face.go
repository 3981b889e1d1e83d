package equilibrium

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/internal/simplex"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// face is the optimal strategies of a table's column player: those x of the simplex for which excess x <= 0.
type face struct {
	solver *solver
	// excess has the payoffs less the value, each rounded once, on the columns that may be played.
	// Unless the face is lenient, it lacks the rows that never exceed the value.
	// tight marks those that some optimal opponent plays.
	excess [][]float64
	tight  []bool
	cols   []int
	value  float64
	// copies sorts cols into the groups whose payoffs are the same.
	copies [][]int
	// lenient takes what differs by rounding error for a tie, and pivots in float64.
	lenient bool
	// first is the first vertex, and single holds while every other has been the same.
	first  []*big.Rat
	single bool
	// The least, greatest and total weight of each strategy over the vertices met so far.
	least, most, total []float64
}

// newFace solves the game exactly, and then finds all the strategies that some equilibrium plays.
func newFace(ctx context.Context, g Game, x, y []float64, lenient bool, work Work) (*face, error) {
	solver, err := g.solver(ctx, x, y, map[bool]float64{true: noise}[lenient], work)
	if err != nil {
		return nil, err
	}
	isTie, optimal := func(int) bool { return false }, true
	if lenient {
		isTie, optimal, err = solver.finishLeniently(ctx, g.Payoff)
	} else {
		err = solver.finishFrom(ctx, g, x, y, work)
	}
	if err != nil {
		return nil, err
	}
	n, value := len(x), solver.value()
	f := &face{solver: solver, value: rational.Float(value), lenient: lenient, first: solver.Point()[:n], single: true,
		least: slices.Repeat([]float64{1}, n), most: make([]float64, n), total: make([]float64, n)}
	if !solver.KeepOptimal(isTie) && optimal && !solver.altered {
		f.lenient = false
		f.meet(rational.Floats(f.first))
		f.solver = nil
		return f, nil
	}
	if err := f.measure(ctx, g.Payoff, value, work.Room); err != nil {
		return nil, err
	}
	f.copies = copiesAmong(ctx, g.Payoff, f.cols)
	f.meet(f.withoutDust(rational.Floats(f.first)))
	for before := n + 1; ; {
		var unseen []int
		for _, alike := range f.copies {
			if f.pool(alike); f.most[alike[0]] == 0 {
				unseen = append(unseen, alike[0])
			}
		}
		if len(unseen) == 0 || len(unseen) == before {
			f.levelCopies(f.total)
			return f, ctx.Err()
		}
		before = len(unseen)
		work.Doing(fmt.Sprintf("%d strategies in play, %d in doubt", len(f.copies)-before, before))
		// Under a cap, the total is greatest where many of them are played at once.
		solver.Cap(unseen, big.NewRat(1, 4*int64(before)))
		if err := f.visit(ctx, -1, unseen...); err != nil {
			return nil, err
		}
		solver.Cap(unseen, nil)
	}
}

func (f *face) measure(ctx context.Context, payoff rational.Matrix, value *big.Rat, room float64) error {
	place := slices.Repeat([]int{-1}, payoff.Cols)
	for j := range place {
		if !f.solver.IsFixed(j) {
			place[j], f.cols = len(f.cols), append(f.cols, j)
		}
	}
	// The value's fraction may be very long. Two float64s hold enough of it for all but the entries nearest to it.
	var difference big.Rat
	tail := rational.Float(difference.Sub(value, difference.SetFloat64(f.value)))
	excess := make([]float64, len(f.cols))
	for i := 0; i < len(payoff.Rows) && ctx.Err() == nil; i++ {
		row := payoff.Rows[i]
		for c := range excess {
			excess[c] = -f.value
		}
		for k, j := range row.Index {
			if place[j] < 0 {
				continue
			}
			rough := rational.Float(row.Value[k]) - f.value - tail
			if math.Abs(rough) < math.Abs(f.value)/4 {
				rough = rational.Float(difference.Sub(row.Value[k], value))
			}
			excess[place[j]] = rough
		}
		if slices.Max(excess) <= 0 && !f.lenient {
			continue
		}
		if room -= 4 * 8 * float64(len(excess)); room < 0 {
			return simplex.ErrTooLarge
		}
		f.excess, f.tight = append(f.excess, slices.Clone(excess)), append(f.tight, f.solver.IsFixed(payoff.Cols+1+i))
	}
	return ctx.Err()
}

func copiesAmong(ctx context.Context, payoff rational.Matrix, cols []int) (groups [][]int) {
	columns, known := payoff.Transposed().Rows, map[uint64][]int{}
	for c := 0; c < len(cols) && ctx.Err() == nil; c++ {
		const odd = 0x9e3779b97f4a7c15
		column, hash := columns[cols[c]], uint64(0)
		for k, i := range column.Index {
			hash = bits.RotateLeft64((hash+uint64(i))*odd, 29) ^ math.Float64bits(rational.Float(column.Value[k]))
		}
		if k := slices.IndexFunc(known[hash], func(g int) bool { return sameLine(columns[groups[g][0]], column) }); k >= 0 {
			groups[known[hash][k]] = append(groups[known[hash][k]], cols[c])
		} else {
			known[hash], groups = append(known[hash], len(groups)), append(groups, []int{cols[c]})
		}
	}
	return groups
}

func (f *face) meet(vertex []float64) {
	for j, weight := range vertex {
		f.least[j], f.most[j], f.total[j] = min(f.least[j], weight), max(f.most[j], weight), f.total[j]+weight
		f.single = f.single && (!f.lenient || !f.varies(j))
	}
}

// varies reports whether a strategy's range is wider than float64's pivots would leave a point.
func (f *face) varies(j int) bool { return f.most[j]-f.least[j] > 1e-9*f.most[j] }

// withoutDust clears, if the face is lenient, the weights that are slight both in themselves and in what they add to the payoffs.
func (f *face) withoutDust(x []float64) []float64 {
	const slight = 1e-11
	if !f.lenient {
		return x
	}
	effect := make([]float64, len(f.cols))
	for _, row := range f.excess {
		for c, j := range f.cols {
			effect[c] = max(effect[c], math.Abs(row[c]*x[j]))
		}
	}
	largest := slices.Max(effect)
	for c, j := range f.cols {
		if x[j] <= slight && (effect[c] <= slight*largest+4*noise*math.Abs(f.value) || x[j] < 0) {
			x[j] = 0
		}
	}
	return x
}

// holds reports whether weights on cols give no row more than the value, but for a small share of the row's own terms.
func (f *face) holds(weights []float64) bool {
	const share = 1e-9
	blur := 0.0
	if f.lenient {
		blur = 4 * noise * math.Abs(f.value)
	}
	return math.Abs(floats.Sum(weights)-1) <= share && slices.Min(weights) >= 0 && !slices.ContainsFunc(f.excess, func(row []float64) bool {
		return !(floats.Dot(row, weights) <= share*dotAbs(row, weights)+blur)
	})
}

func (f *face) onCols(x []float64) []float64 {
	weights := make([]float64, len(f.cols))
	for c, j := range f.cols {
		weights[c] = x[j]
	}
	return weights
}

// visit meets a point that minimises sign times the total weight of some strategies.
func (f *face) visit(ctx context.Context, sign int64, strategies ...int) error {
	n := len(f.first)
	cost := slices.Repeat([]*big.Rat{new(big.Rat)}, n+1)
	for _, j := range strategies {
		cost[j] = big.NewRat(sign, 1)
	}
	if f.solver.SetCost(cost); f.lenient {
		x, err := f.solver.Estimate(ctx)
		if err != nil {
			return err
		} else if x != nil && f.holds(f.onCols(f.withoutDust(x[:n]))) {
			f.meet(x[:n])
			return nil
		}
	}
	if err := f.solver.finish(ctx); err != nil {
		return err
	}
	vertex := f.solver.Point()[:n]
	f.single = f.single && (f.lenient || slices.EqualFunc(vertex, f.first, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 }))
	f.meet(f.withoutDust(rational.Floats(vertex)))
	return nil
}

// stretch meets vertices at both ends of every strategy's range. An end at 0 or 1 that has been met needs no program.
// One strategy speaks for its copies, since each may take all their weight or none.
func (f *face) stretch(ctx context.Context, work Work) error {
	for _, sign := range []int64{-1, 1} {
		for c, alike := range f.copies {
			f.pool(alike)
			j := alike[0]
			if sign < 0 && (f.most[j] == 0 || f.most[j] == 1 && !f.single) || sign > 0 && f.least[j] == 0 {
				continue
			}
			work.Doing(fmt.Sprintf("%s weight %d of %d", map[int64]string{-1: "greatest", 1: "least"}[sign], c+1, len(f.copies)))
			if err := f.visit(ctx, sign, j); err != nil {
				return err
			}
		}
	}
	for _, alike := range f.copies {
		if f.pool(alike); f.lenient && !f.varies(alike[0]) {
			f.least[alike[0]] = f.most[alike[0]]
		}
	}
	return ctx.Err()
}

// pool gives copies the range that any of them has been seen to have.
func (f *face) pool(alike []int) {
	most := 0.0
	for _, j := range alike {
		most = max(most, f.most[j])
	}
	if len(alike) > 1 && most > 0 {
		for _, j := range alike {
			f.least[j], f.most[j], f.single = 0, most, false
		}
	}
}

func anyRounded(a matrix.Matrix) bool {
	a, _ = rational.Unscaled(a)
	rows, _ := a.Dims()
	var buf matrix.Buffer
	for i := range rows {
		if slices.ContainsFunc(a.Row(i, &buf).Value, rational.LooksRounded) {
			return true
		}
	}
	return false
}
