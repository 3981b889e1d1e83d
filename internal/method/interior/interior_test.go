package interior

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// planted returns a banded program around a known optimum, with one full row and one full column. A third of its rows are
// equations, of which one is repeated, and a tenth of its columns are free.
func planted(seed uint64, rows, cols int) (p *problem.Problem, optimum float64) {
	random := rand.New(rand.NewPCG(seed, 3))
	var row, col []int32
	var values []float64
	put := func(i, j int) {
		row, col, values = append(row, int32(i)), append(col, int32(j)), append(values, random.NormFloat64())
		if i == 0 {
			row, col, values = append(row, int32(rows-1)), append(col, int32(j)), append(values, values[len(values)-1])
		}
	}
	for j := range cols {
		for range 3 {
			put((j*rows/cols+random.IntN(8))%(rows-1), j)
		}
		put(1, j)
		put(j%(rows-1), 1)
	}
	a := matrix.FromTriplets(rows, cols, row, col, values)
	side := func(n, freeEvery int) (box problem.Box, z, slack []float64) {
		box, z, slack = problem.BoxOf(n, 0, math.Inf(1)), make([]float64, n), make([]float64, n)
		for k := range z {
			if k%freeEvery == 0 || k == n-1 {
				box.Lower[k], z[k] = math.Inf(-1), random.NormFloat64()
			} else if random.IntN(2) == 0 {
				z[k] = 0.1 + random.Float64()
			} else {
				slack[k] = 0.1 + random.Float64()
			}
		}
		return box, z, slack
	}
	boxX, x, costs := side(cols, 10)
	boxY, y, limits := side(rows, 3)
	ax, aty := make([]float64, rows), make([]float64, cols)
	a.Mul(ax, x)
	a.MulT(aty, y)
	floats.Add(limits, ax)
	floats.Sub(costs, aty)
	return &problem.Problem{A: a, X: problem.In(boxX).Priced(costs), Y: problem.In(boxY).Priced(limits), Goal: certify.Program{}}, floats.Dot(costs, x)
}

func never() bool { return false }

func carryOut(p *problem.Problem, plan *Plan, run *method.Run) certify.Score {
	plan.Solve(run, Options{Far: 1e6, Enough: never, Offer: func(z problem.Point, _ bool) float64 {
		return run.Offer(problem.Point{X: p.X.Settle(z.X), Y: p.Y.Settle(z.Y)}).Shortfall()
	}})
	_, score := run.Best()
	return score
}

func TestEveryBackEndFindsAPlantedOptimum(t *testing.T) {
	for seed := range uint64(4) {
		for name, back := range map[string]struct {
			rows int
			plan func(p *problem.Problem) *Plan
		}{
			"sparse":  {1500, func(p *problem.Problem) *Plan { return NewPlan(p, math.Inf(1), never) }},
			"dense":   {200, func(p *problem.Problem) *Plan { return NewPlan(p, 0, never) }},
			"pivoted": {40, NewCarefulPlan},
		} {
			p, optimum := planted(seed, back.rows, 3*back.rows/2)
			plan := back.plan(p)
			if (plan.sparse != nil) != (name == "sparse") {
				t.Fatalf("the plan is not %s", name)
			}
			score := carryOut(p, plan, method.NewRun(p, method.Options{}, certify.Target{Tol: 1e-9}))
			if !(score.Residual <= 1e-9 && math.Abs(score.Value-optimum) <= 1e-8*score.Unit) {
				t.Errorf("%s, seed %d: %+v, where the optimum is %v", name, seed, score, optimum)
			}
		}
	}
}

func TestLimitsAreObeyed(t *testing.T) {
	p, _ := planted(1, 1500, 2000)
	if NewPlan(p, math.Inf(1), func() bool { return true }) != nil {
		t.Error("a plan was made after the stop")
	}
	run := method.NewRun(p, method.Options{MaxIterations: 3}, certify.Target{})
	score := carryOut(p, NewPlan(p, math.Inf(1), never), run)
	if iterations, _ := run.Work(); iterations != 3 || math.IsNaN(score.Value) {
		t.Errorf("%d iterations left %+v", iterations, score)
	}
}

func TestTheSparsePlanCostsFarLessThanTheDense(t *testing.T) {
	p, _ := planted(1, 6000, 9000)
	if sparse, dense := NewPlan(p, math.Inf(1), never).Cost, DenseCost(p); sparse.Flops > dense.Flops/50 || sparse.Bytes > dense.Bytes/20 {
		t.Errorf("the sparse factor takes %+v, and the dense %+v", sparse, dense)
	}
}
