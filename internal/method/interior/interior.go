// Package interior is the primal-dual interior point method, once for games, trees, programs and models. It is Mehrotra's
// predictor-corrector with Gondzio's correctors, on a dense or a sparse factor. Each kind of cone is a barrier,
// and a smooth term only gives its derivatives. All its thresholds are relative, each to its own terms.
package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
)

const (
	mostIterations = 300
	patience       = 12 // iterations without progress
	// leastShare of its own diagonal is added to each of the leading block's, and borderShare of the border's.
	leastShare  = 1e-15
	borderShare = 1e-18
	// emptyShare is the border's for a variable that has nothing else. It balances the change against the cancellation that follows.
	emptyShare = 1e-8
	// accuracy is the share of mu that the weighted square of Newton's residual may reach.
	accuracy = 1e-8
	// looseShare scales the anchor of a variable without bounds.
	looseShare = 1e-2
	// In a curved problem it stops fading at the relative gap leastAnchor, or at the curvature leastLoose.
	leastAnchor, leastLoose = 1e-5, 1e-14
)

// Options steer one solve.
type Options struct {
	// Far, if it is not 0, asks for the start of a linear program whose entries are near 1. Bounds and prices beyond it are expected not to matter.
	Far float64
	// Center is where terms and balls then start, if it is not the sets' own centres.
	Center problem.Point
	// Inflation, if it is not 0, multiplies such a problem's first products. A start must be larger than the answer, which a thin cone puts far out.
	Inflation float64
	// Mend asks for points whose lines hold to rounding error, in a problem that is more than a linear program.
	Mend bool
	// LooseShare, if it is not 0, replaces looseShare.
	LooseShare float64
	// Offer takes a point that is near its sets but perhaps not within them, and returns how far that is from the target.
	// Settled marks one that is worth scoring whatever that costs.
	Offer func(z problem.Point, settled bool) (shortfall float64)
	// Enough reports whether the user has what was asked for, though the run may aim for more.
	// Hurried, which may be nil, reports whether more iterations would only be for a missing bound that is not worth many.
	Enough, Hurried func() bool
}

type solver struct {
	*system
	Options
	run      *method.Run
	raise    func(problem.Point) problem.Point
	newton   *newton
	barriers []barrier
	bounds   [2]*bounds
	sheared  []*cone
	degree   float64
	isLoose  []bool
	// isOpen says that there is no barrier at all. Mu then only makes the anchors fade.
	isOpen bool
	// correctors is how many of Gondzio's a factor's cost justifies.
	correctors int

	z, gradient, curvature, rhs, step, trial, spare, unmended []float64

	product outward.Product

	mu, firstMu float64
	// lag is the share of the residual in each side's gradient that the step leaves.
	lag lengths
	// unmet is the share of each side's first residual that the steps have left.
	unmet    lengths
	mended   float64 // the shortfall of the last mended point
	switched int     // guesses of what binds that the last step changed
	isRough  bool    // some step has needed refinement, so the predictor gets it too
}

// Solve iterates until the run is over or nothing improves.
func (plan *Plan) Solve(run *method.Run, options Options) {
	s := plan.newSolver(run, options)
	center := plan.center
	if options.Center.X != nil {
		center = options.Center
	}
	switch {
	case options.Far == 0:
		s.startAt(plan.step.Lower(center))
	case s.isCurved() && !s.startCurved(plan.step.Lower(center)), !s.isCurved() && !s.startBySquares(options.Far):
		return
	}
	if s.mu = s.products(lengths{}); s.isOpen {
		s.mu = 1
	}
	s.firstMu = s.mu
	s.iterate()
}

