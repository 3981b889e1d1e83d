package paper_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	box "github.com/mgsolve/mgsolve/plugins/geometry-box"
	l1l1 "github.com/mgsolve/mgsolve/plugins/geometry-l1l1"
	l2l1 "github.com/mgsolve/mgsolve/plugins/geometry-l2l1"
	l2l2 "github.com/mgsolve/mgsolve/plugins/geometry-l2l2"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func geometries() []string { return []string{"l1l1", "l2l1", "l2l2", "box"} }

func partsOf(name string) paper.Parts {
	g := map[string]func() geometry.Geometry{"l1l1": l1l1.Geometry, "l2l1": l2l1.Geometry, "l2l2": l2l2.Geometry, "box": box.Geometry}[name]()
	return paper.Parts{Name: g.Name, Setup: g.Setup, Samplings: g.Samplings}
}

func boxSide(lower, upper []float64) problem.Player {
	return problem.In(problem.Box{Lower: lower, Upper: upper})
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// gameOn returns the bilinear game on a geometry's domains. A box meets a simplex.
func gameOn(name string, a matrix.Matrix) *problem.Problem {
	m, n := a.Dims()
	p := &problem.Problem{A: a, X: problem.In(problem.Ball{N: n, Radius: 1}), Y: problem.In(problem.Simplex{N: m})}
	switch name {
	case "l1l1":
		p.X = problem.In(problem.Simplex{N: n})
	case "l2l2":
		p.Y = problem.In(problem.UnitBall(m))
	case "box":
		p.X = boxSide(filled(n, -1), filled(n, 3))
	}
	return p
}

func dense(rows ...[]float64) *matrix.Dense {
	return &matrix.Dense{Rows: len(rows), Cols: len(rows[0]), Data: slices.Concat(rows...)}
}

func normal(n int, scale float64, rng *rand.Rand) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = scale * rng.NormFloat64()
	}
	return v
}

// spiky has a few large entries over a small background.
func spiky(m, n int, rng *rand.Rand) *matrix.Dense {
	a := &matrix.Dense{Rows: m, Cols: n, Data: normal(m*n, 1, rng)}
	for k := range a.Data {
		if rng.Float64() > 0.12 {
			a.Data[k] *= 0.01
		}
	}
	return a
}

// scattered is the identity plus that many normal entries a row.
func scattered(n, perRow int, rng *rand.Rand) *matrix.Sparse {
	var rows, cols []int32
	var values []float64
	for i := range int32(n) {
		rows, cols, values = append(rows, i), append(cols, i), append(values, 1)
		for range perRow {
			rows, cols, values = append(rows, i), append(cols, rng.Int32N(int32(n))), append(values, rng.NormFloat64())
		}
	}
	return matrix.FromTriplets(n, n, rows, cols, values)
}

func withLinear(p *problem.Problem, scale float64, rng *rand.Rand) *problem.Problem {
	p.X.Linear, p.Y.Linear = normal(p.X.Dim(), scale, rng), normal(p.Y.Dim(), scale, rng)
	return p
}

// withPenalty gives both players a penalty: a quadratic one, or on a simplex an entropic one if asked.
func withPenalty(p *problem.Problem, entropic bool, weight float64) *problem.Problem {
	for _, side := range []*problem.Player{&p.X, &p.Y} {
		n := side.Dim()
		anchor := filled(n, 1/float64(n))
		if *side = side.Paying(problem.Quadratic{Weight: weight, Anchor: anchor}); entropic && side.IsDistribution() {
			*side = side.Paying(problem.Entropic{Weight: weight, Anchor: anchor})
		}
	}
	return p
}

func explain(t *testing.T, p *problem.Problem, target certify.Target, parts paper.Parts) paper.Explanation {
	t.Helper()
	found, err := paper.Explain(p, target, parts)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

// solve runs a method, and returns the run with the score of its best point, measured afresh.
func solve(t testing.TB, name string, p *problem.Problem, options method.Options, target certify.Target) (*method.Run, certify.Score) {
	t.Helper()
	run := method.NewRun(p, options, target)
	if err := paper.Solve(run, partsOf(name)); err != nil {
		t.Fatal(err)
	}
	best, _ := run.Best()
	judge := certify.NewJudge(p)
	if err := judge.Admit(best); err != nil {
		t.Fatal(err)
	}
	return run, judge.Score(best)
}

// reach demands that a method meets a target within a few million steps.
func reach(t *testing.T, name string, p *problem.Problem, options method.Options, target certify.Target) certify.Score {
	t.Helper()
	options.MaxIterations = cmp.Or(options.MaxIterations, 5e6)
	run, score := solve(t, name, p, options, target)
	steps, _ := run.Work()
	if !run.Target.Times(1 + 1e-6).Met(score) {
		t.Fatalf("after %d steps the score is %+v, want %+v", steps, score, run.Target)
	}
	t.Logf("%d steps", steps)
	return score
}
