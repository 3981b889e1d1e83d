package auto

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func TestEachPartSolvesAloneWhatItTakes(t *testing.T) {
	for kind, build := range smallKinds {
		c := seeded(3)
		p := build(c, c.gaussian(70, 12))
		reference := solved(t, newSolver(p, Name, 1e-9))
		for _, part := range parts() {
			if Check(p, part.name) != nil {
				continue
			}
			s := newSolver(p, part.name, 1e-4)
			score := solved(t, s)
			slack := 1e-9 * max(math.Abs(reference.Lower), math.Abs(reference.Upper))
			if !s.wanted.Met(score) || score.Proof != reference.Proof || score.Lower > reference.Upper+slack || score.Upper < reference.Lower-slack {
				t.Errorf("%s on %s: %+v, where auto finds %+v", part.name, kind, score, reference)
			}
			others := slices.DeleteFunc(s.Parts(), func(name string) bool { return name == part.name })
			if len(others) > 0 && part.name != workingSetPart { // whose blocks are the finisher's
				t.Errorf("%s on %s ran %v", part.name, kind, others)
			}
		}
	}
}

func TestARefusalNamesThePartsThatCan(t *testing.T) {
	c := seeded(1)
	err := Check(c.regression(c.gaussian(5, 2), 0), firstOrderPart)
	if err == nil || !strings.HasSuffix(err.Error(), "these can: auto, krylov, qr") {
		t.Errorf("got %v", err)
	}
}

// large are problems past the sizes at which the plan changes, with the part that should start on each.
var large = []struct {
	name, first string
	tol         float64
	build       func(c chance) *problem.Problem
}{
	{"dense game", workingSetPart, 1e-4, func(c chance) *problem.Problem { return game(c.uniform(600, 700)) }},
	{"game stored by columns", workingSetPart, 1e-8, func(c chance) *problem.Problem { return game(matrix.Transpose(c.uniform(600, 200))) }},
	{"sparse game", workingSetPart, 1e-3, func(c chance) *problem.Problem { return game(c.scattered(3000, 3000, 12, 1)) }},
	{"cloud", workingSetPart, 1e-8, func(c chance) *problem.Problem { return points(c.gaussian(20000, 3)) }},
	{"sparse cloud", workingSetPart, 1e-6, func(c chance) *problem.Problem { return points(c.scattered(8000, 2000, 16, 2)) }},
	{"polytope", workingSetPart, 1e-8, func(c chance) *problem.Problem { return c.polytope(c.gaussian(5000, 10), 100) }},
	{"sparse polytope", workingSetPart, 1e-6, func(c chance) *problem.Problem { return c.polytope(c.scattered(2000, 60, 3, 1), 1) }},
	{"tall margin", workingSetPart, 1e-8, func(c chance) *problem.Problem { return c.separable(c.gaussian(5000, 10), 0.1) }},
	{"sparse margin", sweepsPart, 1e-3, func(c chance) *problem.Problem { return c.separable(c.scattered(6000, 800, 15, 2), 0.5) }},
	{"sparse squares", krylovPart, 1e-9, func(c chance) *problem.Problem { return c.regression(c.scattered(8000, 1000, 6, 3), 0) }},
	{"square squares", krylovPart, 1e-9, func(c chance) *problem.Problem { return c.regression(c.gaussian(420, 400), 1e-3) }},
	{"wide squares", krylovPart, 1e-9, func(c chance) *problem.Problem { return c.regression(c.unevenRows(c.scattered(300, 2000, 30, 3)), 0) }},
	{"wide ridge", krylovPart, 1e-9, func(c chance) *problem.Problem {
		return c.regression(c.unevenRows(c.scattered(300, 2000, 30, 3)), 1e-3)
	}},
	{"program", interiorPart, 1e-5, func(c chance) *problem.Problem { return c.program(c.scattered(1500, 2500, 6, 1), 300) }},
	{"entropy", firstOrderPart, 1e-8, func(c chance) *problem.Problem {
		p := game(c.gaussian(800, 800))
		p.X = p.X.Paying(problem.Entropic{Weight: 0.05})
		p.Y = p.Y.Paying(problem.Quadratic{Weight: 0.5})
		return p
	}},
}

func TestLargeProblemsOnEveryKernel(t *testing.T) {
	for _, test := range large {
		t.Run(test.name, func(t *testing.T) {
			p := test.build(seeded(1))
			if first := Explain(p)[0]; !strings.HasPrefix(first, test.first+": ") {
				t.Errorf("the plan starts with %q", first)
			}
			var scores []certify.Score
			for _, level := range kernel.Levels() {
				restore := kernel.Force(level)
				s := newSolver(p, Name, test.tol)
				score := solved(t, s)
				restore()
				if !s.wanted.Met(score) || s.Parts()[0] != test.first {
					t.Errorf("%v: %+v after %v", level, score, s.Parts())
				}
				if scores = append(scores, score); score.Lower > scores[0].Upper+score.Rounding+1e-12 || score.Upper < scores[0].Lower-score.Rounding-1e-12 {
					t.Errorf("%v: %+v disagrees with %+v", level, score, scores[0])
				}
			}
		})
	}
}

func TestRunsRepeatBitForBit(t *testing.T) {
	for _, test := range large {
		p := test.build(seeded(2))
		first, second := newSolver(p, Name, test.tol), newSolver(p, Name, test.tol)
		solved(t, first)
		solved(t, second)
		a, _ := first.Best()
		if b, _ := second.Best(); !reflect.DeepEqual(a, b) {
			t.Errorf("%s: two runs differ", test.name)
		}
	}
}

func TestTheIterationLimitHolds(t *testing.T) {
	for _, test := range large {
		s := newSolver(test.build(seeded(1)), Name, 1e-12)
		s.MaxIterations = 3
		if err := s.followPlan(); err != nil {
			t.Fatal(err)
		}
		if iterations, _ := s.Work(); iterations > 3 {
			t.Errorf("%s took %d iterations", test.name, iterations)
		}
	}
}

func TestWithoutMemoryTheStepsReadTheMatrixItself(t *testing.T) {
	s := newSolver(game(seeded(1).uniform(300, 300)), Name, 1e-3)
	s.Budget = memory.NewBudget(1000)
	if score := solved(t, s); !s.wanted.Met(score) || !slices.Equal(s.Parts(), []string{firstOrderPart}) {
		t.Errorf("%+v after %v", score, s.Parts())
	}
}

func TestBadlyScaledProgramsAreProvedUnbounded(t *testing.T) {
	for seed := range *seeds {
		c := seeded(seed)
		a := c.scattered(100, 200, 8, 1)
		for k := range a.Value {
			a.Value[k] *= math.Pow(10, 4*c.Float64()-2)
		}
		p := c.program(a, 50)
		p.X.Linear = c.vector(200)
		if score := solved(t, newSolver(p, Name, 1e-6)); score.Proof != certify.Unbounded {
			t.Errorf("seed %d: %+v", seed, score)
		}
	}
}
