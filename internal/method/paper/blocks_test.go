package paper_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

func cappedSimplex(n int, total, most float64) problem.Set {
	kind, _ := problem.KindNamed("simplex")
	set, _ := kind.New(saddle.Args{"n": {float64(n)}, "total": {total}, "cap": {most}})
	return set
}

func repeated(count int, set problem.Set) problem.Player {
	return problem.Player{Blocks: slices.Repeat([]problem.Block{{Set: set}}, count)}
}

// confinedBlocks has every kind of block that all five methods take.
func confinedBlocks(rng *rand.Rand) []problem.Block {
	square := func(n int) problem.Term { return problem.Quadratic{Weight: 0.7, Anchor: normal(n, 0.3, rng)} }
	entropy := problem.Entropic{Weight: 0.2}
	return []problem.Block{
		{Set: problem.Simplex{N: 3}}, {Set: problem.Simplex{N: 4}, Term: entropy}, {Set: problem.Simplex{N: 4}, Term: square(4)},
		{Set: problem.Simplex{N: 20}}, {Set: problem.Simplex{N: 18}, Term: entropy}, {Set: problem.Simplex{N: 18}, Term: square(18)},
		{Set: problem.UnitBall(3)}, {Set: problem.Ball{N: 18, Radius: 0.5, Middle: normal(18, 1, rng)}, Term: square(18)},
		{Set: problem.BoxOf(3, -1, 2)}, {Set: problem.Reals{N: 2}, Term: square(2)}, {Set: problem.BoxOf(2, 0, math.Inf(1)), Term: square(2)},
		{Set: problem.BoxOf(3, 0, 1), Term: entropy}, {Set: problem.BoxOf(3, 0, 2), Term: problem.Logistic{Weight: 0.5, Caps: filled(3, 2)}},
		{Set: cappedSimplex(6, 2, 0.5)},
	}
}

// tiled returns a game whose matrix is a dense tile above a transposed and scaled sparse one.
func tiled(x, y problem.Player, rng *rand.Rand) *problem.Problem {
	m, n := y.Dim(), x.Dim()
	lower := matrix.Scale(matrix.Transpose(matrix.ToSparse(spiky(n-1, m-m/2, rng))), -2)
	a := &problem.Grid{Rows: m, Cols: n, Parts: []problem.Tile{{Matrix: spiky(m/2, n, rng)}, {Matrix: lower, Top: m / 2, Left: 1}}}
	return withLinear(&problem.Problem{A: a, X: x, Y: y}, 0.3, rng)
}

func randomProduct(seed uint64) *problem.Problem {
	rng := newRand(seed)
	blocks := confinedBlocks(rng)
	rng.Shuffle(len(blocks), func(i, j int) { blocks[i], blocks[j] = blocks[j], blocks[i] })
	return tiled(problem.Player{Blocks: blocks[:1+seed%4]}, problem.Player{Blocks: blocks[4:7]}, rng)
}

func valueByAuto(t *testing.T, p *problem.Problem) float64 {
	t.Helper()
	run := method.NewRun(p, method.Options{Method: auto.Name}, certify.Target{Tol: 1e-8})
	if err := auto.Solve(run, paper.Parts{}); err != nil || !run.Met() {
		t.Fatalf("auto fell short: %v", err)
	}
	_, score := run.Best()
	return score.Value
}

func TestMethodsAgreeWithAutoOnProducts(t *testing.T) {
	for seed := range uint64(12) {
		p := randomProduct(seed)
		want := valueByAuto(t, p)
		for _, name := range paper.Names() {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				score := reach(t, "box", p, method.Options{Method: name, Seed: seed}, tolerance(name, 1e-4))
				if !(score.Lower <= want+1e-6 && want-1e-6 <= score.Upper) {
					t.Errorf("the bounds %g and %g miss the value %g", score.Lower, score.Upper, want)
				}
			})
		}
	}
}

func TestTheoryStepsReachTheirTargetOnProducts(t *testing.T) {
	rng := newRand(1)
	p := tiled(repeated(2, problem.Simplex{N: 3}), problem.Player{Blocks: []problem.Block{{Set: problem.UnitBall(2)}, {Set: problem.BoxOf(2, 0, 1)}}}, rng)
	for _, name := range paper.Names() {
		reach(t, "box", p, method.Options{Method: name, Theory: true}, certify.Target{Tol: 0.25})
	}
}

