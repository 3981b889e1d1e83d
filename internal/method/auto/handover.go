package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// The finisher competes twice: on the support that the steps have found, and on the whole problem. If it fails the
// others go on. BenchmarkTactics/handover measures the gain.
const (
	// settledSteps is how long the steps get to find the support before the finisher may take it.
	settledSteps = 150
	// blockRounds is how many rounds that takes, on average.
	blockRounds = 1.2
)

// withFinisher adds those entries, if the finisher takes the problem and has not had it already.
func withFinisher(p *problem.Problem, entries ...entry) []entry {
	if !interior.Takes(p) || isSmall(p) {
		return entries
	}
	if hasWorkingSet(p) {
		entries = append(entries, entry{workingSetPart, "from the support that the steps have found, once that looks cheaper than going on",
			func(s *solver, c *contest) contender { return &handover{solver: s, contest: c} }})
	}
	return append(entries, entry{interiorPart, "on the whole, once that looks cheaper than going on, or the others have cost as much",
		func(s *solver, c *contest) contender { return &wholeFactor{solver: s, contest: c} }})
}

// wholeFactor has one turn.
type wholeFactor struct {
	*solver
	contest  *contest
	finished bool
}

// ahead takes no census of a problem whose rows and columns alone cost more than anything at stake.
func (w *wholeFactor) ahead() float64 {
	const perLine = 1000
	c := w.contest
	if rows, cols := w.Problem.A.Dims(); w.finished || !w.uses(handingOver) || perLine*float64(rows+cols) > max(c.total, c.nearest) {
		return math.Inf(1)
	}
	return w.priced(w.countedNeeds(max(c.total, c.nearest/2)), c.total)
}

func (w *wholeFactor) turn() {
	w.finished = true
	_ = w.finish() // it fits
}

// priced takes memory beyond the allowance only when the others have clearly failed, and never on a forecast.
func (s *solver) priced(needs interior.Cost, spent float64) float64 {
	cost := perFlop * needs.Flops
	if needs.Bytes > s.allowance() && (spent < 1.5*cost || needs.Bytes > s.ceiling()) {
		return math.Inf(1)
	}
	return cost
}

// handover is a working set that starts from another contender's support.
type handover struct {
	*solver
	contest    *contest
	rows, cols []int32
	set        contender
}

func (h *handover) ahead() float64 {
	if h.set != nil {
		return h.set.ahead()
	}
	if h.rows, h.cols = h.contest.support(); h.rows == nil || !h.uses(handingOver) {
		return math.Inf(1)
	}
	return blockRounds * h.priced(finisherNeeds(blockOutline(h.Problem, h.rows, h.cols)), h.contest.total)
}

func (h *handover) turn() {
	switch {
	case h.set != nil:
	case asksValue(h.Problem):
		h.set = h.newGameSet(h.rows, h.cols, true)
	default:
		h.set = h.newRowSet(h.rows, true)
	}
	h.set.turn()
}

// support returns the problem's likely rows and columns, or nil if they are all, or not known yet.
func (d *descent) support() (rows, cols []int32) {
	if d.steps < settledSteps || d.hindered() {
		return nil, nil
	}
	if rows, cols = d.likelySupport(finishingMargin); d.f.Unit < 0 {
		rows, cols = cols, rows
	}
	if m, n := d.Problem.A.Dims(); len(rows) == m && len(cols) == n {
		return nil, nil
	}
	return rows, cols
}
