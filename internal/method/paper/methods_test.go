package paper_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func isSublinear(name string) bool { return name == paper.RowColumn || name == paper.Coordinate }

// tolerance returns what a method reaches quickly, given what the others do.
func tolerance(name string, others float64) certify.Target {
	if isSublinear(name) {
		return certify.Target{Tol: 0.1}
	}
	return certify.Target{Tol: others}
}

func eachMethod(t *testing.T, test func(t *testing.T, geometry string, options method.Options)) {
	for _, geometry := range geometries() {
		for _, name := range paper.Names() {
			t.Run(geometry+"/"+name, func(t *testing.T) { test(t, geometry, method.Options{Method: name, Seed: 1}) })
		}
	}
}

func linearGame(geometry string) *problem.Problem {
	return withLinear(gameOn(geometry, spiky(18, 12, newRand(1))), 0.3, newRand(2))
}

func TestMethodsSolveEveryKindOfTerm(t *testing.T) {
	eachMethod(t, func(t *testing.T, geometry string, options method.Options) {
		reach(t, geometry, gameOn(geometry, spiky(18, 12, newRand(1))), options, tolerance(options.Method, 1e-2))
		reach(t, geometry, linearGame(geometry), options, tolerance(options.Method, 1e-3))
		for _, entropic := range []bool{true, false} { // these converge linearly
			reach(t, geometry, withPenalty(linearGame(geometry), entropic, 0.3), options, tolerance(options.Method, 1e-9))
		}
	})
}

func TestSparseLinesTakeSparseSteps(t *testing.T) {
	eachMethod(t, func(t *testing.T, geometry string, options method.Options) {
		p := withLinear(gameOn(geometry, scattered(40, 2, newRand(3))), 0.5, newRand(4))
		reach(t, geometry, withPenalty(p, false, 0.5), options, tolerance(options.Method, 1e-4))
	})
}

func TestTheoryStepsReachTheirTarget(t *testing.T) {
	eachMethod(t, func(t *testing.T, geometry string, options method.Options) {
		options.Theory = true
		p := withLinear(gameOn(geometry, spiky(8, 5, newRand(1))), 0.3, newRand(2))
		reach(t, geometry, p, options, certify.Target{Tol: 0.25})
	})
}

func TestSeedAndSamplingDecideTheRun(t *testing.T) {
	for _, geometry := range geometries() {
		for _, name := range []string{paper.Coordinate, paper.CoordinateVR} {
			answer := func(sampling string, seed uint64) string {
				run, _ := solve(t, geometry, linearGame(geometry), method.Options{Method: name, Sampling: sampling, Seed: seed}, tolerance(name, 1e-2))
				best, _ := run.Best()
				if !run.Met() {
					t.Errorf("%s in %s with the sampling %s fell short", name, geometry, sampling)
				}
				return fmt.Sprint(best)
			}
			var seen []string
			for _, sampling := range partsOf(geometry).Samplings {
				if sampling.WholeLines {
					continue
				}
				first, other := answer(sampling.Name, 1), answer(sampling.Name, 2)
				if first != answer(sampling.Name, 1) || first == other || slices.Contains(seen, first) {
					t.Errorf("%s in %s with the sampling %s: a seed does not repeat, or another run is the same", name, geometry, sampling.Name)
				}
				seen = append(seen, first)
			}
		}
	}
}

func TestALimitIsExactAndKeepsTheWork(t *testing.T) {
	eachMethod(t, func(t *testing.T, geometry string, options method.Options) {
		p := withLinear(gameOn(geometry, spiky(60, 50, newRand(1))), 1, newRand(2))
		options.MaxIterations = map[string]int64{paper.MirrorProx: 3, paper.RowColumn: 47, paper.RowColumnVR: 21, paper.Coordinate: 1001, paper.CoordinateVR: 301}[options.Method]
		run, score := solve(t, geometry, p, options, certify.Target{})
		steps, entries := run.Work()
		if first := run.Judge.Score(run.Judge.Center()); steps != options.MaxIterations || !(score.Gap() < 0.9*first.Gap()) {
			t.Errorf("%d steps took the gap from %g to %g", steps, first.Gap(), score.Gap())
		}
		// Beside the steps there is the set-up, and a gradient at the reference or at a box's centre.
		const nnz = 3000
		want := map[string]int64{paper.RowColumn: 110*steps + 2*nnz, paper.RowColumnVR: 110*steps + 4*nnz, paper.Coordinate: 2*steps + 3*nnz, paper.CoordinateVR: 2*steps + 5*nnz}
		if least, sampled := want[options.Method]; sampled && (entries < least-110 || entries > least+nnz) || !sampled && entries < 2*nnz*steps {
			t.Errorf("%d steps read %d entries", steps, entries)
		}
	})
}

func TestAwkwardGames(t *testing.T) {
	pennies := dense([]float64{3, -1}, []float64{-2, 1})
	far := dense([]float64{3, -1}, []float64{-2, 1})
	floats.AddConst(1e9, far.Data)
	games := map[string]matrix.Matrix{
		"one entry": dense([]float64{7}), "one row": dense([]float64{3, 1, 2}), "one column": dense([]float64{3}, []float64{1}, []float64{2}),
		"zero": matrix.NewDense(3, 4), "no entries": matrix.ToSparse(matrix.NewDense(3, 4)), "constant": dense(filled(3, 5), filled(3, 5)),
		"empty lines": matrix.ToSparse(dense([]float64{-1, 0, -2}, []float64{0, 0, 0}, []float64{1, 0, -1})),
		"huge":        matrix.Scale(pennies, 1e150), "tiny": matrix.Scale(pennies, 1e-170), "offset": far, "mirror": &matrix.Mirror{Base: pennies},
	}
	eachMethod(t, func(t *testing.T, geometry string, options method.Options) {
		for name, a := range games {
			t.Run(name, func(t *testing.T) {
				if name != "offset" || geometry == "l1l1" {
					reach(t, geometry, gameOn(geometry, a), options, certify.Target{Tol: 0.05})
					reach(t, geometry, withLinear(gameOn(geometry, a), max(matrix.MaxAbs(a), 1e-170), newRand(1)), options, certify.Target{Tol: 0.05})
				}
			})
		}
	})
}

