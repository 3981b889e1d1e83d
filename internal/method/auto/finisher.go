package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
)

// finish runs the interior point method on the whole problem. Auto goes on to rounding error, which costs only a few more factors.
func (s *solver) finish() error {
	if !s.alone {
		defer s.Retarget(s.Target)
		s.Retarget(certify.Target{})
	}
	return recipeOf(s.Problem).finish(s)
}

// finishing returns the finisher that makes at most so many attempts on a form, which may be scaled by the last one's answer. A last one pivots.
func finishing(form func(s *solver) problem.Step, attempts int) func(s *solver) error {
	return func(s *solver) error {
		for attempt := range attempts + 1 {
			step := form(s)
			var plan *interior.Plan
			if attempt < attempts {
				plan = interior.NewPlan(step.Problem, math.Inf(1), s.Over)
			} else {
				plan = s.carefulPlan(step.Problem)
			}
			err := s.factor(plan, interior.Options{Offer: func(z problem.Point, settled bool) float64 {
				if !settled && s.isBlock && perFlop*plan.Flops < quick { // it aims for rounding error, is soon there, and leaves no trace
					return math.Inf(1)
				}
				return s.Offer(step.Raise(problem.Point{X: step.X.Settle(z.X), Y: step.Y.Settle(z.Y)})).Shortfall()
			}})
			if s.retrying = !s.Over(); err != nil || s.Over() {
				return err
			}
		}
		return nil
	}
}

// finishingValue is the finisher of a game or an objective. A sparse factor holds the multipliers of the sets' equations
// only loosely, and may settle on a wrong point unless the problem is scaled and started as a program is.
func finishingValue(form func(s *solver) problem.Step) func(s *solver) error {
	return func(s *solver) error {
		if p := s.Problem; problem.IsMostlyEmpty(p.A) && takesRegret(p) && !isSmall(p) && !s.isBlock {
			return s.finishProgram(math.Inf(1))
		}
		return finishing(form, 1)(s)
	}
}

// carefulPlan returns the plan that pivots, if the user's target needs it or it is quick, and otherwise nil.
func (s *solver) carefulPlan(p *problem.Problem) *interior.Plan {
	if _, best := s.Best(); best.Gap() < s.usefulGap {
		return nil
	}
	if plan := interior.NewCarefulPlan(p); plan != nil && (!s.satisfied() && !s.hasRivals || perFlop*plan.Flops < quick) && plan.Bytes < s.Budget.Left() {
		return plan
	}
	return nil
}

// factor carries a plan out, if it was made and its factor fits.
func (s *solver) factor(plan *interior.Plan, options interior.Options) error {
	if plan == nil || math.IsInf(plan.Flops, 1) {
		return nil
	}
	if err := s.Budget.Reserve(plan.Bytes, "the interior point method's factor"); err != nil {
		return err
	}
	defer s.Budget.Release(plan.Bytes)
	s.Enter(interiorPart)
	options.Enough = func() bool {
		_, best := s.Best()
		return !isSmall(s.Problem) && s.proved() && !s.cancels() || best.Gap() < min(s.usefulGap, 1e4*best.Rounding)
	}
	if perFlop*plan.Flops > 4*quick {
		options.Hurried = func() bool { return s.satisfied() && !s.cancels() }
	}
	before, _ := s.Work()
	plan.Solve(s.Run, options)
	after, _ := s.Work()
	s.Charge(factorsCost(plan.Cost, after-before))
	return nil
}

// cancels reports whether the gap, though small beside the objective's terms, leaves few of the value's own digits.
func (s *solver) cancels() bool {
	_, best := s.Best()
	gap := best.Gap()
	if math.IsInf(gap, 1) {
		gap = best.Residual * best.Unit
	}
	return gap > max(s.wanted.GapAt(math.Abs(best.Value)), best.Rounding)
}

// countedNeeds is finisherNeeds for the whole problem. For a sparse one it orders the factor to count its work,
// once that takes no longer than what has been spent.
func (s *solver) countedNeeds(spent float64) interior.Cost {
	const perProduct = 100 // to order
	a := s.Problem.A
	rows, cols := a.Dims()
	fewest := float64(a.Stored()) * max(1, float64(a.Stored())/float64(2*max(rows, cols)))
	if s.counted == nil && spent > max(s.nextCount, perProduct*fewest) && problem.IsMostlyEmpty(a) && !spread.Holds(a) {
		plan := interior.NewPlan(recipeOf(s.Problem).form(s).Problem, spent/perProduct, s.Over)
		if s.nextCount = 2 * spent; plan != nil && plan.Ordered {
			s.counted = &plan.Cost
			s.Charge(min(factorsCost(plan.Cost, 0), perProduct*fewest))
		}
	}
	if s.counted != nil {
		return *s.counted
	}
	if s.estimated.Flops == 0 {
		s.estimated = finisherNeeds(s.Problem)
	}
	return s.estimated
}
