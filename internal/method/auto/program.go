package auto

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// programSteps is how many first-order steps a linear program usually takes at least, to have each row right.
const programSteps = 20000

func programRecipe() recipe {
	return recipe{
		form:   func(s *solver) problem.Step { return presolve.Equilibrate(s.Problem) },
		finish: func(s *solver) error { return s.finishProgram(math.Inf(1)) },
		stages: func(p *problem.Problem) []stage {
			affordable := max(20*quick, programSteps*stepCost(p.A))
			return []stage{
				{interiorPart, "presolves, scales and orders the program, and factors it if that is counted at less than " +
					fmt.Sprint(programSteps) + " first-order steps and fits", func(s *solver) error {
					defer s.Retarget(s.wanted)
					s.Retarget(certify.Target{})
					return s.finishProgram(affordable)
				}},
				firstOrderStage(p),
			}
		},
	}
}

func isProgram(p *problem.Problem) bool {
	_, ok := p.Goal.(certify.Program)
	return ok
}

// finishProgram first takes outsize bounds and prices to stand for none. If that fails and there is no ray, it drops far bounds,
// takes more to stand for none, then none, then pivots, and at last does without the presolve.
// It does nothing if a solve would cost more than is affordable.
func (s *solver) finishProgram(affordable float64) error {
	const usual = 1e6
	whole := problem.Same(s.Problem)
	reduced, loosened := whole, problem.Step{}
	if !s.seeking {
		var verdict problem.Point
		if reduced, verdict = presolve.Reduce(s.Problem, s.Over); verdict.Ray != nil {
			s.Enter(interiorPart)
			s.offerVerdict(verdict)
		}
		// Merging each pair of opposite rows into a range takes a slack, and spoils a tall program's small factor.
		if 2*reduced.X.Dim() > 3*whole.X.Dim() {
			reduced, whole = whole, reduced
		}
		if step, changed := presolve.Loosen(s.Problem); changed {
			loosened = step
		}
	}
	plain, low := presolve.Equilibrate, presolve.EquilibrateLow
	for k, attempt := range []struct {
		from    problem.Step
		scale   func(*problem.Problem) problem.Step
		far     float64
		careful bool
	}{
		{reduced, plain, usual, false}, {loosened, plain, usual, false}, {reduced, low, 1e3, false}, {reduced, plain, math.MaxFloat64, false},
		{reduced, plain, usual, true}, {whole, plain, usual, false}, {whole, low, 1e3, false},
	} {
		if s.Over() || k > 0 && s.proved() && !s.cancels() {
			break
		}
		if attempt.from.Problem == nil || s.seeking && k > 0 && !attempt.careful {
			continue
		}
		step := attempt.from.Then(attempt.scale)
		if matrix.IsSparse(step.A) {
			step.A = problem.GridOf(step.A).Sparse()
		}
		var plan *interior.Plan
		if attempt.careful {
			if plan = s.carefulPlan(step.Problem); plan == nil {
				continue
			}
		} else if plan = interior.NewPlan(step.Problem, affordable/20, s.Over); plan == nil || perFlop*plan.Flops > affordable {
			return nil
		}
		if k > 0 && s.satisfied() && perFlop*plan.Flops > 4*quick { // only a bound is missing
			return nil
		}
		if err := s.factor(plan, interior.Options{Far: attempt.far, Offer: s.programOffers(step, plan)}); err != nil {
			return err
		}
		if k == 0 && !s.Over() {
			s.seekRays(step, math.MaxInt32, func(inner *solver) error { return inner.finishProgram(math.Inf(1)) })
		}
	}
	return nil
}

// proved reports whether the user's target is met, with both bounds.
func (s *solver) proved() bool {
	_, best := s.Best()
	return s.satisfied() && !math.IsInf(best.Gap(), 1)
}

// programOffers scores the points that may end the solve, and others now and then, since a score costs as much as a small factor.
func (s *solver) programOffers(step problem.Step, plan *interior.Plan) func(problem.Point, bool) float64 {
	const scoreCost, rarely = 60, 16
	skipped := 0
	every := int(min(rarely, 200*scoreCost*float64(s.Problem.A.Stored())/(perFlop*plan.Flops)))
	return func(z problem.Point, settled bool) float64 {
		if skipped++; !settled && skipped < every {
			return math.Inf(1)
		}
		skipped, z = 0, problem.Point{X: step.X.Settle(z.X), Y: step.Y.Settle(z.Y)}
		return s.Offer(step.Raise(z)).Shortfall()
	}
}
