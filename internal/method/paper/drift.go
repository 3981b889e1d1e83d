package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// drift follows the iterates of a linear program. Without an optimum they run off along a ray, which proves it.
type drift struct {
	mark       problem.Point
	shortfall  float64 // the run's, at the mark
	steps, due int
}

// watch tries the way that each player has come since the mark, at growing intervals.
func (d *drift) watch(run *method.Run, z problem.Point, s *schedule) {
	const shortest = 64
	if d.steps++; d.steps < d.due || run.Over() {
		return
	}
	if d.mark.X != nil {
		offerRay(run, problem.Point{X: z.X, Y: z.Y, Ray: floats.SubTo(d.mark.Y, z.Y, d.mark.Y), RayOfY: true})
		offerRay(run, problem.Point{X: z.X, Y: z.Y, Ray: floats.SubTo(d.mark.X, z.X, d.mark.X)})
	}
	// A drift makes any step look good, and steps that are too long blur the ray.
	_, best := run.Best()
	s.careful, d.shortfall = d.mark.X != nil && best.Shortfall() > 0.99*d.shortfall, best.Shortfall()
	d.mark, d.due = problem.Point{X: slices.Clone(z.X), Y: slices.Clone(z.Y)}, d.steps+max(shortest, d.steps/4)
}

// offerRay offers the point if its ray proves something, once rid of the entries that only wander.
func offerRay(run *method.Run, point problem.Point) {
	peak := kernel.MaxAbs(point.Ray)
	for _, dust := range []float64{1e-12, 1e-6, 1e-2} {
		for k, v := range point.Ray {
			if math.Abs(v) < dust*peak {
				point.Ray[k] = 0
			}
		}
		if score := run.Judge.Score(point); score.Proof != certify.NoProof {
			run.OfferScored(point, score)
			return
		}
	}
}
