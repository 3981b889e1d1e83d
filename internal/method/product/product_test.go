package product_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/product"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/cputime"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func normal(n int, scale float64, rng *rand.Rand) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = scale * rng.NormFloat64()
	}
	return v
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// everyBlock has each set with each of its terms, small and large.
func everyBlock(rng *rand.Rand) problem.Player {
	kind, _ := problem.KindNamed("simplex")
	capped, _ := kind.New(saddle.Args{"n": {20}, "total": {3}, "cap": {0.5}})
	square := func(n int) problem.Term { return problem.Quadratic{Weight: 0.7, Anchor: normal(n, 1, rng)} }
	entropy := func(n int) problem.Term { return problem.Entropic{Weight: 0.4, Anchor: filled(n, 0.3)} }
	return problem.Player{Blocks: []problem.Block{
		{Set: problem.Simplex{N: 1}}, {Set: problem.Simplex{N: 3}}, {Set: problem.Simplex{N: 4}, Term: entropy(4)}, {Set: problem.Simplex{N: 4}, Term: square(4)},
		{Set: problem.Simplex{N: 40}}, {Set: problem.Simplex{N: 20}, Term: entropy(20)}, {Set: problem.Simplex{N: 20}, Term: square(20)},
		{Set: problem.UnitBall(3)}, {Set: problem.UnitBall(20)}, {Set: problem.Ball{N: 20, Radius: 3, Middle: normal(20, 100, rng)}, Term: square(20)},
		{Set: problem.Box{Lower: []float64{-1, 2, 0, 1e3}, Upper: []float64{1, 2, math.Inf(1), 1e3 + 1}}}, {Set: problem.Reals{N: 3}, Term: square(3)},
		{Set: problem.BoxOf(3, 0, math.Inf(1)), Term: entropy(3)}, {Set: problem.BoxOf(3, 0, 2), Term: problem.Logistic{Weight: 0.5, Caps: filled(3, 2)}},
		{Set: capped, Term: square(20)}, {Set: problem.Cone{N: 5}}, {Set: problem.Cone{N: 20}},
	}}
}

// invite stands for a plugin that has the stock parts.
func invite(whole bool) func(saddle.Seat) saddle.Player {
	samplings := estimator.Stock(nil)
	return samplings[slices.IndexFunc(samplings, func(s saddle.Sampling) bool { return s.WholeLines == whole })].New
}

// fixture is X's side of a game, on a random course.
type fixture struct {
	game       *product.Game
	seat       product.Seat
	maintainer *product.Maintainer
	estimator  *product.Estimator
	course     saddle.Course
}

func newFixture(x, y problem.Player, a matrix.Matrix, whole bool, decay float64, rng *rand.Rand) fixture {
	g := product.NewGame(&problem.Problem{A: a, X: x, Y: y}, saddle.StockSetup)
	g.Copy()
	f := fixture{game: g, seat: product.Seat{Lines: matrix.Transpose(g.A), Opponent: g.Y, Whole: whole}, maintainer: product.NewMaintainer(g.X, 1)}
	f.seat.Rows, _ = matrix.Norms(f.seat.Lines)
	f.estimator = product.NewEstimator(f.maintainer, f.seat, invite(whole))
	f.course = saddle.Course{Start: somewhere(g.X, rng), Reference: somewhere(g.X, rng), Decay: decay, Drift: normal(x.Dim(), 0.01, rng)}
	f.maintainer.Rate = 0.003
	f.reset()
	return f
}

func (f fixture) reset() {
	f.maintainer.Reset(f.course)
	f.estimator.Reset(f.course.Reference)
}

func (f fixture) offsets() []float64 {
	offsets := make([]float64, len(f.course.Start))
	for k := range offsets {
		offsets[k] = f.maintainer.Offset(k)
	}
	return offsets
}