func TestBlocksOfAnySizeAndPlace(t *testing.T) {
	boxes := map[string]problem.Box{"wide": problem.BoxOf(3, -1e6, 1e6), "far": problem.BoxOf(3, 1e6, 1e6+1), "narrow": problem.BoxOf(3, 0, 1e-9), "fixed": problem.BoxOf(3, 2, 2)}
	for _, name := range paper.Names() {
		for shape, box := range boxes {
			for _, scale := range []float64{1, 1e-170, 1e150} {
				t.Run(fmt.Sprint(name, "/", shape, "/", scale), func(t *testing.T) {
					p := tiled(problem.Player{Blocks: []problem.Block{{Set: problem.Simplex{N: 4}}, {Set: box}}}, repeated(3, problem.Simplex{N: 3}), newRand(1))
					p.A, p.X, p.Y = matrix.Scale(p.A, scale), p.X.Times(scale), p.Y.Times(scale)
					reach(t, "box", p, method.Options{Method: name}, certify.Target{Gap: certify.NewJudge(p).Resolve(tolerance(name, 1e-3)).Cap})
				})
			}
		}
	}
}

// limited gives X's entries three limits that its centre meets, each a million times the size of the last.
func limited(x, y problem.Player, rng *rand.Rand) *problem.Problem {
	p := tiled(x, y, rng)
	grid, center, limits := p.A.(*problem.Grid), make([]float64, x.Dim()), make([]float64, 3)
	rows := &matrix.Dense{Rows: 3, Cols: x.Dim(), Data: normal(3*x.Dim(), 1, rng)}
	floats.Scale(1e-6, rows.RowView(0))
	floats.Scale(1e6, rows.RowView(2))
	x.Center(center)
	rows.Mul(limits, center)
	grid.Parts, grid.Rows = append(grid.Parts, problem.Tile{Matrix: rows, Top: grid.Rows}), grid.Rows+3
	multipliers := problem.Block{Set: problem.BoxOf(3, 0, math.Inf(1)), Name: "limits", Auxiliary: true}
	p.Y = problem.Player{Blocks: append(slices.Clone(y.Blocks), multipliers), Linear: append(p.Y.Linear, limits...)}
	p.Goal = certify.GoalFor(p, [2][]int32{}, 0)
	return p
}

// patience is several times the steps that a method needs on these small problems.
func patience(name string) int64 {
	return map[string]int64{paper.MirrorProx: 2e4, paper.RowColumn: 1e5, paper.RowColumnVR: 2e5, paper.Coordinate: 1e6, paper.CoordinateVR: 2e6}[name]
}

func unboundedMethods() []string {
	return []string{paper.MirrorProx, paper.RowColumnVR, paper.CoordinateVR}
}

func TestThreeMethodsTakeConstraints(t *testing.T) {
	for seed := range uint64(4) {
		p := limited(repeated(3, problem.Simplex{N: 4}), problem.In(problem.Simplex{N: 20}), newRand(seed))
		want := valueByAuto(t, p)
		for _, name := range unboundedMethods() {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				if score := reach(t, "box", p, method.Options{Method: name, MaxIterations: patience(name)}, certify.Target{Tol: 1e-3}); !(math.Abs(score.Value-want) <= 2e-3) {
					t.Errorf("the value is %g, want %g", score.Value, want)
				}
			})
		}
	}
}

func TestConflictingConstraintsAreProvedSo(t *testing.T) {
	p := limited(repeated(3, problem.Simplex{N: 4}), problem.In(problem.Simplex{N: 20}), newRand(1))
	p.Y.Linear[21] = -50
	for _, name := range unboundedMethods() {
		if _, score := solve(t, "box", p, method.Options{Method: name, MaxIterations: 1e6}, certify.Target{Tol: 1e-6}); score.Proof != certify.Infeasible {
			t.Errorf("%s gives the proof %d", name, score.Proof)
		}
	}
}

