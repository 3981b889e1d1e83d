package certify

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

type vec = []float64

func rowsOf(rows ...vec) *matrix.Dense {
	return &matrix.Dense{Rows: len(rows), Cols: len(rows[0]), Data: slices.Concat(rows...)}
}

// above is the set of vectors with no entry under its own.
type above vec

func (a above) Dim() int          { return len(a) }
func (a above) Center(dst vec)    { copy(dst, a) }
func (a above) Project(z vec)     { kernel.Clamp(z, a, a.Constraints().Upper) }
func (above) Support(vec) float64 { return math.Inf(1) }
func (a above) Constraints() saddle.Constraints {
	return saddle.Constraints{Lower: a, Upper: slices.Repeat(vec{math.Inf(1)}, len(a))}
}

func program(costs vec, a *matrix.Dense, limits vec) *minimax.Problem {
	return &minimax.Problem{Kind: minimax.LinearProgram, A: a,
		X: minimax.Side{Domain: make(above, a.Cols), Linear: costs}, Y: minimax.Side{Domain: make(above, a.Rows), Linear: limits}}
}

var (
	pennies = &minimax.Problem{A: rowsOf(vec{3, -1}, vec{-2, 1}), X: minimax.Side{Domain: saddle.Simplex{N: 2}}, Y: minimax.Side{Domain: saddle.Simplex{N: 2}}}
	// The triangle with sides 3, 4 and 5.
	triangle = &minimax.Problem{Kind: minimax.InscribedBall, A: rowsOf(vec{-1, 0}, vec{0, -2}, vec{3, 4}), B: vec{0, 0, 12}}
)

// known are problems solved by hand.
var known = map[string]struct {
	problem *minimax.Problem
	answer  minimax.Point
	value   float64
}{
	"game": {pennies, minimax.Point{X: vec{2.0 / 7, 5.0 / 7}, Y: vec{3.0 / 7, 4.0 / 7}}, 1.0 / 7},
	"margin": {&minimax.Problem{Kind: minimax.MaxMargin, A: rowsOf(vec{2, 1}, vec{-2, 1}, vec{9, 0}), B: vec{1, -1, 1}},
		minimax.Point{X: vec{1, 0}, Y: vec{0.5, 0.5, 0}}, 2},
	"enclosing": {&minimax.Problem{Kind: minimax.EnclosingBall, A: matrix.ToSparse(rowsOf(vec{0, 0}, vec{6, 8}, vec{3, 0}))},
		minimax.Point{X: vec{3, 4}, Y: vec{0.5, 0.5, 0}}, 5},
	"inscribed": {triangle, minimax.Point{X: vec{1, 1}, Y: vec{3.0 / 12, 4.0 / 12, 5.0 / 12}}, 1},
	"squares":   {&minimax.Problem{Kind: minimax.LeastSquares, A: rowsOf(vec{1}, vec{1}), B: vec{0, 2}}, minimax.Point{X: vec{1}}, math.Sqrt2},
	"program":   {program(vec{-1, -1}, rowsOf(vec{1, 2}, vec{2, 1}), vec{3, 3}), minimax.Point{X: vec{1, 1}, Y: vec{1.0 / 3, 1.0 / 3}}, -2},
}

func TestBoundsAlwaysEncloseTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, test := range known {
		judge := NewJudge(test.problem)
		if s := judge.Score(test.answer); !(Target{}).Met(s) || math.Abs(s.Value-test.value) > 1e-14 {
			t.Errorf("%s: its answer scores %+v", name, s)
		}
		x, y := judge.domains()
		for range 500 {
			noise := math.Pow(10, -12*random.Float64())
			near := func(d saddle.Domain, z vec) vec {
				if z = slices.Clone(z); d != nil {
					for k := range z {
						z[k] += noise * random.NormFloat64()
					}
					d.Project(z)
				}
				return z
			}
			if s := judge.Score(minimax.Point{X: near(x, test.answer.X), Y: near(y, test.answer.Y)}); s.Lower > test.value+1e-13 || s.Upper < test.value-1e-13 || s.Proof != NoProof {
				t.Fatalf("%s, %g from its answer: %+v", name, noise, s)
			}
		}
	}
}

func TestOnlyTrueCertificatesProve(t *testing.T) {
	empty := program(vec{1}, rowsOf(vec{1}, vec{-1}), vec{1, -2})
	endless := program(vec{-1, 0}, rowsOf(vec{1, -1}), vec{1})
	quadrant := &minimax.Problem{Kind: minimax.InscribedBall, A: rowsOf(vec{-1, 0}, vec{0, -1}), B: vec{0, 0}}
	crossed := &minimax.Problem{Kind: minimax.InscribedBall, A: rowsOf(vec{1}, vec{-1}), B: vec{1, -2}}
	for k, test := range []struct {
		problem *minimax.Problem
		point   minimax.Point
		want    Proof
	}{
		{empty, minimax.Point{X: vec{0}, Y: vec{0, 0}, Ray: vec{1, 1}, RayOfY: true}, Infeasible},
		{empty, minimax.Point{X: vec{0}, Y: vec{0, 0}, Ray: vec{0.999, 1}, RayOfY: true}, NoProof},
		{empty, minimax.Point{X: vec{0}, Y: vec{0, 0}, Ray: vec{2, 1}, RayOfY: true}, NoProof},
		{endless, minimax.Point{X: vec{0, 0}, Y: vec{0}, Ray: vec{1, 1}}, Unbounded},
		{endless, minimax.Point{X: vec{0, 0}, Y: vec{0}, Ray: vec{1, 0.999}}, NoProof},
		{endless, minimax.Point{X: vec{5, 0}, Y: vec{0}, Ray: vec{1, 1}}, NoProof},
		{quadrant, minimax.Point{X: vec{0, 0}, Ray: vec{1, 2}}, Unbounded},
		{quadrant, minimax.Point{X: vec{0, 0}, Ray: vec{1, 0}}, NoProof},
		{crossed, minimax.Point{X: vec{0}, Y: vec{0.5, 0.5}}, Infeasible},
		{crossed, minimax.Point{X: vec{0}, Y: vec{0.4, 0.6}}, NoProof},
	} {
		if got := NewJudge(test.problem).Score(test.point).Proof; got != test.want {
			t.Errorf("case %d: proof %d, want %d", k, got, test.want)
		}
	}
}

func TestBalanceMakesRoughWeightsAProof(t *testing.T) {
	judge, point := NewJudge(triangle), minimax.Point{X: vec{1, 1}, Y: vec{0.3, 0.3, 0.4}}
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
		if err := judge.Admit(minimax.Point{X: x, Y: even}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want %q", x, err, cause)
		}
	}
	short := vec{1 - 1e-10, 0}
	if err := judge.Admit(minimax.Point{X: short, Y: even}); err != nil || short[0] != 1 {
		t.Errorf("a barely short sum became %v, %v", short, err)
	}
}

func TestBestKeepsEachPlayersBestVector(t *testing.T) {
	judge, best, answer := NewJudge(pennies), NewBest(minimax.Saddle), known["game"].answer
	for _, point := range []minimax.Point{{X: answer.X, Y: vec{1, 0}}, {X: vec{1, 0}, Y: answer.Y}, {X: vec{0, 1}, Y: vec{0, 1}}} {
		best.Consider(point, judge.Score(point))
	}
	if !slices.Equal(best.Point.X, answer.X) || !slices.Equal(best.Point.Y, answer.Y) || best.Score.Gap() > 1e-15 {
		t.Errorf("kept %+v", best)
	}
}
