package paper

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
)

const (
	// A tuned alpha falls by ease after each good half step, doubles after a bad one, and
	// stays within these multiples of the value that is safe on paper.
	ease                  = 1.2
	leastAlpha, mostAlpha = 1e-6, 8
	// leastScale stands in for a constant that is 0.
	leastScale = 0x1p-400
)

// schedule holds the outer loop's step sizes.
type schedule struct {
	alpha       float64
	least, most float64 // of alpha
	steps       int64   // of an inner loop, the paper's T
	span        float64 // eta alpha T
	cautious    float64 // an alpha at which a drift is not blurred
	careful     bool    // keeps alpha above that
}

func (e *engine) newSchedule(run *method.Run, gradient problem.Point) schedule {
	e.balance(run.Problem)
	// Where the matrix hardly matters, a step that crosses the domain many times is long enough.
	floor := max(1e-6*max(e.x.stiffness(gradient.X), e.y.stiffness(gradient.Y)), leastScale)
	smooth := max(e.x.ownBound()/e.x.weight, e.y.ownBound()/e.y.weight)
	if e.Theory {
		return e.theorySchedule(run, smooth, floor)
	}
	s := schedule{span: 2}
	safe := 0.0
	if e.Method == MirrorProx {
		s.alpha, safe = e.constants.leastLmv+smooth, e.constants.rc+smooth
	} else {
		e.batch = e.batchSize(e.innerSteps())
		s.steps = e.innerSteps() / e.batch * e.batch
		s.alpha = (max(e.x.bound, e.y.bound) + smooth) / math.Sqrt(float64(s.steps))
		safe = s.alpha
	}
	s.least, s.most = leastAlpha*max(s.alpha, floor), mostAlpha*max(safe, floor)
	if s.cautious = 2 * max(safe, floor); e.x.space != nil { // a sum over many blocks makes the safe value far too large
		s.cautious = max(s.alpha, floor) / 2
	}
	if e.alpha > 0 {
		s.alpha = e.alpha
	}
	s.alpha = min(max(s.alpha, floor, s.least), s.most)
	return s
}

// innerSteps balances the two loops. By entries, as in the paper, an inner loop reads nnz of them. But a
// step takes as long as hundreds of entries of a pass, so a long inner loop is cut towards the balance by time.
func (e *engine) innerSteps() int64 {
	const shortest = 8
	long := int64(1 << 20)
	if e.constants.leastLmv < e.constants.rc { // between two balls convergence is linear, and shorter loops add few passes
		long = 5 << 17
	}
	byEntries := int64(float64(e.a.Stored()) / max(e.stepEntries, 2))
	byTime := max(long, e.a.Stored()/256, 16*int64(len(e.x.center)+len(e.y.center)))
	return max(min(byEntries, byTime), shortest)
}

// theorySchedule fixes the steps of Proposition 4 and its composite corollary, with the alpha that balances the two loops' work.
func (e *engine) theorySchedule(run *method.Run, smooth, floor float64) schedule {
	if e.Method == MirrorProx {
		alpha := max(e.lmv(run)+smooth, floor)
		return schedule{alpha: alpha, least: alpha, most: alpha}
	}
	bound := max(math.Hypot(e.x.bound, e.y.bound)+smooth, floor)
	alpha := bound * math.Sqrt(max(e.stepEntries, 2)/float64(2*e.a.Stored()+2))
	alpha = min(max(alpha, run.WantedGap()/3), bound)
	s := schedule{alpha: alpha, least: alpha, most: alpha, span: 6}
	if e.x.composite > 0 || e.y.composite > 0 {
		s.span = 8
	}
	s.steps = int64(math.Ceil(s.span * 20 * (bound / alpha) * (bound / alpha))) // so that eta = alpha / (20 bound^2)
	return s
}

// accepts reports whether to go on from a half step with that excess, and tunes alpha.
func (s *schedule) accepts(excess float64) bool {
	if !(excess <= 0) && s.alpha < s.most {
		s.alpha = min(2*s.alpha, s.most)
		return false
	}
	s.alpha = max(s.alpha/ease, s.least)
	if s.careful {
		s.alpha = max(s.alpha, s.cautious)
	}
	return true
}

// balance weighs the players' divergences by rho and 1 / rho, which leaves every L as it is.
func (e *engine) balance(game *problem.Problem) {
	x, y, ratio := e.x, e.y, 1.0
	switch {
	case x.composite > 0 && y.composite > 0:
		ratio = x.composite / y.composite // the strongly monotone outer loop's
	case x.space != nil:
		ratio = y.theta / x.theta
	case certify.IsProgram(game): // x is as large as y's prices, and y as x's
		ratio = math.Pow(kernel.Norm(x.side.Linear)/kernel.Norm(y.side.Linear), 2)
	case !isNormed(game.X) || !isNormed(game.Y): // such a set may have any size
		ratio = y.theta / x.theta
	}
	if !(ratio > 0) || math.IsInf(ratio, 1) {
		ratio = 1
	}
	x.weight, y.weight = math.Sqrt(ratio), 1/math.Sqrt(ratio)
}

func isNormed(p problem.Player) bool {
	_, ok := p.Blocks[0].Set.(problem.Normed)
	return ok && p.Blocks[0].Call == nil
}

// stiffness returns the alpha at which one step crosses the domain, or meets the penalty halfway.
func (p *player) stiffness(gradient []float64) float64 {
	if p.theta == 0 {
		return 0
	}
	return (p.dualNorm(gradient)/math.Sqrt(p.theta) + p.composite) / p.weight
}
