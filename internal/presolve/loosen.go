package presolve

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// Loosen drops the bounds of a linear program that lie far beyond its usual right-hand side, and reports whether there were any.
// A presolve would put idle variables on them, and an interior point half way. The way back clips, so it is right if they do not bind.
func Loosen(p *problem.Problem) (step problem.Step, changed bool) {
	const far = 1e4
	sizes := make([]float64, len(p.Y.Linear))
	for i, v := range p.Y.Linear {
		sizes[i] = math.Abs(v)
	}
	box, reach := p.X.Bounds(), far*TypicalPositive(sizes)
	for k := range box.Lower {
		if lower := box.Lower[k]; lower < -reach && !math.IsInf(lower, -1) && box.Upper[k] > -reach {
			box.Lower[k], changed = math.Inf(-1), true
		}
		if upper := box.Upper[k]; upper > reach && !math.IsInf(upper, 1) && box.Lower[k] < reach {
			box.Upper[k], changed = math.Inf(1), true
		}
	}
	loose := *p
	loose.X = problem.In(box).Priced(p.X.Linear)
	step = problem.Same(&loose)
	step.Raise = func(z problem.Point) problem.Point {
		z.X = p.X.Settle(slices.Clone(z.X))
		return z
	}
	return step, changed
}
