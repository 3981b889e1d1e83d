package paper_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

type template struct {
	name, route string
	problem     *problem.Problem
	want, tol   float64
}

func (c template) geometry() string {
	if !certify.HasY(c.problem) {
		return "l2l2"
	}
	return "l2l1"
}

func shifted(a *matrix.Dense, by float64) *matrix.Dense {
	floats.AddConst(by, a.Data)
	return a
}

func templates() []template {
	samples := dense([]float64{3, 0}, []float64{0, -4}, []float64{4, 2}, []float64{-1, -5})
	points := func() *matrix.Dense { return dense([]float64{0, 0}, []float64{6, 0}, []float64{0, 8}, []float64{1, 1}) }
	triangle := dense([]float64{-2, 0}, []float64{0, -1}, []float64{4, 3}, []float64{0, 0}, []float64{1, 0})
	line := dense([]float64{1, 0}, []float64{1, 1}, []float64{1, 2}, []float64{1, 3})
	twice := dense([]float64{1, 1}, []float64{1, 1}, []float64{0, 0})
	const margin, enclosing, inscribed, regression = "times their labels", "regularised game", "warm-started search", "regression algorithm"
	type vec = []float64
	return []template{
		{"margin", margin, certify.NewMargin(samples, vec{1, -1, 1, -1}), 2.4, 1e-4},
		{"tiny sparse margin", margin, certify.NewMargin(matrix.Scale(matrix.ToSparse(samples), 1e-170), vec{1, -1, 1, -1}), 2.4e-170, 1e-3},
		{"no margin", margin, certify.NewMargin(line, vec{1, -1, 1, -1}), 0, 0.1},
		{"enclosing", enclosing, certify.NewEnclosing(points()), 5, 1e-6},
		{"sparse enclosing", enclosing, certify.NewEnclosing(matrix.ToSparse(points())), 5, 1e-4},
		{"far enclosing", enclosing, certify.NewEnclosing(matrix.ToSparse(shifted(points(), 1e9))), 5, 1e-4},
		{"huge enclosing", enclosing, certify.NewEnclosing(matrix.Scale(points(), 1e150)), 5e150, 1e-4},
		{"inscribed", inscribed, certify.NewInscribed(triangle, vec{0, 0, 12, 1, 50}), 1, 1e-6},
		{"far inscribed", inscribed, certify.NewInscribed(triangle, vec{-2e6, -1e6, 12 + 7e6, 0, 2e6}), 1, 1e-3},
		{"slab", inscribed, certify.NewInscribed(dense([]float64{1, 1}, []float64{-1, -1}), vec{9, -7}), math.Sqrt2 / 2, 1e-3},
		{"regression", regression, certify.NewSquares(line, vec{1, 0, 0, 1}, 0), 1, 1e-9},
		{"tiny regression", regression, certify.NewSquares(matrix.Scale(line, 1e-170), vec{1e100, 0, 0, 1e100}, 0), 1e100, 1e-6},
		{"deficient regression", regression, certify.NewSquares(twice, vec{1, 3, 1}, 0), math.Sqrt(3), 1e-6},
		{"ridge", regression, certify.NewSquares(twice, vec{1, 3, 1}, 4), math.Sqrt(7), 1e-6},
	}
}

func TestRoutesSolveTheTemplates(t *testing.T) {
	for _, c := range templates() {
		if route := explain(t, c.problem, certify.Target{Tol: c.tol}, partsOf(c.geometry())).Route; !strings.Contains(route, c.route) {
			t.Errorf("%s takes the route %q", c.name, route)
		}
		for _, name := range paper.Names() {
			for _, theory := range []bool{false, true} {
				tol := c.tol
				if isSublinear(name) || theory {
					tol = 0.1
				}
				if (isSublinear(name) || theory) && strings.Contains(c.name, " ") || isSublinear(name) && theory {
					continue // too slow for a test
				}
				t.Run(c.name+"/"+name, func(t *testing.T) {
					score := reach(t, c.geometry(), c.problem, method.Options{Method: name, Theory: theory}, certify.Target{Tol: tol})
					if math.Abs(score.Value-c.want) > 1.2*tol*c.want {
						t.Errorf("the value is %g, want %g", score.Value, c.want)
					}
				})
			}
		}
	}
}

func TestTheSearchProvesThatNoBallIsLargest(t *testing.T) {
	for _, c := range []struct {
		faces *matrix.Dense
		b     []float64
		want  certify.Proof
	}{
		{dense([]float64{1, 0}, []float64{-1, 0}, []float64{0, 1}), []float64{1, -2, 0}, certify.Infeasible},
		{dense([]float64{1, 0.1}, []float64{-1, 0.1}), []float64{1, 1}, certify.Unbounded},
		{matrix.NewDense(2, 2), []float64{1, 0}, certify.Unbounded},
	} {
		for _, name := range []string{paper.MirrorProx, paper.CoordinateVR} {
			p := certify.NewInscribed(c.faces, c.b)
			if score := reach(t, "l2l1", p, method.Options{Method: name}, certify.Target{Tol: 1e-6}); score.Proof != c.want {
				t.Errorf("%s on %v proved %v, want %v", name, c.faces, score.Proof, c.want)
			}
		}
	}
}
