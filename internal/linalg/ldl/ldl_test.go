package ldl

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

func (s *system) factor() *Factor {
	f := Analyze(s.Pattern, nil).NewFactor(s.negative)
	f.Compute(s.values, nil)
	return f
}

func solved(f *Factor, b []float64) []float64 {
	x := slices.Clone(b)
	f.Solve(x)
	return x
}

// denseSolve is the twin: an LU factor of the whole matrix, with row exchanges.
func (s *system) denseSolve(t *testing.T, b []float64) []float64 {
	t.Helper()
	dense, x := mat.NewDense(len(b), len(b), nil), mat.NewVecDense(len(b), nil)
	s.each(func(i, j int, value *float64) {
		dense.Set(i, j, *value)
		dense.Set(j, i, *value)
	})
	if err := x.SolveVec(dense, mat.NewVecDense(len(b), b)); err != nil {
		t.Fatal(err)
	}
	return x.RawVector().Data
}

func agree(t *testing.T, got, want []float64) {
	t.Helper()
	for k := range want {
		if !(math.Abs(got[k]-want[k]) <= 1e-9*(1+math.Abs(want[k]))) {
			t.Fatalf("entry %d of %d is %g, want %g", k, len(want), got[k], want[k])
		}
	}
}

// forAll checks a property on matrices of every family, at every kernel level.
func forAll(t *testing.T, check func(t *testing.T, rng *rand.Rand, s *system)) {
	t.Helper()
	for _, level := range kernel.Levels() {
		t.Run(level.String(), func(t *testing.T) {
			defer kernel.Force(level)()
			for seed := range uint64(60) {
				rng := rand.New(rand.NewPCG(seed, uint64(level)))
				check(t, rng, anyShape(rng, []int{8, 60, 300}[seed%3]))
			}
		})
	}
}

func TestSolvesLikeTheDenseTwin(t *testing.T) {
	forAll(t, func(t *testing.T, rng *rand.Rand, s *system) {
		if rng.IntN(2) == 0 {
			s.negate(rng)
		}
		s.Last = rng.IntN(2) * rng.IntN(s.size()+1)
		f, b := s.factor(), normal(rng, s.size())
		agree(t, solved(f, b), s.denseSolve(t, b))
		if f.Dropped() != 0 {
			t.Fatalf("dropped %d rows", f.Dropped())
		}
	})
}

func TestScalingChangesNothing(t *testing.T) {
	forAll(t, func(t *testing.T, rng *rand.Rand, s *system) {
		s.negate(rng)
		f, b, scale := s.factor(), normal(rng, s.size()), make([]float64, s.size())
		want := solved(f, b)
		for k := range scale {
			scale[k] = math.Pow(10, 30*rng.Float64()-15)
			b[k] *= scale[k]
		}
		s.each(func(i, j int, value *float64) { *value *= scale[i] * scale[j] })
		f.Compute(s.values, nil)
		f.Solve(b)
		for k := range b {
			b[k] *= scale[k]
		}
		agree(t, b, want)
	})
}

func TestDropsBadPivots(t *testing.T) {
	forAll(t, func(t *testing.T, rng *rand.Rand, s *system) {
		s.negate(rng)
		b, bad, count := normal(rng, s.size()), make([]bool, s.size()), 0
		for j := range bad {
			if bad[j] = rng.IntN(5) == 0; bad[j] {
				diagonal := &s.values[s.Start[j]]
				*diagonal = []float64{math.Inf(1), math.Inf(-1), -*diagonal}[rng.IntN(3)]
				count++
			}
		}
		f := s.factor()
		got := solved(f, b)
		s.each(func(i, j int, value *float64) {
			if i == j && bad[j] {
				*value, b[j] = 1, 0
			} else if bad[i] || bad[j] {
				*value = 0
			}
		})
		agree(t, got, s.denseSolve(t, b))
		if f.Dropped() != count {
			t.Fatalf("dropped %d rows, want %d", f.Dropped(), count)
		}
	})
}

// A Laplacian is singular once for each component. Rounding may hide that, but must not spoil a solution.
func TestSolvesSingularSystems(t *testing.T) {
	dropped := 0
	forAll(t, func(t *testing.T, rng *rand.Rand, s *system) {
		clear(s.values)
		s.each(func(i, j int, value *float64) {
			if i != j {
				*value = -1
				s.values[s.Start[i]]++
				s.values[s.Start[j]]++
			}
		})
		f, b := s.factor(), s.times(normal(rng, s.size()))
		agree(t, s.times(solved(f, b)), b)
		dropped += f.Dropped()
	})
	if dropped == 0 {
		t.Error("no row was dropped")
	}
}

