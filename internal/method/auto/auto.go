// Package auto is the default method: whatever reaches the answer soonest. The planner lists stages,
// each with its reason; each tactic has a file of its own, with the condition that calls it and its way out.
package auto

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/method/repair"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Name is the default method's name.
const Name = "auto"

// The parts' names.
const (
	firstOrderPart = "pdhg"
	interiorPart   = "interior_point"
	workingSetPart = "working_set"
	regretPart     = "regret"
	sweepsPart     = "sweeps"
	newtonPart     = "newton"
	krylovPart     = "krylov"
	qrPart         = "qr"
)

// part is a piece of auto that can run alone.
type part struct {
	name, needs string
	takes       func(p *problem.Problem) bool
	run         func(s *solver) error
}

func parts() []part {
	squares := func(p *problem.Problem) bool { return isSquares(p) && !matrix.IsImplicit(p.A) }
	saddles := func(p *problem.Problem) bool { return recipeOf(p).form != nil && !matrix.IsImplicit(p.A) }
	return []part{
		{firstOrderPart, "a stored matrix, in any problem but least_squares", saddles, (*solver).descend},
		{interiorPart, "a stored matrix and domains that list their constraints, in any problem but least_squares",
			func(p *problem.Problem) bool { return saddles(p) && interior.Takes(p) }, (*solver).finish},
		{workingSetPart, "a margin, a ball, or a simplex without a regulariser (for a formula matrix, two)", hasWorkingSet, (*solver).growWorkingSet},
		{sweepsPart, "a max_margin problem with a stored matrix, or a sum of losses beside a multiple of sqnorm",
			func(p *problem.Problem) bool { return saddles(p) && isMargin(p) || takesLosses(sweepsPart)(p) }, (*solver).sweep},
		{newtonPart, "a sum of smooth losses, beside terms and bounds of single variables", takesLosses(newtonPart), solvesLosses(newtonPart)},
		{regretPart, "a game or a game tree with a stored matrix, and no regulariser", takesRegret, func(s *solver) error { return s.compete(regretEntry) }},
		{krylovPart, "a least_squares problem with a stored matrix", squares, (*solver).conjugateGradients},
		{qrPart, "a least_squares problem with a stored matrix", squares, (*solver).factorSquares},
	}
}

// Names returns auto and its parts, each of which can run alone.
func Names() []string {
	names := []string{Name}
	for _, part := range parts() {
		names = append(names, part.name)
	}
	return names
}

func partNamed(name string) part {
	all := parts()
	return all[slices.IndexFunc(all, func(p part) bool { return p.name == name })]
}

// Check says why the method of that name, one of Names, cannot take the problem, or returns nil.
func Check(p *problem.Problem, name string) error {
	if matrix.IsImplicit(p.A) && !hasWorkingSet(p) {
		return fmt.Errorf("%s would need whole passes over this formula matrix: it takes one only between two simplices without "+
			"regularisers; make the matrix smaller, or store it in a .npy file", name)
	}
	if name == Name || partNamed(name).takes(p) && keptTogether(p, name) == "" {
		return nil
	}
	able := []string{Name}
	for _, part := range parts() {
		if part.takes(p) && keptTogether(p, part.name) == "" {
			able = append(able, part.name)
		}
	}
	if reason := keptTogether(p, name); reason != "" {
		return fmt.Errorf("%s cannot be spread over ranks: %s; these can: %s", name, reason, strings.Join(able, ", "))
	}
	return fmt.Errorf("%s cannot take this model: it needs %s; these can: %s", name, partNamed(name).needs, strings.Join(able, ", "))
}

// keptTogether says why a part cannot work on a problem's spread matrix, if that is so.
func keptTogether(p *problem.Problem, name string) string {
	switch {
	case !spread.Holds(p.A):
	case name == sweepsPart && !spread.Even(p.A) && (isMargin(p) || !takesLosses(sweepsPart)(p)):
		return "it needs every loss's row in one spread matrix, and no other rows"
	case name == interiorPart && !isSquares(p) && interior.Takes(p) && math.IsInf(finisherCost(p), 1), name == qrPart && math.IsInf(qrCost(p), 1):
		return "its factor would be larger than a rank's share of this matrix"
	}
	return ""
}

// Explain says, a sentence a line, what auto would do and why.
func Explain(p *problem.Problem) []string {
	if err := Check(p, Name); err != nil {
		return []string{err.Error()}
	}
	var lines []string
	for _, stage := range plan(p) {
		lines = append(lines, strings.Split(stage.part+": "+stage.reason, "\n")...)
	}
	return lines
}

// solver is one run of auto, or of a part.
type solver struct {
	*method.Run
	// alone forbids a part to give up for another's sake, or to call the finisher.
	alone bool
	// wanted is the user's target. A small problem's run aims past it.
	wanted certify.Target
	// usefulGap is one that serves the problem of which this is a block, so that nothing dear is tried for less.
	usefulGap float64
	isBlock   bool
	// hasRivals marks a block that others can do without, so that it gets no dear second attempt.
	hasRivals bool
	// firstOrder is set while the points offered come from short steps, and never become exact.
	firstOrder bool
	// retrying is set once the finisher has failed, and calls for dearer scaling.
	retrying bool
	// seeking marks the search for a linear program's ray, and rayless that for a feasible point. Neither needs a search of its own.
	seeking, rayless bool
	// counted is the finisher's cost on a sparse problem, once that is known. It is not asked for again until nextCount has been spent.
	// Until then, the estimate from its shape serves.
	estimated interior.Cost
	counted   *interior.Cost
	nextCount float64
	// kit repairs a model's rough points, once there has been one.
	kit *repair.Kit
	// isSplit says that the first-order steps are on a sparse part.
	isSplit bool
	// geometry has what the sampled methods need.
	geometry paper.Parts
	// reserved is the memory that the contenders hold for copies.
	reserved float64
	// without switches tactics off, so that a benchmark can show what each is worth.
	without tactic
}

type tactic uint

const (
	shrinking tactic = 1 << iota
	splitting
	reweighting
	deflating
	averaging
	handingOver
	selecting
	sweeping
	copying
	fitting
	regretting
	balancing
	compressing
	sampling
)

func (s *solver) uses(t tactic) bool { return s.without&t == 0 }

// Solve runs the method that the run names until the run is over, or until it has nothing left to try.
func Solve(run *method.Run, geometry paper.Parts) error {
	if err := Check(run.Problem, run.Method); err != nil {
		return err
	}
	s := &solver{Run: run, alone: run.Method != Name, wanted: run.Target, geometry: geometry}
	if s.alone {
		return partNamed(run.Method).run(s)
	}
	return s.followPlan()
}

// followPlan runs stage after stage. One that does not fit in memory is passed over, unless all are.
func (s *solver) followPlan() (err error) {
	if isSmall(s.Problem) && !isGeneral(s.Problem) {
		s.Retarget(certify.Target{})
		defer s.Retarget(s.wanted)
	}
	ran := false
	for _, stage := range plan(s.Problem) {
		if !s.Over() {
			err = stage.run(s)
			ran = ran || err == nil
		}
	}
	if ran {
		return nil
	}
	return err
}

// nested returns a solver for a derived problem.
func (s *solver) nested(p *problem.Problem, target certify.Target) *solver {
	return &solver{Run: s.Nested(p, target), wanted: target, without: s.without}
}

// satisfied reports whether the user's own target is met.
func (s *solver) satisfied() bool { return s.Meets(s.wanted) }
