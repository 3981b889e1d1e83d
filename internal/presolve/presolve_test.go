package presolve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const side = 4

func normals(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = random.NormFloat64()
	}
	return v
}

func anyPlayer(t *testing.T, random *rand.Rand) problem.Player {
	calls := []problem.Call{
		{Name: "simplex", Args: saddle.Args{"total": {1}, "cap": {1}}},
		{Name: "simplex", Args: saddle.Args{"total": {3}, "cap": {1}}},
		{Name: "ball", Args: saddle.Args{"radius": {5}, "center": normals(random, side)}},
		{Name: "l1ball", Args: saddle.Args{"radius": {2}}},
		{Name: "box", Args: saddle.Args{"lower": {-1}, "upper": {3}}},
	}
	call := calls[random.IntN(len(calls))]
	call.Args["n"] = []float64{side}
	kind, _ := problem.KindNamed(call.Name)
	set, err := kind.New(call.Args)
	if err != nil {
		t.Fatal(err)
	}
	return problem.In(set).Priced(normals(random, side))
}

func anyPoint(p *problem.Problem, random *rand.Rand) problem.Point {
	z := problem.Point{X: normals(random, p.X.Dim()), Y: normals(random, p.Y.Dim())}
	p.X.Project(z.X)
	p.Y.Project(z.Y)
	return z
}

func objective(p *problem.Problem, z problem.Point) float64 {
	ax := make([]float64, len(z.Y))
	p.A.Mul(ax, z.X)
	return floats.Dot(z.Y, ax) + p.X.Cost(z.X) - p.Y.Cost(z.Y) + p.Constant
}

func TestStepsKeepTheObjectiveAndComeBack(t *testing.T) {
	for name, change := range map[string]func(*problem.Problem) problem.Step{
		"swap": Swap, "standardize": Standardize, "normalize": Normalize,
		"all": func(p *problem.Problem) problem.Step { return Standardize(p).Then(Swap).Then(Normalize) },
	} {
		for seed := range uint64(60) {
			random := rand.New(rand.NewPCG(seed, 5))
			p := &problem.Problem{A: &matrix.Dense{Rows: side, Cols: side, Data: normals(random, side*side)},
				X: anyPlayer(t, random), Y: anyPlayer(t, random), Constant: 2}
			step, z := change(p), anyPoint(p, random)
			lowered := step.Lower(z)
			if back := step.Raise(lowered); !floats.EqualApprox(back.X, z.X, 1e-12) || !floats.EqualApprox(back.Y, z.Y, 1e-12) {
				t.Fatalf("%s, seed %d: %v came back as %v", name, seed, z, back)
			}
			if got, want := step.Offset+step.Unit*objective(step.Problem, lowered), objective(p, z); math.Abs(got-want) > 1e-11 {
				t.Fatalf("%s, seed %d: the objective is %v after the step, and %v before", name, seed, got, want)
			}
			if raised := step.Raise(anyPoint(step.Problem, random)); p.X.Admit(raised.X) != nil || p.Y.Admit(raised.Y) != nil {
				t.Fatalf("%s, seed %d: %v is raised outside its sets", name, seed, raised)
			}
		}
	}
}

// The tiles lie within one block, across two, and beside them.
func TestCornersKeepTheObjectiveOfManyBlocks(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 8))
		three := func() (p problem.Player) {
			for range 3 {
				p.Blocks = append(p.Blocks, anyPlayer(t, random).Blocks...)
			}
			return p.Priced(normals(random, 3*side))
		}
		tile := func(top, left, rows, cols int) problem.Tile {
			return problem.Tile{Matrix: &matrix.Dense{Rows: rows, Cols: cols, Data: normals(random, rows*cols)}, Top: top, Left: left}
		}
		grid := &problem.Grid{Rows: 3 * side, Cols: 3 * side, Parts: []problem.Tile{tile(0, 0, side, side), tile(side+1, 1, side, 2*side), tile(2*side+1, side, 2, 2)}}
		p := &problem.Problem{A: grid, X: three(), Y: three()}
		step, z := Standardize(p), anyPoint(p, random)
		lowered := step.Lower(z)
		back := step.Raise(lowered)
		if got, want := objective(step.Problem, lowered), objective(p, z); math.Abs(got-want) > 1e-10 || !floats.EqualApprox(slices.Concat(back.X, back.Y), slices.Concat(z.X, z.Y), 1e-12) {
			t.Fatalf("seed %d: %v at %v came back as %v at %v", seed, want, z, got, back)
		}
	}
}

func TestEquilibrationUndoesUnitsExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 6))
	a, units := matrix.NewDense(side, side), []float64{1e-9, 1, 3e4, 7e12}
	for k := range a.Data {
		a.Data[k] = (1 + random.Float64()) * units[k/side] / units[(k+1)%side]
	}
	p := &problem.Problem{A: a, X: problem.In(problem.BoxOf(side, 0.1, 0.7)).Priced(normals(random, side)),
		Y: problem.In(problem.BoxOf(side, 0, math.Inf(1))).Priced(normals(random, side))}
	step, z := Equilibrate(p), anyPoint(p, random)
	for k := range a.Data {
		if v := step.A.At(k/side, k%side); v < 1.0/32 || v > 8 {
			t.Errorf("entry %d is still %g", k, v)
		}
	}
	if back := step.Raise(step.Lower(z)); !floats.Equal(back.X, z.X) || !floats.Equal(back.Y, z.Y) {
		t.Errorf("%v came back as %v", z, back)
	}
}

func TestLooseningDropsOnlyFarBoundsAndClipsOnTheWayBack(t *testing.T) {
	inf := math.Inf(1)
	p := &problem.Problem{A: matrix.NewDense(1, 3), X: problem.In(problem.Box{Lower: []float64{-1e9, 1e8, 0}, Upper: []float64{1e9, 1e9, 7}}),
		Y: problem.In(problem.BoxOf(1, 0, inf)).Priced([]float64{3})}
	step, changed := Loosen(p)
	if box := step.X.Bounds(); !changed || !floats.Equal(box.Lower, []float64{-inf, 1e8, 0}) || !floats.Equal(box.Upper, []float64{inf, 1e9, 7}) {
		t.Errorf("the bounds became %v", box)
	}
	if x := step.Raise(problem.Point{X: []float64{2e9, 2e8, 1}}).X; !floats.Equal(x, []float64{1e9, 2e8, 1}) {
		t.Errorf("the way back gave %v", x)
	}
}