func somewhere(s *product.Space, rng *rand.Rand) []float64 {
	z := make([]float64, len(s.Units))
	s.Center(z)
	s.Mirror(z, z)
	floats.Add(z, normal(len(z), 0.5, rng))
	s.Unmirror(z)
	return z
}

func randomMatrix(x, y problem.Player, rng *rand.Rand) *matrix.Dense {
	return &matrix.Dense{Rows: y.Dim(), Cols: x.Dim(), Data: normal(x.Dim()*y.Dim(), 1, rng)}
}

// pushes are mostly single entries, with some sparse lines, dense lines and nothing. None is large enough to be clipped.
func pushes(count int, units []float64, rng *rand.Rand) []matrix.Line {
	lines := make([]matrix.Line, count)
	for step := range lines {
		line, share := matrix.Line{Index: []int32{}}, []float64{0, 0.005, 0.005, 0.005, 0.005, 0.005, 0.1}[rng.IntN(7)]
		for k, unit := range units {
			if step == count/2 || rng.Float64() < share {
				line.Index, line.Value = append(line.Index, int32(k)), append(line.Value, (rng.Float64()-0.5)/max(unit, 1))
			}
		}
		if lines[step] = line; step == count/2 {
			lines[step].Index = nil
		}
	}
	return lines
}

// twin writes out every iterate.
func (f fixture) twin(lines []matrix.Line) (iterates [][]float64) {
	s, c := f.game.X, f.course
	first, charge := make([]float64, len(c.Start)), 0.0
	s.Mirror(first, c.Start)
	w, keep := slices.Clone(first), 1-c.Decay
	for _, line := range lines {
		kernel.Combine(w, keep, w, c.Decay, first)
		floats.Add(w, c.Drift)
		line.AddTo(w, 1)
		charge = keep*charge + f.maintainer.Rate
		z := slices.Clone(w)
		s.Reply(z, charge)
		iterates = append(iterates, z)
	}
	return iterates
}

// withoutComposite drops the large simplex with entropy, whose maintainer takes the paper's composite step.
func withoutComposite(p problem.Player) problem.Player {
	p.Blocks = slices.Delete(p.Blocks, 5, 6)
	return p
}

func TestIteratesFollowANaiveTwin(t *testing.T) {
	for seed := range uint64(8) {
		rng := newRand(seed)
		x, y := withoutComposite(everyBlock(rng)), problem.In(problem.Simplex{N: 5})
		f := newFixture(x, y, randomMatrix(x, y, rng), false, float64(seed%2)*0.002, rng)
		lines := pushes(1500, f.game.X.Units, rng)
		for step, want := range f.twin(lines) {
			if f.maintainer.Step(&lines[step]); rng.IntN(50) > 0 { // most blocks are left alone for long
				continue
			}
			for k, offset := range f.offsets() {
				if unit := f.game.X.Units[k]; !(unit*math.Abs(f.course.Reference[k]+offset-want[k]) <= 1e-8) {
					t.Fatalf("seed %d, step %d: entry %d is %g, want %g", seed, step, k, unit*(f.course.Reference[k]+offset), unit*want[k])
				}
			}
		}
	}
}

func TestALargeSimplexTakesTheCompositeStep(t *testing.T) {
	const n, weight = 30, 5.0
	rng := newRand(1)
	anchor := filled(n, 0.1)
	anchor[3] = 2
	x, y := problem.In(problem.Simplex{N: n}).Paying(problem.Entropic{Weight: weight, Anchor: anchor}), problem.In(problem.Simplex{N: 5})
	f := newFixture(x, y, randomMatrix(x, y, rng), false, 0.002, rng)
	s, c := f.game.X, f.course
	first, z := make([]float64, n), slices.Clone(c.Start)
	s.Mirror(first, c.Start)
	for step, line := range pushes(600, s.Units, rng) {
		f.maintainer.Step(&line)
		s.Mirror(z, z)
		kernel.Combine(z, 1-c.Decay, z, c.Decay, first)
		floats.Add(z, c.Drift)
		line.AddTo(z, 1)
		if s.Reply(z, f.maintainer.Rate); step%37 == 0 {
			if got := floats.AddTo(make([]float64, n), c.Reference, f.offsets()); !(s.Units[0]*floats.Distance(got, z, 1) <= 1e-8) {
				t.Fatalf("step %d: got %v, want %v", step, got, z)
			}
		}
	}
}

