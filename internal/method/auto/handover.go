package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/method/interior"
)

const (
	// settledSteps is how long the steps get to find the support before the finisher may take it.
	settledSteps = 150
	// blockRounds is how many rounds that takes, on average.
	blockRounds = 1.2
)

var finisherEntry = entry{interiorPart, "finishes, on the likely support, once that looks cheaper than going on or the others have cost as much",
	func(s *solver, c *contest) contender { return &handover{solver: s, contest: c} }}

// handover is the finisher as a contender. It takes the support that the steps have found, as a working
// set, or else the whole problem, once. If it fails the others go on. BenchmarkTactics/handover measures the gain.
type handover struct {
	*solver
	contest    *contest
	rows, cols []int32 // of the support
	set        contender
	spent      float64 // on the set
	// whole says that the next turn takes the whole problem, and finished that one has.
	whole, finished bool
}

func (h *handover) ahead() float64 {
	if h.finished || !h.uses(handingOver) || !interior.Takes(h.Problem) || isSmall(h.Problem) {
		return math.Inf(1)
	}
	cost := h.wholeCost()
	h.rows, h.cols, h.whole = nil, nil, true
	if h.set != nil {
		if own := h.set.ahead(); h.spent+own < cost {
			h.whole, cost = false, own
		}
	} else if rows, cols := h.contest.support(); rows != nil {
		if own := h.priced(finisherNeeds(blockOutline(h.Problem, rows, cols))); blockRounds*own < cost {
			h.rows, h.cols, h.whole, cost = rows, cols, false, blockRounds*own
		}
	}
	return cost
}

// wholeCost takes no census of a problem whose rows and columns alone cost more than anything at stake.
func (h *handover) wholeCost() float64 {
	const perLine = 1000
	c := h.contest
	if rows, cols := h.Problem.A.Dims(); perLine*float64(rows+cols) > max(c.total, c.nearest) {
		return math.Inf(1)
	}
	return h.priced(h.countedNeeds(max(c.total, c.nearest/2)))
}

// priced takes memory beyond the allowance only when the others have clearly failed, and never on a forecast.
func (h *handover) priced(needs interior.Cost) float64 {
	cost := perFlop * needs.Flops
	if needs.Bytes > h.allowance() && (h.contest.total < 1.5*cost || needs.Bytes > h.Budget.Left()) {
		return math.Inf(1)
	}
	return cost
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

func (h *handover) turn() {
	switch {
	case h.whole:
		h.finished = true
		_ = h.finish() // it fits
		return
	case h.set != nil:
	case asksValue(h.Problem):
		h.set = h.newGameSet(h.rows, h.cols, true)
	default:
		h.set = h.newRowSet(h.rows, true)
	}
	before := h.Charged()
	h.set.turn()
	h.spent += h.Charged() - before
}
