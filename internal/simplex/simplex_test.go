package simplex

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify/exact"
	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

type program struct {
	rows                                   [][]float64
	cost, lower, upper, rowLower, rowUpper []float64
}

// drawn has free, fixed and ranged lines, many ties, and now and then an entry that is huge or tiny.
func drawn(seed uint64) (p program) {
	random := rand.New(rand.NewPCG(seed, 2))
	number := func() float64 {
		v := float64(random.IntN(7) - 3)
		if seed%2 == 0 && random.IntN(6) == 0 {
			return v * []float64{0x1p60, 0x1p-60, 1 + 0x1p-50}[random.IntN(3)]
		}
		return v
	}
	interval := func(lower, upper *[]float64) {
		low, inf := -math.Abs(number()), math.Inf(1)
		ends := [][2]float64{{low, inf}, {low, inf}, {-inf, -low}, {-inf, inf}, {low, low}, {low, low + 4}, {low, low + 4}}[random.IntN(7)]
		*lower, *upper = append(*lower, ends[0]), append(*upper, ends[1])
	}
	p.rows = make([][]float64, 1+random.IntN(5))
	for range 1 + random.IntN(6) {
		p.cost = append(p.cost, number())
		interval(&p.lower, &p.upper)
		for i := range p.rows {
			p.rows[i] = append(p.rows[i], number())
		}
	}
	for range p.rows {
		interval(&p.rowLower, &p.rowUpper)
	}
	return p
}

// inFractions reads the binary values, as the judge does.
func (p program) inFractions() *rational.Program {
	read := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	q := &rational.Program{A: rational.Matrix{Rows: make([]rational.Line, len(p.rows)), Cols: len(p.cost)}, Constant: new(big.Rat)}
	for j, cost := range p.cost {
		q.Cost, q.Bounds = append(q.Cost, read(cost)), append(q.Bounds, rational.Interval{Lower: read(p.lower[j]), Upper: read(p.upper[j])})
	}
	for i, row := range p.rows {
		q.Limits = append(q.Limits, rational.Interval{Lower: read(p.rowLower[i]), Upper: read(p.rowUpper[i])})
		for j, v := range row {
			q.A.Rows[i].Add(j, read(v))
		}
	}
	return q
}

func TestProgramsEndAsTheJudgeSays(t *testing.T) {
	ctx, seen, pivots := t.Context(), map[exact.Status]int{}, 0
	for seed := range uint64(1500) {
		p := drawn(seed)
		want, q := exact.LinearProgram(p.rows, p.cost, p.lower, p.upper, p.rowLower, p.rowUpper), p.inFractions()
		s, _ := New(ctx, q, 1e9)
		if s.Pivoted = func() { pivots++ }; seed%3 == 0 {
			s.prime = primeBelow(1000) // which divides some determinants
			s.StartAt(p.cost, make([]float64, len(p.rows)))
		}
		outcome, err := s.Solve(ctx)
		if seen[want.Status]++; err != nil || [...]exact.Status{exact.Optimal, exact.Infeasible, exact.Unbounded}[outcome] != want.Status {
			t.Fatalf("seed %d: got outcome %d, %v; want %s", seed, outcome, err, want.Status)
		}
		switch outcome {
		case Optimal:
			if err = q.CheckOptimal(ctx, s.Point(), s.Prices()); q.Objective(s.Point()).Cmp(want.Value) != 0 || q.CheckInfeasible(ctx, s.Prices()) == nil {
				t.Fatalf("seed %d: got %v, want the value %v", seed, s.Point(), want.Value)
			}
		case Infeasible:
			err = q.CheckInfeasible(ctx, s.Prices())
		case Unbounded:
			if err = q.CheckUnbounded(ctx, s.Point(), s.Ray()); q.CheckOptimal(ctx, s.Point(), s.Prices()) == nil {
				t.Fatalf("seed %d: an unbounded program passes for optimal", seed)
			}
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if min(seen[exact.Optimal], seen[exact.Infeasible], seen[exact.Unbounded], pivots) < 20 {
		t.Errorf("the programs are too alike: %v, with %d exact pivots", seen, pivots)
	}
}

func TestADeterminantThatThePrimeDivides(t *testing.T) {
	const small = 1009
	a, _ := rational.MatrixOf(t.Context(), &matrix.Dense{Rows: 1, Cols: 1, Data: []float64{small}})
	zero, one := new(big.Rat), big.NewRat(1, 1)
	s, _ := New(t.Context(), &rational.Program{A: a, Cost: []*big.Rat{one}, Bounds: []rational.Interval{{Lower: zero}}, Limits: []rational.Interval{{Lower: one}}}, 1e9)
	s.prime = small
	outcome, err := s.Solve(t.Context())
	if err != nil || outcome != Optimal || !slices.Equal(rational.Floats(s.Point()), []float64{1.0 / small}) {
		t.Errorf("got outcome %d, %v", outcome, err)
	}
}