func TestThresholdIsRelativeToTheDiagonal(t *testing.T) {
	for _, scale := range []float64{0x1p-100, 1, 0x1p100} {
		for excess, want := range map[float64]int{0x1p-51: 1, 0x1p-48: 0} {
			s := system{Pattern: Pattern{Start: []int{0, 2, 3}, Index: []int32{0, 1, 1}}, values: []float64{scale, scale, scale * (1 + excess)}}
			if got := s.factor().Dropped(); got != want {
				t.Errorf("scale %g, excess %g: dropped %d, want %d", scale, excess, got, want)
			}
		}
	}
}

// Constraints with a zero diagonal have a pivot only after the rows that they bind, however sparse they are.
func TestLastRowsWait(t *testing.T) {
	forAll(t, func(t *testing.T, rng *rand.Rand, inner *system) {
		n := inner.size()
		last := 1 + rng.IntN(n)
		s := dominant(rng, n+last, func(join func(i, j int)) {
			inner.each(func(i, j int, _ *float64) { join(i, j) })
			for k := range last {
				join(n+k, k)
			}
		})
		s.Last, s.negative = last, make([]bool, n+last)
		for j := n; j < n+last; j++ {
			s.values[s.Start[j]], s.negative[j] = 0, true
		}
		b := s.times(normal(rng, n+last))
		agree(t, solved(s.factor(), b), s.denseSolve(t, b))
	})
}

func TestEmptyMatrix(t *testing.T) {
	for _, start := range [][]int{nil, {0}} {
		f := Analyze(Pattern{Start: start}, nil).NewFactor(nil)
		if !f.Compute(nil, nil) || f.Nonzeros != 0 {
			t.Errorf("the factor has %d nonzeros, or stopped", f.Nonzeros)
		}
		f.Solve(nil)
	}
}

func TestCountsMatchElimination(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := anyShape(rng, 80)
		n, order := s.size(), ascending(s.size())
		rng.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
		tree := newTree(newGraph(s.Pattern), order, new(halt))
		place, full := inverse(order), make([]bool, n*n)
		s.each(func(i, j int, _ *float64) { full[int(min(place[i], place[j]))*n+int(max(place[i], place[j]))] = true })
		for j, v := range order {
			count := int32(0)
			for i := j + 1; i < n; i++ {
				if full[j*n+i] {
					count++
					for k := i; k < n; k++ {
						full[i*n+k] = full[i*n+k] || full[j*n+k]
					}
				}
			}
			if got := tree.below[slices.Index(tree.order, v)]; got != count {
				t.Fatalf("seed %d: column %d has %d entries, want %d", seed, j, got, count)
			}
		}
	}
}

func large(rng *rand.Rand) []*system {
	return []*system{grid(rng, 150, 2), grid(rng, 16, 3), banded(rng, 20000, 6, 2), cliques(rng, 1200, 2000, 4), grid(rng, 140, 2).shuffled(rng)}
}

func TestThreadsAgree(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rng := rand.New(rand.NewPCG(2, 2))
	for _, s := range large(rng) {
		s.negate(rng)
		want := normal(rng, s.size())
		b := s.times(want)
		for _, threads := range []int{1, 2, 5} {
			runtime.GOMAXPROCS(threads)
			first, f := solved(s.factor(), b), s.factor()
			agree(t, first, want)
			// Inside another loop, the shards of a factor run one after another.
			parallel.Run(2, func(shard int) {
				if shard == 0 {
					f.Compute(s.values, nil)
				}
			})
			if !slices.Equal(solved(f, b), first) {
				t.Errorf("two runs on %d threads differ", threads)
			}
		}
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	s := grid(rng, 150, 2)
	f, b := s.factor(), normal(rng, s.size())
	if count := testing.AllocsPerRun(3, func() {
		f.Compute(s.values, func(float64) bool { return false })
		f.Solve(b)
	}); count > 0 {
		t.Errorf("%g allocations", count)
	}
}

func TestStopsInsideASupernode(t *testing.T) {
	defer kernel.Force(kernel.Plain)() // slow enough for several polls
	rng := rand.New(rand.NewPCG(4, 4))
	s := banded(rng, 1300, 1300, 0)
	f, reached := Analyze(s.Pattern, nil).NewFactor(nil), 0.0
	if f.Compute(s.values, func(done float64) bool { reached = done; return done > 0 }) || reached <= 0 || reached >= 1 {
		t.Fatalf("did not stop midway, but at %g", reached)
	}
	var shares []float64
	if !f.Compute(s.values, func(done float64) bool { shares = append(shares, done); return false }) || !slices.IsSorted(shares) {
		t.Fatalf("a second run reported %v", shares)
	}
	want := normal(rng, s.size())
	agree(t, solved(f, s.times(want)), want)
}

func TestAnalysisStops(t *testing.T) {
	s := grid(rand.New(rand.NewPCG(5, 5)), 45, 3)
	for _, limit := range []int{1, 2, 4} {
		polls := 0
		if Analyze(s.Pattern, func() bool { polls++; return polls >= limit }) != nil || polls != limit {
			t.Errorf("asked to stop at poll %d, it went on to %d or gave a result", limit, polls)
		}
	}
}
