package paper_test

import (
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func TestExplainGivesTableOne(t *testing.T) {
	a := dense([]float64{3, 0}, []float64{4, 5}, []float64{0, 0}) // singular values sqrt(45) and sqrt(5)
	for geometry, want := range map[string][4]float64{
		"l1l1": {5, 5, math.Sqrt(41), math.Log(6)},
		"l2l1": {math.Sqrt(41), math.Sqrt(41), 9, 0.5 + math.Log(3)},
		"l2l2": {math.Sqrt(45), math.Sqrt(50), math.Sqrt(90), 1},
		"box":  {math.Sqrt(41), math.Sqrt(41), 9, 4 + math.Log(3)},
	} {
		for _, scale := range []float64{1, -1e200, 1e-170} {
			ex := explain(t, gameOn(geometry, matrix.Scale(a, scale)), certify.Target{Gap: 1e-3}, partsOf(geometry))
			size := math.Abs(scale)
			for k, got := range [4]float64{ex.Lmv / size, ex.Lrc / size, ex.Lco / size, ex.Theta} {
				if !(math.Abs(got-want[k]) <= 1e-9) {
					t.Errorf("%s at scale %g: constant %d is %g, want %g", geometry, scale, k, got, want[k])
				}
			}
			if _, err := json.Marshal(ex); err != nil || ex.NNZ != 3 || ex.RCS != 2 || len(ex.Work) != len(paper.Names()) {
				t.Errorf("%s at scale %g: %+v, %v", geometry, scale, ex, err)
			}
		}
	}
}

func TestTheOperatorNormIsWithinOnePercent(t *testing.T) {
	a := &matrix.Dense{Rows: 150, Cols: 100, Data: normal(15000, 1, newRand(1))}
	var svd mat.SVD
	svd.Factorize(mat.NewDense(a.Rows, a.Cols, a.Data), mat.SVDNone)
	if got, want := explain(t, gameOn("l2l2", a), certify.Target{}, partsOf("l2l2")).Lmv, svd.Values(nil)[0]; math.Abs(got-want) > 0.01*want {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestTheDefaultSamplingHasTheSmallestBound(t *testing.T) {
	for want, a := range map[string]matrix.Matrix{"frobenius": dense([]float64{9, 1}, []float64{1, 1}), "l1": spiky(200, 200, newRand(1)),
		"count": dense([]float64{1, 1, 1, 1, 9, 0}, []float64{0, 0, 0, 0, 0, 9})} {
		if got := explain(t, gameOn("l2l1", a), certify.Target{}, partsOf("l2l1")).Sampling; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestExplainReadsLittleOfAFormula(t *testing.T) {
	const n = 20000
	a := duel(n)
	ex := explain(t, gameOn("l1l1", a), certify.Target{Tol: 0.01}, partsOf("l1l1"))
	if !ex.Estimated || a.reads > 50*n || math.Abs(ex.Lrc-1) > 0.01 || math.Abs(float64(ex.NNZ)/n/n-1) > 0.01 {
		t.Errorf("read %d entries for %+v", a.reads, ex)
	}
	for _, work := range ex.Work {
		if (work.Obstacle == "") != (work.Method == paper.RowColumn) {
			t.Errorf("got %+v", work)
		}
	}
}

func TestExplainIsFiniteWithoutBounds(t *testing.T) {
	for _, p := range []*problem.Problem{linearProgram(), gameOn("box", matrix.NewDense(2, 2))} {
		if _, err := json.Marshal(explain(t, p, certify.Target{Tol: 1e-6}, partsOf("box"))); err != nil {
			t.Error(err)
		}
	}
}
