// Package interior is the primal-dual interior point method, once for games, trees, programs and models. It is Mehrotra's
// predictor-corrector with Gondzio's correctors, on a dense or a sparse factor. Each kind of cone is a barrier,
// and a smooth term only gives its derivatives. All its thresholds are relative, each to its own terms.
package interior

import (
	"cmp"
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

// refactor reports false if the run is over first.
func (s *solver) refactor() bool {
	defer s.run.Factoring(0)
	s.shearLines()
	return s.newton.refactor(s.curvature, func(done float64) bool {
		s.run.Factoring(done)
		return s.run.Over()
	})
}

func (s *solver) shearLines() {
	for _, c := range s.sheared {
		c.lines.shear(c.slope)
	}
}

// solve is newton.step in the problem's own variables. It overwrites the right-hand side.
func (s *solver) solve(step, rhs []float64, allowed, share float64) (refined bool) {
	for _, c := range s.sheared {
		c.shear(rhs)
	}
	refined = s.newton.step(step, rhs, allowed, share)
	for _, c := range s.sheared {
		c.unshear(step)
	}
	return refined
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

// products returns the mean of the barriers' products, that far along the step.
func (s *solver) products(far lengths) float64 {
	sum := math.SmallestNonzeroFloat64
	for _, b := range s.barriers {
		sum += b.products(far)
	}
	return sum / s.degree
}

// anchor gives each loose variable that is eliminated the curvature that a bound as far away as 0 would give it.
// That is a proximal term, which slows the variable's move and fades with mu.
func (s *solver) anchor(z []float64) {
	if _, anchors := s.newton.backEnd.(*sparse); !anchors {
		return
	}
	mu, least := max(s.mu, 1e-200), 0.0
	if s.isCurved() && s.Far > 0 { // with no face to polish on, the factor must stay sound to the end
		if least = leastLoose; !s.isOpen {
			mu = max(mu, leastAnchor*s.termsSize()/s.degree)
		}
	}
	for k := s.split; k < len(z); k++ {
		if s.isLoose[k] {
			s.curvature[k] = max(cmp.Or(s.LooseShare, looseShare)*mu/(z[k]*z[k]+1), least)
		}
	}
}

// takeStep reports false if the run is over, or Newton's equations have broken down.
func (s *solver) takeStep() bool {
	s.linearize(s.z, s.gradient, s.curvature)
	for _, b := range s.barriers {
		b.curve(s.z, s.curvature)
	}
	if s.anchor(s.z); !s.refactor() {
		return false
	}
	if s.mendIfDue(); s.run.Over() {
		return false
	}
	allowed := math.Inf(1)
	s.lag = lengths{}
	if s.isRough {
		allowed = accuracy * s.mu
	}
	far := s.direct(s.step, allowed).within(1)
	// After a short step the second-order term is mostly extrapolation.
	fall := min(1, s.products(far)/s.mu)
	aim, trust := s.mu*fall*fall*fall, min(1, 10*min(far[0], far[1]))
	for _, b := range s.barriers {
		b.recenter(aim, trust)
	}
	s.holdBack(max(fall*fall*fall, fall/10, 1e-4))
	far = s.correct(s.direct(s.step, accuracy*s.mu), aim)
	if size := kernel.MaxAbs(s.step); !(size < 1e150) {
		return false
	}
	s.advance(far)
	return true
}

// holdBack keeps a program's residuals from falling far ahead of mu. Where one side has no interior, its slacks are
// as small as its residual, so the other side would run off along a ray of optima, and its terms drown the answer.
func (s *solver) holdBack(fall float64) {
	const ahead = 1e-2
	for side := range s.lag {
		if s.isProgram() {
			s.lag[side] = min(fall*min(1, ahead*s.mu/s.firstMu/(s.unmet[1-side]+math.SmallestNonzeroFloat64)), 0.5)
		}
	}
}

func (l lengths) within(most float64) lengths { return lengths{min(l[0], most), min(l[1], most)} }

// direct finds the step towards the barriers' aims, and returns how far it can go. Only in a bilinear problem are the sides independent.
func (s *solver) direct(step []float64, allowed float64) lengths {
	kernel.Affine(s.rhs, s.gradient, 0, -1)
	for _, b := range s.barriers {
		b.pull(s.rhs)
	}
	for side, share := range s.lag {
		if share > 0 {
			kernel.Axpy(s.side(side, s.rhs), share, s.side(side, s.gradient))
			s.bounds[side].release(s.rhs, share)
		}
	}
	const nearRounding = 1e-28
	s.isRough = s.solve(step, s.rhs, allowed, nearRounding) || s.isRough
	return s.follow(step)
}

func (s *solver) follow(step []float64) lengths {
	far := lengths{2, 2}
	for _, b := range s.barriers {
		b.follow(step, &far)
	}
	if len(s.terms) > 0 || s.isCautious() {
		return far.within(min(far[0], far[1]))
	}
	return far
}

// isCautious reports whether the sides step alike, which is slower with cones but keeps nearer their centres. It is for the further starts.
func (s *solver) isCautious() bool { return len(s.cones) > 0 && (s.Far == 0 || s.Inflation > 0) }

// correct tries to lengthen the step, by aiming further and pulling in the products that would then be outliers.
func (s *solver) correct(far lengths, aim float64) lengths {
	const enough, leastGain = 0.9, 1.01
	for k := 0; k < s.correctors && min(far[0], far[1]) < enough; k++ {
		hoped := lengths{1.5*far[0] + 0.2, 1.5*far[1] + 0.2}.within(1)
		for _, b := range s.barriers {
			b.correct(hoped, aim)
		}
		before, next := far.within(1), s.direct(s.trial, accuracy*s.mu)
		if after := next.within(1); !(after[0]*after[1] > leastGain*before[0]*before[1]) {
			for _, b := range s.barriers {
				b.undo()
			}
			return s.follow(s.step)
		}
		s.step, s.trial, far = s.trial, s.step, next
	}
	return far
}

// advance stops short of the boundary, by less the more the step gains.
func (s *solver) advance(far lengths) {
	share := 1 - min(max(0.1*s.products(far.within(1))/s.mu, 1e-4), 0.1)
	if len(s.balls)+len(s.cones) > 0 || s.isSteep() {
		share = min(share, 0.99)
	}
	far = lengths{share * far[0], share * far[1]}.within(1)
	for side, length := range far {
		kernel.Axpy(s.side(side, s.z), length, s.side(side, s.step))
		s.unmet[side] *= 1 - length*(1-s.lag[1-side])
	}
	s.switched = 0
	for _, b := range s.barriers {
		s.switched += b.advance(s.z, far)
	}
	if s.isOpen {
		s.mu /= 1e4
	} else {
		s.mu = s.products(lengths{})
	}
}
