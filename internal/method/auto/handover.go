package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/problem"
)

const (
	// settledSteps is how long the steps get to find the support before the finisher may take it.
	settledSteps = 150
	slowSteps    = 2000
)

// handOverIfDue calls the finisher, once, on the likely support, when that looks cheaper than
// the steps still to come. If it fails the steps go on. BenchmarkTactics/handover measures the gain.
func (d *descent) handOverIfDue() {
	ahead := d.stepsAhead()
	if d.alone || d.finished || d.steps < settledSteps || !d.uses(handingOver) || !interior.Takes(d.Problem) || isSmall(d.Problem) {
		return
	}
	rows, cols := d.likelySupport(finishingMargin)
	if d.f.Unit < 0 {
		rows, cols = cols, rows
	}
	m, n := d.Problem.A.Dims()
	needs := finisherNeeds(blockOutline(d.Problem, rows, cols))
	if problem.IsMostlyEmpty(d.Problem.A) && !d.worthFinishing(needs, d.spent, ahead*d.stepCost) {
		rows, cols, needs = upTo(m), upTo(n), d.countedNeeds(d.spent)
	}
	if !d.worthFinishing(needs, d.spent, ahead*d.stepCost) || d.hindered() {
		d.resumeWorkingSet(ahead)
		return
	}
	d.finished, d.firstOrder = true, false
	defer func() { d.firstOrder = true }()
	switch {
	case len(rows) == m && len(cols) == n:
		_ = d.finish() // it fits
	case asksValue(d.Problem):
		d.newGameSet(rows, cols).grow(nil, true)
	default:
		d.growRows(rows, true)
	}
}

// resumeWorkingSet lets a paused set spend as much as the steps have, once they look slow. A game with many
// optimal strategies has some of small support, but the steps head for one that uses everything.
func (d *descent) resumeWorkingSet(ahead float64) {
	if d.paused != nil && max(ahead, float64(d.steps)) > slowSteps {
		d.firstOrder = false
		d.paused.grow(func() float64 { return d.spent }, false)
		d.firstOrder = true
	}
}

// milestone is the best shortfall after so many steps.
type milestone struct{ steps, shortfall float64 }

// stepsAhead guesses the steps to the target, from the power of their number with which the gap has lately fallen.
func (d *descent) stepsAhead() float64 {
	_, best := d.Best()
	goal := max(d.WantedGap(), best.Rounding)
	if !math.IsInf(best.Residual, 1) {
		goal = d.Target.Tol
	}
	now := milestone{float64(d.steps), best.Shortfall()}
	for d.history = append(d.history, now); d.history[0].steps < now.steps/4; {
		d.history = d.history[1:]
	}
	power := 4.0
	if then := d.history[0]; then.steps < now.steps && !math.IsInf(then.shortfall, 1) {
		power = math.Log(then.shortfall/now.shortfall) / math.Log(now.steps/then.steps)
	}
	// Restarts end in linear convergence, so a slow start counts for less.
	return now.steps * (math.Pow(min(now.shortfall/goal, 1e12), 1/min(max(power, 2), 6)) - 1)
}
