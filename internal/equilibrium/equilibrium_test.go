package equilibrium

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify/exact"
	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

var quiet = Work{Room: 1e9, Pivoted: func() {}, Doing: func(string) {}}

// degenerate returns a small table of few different numbers, which the judge and package rational read alike.
func degenerate(seed uint64) [][]float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	a, cols, spread := make([][]float64, 1+random.IntN(6)), 1+random.IntN(6), 2+random.IntN(4)
	origin := []float64{0, 0, 0, 1e13}[seed%4]
	for i := range a {
		for range cols {
			a[i] = append(a[i], origin+float64(random.IntN(spread)-spread/2))
		}
	}
	if seed%4 == 1 {
		a[0][0] = 1e13
	}
	return a
}

func dense(a [][]float64) *matrix.Dense {
	return &matrix.Dense{Rows: len(a), Cols: len(a[0]), Data: slices.Concat(a...)}
}

func even(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

func mapped(a [][]float64, f func(i, j int, v float64) float64) (b [][]float64) {
	for i, row := range a {
		b = append(b, slices.Clone(row))
		for j, v := range row {
			b[i][j] = f(i, j, v)
		}
	}
	return b
}

func survey(t *testing.T, a [][]float64) (row, column Optimal) {
	t.Helper()
	row, column, err := Survey(t.Context(), dense(a), even(len(a[0])), even(len(a)), Questions{Ranges: true, Entropy: true}, quiet)
	if err != nil {
		t.Fatalf("%v: %v", a, err)
	}
	return row, column
}

// leastOverOptimal is the judge's least cost over the column player's optimal strategies. The judge takes only float64s, so the
// value enters by duality: x and y are both optimal if A x <= v <= A'y for some v.
func leastOverOptimal(a [][]float64, cost []float64) *big.Rat {
	m, n, inf := len(a), len(a[0]), math.Inf(1)
	var rows [][]float64
	var lower, upper []float64
	add := func(low, high, v float64, x, y []float64) {
		rows, lower, upper = append(rows, slices.Concat(x, y, []float64{v})), append(lower, low), append(upper, high)
	}
	for _, row := range a {
		add(-inf, 0, -1, row, make([]float64, m))
	}
	for j := range n {
		var column []float64
		for _, row := range a {
			column = append(column, row[j])
		}
		add(0, inf, -1, make([]float64, n), column)
	}
	add(1, 1, 0, slices.Repeat([]float64{1}, n), make([]float64, m))
	add(1, 1, 0, make([]float64, n), slices.Repeat([]float64{1}, m))
	return exact.LinearProgram(rows, slices.Concat(cost, make([]float64, m+1)), append(make([]float64, m+n), -inf),
		slices.Repeat([]float64{inf}, m+n+1), lower, upper).Value
}

func apart(a, b []float64, by float64) bool {
	return !slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v) <= by })
}

func TestExactAnswersMatchTheJudge(t *testing.T) {
	for seed := range uint64(400) {
		a := degenerate(seed)
		payoff, _ := rational.MatrixOf(t.Context(), dense(a))
		g := Game{payoff, Mixing(len(a)), Mixing(len(a[0]))}
		e, err := g.Solve(t.Context(), even(len(a[0])), even(len(a)), quiet)
		if err != nil || e.Value.Cmp(exact.Game(a)) != 0 || g.Check(t.Context(), e) != nil {
			t.Fatalf("%v: got %v, %v; want the value %v", a, e, err, exact.Game(a))
		}
		if e.Value = new(big.Rat).Add(e.Value, big.NewRat(1, 1e18)); g.Check(t.Context(), e) == nil {
			t.Fatalf("%v: a wrong value passes the check", a)
		}
	}
}

func TestRangesAndEntropyMatchTheJudge(t *testing.T) {
	for seed := range uint64(120) {
		a := degenerate(seed)
		_, column := survey(t, a)
		single, uphill, entropy := true, make([]float64, len(a[0])), 0.0
		for j, weight := range column.Chosen {
			unit := make([]float64, len(uphill))
			unit[j] = 1
			least := leastOverOptimal(a, unit)
			unit[j] = -1
			most := rational.Negated(leastOverOptimal(a, unit))
			if single = single && least.Cmp(most) == 0; apart([]float64{column.Least[j], column.Most[j]}, rational.Floats([]*big.Rat{least, most}), 1e-15) {
				t.Fatalf("%v: column %d has the range %v to %v, want %v to %v", a, j, column.Least[j], column.Most[j], least, most)
			}
			uphill[j] = math.Log(max(weight, 1e-30))
			entropy -= weight * uphill[j]
		}
		if column.Single != single || !column.Proved {
			t.Fatalf("%v: got %+v, but single is %t", a, column, single)
		}
		// By concavity, this bounds how much the entropy can still rise. It is 0 at the maximum alone.
		if rise := -entropy - exact.Float(leastOverOptimal(a, uphill)); math.Abs(rise) > 1e-8 {
			t.Fatalf("%v: at %v the entropy is off by %g", a, column.Chosen, rise)
		}
	}
}

func TestACopyChangesNoOtherRangeAndSharesTheWeight(t *testing.T) {
	for seed := range uint64(300) {
		a := degenerate(seed)
		n := len(a[0])
		var more [][]float64
		for _, row := range a {
			more = append(more, append(slices.Clone(row), row[0]))
		}
		row, column := survey(t, a)
		newRow, newColumn := survey(t, more)
		if apart(slices.Concat(row.Least, row.Most, column.Least[1:], column.Most), slices.Concat(newRow.Least, newRow.Most, newColumn.Least[1:n], newColumn.Most[:n]), 1e-15) {
			t.Fatalf("%v: a copy changes %v, %v to %v, %v", a, row, column, newRow, newColumn)
		}
		if newColumn.Chosen[0] != newColumn.Chosen[n] || newColumn.Least[n] != 0 || apart(row.Chosen, newRow.Chosen, 1e-9) {
			t.Fatalf("%v: with a copy, got %v and %v", a, newRow, newColumn)
		}
	}
}

