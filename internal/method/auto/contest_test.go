package auto

import (
	"fmt"
	"math"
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
	case isPapers && (!asksValue(p) || hasTree(p) || paper.Check(p, s.Options, partsFor(p)) != nil), !isPapers && Check(p, name) != nil,
		name == interiorPart && perFlop*newSolver(p, name, tol).countedNeeds(limit).Flops > 3*limit, name == qrPart && qrCost(p) > limit:
		return math.Inf(1)
	case isPapers:
		s.MaxIterations = 1 + int64(limit/sampledStep(p.A, name))
		err = paper.Solve(s.Run, partsFor(p))
	default:
		err = Solve(s.Run)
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

const perCoordinateStep = 100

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
