package auto

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// programSteps is how many first-order steps a linear program usually takes at least, to have each row right.
const programSteps = 20000

func programRecipe() recipe {
	return recipe{
		form:   func(s *solver) problem.Step { return presolve.Flatten(s.Problem).Then(presolve.Equilibrate) },
		finish: func(s *solver) error { return s.finishProgram(math.Inf(1)) },
		stages: func(p *problem.Problem) []stage {
			if !interior.Takes(p) {
				return []stage{firstOrderStage(p)}
			}
			if !factorsFirst(p) {
				return append(shortcuts(p), firstOrderStage(p))
			}
			affordable := max(20*quick, programSteps*stepCost(p.A))
			return append(shortcuts(p), []stage{
				{interiorPart, "presolves, scales and orders the problem, and factors it if that is counted at less than " +
					fmt.Sprint(programSteps) + " first-order steps and fits", func(s *solver) error {
					defer s.Retarget(s.wanted)
					s.Retarget(certify.Target{})
					return s.finishProgram(affordable)
				}},
				firstOrderStage(p),
			}...)
		},
	}
}

// factorsFirst reports whether first-order steps need not be tried. They are slow to get every line right, but
// they suit a model without lines, and merely ordering a large sparse factor can take longer than they do.
func factorsFirst(p *problem.Problem) bool {
	const quickToOrder = 100_000 // entries
	return certify.HasLines(p) || problem.IsMostlyEmpty(p.A) && p.A.Stored() < quickToOrder || finisherCost(p) < 4*quick
}

// shortcuts lists what may spare a large model the factor of the whole.
func shortcuts(p *problem.Problem) []stage {
	if certify.IsProgram(p) || isSmall(p) {
		return nil
	}
	if stages := compressionStages(p); stages != nil {
		return stages
	}
	return slices.Concat(fixingStages(p), lossStages(p))
}

// attempt is one way to run the interior point method.
type attempt struct {
	from    problem.Step
	scale   func(*problem.Problem) problem.Step
	options interior.Options
	careful bool
}

// usualFar is where bounds and prices are first taken to stand for none.
const usualFar = 1e6

// linearAttempts then drops far bounds, takes more to stand for none, then none, then pivots, and at last does without the presolve.
func linearAttempts(whole, reduced, loosened problem.Step, looseShare float64) []attempt {
	plain, low := presolve.Equilibrate, presolve.EquilibrateLow
	far := func(far float64) interior.Options { return interior.Options{Far: far, LooseShare: looseShare} }
	return []attempt{
		{reduced, plain, far(usualFar), false}, {loosened, plain, far(usualFar), false}, {reduced, low, far(1e3), false},
		{reduced, plain, far(math.MaxFloat64), false}, {reduced, plain, far(usualFar), true}, {whole, plain, far(usualFar), false}, {whole, low, far(1e3), false},
	}
}

// curvedAttempts then anchors free variables firmly, as long chains of equations need, starts at the centres, starts far out, and pivots.
func curvedAttempts(whole problem.Step, looseShare float64) []attempt {
	plain, usual := presolve.Equilibrate, interior.Options{Far: usualFar, LooseShare: looseShare}
	return []attempt{
		{whole, plain, usual, false}, {whole, plain, interior.Options{Far: usualFar, LooseShare: 1e3}, false}, {whole, plain, interior.Options{}, false},
		{whole, presolve.EquilibrateLow, interior.Options{Far: usualFar, Inflation: 1e12}, false}, {whole, plain, usual, true},
	}
}

// settling is the step whose way back puts vectors that are near their sets within them.
func settling(p *problem.Problem) problem.Step {
	step := problem.Same(p)
	step.Raise = func(z problem.Point) problem.Point {
		z.X, z.Y = p.X.Settle(slices.Clone(z.X)), p.Y.Settle(slices.Clone(z.Y))
		return z
	}
	return step
}

// opened returns the problem with boxes for its polyhedra, and whether that has made it a linear program that a presolve can take.
func (s *solver) opened() (step problem.Step, linear bool) {
	copies := !spread.Holds(s.Problem.A)
	if certify.IsProgram(s.Problem) {
		return problem.Same(s.Problem), copies
	}
	step = settling(s.Problem).Then(presolve.Open).Then(presolve.Flatten)
	if !copies || !problem.IsMostlyEmpty(step.A) && step.A.Stored() >= copiedEntries { // in a dense one, a presolve would find nothing
		return step, false
	}
	if program, ok := presolve.AsProgram(step.Problem); ok {
		return step.Then(func(*problem.Problem) problem.Step { return program }), true
	}
	return step.Then(presolve.Tighten), false
}

// finishProgram makes one attempt, looks for a ray if that fails, and then makes the others.
// It does nothing if a solve would cost more than is affordable.
func (s *solver) finishProgram(affordable float64) error {
	whole, linear := s.opened()
	s.Unwatched = !linear
	defer func() { s.Unwatched = false }()
	reduced, loosened := whole, problem.Step{}
	if linear && !s.seeking {
		reduced = whole.Then(func(p *problem.Problem) problem.Step {
			step, verdict := presolve.Reduce(p, s.Over)
			if verdict.Ray != nil {
				s.Enter(interiorPart)
				s.offerVerdict(verdict)
			}
			return step
		})
		if step, changed := presolve.Loosen(whole.Problem); changed {
			loosened = whole.Then(func(*problem.Problem) problem.Step { return step })
		}
		// Merging each pair of opposite rows into a range takes a slack, and spoils a tall program's small factor.
		if 2*reduced.X.Dim() > 3*whole.X.Dim() {
			reduced, whole = whole, reduced
		}
	}
	attempts := curvedAttempts(whole, looseShare(s.Problem))
	if linear {
		attempts = linearAttempts(whole, reduced, loosened, looseShare(s.Problem))
	}
	for k, attempt := range attempts {
		if s.Over() || k > 0 && s.proved() && !s.cancels() {
			break
		}
		if attempt.from.Problem == nil || s.seeking && k > 0 && !attempt.careful {
			continue
		}
		step := attempt.from.Then(attempt.scale)
		if matrix.IsSparse(step.A) && !spread.Holds(step.A) {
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
		options := attempt.options
		if options.Offer, options.Mend = s.programOffers(step, plan), certify.HasLines(s.Problem); !linear {
			options.Center = step.Lower(s.Judge.Center())
		}
		if err := s.factor(plan, options); err != nil {
			return err
		}
		if k == 0 && !s.Over() {
			if !certify.IsProgram(s.Problem) {
				step = recipeOf(s.Problem).form(s)
			}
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
		score := s.Offer(step.Raise(z))
		if !settled || !math.IsInf(score.Gap(), 1) || certify.IsProgram(s.Problem) || s.Over() {
			return score.Shortfall()
		}
		if dusty := [2]bool{clearDust(z.X), clearDust(z.Y)}; dusty[0] || dusty[1] {
			return min(score.Shortfall(), s.Offer(step.Raise(problem.Point{X: step.X.Settle(z.X), Y: step.Y.Settle(z.Y)})).Shortfall())
		}
		return score.Shortfall()
	}
}

// clearDust reports whether a vector whose units are near 1 had any. A line with nothing else is wrong by all of itself.
func clearDust(z []float64) (had bool) {
	for k, v := range kernel.Nonzeros(z) {
		if math.Abs(v) < 1e-14 {
			z[k], had = 0, true
		}
	}
	return had
}