func TestRoundingErrorsBreakNoTies(t *testing.T) {
	for seed := range uint64(300) {
		a := degenerate(4 * seed)
		row, column := survey(t, a)
		noisy := mapped(a, func(i, j int, v float64) float64 { return (v + 7) / math.Pi * (1 + float64((i*i+j)%3)*0x1p-52) })
		newRow, newColumn := survey(t, noisy)
		all := func(o Optimal) []float64 { return slices.Concat(o.Least, o.Most, o.Chosen) }
		if apart(slices.Concat(all(row), all(column)), slices.Concat(all(newRow), all(newColumn)), 1e-9) || row.Single != newRow.Single {
			t.Fatalf("%v: noise changes %v, %v to %v, %v", a, row, column, newRow, newColumn)
		}
	}
}

func TestATypedNearTieIsNoTie(t *testing.T) {
	_, column := survey(t, [][]float64{{1, 0, 1e-30}, {0, 1, 1}})
	if !column.Single || !column.Proved || column.Most[2] != 0 {
		t.Errorf("got %+v", column)
	}
}

func TestTinyEntriesShapeTheEntropysChoice(t *testing.T) {
	_, column := survey(t, [][]float64{{0, -1, 1, -1e-13, 0}, {-1, 1, 1, 1, 0}, {1, -1, 1, 1, -1}, {1, -1e-13, -1, -1, 1}, {0, -1, 0, -1, 0}, {1, 0, -1, -1, 0}, {1, -1, 0, 0, 1}})
	if want := []float64{0.4, 0.4, 0.1, 0.1, 0}; apart(column.Chosen, want, 1e-9) {
		t.Errorf("got %v, want %v", column.Chosen, want)
	}
}

func TestAHugeEntryDoesNotStallTheEntropy(t *testing.T) {
	for _, a := range [][][]float64{
		{{2, 0, 0, 0}, {0, -1, -1, 1e9}, {-3, 0, 0, 0}},
		{{-1, 1e9, 0, -1, -1, -1, -1}, {-1, 1, 0, 1, 1, 1, -1}, {1, 0, 1, 1, -1, 1, 1}, {1, 0, 1, -1, -1, -1, 1}, {1, 1, 1, 1, 1, 1, 1}},
	} {
		payoff, _ := rational.MatrixOf(t.Context(), dense(a))
		f, err := newFace(t.Context(), Game{payoff, Mixing(len(a)), Mixing(len(a[0]))}, even(len(a[0])), even(len(a)), false, quiet)
		if err != nil {
			t.Fatal(err)
		}
		_, column := survey(t, a)
		if mixed, err := f.blend(t.Context()); err != nil || apart(mixed, column.Chosen, 1e-8) {
			t.Errorf("%v: mixing vertices gives %v, %v; want %v", a, mixed, err, column.Chosen)
		}
	}
}

func TestNearTiesShapeTheEntropysChoiceAmongManyStrategies(t *testing.T) {
	// The first two rows add up to a tiny one, which asks for three times as much of column 1 as of column 0.
	const n = 100
	a := [][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}
	for j := 2; j < n; j++ {
		a[0][j], a[1][j] = float64(j-30), float64(30-j)
	}
	a[0][0], a[0][1] = 3e-15, -1e-15
	_, column := survey(t, a)
	if x := column.Chosen; x[0] < 1e-3 || math.Abs(3*x[0]-x[1]) > 1e-8 {
		t.Errorf("got %v", x[:2])
	}
}

func TestManyCopiesCostNoMorePrograms(t *testing.T) {
	const n = 5000
	work, tasks := quiet, 0
	work.Doing = func(string) { tasks++ }
	_, column, err := Survey(t.Context(), dense([][]float64{make([]float64, n)}), even(n), even(1), Questions{Ranges: true, Entropy: true}, work)
	if err != nil || tasks > 10 || column.Single || slices.Max(column.Least) != 0 || slices.Min(column.Most) != 1 || apart(column.Chosen, even(n), 1e-15) {
		t.Errorf("%d tasks, %v", tasks, err)
	}
}

func TestTheCheapProofHoldsOnlyForUniqueEquilibria(t *testing.T) {
	proved := 0
	for seed := range uint64(400) {
		a := degenerate(seed)
		row, column := survey(t, a)
		payoff, _ := rational.MatrixOf(t.Context(), dense(a))
		e, _ := Game{payoff, Mixing(len(a)), Mixing(len(a[0]))}.Solve(t.Context(), column.Chosen, row.Chosen, quiet)
		if x, y := provedUnique(t.Context(), dense(a), rational.Floats(e.Column), rational.Floats(e.Row), 1e9); x != nil {
			if proved++; !row.Single || !column.Single || apart(slices.Concat(x, y), slices.Concat(column.Least, row.Least), 1e-9) {
				t.Fatalf("%v: the proof gives %v and %v", a, y, x)
			}
		}
	}
	if proved < 20 {
		t.Errorf("only %d games were proved to have one equilibrium", proved)
	}
}

func TestASurveyHeedsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	work := quiet
	work.Doing = func(string) { cancel() }
	if _, _, err := Survey(ctx, dense([][]float64{{1, 1}}), even(2), even(1), Questions{Ranges: true}, work); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
