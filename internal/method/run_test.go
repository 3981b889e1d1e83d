package method

import (
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func pennies(options Options) *Run {
	side := problem.In(problem.Simplex{N: 2})
	return NewRun(&problem.Problem{A: &matrix.Dense{Rows: 2, Cols: 2, Data: []float64{1, -1, -1, 1}}, X: side, Y: side}, options, certify.Target{Gap: 1e-9})
}

func offBy(miss float64) problem.Point {
	return problem.Point{X: []float64{0.5 + miss, 0.5 - miss}, Y: []float64{0.5, 0.5}}
}

func TestARunEndsAtItsTargetOrWhenItStalls(t *testing.T) {
	for _, test := range []struct {
		gain float64
		met  bool
	}{{0.99, true}, {1, false}} {
		r := pennies(Options{})
		for miss, offers := 0.5, 0; !r.Over(); miss, offers = miss*test.gain, offers+1 {
			if offers > 1e5 {
				t.Fatalf("a gain of %g never ends", test.gain)
			}
			r.Spend(1, 1e6)
			r.Offer(offBy(miss))
		}
		if r.Met() != test.met {
			t.Errorf("with a gain of %g, met is %v", test.gain, r.Met())
		}
	}
}

func TestANestedRunSharesWorkAndLimitsButNoPoints(t *testing.T) {
	outer := pennies(Options{MaxIterations: 5})
	inner := outer.Nested(outer.Problem, certify.Target{})
	inner.Spend(3, 0)
	inner.Offer(offBy(0.1))
	if point, _ := outer.Best(); point.X != nil || outer.Allow(10) != 2 || inner.Over() {
		t.Errorf("the outer run holds %v, and allows %d steps", point, outer.Allow(10))
	}
	if outer.Stop(); !inner.Over() {
		t.Error("the inner run outlives the outer")
	}
}