func TestSublinearMethodsRefuseMultipliers(t *testing.T) {
	p := limited(repeated(3, problem.Simplex{N: 4}), problem.In(problem.Simplex{N: 20}), newRand(1))
	const want = "the block for limits has no bound; use auto, mirror_prox, row_column_vr or coordinate_vr"
	for _, name := range []string{paper.RowColumn, paper.Coordinate} {
		if err := paper.Check(p, method.Options{Method: name}, partsOf("box")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// wide is a plugin's domain: a simplex under another name, with the entropy setup.
type wide struct{ saddle.Simplex }

// strictParts are those of a plugin that knows its own domain, a simplex and a unit ball, and fails on any other.
func strictParts(t *testing.T, asked *int) paper.Parts {
	vet := func(d saddle.Domain) {
		ball, round := d.(saddle.Ball)
		if _, own := d.(wide); !own && !problem.IsDistribution(d) && (!round || ball.Radius != 1 || ball.Middle != nil) {
			t.Errorf("the plugin is asked about a %T", d)
		}
	}
	parts := paper.Parts{Name: "strict", Samplings: estimator.Stock(nil), Setup: func(d saddle.Domain) saddle.Setup {
		vet(d)
		return saddle.StockSetup(d)
	}}
	for k, stock := range parts.Samplings {
		parts.Samplings[k].New = func(seat saddle.Seat) saddle.Player {
			vet(seat.Domain)
			vet(seat.Opponent)
			if rows, cols := seat.Lines.Dims(); rows != seat.Domain.Dim() || cols != seat.Opponent.Dim() {
				t.Errorf("the lines are %d by %d", rows, cols)
			}
			*asked++
			return stock.New(seat)
		}
	}
	return parts
}

func TestAPluginIsAskedOnlyWhatItWasPromised(t *testing.T) {
	own := problem.Block{Set: problem.SetOf(wide{saddle.Simplex{N: 6}}), Call: &problem.Call{Name: "wide"}}
	alone := problem.Player{Blocks: []problem.Block{own}}
	beside := problem.Player{Blocks: []problem.Block{{Set: problem.BoxOf(2, 0, 1)}, own, {Set: problem.Simplex{N: 3}}}}
	beside.Blocks[1].Term = problem.Quadratic{Weight: 0.5}
	plain := withLinear(&problem.Problem{A: spiky(4, 6, newRand(1)), X: alone, Y: problem.In(problem.BoxOf(4, -1, 1))}, 0.3, newRand(2))
	for _, p := range []*problem.Problem{plain, tiled(beside, alone, newRand(1)), limited(beside, alone, newRand(1))} {
		want := valueByAuto(t, p)
		for _, name := range paper.Names() {
			if isSublinear(name) && p.Goal != nil {
				continue
			}
			asked, run := 0, method.NewRun(p, method.Options{Method: name, MaxIterations: patience(name)}, tolerance(name, 1e-3))
			err := paper.Solve(run, strictParts(t, &asked))
			if _, score := run.Best(); err != nil || !run.Met() || math.Abs(score.Value-want) > 3*run.Target.Tol || (asked == 0) != (name == paper.MirrorProx) {
				t.Errorf("%s asked %d times, and gave %+v for %g: %v", name, asked, score, want, err)
			}
		}
		explain(t, p, certify.Target{Tol: 1e-3}, strictParts(t, new(int)))
	}
}

func TestExplainSaysWhatAStepCosts(t *testing.T) {
	cover := problem.Player{Blocks: []problem.Block{{Set: cappedSimplex(60, 5, 1), Name: "cover"}, {Set: problem.UnitBall(90)}}}
	for want, p := range map[string]*problem.Problem{
		"meets cover projects its 60 entries": tiled(cover, repeated(2, problem.Simplex{N: 100}), newRand(1)),
		"only the entries that it draws":      tiled(repeated(50, problem.UnitBall(2)), repeated(2, problem.Simplex{N: 100}), newRand(1)),
	} {
		found := explain(t, p, certify.Target{Tol: 1e-3}, partsOf("box"))
		if !strings.Contains(found.Step, want) || found.NNZ != p.A.Stored() || !(0 < found.Lmv && found.Lmv <= found.Lrc && found.Lrc <= found.Lco) {
			t.Errorf("got %+v, want %q", found, want)
		}
	}
}

func TestProductStepsDoNotAllocate(t *testing.T) {
	p := tiled(problem.Player{Blocks: confinedBlocks(newRand(1))}, problem.Player{Blocks: confinedBlocks(newRand(2))}, newRand(3))
	for _, name := range paper.Names()[1:] {
		if count := allocations(stepper(t, "box", p, method.Options{Method: name}), 1000); count > 0 {
			t.Errorf("%s allocates %g times", name, count)
		}
	}
}