func TestBoxesOfAnySizeAndPlace(t *testing.T) {
	for _, name := range paper.Names() {
		for _, bounds := range [][2]float64{{-1e6, 1e6}, {1e6, 1e6 + 1}, {0, 1e-6}, {2, 2}} {
			p := linearGame("box")
			p.X = boxSide(filled(12, bounds[0]), filled(12, bounds[1]))
			first := certify.NewJudge(p).Resolve(tolerance(name, 1e-2)).Cap // a sampled method cannot gain the six digits by which the box is too large
			reach(t, "box", p, method.Options{Method: name}, certify.Target{Gap: first})
		}
	}
}

func linearProgram() *problem.Problem {
	p := &problem.Problem{Goal: certify.Program{}, A: dense([]float64{1, 1}, []float64{1, 2}),
		X: boxSide(filled(2, 0), filled(2, math.Inf(1))), Y: boxSide(filled(2, 0), filled(2, math.Inf(1)))}
	p.X.Linear, p.Y.Linear = []float64{-3, -4}, []float64{7, 9}
	return p
}

func TestALinearProgram(t *testing.T) {
	for _, name := range []string{paper.MirrorProx, paper.RowColumnVR, paper.CoordinateVR} {
		if score := reach(t, "box", linearProgram(), method.Options{Method: name}, certify.Target{Tol: 1e-6}); math.Abs(score.Value+23) > 1e-3 {
			t.Errorf("%s found %g, want -23", name, score.Value)
		}
	}
}

func TestALinearProgramWithoutAnOptimumIsProvedSo(t *testing.T) {
	infeasible, unbounded := linearProgram(), linearProgram()
	infeasible.Y.Linear = []float64{7, -9}
	unbounded.A = dense([]float64{1, -1}, []float64{1, -2})
	for want, p := range map[certify.Proof]*problem.Problem{certify.Infeasible: infeasible, certify.Unbounded: unbounded} {
		for _, name := range []string{paper.MirrorProx, paper.RowColumnVR, paper.CoordinateVR} {
			if _, score := solve(t, "box", p, method.Options{Method: name, MaxIterations: 1e5}, certify.Target{Tol: 1e-6}); score.Proof != want {
				t.Errorf("%s gives the proof %d, want %d", name, score.Proof, want)
			}
		}
	}
}

func TestAStartIsUsed(t *testing.T) {
	for _, name := range []string{paper.MirrorProx, paper.CoordinateVR} {
		p, options := withPenalty(linearGame("l2l1"), true, 0.05), method.Options{Method: name}
		near, _ := solve(t, "l2l1", p, options, certify.Target{Tol: 1e-5})
		cold, _ := solve(t, "l2l1", p, options, certify.Target{Tol: 1e-6})
		warm := method.NewRun(p, options, certify.Target{Tol: 1e-6})
		warm.Start, _ = near.Best()
		warm.Offer(warm.Start)
		err := paper.Solve(warm, partsOf("l2l1"))
		coldSteps, _ := cold.Work()
		if warmSteps, _ := warm.Work(); err != nil || !warm.Met() || warmSteps >= coldSteps {
			t.Errorf("%s took %d steps from a start and %d without: %v", name, warmSteps, coldSteps, err)
		}
	}
}

func TestRefusalsNameTheWayOut(t *testing.T) {
	bare := paper.Parts{Name: "bare"}
	for _, c := range []struct {
		p       *problem.Problem
		options method.Options
		parts   paper.Parts
		want    string
	}{
		{linearGame("box"), method.Options{Method: paper.CoordinateVR}, bare, "bare supplies no estimators for it; use auto or mirror_prox"},
		{linearProgram(), method.Options{Method: paper.Coordinate}, partsOf("box"), "use auto, mirror_prox, row_column_vr or coordinate_vr"},
		{gameOn("l1l1", duel(10)), method.Options{Method: paper.MirrorProx}, partsOf("l1l1"), "formula; use auto or row_column"},
		{gameOn("l2l1", duel(10)), method.Options{Method: paper.RowColumn}, partsOf("l2l1"), "two simplices"},
		{linearGame("l2l1"), method.Options{Method: paper.Coordinate, Sampling: "dynamic"}, partsOf("l2l1"), "use frobenius, count or l1"},
		{linearGame("l2l1"), method.Options{Method: "auto", Sampling: "l1"}, partsOf("l2l1"), "not for auto"},
	} {
		if err := paper.Check(c.p, c.options, c.parts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestTablesAreJudgedAgainstTheMemoryLimit(t *testing.T) {
	run := method.NewRun(gameOn("l1l1", spiky(200, 200, newRand(1))), method.Options{Method: paper.Coordinate}, certify.Target{})
	run.Budget = memory.NewBudget(500_000)
	if err := paper.Solve(run, partsOf("l1l1")); err == nil || !strings.Contains(err.Error(), "sampling table of coordinate is too large") {
		t.Errorf("got %v", err)
	}
}