// moments holds sums of samples and of their squares.
type moments struct {
	first, second []float64
	count         float64
}

func (m *moments) add(sample []float64) {
	if m.count++; m.first == nil {
		m.first, m.second = make([]float64, len(sample)), make([]float64, len(sample))
	}
	for k, v := range sample {
		m.first[k], m.second[k] = m.first[k]+v, m.second[k]+v*v
	}
}

func (m *moments) at(k int) (mean, standardError float64) {
	mean = m.first[k] / m.count
	return mean, math.Sqrt(max(m.second[k]/m.count-mean*mean, 0) / m.count)
}

func TestTheMeanIsUnbiasedAndWithinTheSets(t *testing.T) {
	rng := newRand(1)
	x, y := withoutComposite(everyBlock(rng)), problem.In(problem.Simplex{N: 5})
	f := newFixture(x, y, randomMatrix(x, y, rng), false, 0.01, rng)
	s, lines := f.game.X, pushes(200, f.game.X.Units, rng)
	want, mean := make([]float64, x.Dim()), make([]float64, x.Dim())
	for _, z := range f.twin(lines) {
		kernel.Axpy(want, 1/float64(len(lines)), z)
	}
	var errors moments
	for range 400 {
		f.reset()
		for step := range lines {
			if f.maintainer.Step(&lines[step]); step == 60 {
				f.maintainer.Mean(mean) // asking early changes nothing
			}
		}
		f.maintainer.Mean(mean)
		if err := x.Admit(s.Raise(slices.Clone(mean), mean)); err != nil {
			t.Fatal(err)
		}
		floats.Sub(mean, want)
		errors.add(s.Raise(mean, mean))
	}
	for k := range want {
		if bias, noise := errors.at(k); !(math.Abs(bias) <= 5*noise+1e-5*s.Units[k]+1e-9) {
			t.Errorf("entry %d is off by %g, with a standard error of %g", k, bias, noise)
		}
	}
}

func TestEstimatesAreUnbiasedAndKeepTheirBound(t *testing.T) {
	rng := newRand(2)
	plugin := problem.Block{Set: problem.SetOf(saddle.L1Ball{N: 6, Radius: 2}), Call: &problem.Call{}}
	simplices := func(count, n int) problem.Player {
		return problem.Player{Blocks: slices.Repeat([]problem.Block{{Set: problem.Simplex{N: n}}}, count)}
	}
	players := map[string]problem.Player{"every block": everyBlock(rng), "pairs": simplices(6, 2), "large simplices": simplices(2, 20),
		"a plugin's": {Blocks: []problem.Block{{Set: problem.BoxOf(2, 0, 9)}, plugin, plugin}}}
	for name, x := range players {
		for _, y := range []problem.Player{simplices(1, 4), {Blocks: []problem.Block{{Set: problem.Simplex{N: 3}}, {Set: problem.BoxOf(2, -5, 5)}}}} {
			for _, whole := range []bool{false, true} {
				t.Run(fmt.Sprint(name, len(y.Blocks), whole), func(t *testing.T) {
					var a matrix.Matrix = randomMatrix(x, y, rng)
					if !whole && len(y.Blocks) == 1 {
						clear(a.(*matrix.Dense).Data[:2*x.Dim()])
						a = matrix.ToSparse(a)
					}
					checkEstimates(t, newFixture(x, y, a, whole, 0.01, rng), rng)
				})
			}
		}
	}
}

