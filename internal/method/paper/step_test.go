package paper_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/cputime"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// eachSampling visits both coordinate methods under every sampling of every geometry.
func eachSampling(visit func(name, geometry string, options method.Options)) {
	for _, name := range []string{paper.Coordinate, paper.CoordinateVR} {
		for _, geometry := range geometries() {
			for _, s := range partsOf(geometry).Samplings {
				if !s.WholeLines {
					visit(name+"/"+geometry+"/"+s.Name, geometry, method.Options{Method: name, Sampling: s.Name})
				}
			}
		}
	}
}

// sparseGame has six entries a row. Two balls get a linear term, without which they start at the saddle point.
func sparseGame(geometry string, n int) *problem.Problem {
	p := gameOn(geometry, scattered(n, 5, newRand(1)))
	if geometry == "l2l2" {
		p.Y.Linear = filled(n, 1/math.Sqrt(float64(n)))
	}
	return p
}

func stepper(tb testing.TB, geometry string, p *problem.Problem, options method.Options) func(int64) {
	step, err := paper.Stepper(method.NewRun(p, options, certify.Target{}), partsOf(geometry))
	if err != nil {
		tb.Fatal(err)
	}
	return step
}

// allocations averages over a few runs and rounds down, which drops a stray one by the runtime.
func allocations(step func(int64), steps int64) float64 {
	return testing.AllocsPerRun(4, func() { step(steps) })
}

func TestStepsDoNotAllocate(t *testing.T) {
	eachSampling(func(name, geometry string, options method.Options) {
		for _, p := range []*problem.Problem{sparseGame(geometry, 300), withPenalty(sparseGame(geometry, 300), false, 0.1)} {
			step := stepper(t, geometry, p, options)
			if count := allocations(step, 3000); count > 0 {
				t.Errorf("%s allocates %g times", name, count)
			}
		}
	})
}

func TestLineStepsDoNotAllocate(t *testing.T) {
	eachMethod(t, func(t *testing.T, geometry string, options method.Options) {
		if options.Method != paper.RowColumn && options.Method != paper.RowColumnVR {
			return
		}
		for _, p := range []*problem.Problem{sparseGame(geometry, 300), linearGame(geometry)} {
			step := stepper(t, geometry, p, options)
			if count := allocations(step, 500); count > 0 {
				t.Errorf("%d stored entries: %g allocations", p.A.Stored(), count)
			}
		}
	})
}

// A large, numerically sparse matrix is drawn from partly by rejection.
func TestRejectedEntriesAreCountedAndAllocateNothing(t *testing.T) {
	const n, steps = 512, 20000
	const setUp = 3*n*n + 16*n
	a, rng := matrix.NewDense(n, n), newRand(1)
	for k := range a.Data {
		a.Data[k] = math.Pow(1+100*rng.Float64(), -2)
	}
	for _, geometry := range []string{"l1l1", "l2l1"} {
		options := method.Options{Method: paper.Coordinate, MaxIterations: steps}
		run, score := solve(t, geometry, gameOn(geometry, a), options, certify.Target{})
		if _, entries := run.Work(); entries-setUp <= 2*steps || entries-setUp > 2.6*steps {
			t.Errorf("%s: %d steps read %d entries", geometry, steps, entries-setUp)
		}
		if first := run.Judge.Score(run.Judge.Center()); !(score.Gap() < first.Gap()) {
			t.Errorf("%s: the gap went from %g to %g", geometry, first.Gap(), score.Gap())
		}
		step := stepper(t, geometry, gameOn(geometry, a), options)
		if count := allocations(step, 3000); count > 0 {
			t.Errorf("%s allocates %g times", geometry, count)
		}
	}
}

func TestMemoryIsLinear(t *testing.T) {
	const n = 20000
	eachSampling(func(name, geometry string, options method.Options) {
		p := sparseGame(geometry, n)
		before := liveBytes()
		step := stepper(t, geometry, p, options)
		if used, allowed := liveBytes()-before, 28*p.A.Stored()+400*2*n; used > allowed { // what the engine books
			t.Errorf("%s keeps %d bytes, want at most %d", name, used, allowed)
		}
		step(1)
	})
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// BenchmarkStep times a step of both players. Beside wall time it gives processor time, which other programs disturb less.
func BenchmarkStep(b *testing.B) {
	eachSampling(func(name, geometry string, options method.Options) {
		for n := 1000; n <= 1e6; n *= 10 {
			var step func(int64) // built once for all of the benchmark's rounds
			b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
				if step == nil {
					step = stepper(b, geometry, sparseGame(geometry, n), options)
				}
				b.ReportAllocs()
				b.ResetTimer()
				began := cputime.Used()
				step(int64(b.N))
				b.ReportMetric(float64(cputime.Used()-began)/float64(b.N), "cpu-ns/op")
			})
		}
	})
}

// BenchmarkProductStep is BenchmarkStep between two products of small simplices.
func BenchmarkProductStep(b *testing.B) {
	for n := 1000; n <= 1e6; n *= 10 {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			blocks := repeated(n/4, problem.Simplex{N: 4})
			step := stepper(b, "box", &problem.Problem{A: scattered(n, 5, newRand(1)), X: blocks, Y: blocks}, method.Options{Method: paper.CoordinateVR})
			b.ResetTimer()
			began := cputime.Used()
			step(int64(b.N))
			b.ReportMetric(float64(cputime.Used()-began)/float64(b.N), "cpu-ns/op")
		})
	}
}

func TestBatchedStepsConvergeAndAllocateNothing(t *testing.T) {
	eachSampling(func(name, geometry string, options method.Options) {
		if options.Method != paper.CoordinateVR || geometry == "box" {
			return
		}
		p := withLinear(gameOn(geometry, spiky(200, 200, newRand(3))), 0.1, newRand(4))
		if size, err := paper.BatchSize(method.NewRun(p, options, certify.Target{}), partsOf(geometry)); err != nil || size < 4 {
			t.Errorf("%s takes batches of %d: %v", name, size, err)
		}
		first := certify.NewJudge(p).Resolve(certify.Target{Tol: 1}).Cap
		reach(t, geometry, p, options, certify.Target{Gap: first / 30})
		if count := allocations(stepper(t, geometry, p, options), 3000); count > 0 {
			t.Errorf("%s allocates %g times", name, count)
		}
	})
}