func (plan *Plan) newSolver(run *method.Run, options Options) *solver {
	s := &solver{system: plan.system, Options: options, run: run, raise: plan.step.Raise, unmet: lengths{1, 1}, mended: math.Inf(1)}
	if plan.sparse != nil {
		s.newton = newNewton(s.system, plan.sparse)
		s.correctors = correctorsFor(plan.sparse.analysis.Flops+scalarFlop*float64(plan.sparse.products), float64(plan.sparse.analysis.Nonzeros), s.system)
	} else {
		s.system = newSystem(plan.step.Problem, plan.isSparse)
		if s.newton = newNewton(s.system, new(pivoted)); !plan.pivots {
			s.newton.backEnd = newDense(s.system)
		}
		s.correctors = correctorsFor(plan.Flops/typicalIterations/2, float64(s.split*s.split)/4, s.system)
	}
	s.isLoose, s.bounds = s.loose(), [2]*bounds{newBounds(s.system, short), newBounds(s.system, long)}
	s.barriers = []barrier{s.bounds[short], s.bounds[long]}
	for _, placed := range s.balls {
		s.barriers = append(s.barriers, newBall(placed))
	}
	for k := range s.cones {
		s.sheared = append(s.sheared, newCone(&s.cones[k]))
		s.barriers = append(s.barriers, s.sheared[k])
	}
	for _, b := range s.barriers {
		s.degree += float64(b.degree())
	}
	s.isOpen, s.degree = s.degree == 0, max(s.degree, 1)
	for _, v := range []*[]float64{&s.z, &s.gradient, &s.curvature, &s.rhs, &s.step, &s.trial, &s.spare} {
		*v = make([]float64, s.size())
	}
	return s
}

// correctorsFor compares a factor's flops with what one more solve costs.
func correctorsFor(flops, factorEntries float64, s *system) int {
	solve := scalarFlop*(2*factorEntries+2*float64(s.matrix.Stored())) + 20*scalarFlop*float64(s.size())
	return int(min(max(math.Log2(flops/solve)+2, 1), 5))
}

func (s *solver) iterate() {
	const (
		diverged = 1e8 // times the least mu
		close    = 1e-6
		vanished = 1e-40
	)
	leastMu, leastShortfall, idle, fruitless := s.mu, math.Inf(1), 0, 0
	least := [2]float64{math.Inf(1), math.Inf(1)} // of all that must fall, and of the residuals, which may fall while mu rises
	spare := 2                                    // iterations towards rounding error, once there is enough
	for iteration := 0; iteration < mostIterations && !s.run.Over(); iteration++ {
		if !s.takeStep() {
			break
		}
		s.run.Spend(1, s.entries)
		s.entries, leastMu = 0, min(leastMu, s.mu)
		left := s.left()
		shortfall := min(s.offerAll(left), s.mended)
		if hurried := s.Hurried != nil && s.Hurried(); s.Enough() && hurried {
			break
		} else if s.Enough() || hurried {
			spare--
		}
		idle++
		for k, now := range [...]float64{max(s.mu/s.firstMu, s.unmet[0], s.unmet[1]), max(s.unmet[0], s.unmet[1], close)} {
			if now < 0.9*least[k] {
				least[k], idle = now, 0
			}
		}
		if fruitless++; left > close*close || shortfall < 0.9*leastShortfall {
			fruitless = 0
		}
		leastShortfall = min(leastShortfall, shortfall)
		if spare < 0 || idle > patience || fruitless > patience/2 || s.mu > diverged*leastMu || s.mu < 1e-250 || left < vanished {
			break
		}
	}
	if s.run.Spend(0, s.entries); !s.run.Met() {
		s.Offer(s.raise(s.point(s.z)), true)
	}
}

// left estimates the share of the way that is still to go.
func (s *solver) left() float64 {
	fallen := s.mu / s.firstMu
	if s.Far > 0 {
		fallen = s.mu * s.degree / s.termsSize()
	}
	return max(fallen, s.unmet[0], s.unmet[1])
}

// termsSize is that of the objective of a problem whose entries are near 1.
func (s *solver) termsSize() float64 {
	size := kernel.AbsDot(s.linear, s.z)
	for _, t := range s.terms {
		size += math.Abs(t.Value(t.Of(s.z)))
	}
	return max(size, 1e-4)
}