func checkEstimates(t *testing.T, f fixture, rng *rand.Rand) {
	for _, line := range pushes(30, f.game.X.Units, rng) {
		f.maintainer.Step(&line)
	}
	offsets, at := f.offsets(), somewhere(f.game.Y, rng)
	want, estimate := make([]float64, len(at)), make([]float64, len(at))
	f.game.A.Mul(want, offsets)
	var entries, squares moments
	for range 60_000 {
		line, scale := f.estimator.Draw(rng)
		clear(estimate)
		line.AddTo(estimate, scale)
		entries.add(estimate)
		squares.add([]float64{f.game.Y.LocalSquare(at, estimate)})
	}
	for k := range want {
		if mean, noise := entries.at(k); !(math.Abs(mean-want[k]) <= 5*noise+1e-9) {
			t.Errorf("entry %d has the mean %g, want %g; the standard error is %g", k, mean, want[k], noise)
		}
	}
	floats.Add(offsets, f.course.Reference)
	most := 2 * math.Pow(f.estimator.Bound(), 2) * f.game.X.Divergence(f.course.Reference, offsets)
	if mean, noise := squares.at(0); !(mean-5*noise <= most && mean > most/1000) {
		t.Errorf("the second moment is %g, and its bound %g", mean, most)
	}
}

// manyBlocks returns a function that takes steps on a product of n entries in all. Only the first 1024 have
// lines, so the cache holds all that the steps touch, and what is left to grow with n is their work.
func manyBlocks(set problem.Set, n int) func(steps int) {
	const busy = 1024
	rng := newRand(1)
	x, y := problem.Player{Blocks: slices.Repeat([]problem.Block{{Set: set}}, n/set.Dim())}, problem.In(problem.UnitBall(busy))
	places := make([]int32, busy)
	for k := range places {
		places[k] = int32(k)
	}
	f := newFixture(x, y, matrix.FromTriplets(busy, n, places, places, filled(busy, 1)), false, 1e-6, rng)
	floats.Scale(1e-4, f.course.Drift)
	f.reset()
	push := matrix.Line{Index: []int32{0}, Value: []float64{0}}
	return func(steps int) {
		for range steps {
			line, _ := f.estimator.Draw(rng)
			push.Index[0], push.Value[0] = (line.Index[0]*31+7)%busy, 1e-3*(rng.Float64()-0.5)
			f.maintainer.Step(&push)
		}
	}
}

func blockSets() []problem.Set {
	return []problem.Set{problem.Simplex{N: 4}, problem.Simplex{N: 256}, problem.UnitBall(4), problem.UnitBall(256), problem.BoxOf(256, 0, 1)}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, set := range blockSets() {
		step := manyBlocks(set, 2048)
		if count := testing.AllocsPerRun(4, func() { step(3000) }); count > 0 {
			t.Errorf("%T of %d: %g allocations", set, set.Dim(), count)
		}
	}
}

// counted is a ball that counts its projections.
type counted struct {
	problem.Set
	projections *int
}

func (c counted) Project(z []float64) {
	*c.projections++
	c.Set.Project(z)
}

func TestAStepVisitsTwoBlocksHoweverManyThereAre(t *testing.T) {
	const steps = 50_000
	for _, n := range []int{1 << 10, 1 << 16} {
		projections := 0
		step := manyBlocks(counted{problem.UnitBall(4), &projections}, n)
		projections = 0
		if step(steps); projections < steps || projections > 2.1*steps {
			t.Errorf("%d steps on %d entries took %d projections", steps, n, projections)
		}
	}
}

// BenchmarkStep times one player's draw and step.
func BenchmarkStep(b *testing.B) {
	for _, set := range blockSets() {
		for n := 1 << 10; n <= 1<<20; n <<= 5 {
			b.Run(fmt.Sprintf("%T of %d/n=%d", set, set.Dim(), n), func(b *testing.B) {
				step := manyBlocks(set, n)
				b.ResetTimer()
				began := cputime.Used()
				step(b.N)
				b.ReportMetric(float64(cputime.Used()-began)/float64(b.N), "cpu-ns/op")
			})
		}
	}
}
