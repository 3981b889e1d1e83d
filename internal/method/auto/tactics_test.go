package auto

import (
	"math"
	"testing"
	"time"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// trials pair each tactic with a problem that calls for it, of a side for the test and one for the benchmark. A side of 0 says that no quick one does.
var trials = []struct {
	name         string
	tactic       tactic
	tol          float64
	small, large int
	build        func(c chance, n int) *problem.Problem
}{
	{"workingset", selecting, 1e-4, 1000, 5000, func(c chance, n int) *problem.Problem { return game(c.tournament(n)) }},
	{"shrink", shrinking, 1e-4, 1000, 3000, func(c chance, n int) *problem.Problem { return game(c.uniform(n, n)) }},
	{"averaging", averaging, 1e-4, 1000, 2000, func(c chance, n int) *problem.Problem { return game(c.uniform(n, n)) }},
	{"handover", handingOver, 1e-8, 600, 1000, func(c chance, n int) *problem.Problem { return game(c.uniform(n, n)) }},
	{"split", splitting, 1e-2, 1100, 3000, func(c chance, n int) *problem.Problem { return game(c.decay(n)) }},
	{"reweight", reweighting, 1e-3, 8000, 50000, func(c chance, n int) *problem.Problem { return game(c.scattered(n, n, 20, 1)) }},
	{"lowrank", deflating, 1e-3, 800, 2000, func(c chance, n int) *problem.Problem { return game(c.waves(n)) }},
	{"manyranks", deflating, 1e-4, 600, 1500, func(c chance, n int) *problem.Problem { return game(c.factors(n, n/8, 0, 1)) }},
	{"balance", balancing, 1e-3, 700, 1500, func(c chance, n int) *problem.Problem {
		return game(table(n, n, func(_, _ int) float64 { return c.cauchy() }))
	}},
	{"regret", regretting, 1e-2, 8, 20, func(c chance, n int) *problem.Problem { return signalling(n, 5, 3, c.NormFloat64) }},
	{"sampled", sampling, 1e-3, 0, 8000, func(c chance, n int) *problem.Problem { return c.balls(c.thinned(n, n/3, 0.3)) }},
	{"single", copying, 1e-4, 300, 2000, func(c chance, n int) *problem.Problem { // with a penalty on each side, nothing can be left out
		p := game(c.uniform(n, n))
		p.X, p.Y = p.X.Paying(problem.Quadratic{Weight: 0.1}), p.Y.Paying(problem.Quadratic{Weight: 0.1})
		return p
	}},
	{"sliced", copying, 1e-3, 2000, 50000, func(c chance, n int) *problem.Problem { return game(c.scattered(n, n, 20, 1)) }},
	{"newton", fitting, 1e-6, 1500, 5000, func(c chance, n int) *problem.Problem { return c.classifier(c.scattered(15*n, n, 40, 3), true) }},
	{"columns", fitting, 1e-6, 600, 3000, func(c chance, n int) *problem.Problem { return c.lasso(c.gaussian(2*n, n)) }},
	{"losssweeps", fitting, 1e-4, 1500, 5000, func(c chance, n int) *problem.Problem { return c.classifier(c.scattered(15*n, n, 40, 3), false) }},
	{"compress", compressing, 1e-6, 4000, 50000, func(c chance, n int) *problem.Problem { return bounded(c.lasso(c.gaussian(n, 40))) }},
	{"fixing", selecting, 1e-6, 12000, 60000, func(c chance, n int) *problem.Problem { return c.quantile(c.gaussian(n, 20), 0.8) }},
	{"sweeps", sweeping, 1e-3, 1000, 5000, func(c chance, n int) *problem.Problem { return c.separable(c.scattered(15*n, n, 40, 3), 0.5) }},
}

func TestEachTacticSavesWork(t *testing.T) {
	for _, trial := range trials {
		if trial.small == 0 {
			continue
		}
		t.Run(trial.name, func(t *testing.T) {
			p := trial.build(seeded(1), trial.small)
			var work [2]float64
			for k, without := range []tactic{0, trial.tactic} {
				s := newSolver(p, Name, trial.tol)
				s.without = without
				if score := solved(t, s); !s.wanted.Met(score) {
					t.Errorf("without tactics %b: %+v", without, score)
				}
				work[k] = s.Charged()
			}
			if work[0] >= work[1] && trial.tactic != copying { // a copy makes reads cheaper, not fewer
				t.Errorf("%.3g with it, %.3g without", work[0], work[1])
			}
		})
	}
}

// BenchmarkTactics reports how many times longer a solve takes without each tactic, by the best times of one run.
func BenchmarkTactics(b *testing.B) {
	for _, trial := range trials {
		b.Run(trial.name, func(b *testing.B) {
			p := trial.build(seeded(1), trial.large)
			seconds := [2]float64{math.Inf(1), math.Inf(1)}
			for b.Loop() {
				for k, without := range []tactic{0, trial.tactic} {
					s := newSolver(p, Name, trial.tol)
					s.without = without
					start := time.Now()
					if err := s.followPlan(); err != nil || !s.satisfied() {
						b.Fatalf("without tactics %b: unsolved, %v", without, err)
					}
					seconds[k] = min(seconds[k], time.Since(start).Seconds())
				}
			}
			b.ReportMetric(1000*seconds[0], "ms-with")
			b.ReportMetric(seconds[1]/seconds[0], "x-without")
		})
	}
}
