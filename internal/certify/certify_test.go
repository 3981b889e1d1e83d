package certify

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

type vec = []float64

func rowsOf(rows ...vec) *matrix.Dense {
	return &matrix.Dense{Rows: len(rows), Cols: len(rows[0]), Data: slices.Concat(rows...)}
}

func program(costs vec, a *matrix.Dense, limits vec) *problem.Problem {
	nonnegative := func(prices vec) problem.Player {
		return problem.In(problem.BoxOf(len(prices), 0, math.Inf(1))).Priced(prices)
	}
	return &problem.Problem{A: a, X: nonnegative(costs), Y: nonnegative(limits), Goal: Program{}}
}

var (
	pennies = &problem.Problem{A: rowsOf(vec{3, -1}, vec{-2, 1}), X: problem.In(problem.Simplex{N: 2}), Y: problem.In(problem.Simplex{N: 2})}
	// The triangle with sides 3, 4 and 5.
	triangle = NewInscribed(rowsOf(vec{-1, 0}, vec{0, -2}, vec{3, 4}), vec{0, 0, 12})
)

// known are problems solved by hand.
var known = map[string]struct {
	problem *problem.Problem
	answer  problem.Point
	value   float64
}{
	"game": {pennies, problem.Point{X: vec{2.0 / 7, 5.0 / 7}, Y: vec{3.0 / 7, 4.0 / 7}}, 1.0 / 7},
	"margin": {NewMargin(rowsOf(vec{2, 1}, vec{-2, 1}, vec{9, 0}), vec{1, -1, 1}),
		problem.Point{X: vec{1, 0}, Y: vec{0.5, 0.5, 0}}, 2},
	"enclosing": {NewEnclosing(matrix.ToSparse(rowsOf(vec{0, 0}, vec{6, 8}, vec{3, 0}))),
		problem.Point{X: vec{3, 4}, Y: vec{0.5, 0.5, 0}}, 5},
	"inscribed": {triangle, problem.Point{X: vec{1, 1}, Y: vec{3.0 / 12, 4.0 / 12, 5.0 / 12}}, 1},
	"squares":   {NewSquares(rowsOf(vec{1}, vec{1}), vec{0, 2}, 0), problem.Point{X: vec{1}}, math.Sqrt2},
	"program":   {program(vec{-1, -1}, rowsOf(vec{1, 2}, vec{2, 1}), vec{3, 3}), problem.Point{X: vec{1, 1}, Y: vec{1.0 / 3, 1.0 / 3}}, -2},
}

func TestBoundsAlwaysEncloseTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, test := range known {
		judge := NewJudge(test.problem)
		if s := judge.Score(test.answer); !(Target{}).Met(s) || math.Abs(s.Value-test.value) > 1e-14 {
			t.Errorf("%s: its answer scores %+v", name, s)
		}
		x, y := test.problem.X, test.problem.Y
		for range 500 {
			noise := math.Pow(10, -12*random.Float64())
			near := func(d saddle.Domain, z vec) vec {
				if z = slices.Clone(z); z != nil {
					for k := range z {
						z[k] += noise * random.NormFloat64()
					}
					d.Project(z)
				}
				return z
			}
			if s := judge.Score(problem.Point{X: near(x, test.answer.X), Y: near(y, test.answer.Y)}); s.Lower > test.value+1e-13 || s.Upper < test.value-1e-13 || s.Proof != NoProof {
				t.Fatalf("%s, %g from its answer: %+v", name, noise, s)
			}
		}
	}
}

func TestOnlyTrueCertificatesProve(t *testing.T) {
	empty := program(vec{1}, rowsOf(vec{1}, vec{-1}), vec{1, -2})
	endless := program(vec{-1, 0}, rowsOf(vec{1, -1}), vec{1})
	quadrant := NewInscribed(rowsOf(vec{-1, 0}, vec{0, -1}), vec{0, 0})
	crossed := NewInscribed(rowsOf(vec{1}, vec{-1}), vec{1, -2})
	for k, test := range []struct {
		problem *problem.Problem
		point   problem.Point
		want    Proof
	}{
		{empty, problem.Point{X: vec{0}, Y: vec{0, 0}, Ray: vec{1, 1}, RayOfY: true}, Infeasible},
		{empty, problem.Point{X: vec{0}, Y: vec{0, 0}, Ray: vec{0.999, 1}, RayOfY: true}, NoProof},
		{empty, problem.Point{X: vec{0}, Y: vec{0, 0}, Ray: vec{2, 1}, RayOfY: true}, NoProof},
		{endless, problem.Point{X: vec{0, 0}, Y: vec{0}, Ray: vec{1, 1}}, Unbounded},
		{endless, problem.Point{X: vec{0, 0}, Y: vec{0}, Ray: vec{1, 0.999}}, NoProof},
		{endless, problem.Point{X: vec{5, 0}, Y: vec{0}, Ray: vec{1, 1}}, NoProof},
		{quadrant, problem.Point{X: vec{0, 0}, Ray: vec{1, 2}}, Unbounded},
		{quadrant, problem.Point{X: vec{0, 0}, Ray: vec{1, 0}}, NoProof},
		{crossed, problem.Point{X: vec{0}, Y: vec{0.5, 0.5}}, Infeasible},
		{crossed, problem.Point{X: vec{0}, Y: vec{0.4, 0.6}}, NoProof},
	} {
		if got := NewJudge(test.problem).Score(test.point).Proof; got != test.want {
			t.Errorf("case %d: proof %d, want %d", k, got, test.want)
		}
	}
}

func TestBalanceMakesRoughWeightsAProof(t *testing.T) {
	judge, point := NewJudge(triangle), problem.Point{X: vec{1, 1}, Y: vec{0.3, 0.3, 0.4}}
	if before := judge.Score(point).Upper; !math.IsInf(before, 1) {
		t.Errorf("rough weights prove %g", before)
	}
	if !judge.Balance(point.Y) || math.Abs(judge.Score(point).Upper-1) > 1e-14 {
		t.Errorf("repaired to %v", point.Y)
	}
}

func TestAdmit(t *testing.T) {
	judge, even := NewJudge(pennies), vec{0.5, 0.5}
	for cause, x := range map[string]vec{"3 entries": {1, 0, 0}, "not finite": {math.NaN(), 1}, "negative": {1.5, -0.5}, "adds up to 0.9": {0.5, 0.4}} {
		if err := judge.Admit(problem.Point{X: x, Y: even}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want %q", x, err, cause)
		}
	}
	short := vec{1 - 1e-10, 0}
	if err := judge.Admit(problem.Point{X: short, Y: even}); err != nil || short[0] != 1 {
		t.Errorf("a barely short sum became %v, %v", short, err)
	}
}

func TestBestKeepsEachPlayersBestVector(t *testing.T) {
	judge, best, answer := NewJudge(pennies), NewBest(NewJudge(pennies), Target{}), known["game"].answer
	for _, point := range []problem.Point{{X: answer.X, Y: vec{1, 0}}, {X: vec{1, 0}, Y: answer.Y}, {X: vec{0, 1}, Y: vec{0, 1}}} {
		best.Consider(point, nil, judge.Score(point))
	}
	if !slices.Equal(best.Point.X, answer.X) || !slices.Equal(best.Point.Y, answer.Y) || best.Score.Gap() > 1e-15 {
		t.Errorf("kept %+v", best)
	}
}
