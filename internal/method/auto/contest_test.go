package auto

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// PartsByBalls has the geometries for no, one and two balls. It is lent by geometries_test.go.
var PartsByBalls [3]paper.Parts

func partsFor(p *problem.Problem) paper.Parts {
	balls := 0
	for _, player := range p.Players() {
		if !player.IsDistribution() {
			balls++
		}
	}
	return PartsByBalls[balls]
}

// workOf returns what a method needs for a tolerance, or infinity if that is more than the limit.
func workOf(tb testing.TB, p *problem.Problem, name string, tol, limit float64) float64 {
	s, isPapers := newSolver(p, name, tol), slices.Contains(paper.Names(), name)
	work := s.Charged
	if isPapers {
		work = func() float64 { return sampledWork(s.Run) }
	}
	s.OnOffer = func(problem.Point, method.Progress) {
		if work() > limit {
			s.Stop()
		}
	}
	var err error
	switch {
	case isPapers && (!asksValue(p) || hasTree(p) || paper.Check(p, s.Options, s.geometry) != nil), !isPapers && Check(p, name) != nil,
		name == interiorPart && perFlop*newSolver(p, name, tol).countedNeeds(limit).Flops > 3*limit, name == qrPart && qrCost(p) > limit:
		return math.Inf(1)
	case isPapers:
		s.MaxIterations = 1 + int64(limit/sampledStep(p.A, name))
		err = paper.Solve(s.Run, s.geometry)
	default:
		err = Solve(s.Run, s.geometry)
	}
	if err != nil {
		tb.Fatal(err)
	}
	if !s.Met() {
		return math.Inf(1)
	}
	return work()
}

// sampledWork prices a run of one of the paper's methods, in their favour: as passes over the matrix, steps and a set-up.
func sampledWork(run *method.Run) float64 {
	steps, entries := run.Work()
	a := run.Problem.A
	passes := exactCost(a) * float64(entries) / float64(2*a.Stored())
	if run.Method == paper.MirrorProx {
		return passes
	}
	return passes + copyCost(a, a.Stored()) + sampledStep(a, run.Method)*float64(steps)
}

func sampledStep(a matrix.Matrix, name string) float64 {
	if rows, cols := a.Dims(); name == paper.RowColumn || name == paper.RowColumnVR {
		return perCoordinateStep + 2*float64(a.Stored())*(1/float64(rows)+1/float64(cols))
	}
	return perCoordinateStep
}

// BenchmarkFamilies holds auto's work to three times that of the best named method, on each family. Work is
// counted, so the ratios repeat. Run it with -benchtime 1x.
func BenchmarkFamilies(b *testing.B) {
	const longest = 5e9
	worst, worstName := 0.0, ""
	for _, f := range families {
		b.Run(f.name, func(b *testing.B) {
			p := f.build(seeded(*familySeed))
			for b.Loop() {
				own := workOf(b, p, Name, f.tol, longest)
				least, winner := min(own, longest), "none"
				for _, name := range slices.Concat(Names()[1:], paper.Names()) {
					if work := workOf(b, p, name, f.tol, least); work <= least {
						least, winner = work, name
					}
				}
				if own/least > worst {
					worst, worstName = own/least, f.name
				}
				b.ReportMetric(own/1e6, "Mwork")
				if b.ReportMetric(own/least, "x-"+winner); !(own/least <= 3) {
					b.Errorf("auto took %.3g, and %s %.3g", own, winner, least)
				}
			}
		})
	}
	fmt.Printf("the worst case is %s, at %.2f times the best named method\n", worstName, worst)
}

// runner needs so much work, in turns of 1, and claims to need what its forecast says.
type runner struct {
	*solver
	left     float64
	forecast func(left float64) float64
}

func (r *runner) ahead() float64 { return r.forecast(r.left) }

func (r *runner) turn() {
	r.Charge(1)
	if r.left--; r.left <= 0 {
		r.Stop()
	}
}

func TestABoasterDelaysAnHonestContenderLessThanThreefold(t *testing.T) {
	honest := func(left float64) float64 { return left }
	for _, boast := range []float64{0, 10, 99, 101, 1e6} {
		s := newSolver(game(seeded(1).uniform(2, 2)), Name, 1e-6)
		entryOf := func(r *runner) entry { return entry{enter: func(*solver, *contest) contender { return r }} }
		if err := s.compete(entryOf(&runner{s, 1e9, func(float64) float64 { return boast }}), entryOf(&runner{s, 100, honest})); err != nil {
			t.Fatal(err)
		}
		if work := s.Charged(); work > 300 || boast > 100 && work > 100 {
			t.Errorf("beside a claim of %g, 100 turns took %g", boast, work)
		}
	}
}

func TestTheSamplerPausesAndEndsWithTheContest(t *testing.T) {
	c := seeded(1)
	p := c.balls(c.thinned(300, 200, 0))
	want, before := solved(t, newSolver(p, firstOrderPart, 1e-6)), runtime.NumGoroutine()
	for _, limit := range []int64{0, 100_000} {
		s := newSolver(p, Name, 1e-2)
		s.MaxIterations = limit
		if err := s.compete(sampledEntry); err != nil {
			t.Fatal(err)
		}
		_, got := s.Best()
		if s.Met() != (limit == 0) || got.Lower > want.Upper || got.Upper < want.Lower || !slices.Equal(s.Parts(), []string{paper.CoordinateVR}) {
			t.Errorf("within %d steps: %+v after %v, where pdhg finds %+v", limit, got, s.Parts(), want)
		}
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("%d goroutines are left", after-before)
	}
}

func TestTheStepsGoOnFromABetterPoint(t *testing.T) {
	p := game(seeded(1).uniform(600, 600))
	exact := newSolver(p, interiorPart, 1e-7)
	solved(t, exact)
	answer, want := exact.Best()
	s := newSolver(p, Name, 1e-13)
	d := s.newDescent()
	d.turn()
	s.Offer(answer)
	if d.turn(); math.Abs(d.f.Unit)*d.gap > 100*want.Gap()+1e-7 {
		t.Errorf("the steps are at a gap of %g, after an offer of %g", d.f.Unit*d.gap, want.Gap())
	}
}
