// Package method holds Run, the driver that every solver loop reports to. A method only takes
// steps and offers points; the run keeps the best, counts the work, and says when to stop.
package method

import (
	"sync"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Options are the user's choices.
type Options struct {
	// Method is never empty. Sampling is empty for the geometry's default.
	Method, Sampling string
	// Theory asks for the step sizes of the paper's theorems.
	Theory bool
	Seed   uint64
	// MaxIterations of 0 means no limit.
	MaxIterations int64
}

// Progress is the state of a run when a gap was measured. The score is the best so far.
type Progress struct {
	Iterations, Entries int64
	Score               certify.Score
}

// Run is one solve of one problem. Methods call it from one goroutine;
// Over, Stop, Work and Snapshot may be called from any.
type Run struct {
	Problem *problem.Problem
	Options
	// Target has been resolved.
	Target certify.Target
	// Start, if its X is not nil, is where to begin. It has been offered already.
	Start  problem.Point
	Judge  *certify.Judge
	Budget *memory.Budget
	// Unwatched is set by a method that knows when it has stalled, and may have another way to go on.
	Unwatched bool
	// Patience, if it is more than the usual, is how many offers without a gain come before a stall. Nested runs have it too.
	Patience int
	// OnOffer, if set, hears of every offer: the point as offered, and the best score after it.
	OnOffer func(problem.Point, Progress)

	*tally
	parent   *Run
	lock     sync.Mutex
	best     *certify.Best
	version  int
	progress watchdog
	met      atomic.Bool
	ended    atomic.Bool
}

// tally is what a run shares with those nested in it.
type tally struct {
	iterations, entries atomic.Int64
	factored            atomic.Int32 // percent
	charged             float64
	partsLock           sync.Mutex
	parts               []string
}

// NewRun returns a run with no point yet, and no memory limit.
func NewRun(p *problem.Problem, options Options, target certify.Target) *Run {
	judge := certify.NewJudge(p)
	judge.Thorough = target.Gap > 0
	return &Run{Problem: p, Options: options, Target: judge.Resolve(target), Judge: judge,
		tally: new(tally), best: certify.NewBest(judge, target)}
}

// Nested returns a run on a problem derived from this one. Its work counts here, it is over
// whenever this run is, and its points are its own: OnOffer may carry them over.
func (r *Run) Nested(p *problem.Problem, target certify.Target) *Run {
	nested := NewRun(p, r.Options, target)
	nested.Budget, nested.Patience, nested.tally, nested.parent = r.Budget, r.Patience, r.tally, r
	return nested
}

// Spend counts steps, and the matrix entries that they read. Passes that only measure the gap do not count.
func (r *Run) Spend(iterations, entries int64) {
	r.iterations.Add(iterations)
	r.entries.Add(entries)
}

// Work returns the counts so far.
func (r *Run) Work() (iterations, entries int64) { return r.iterations.Load(), r.entries.Load() }

// Allow returns how many of the wanted steps the iteration limit still allows.
func (r *Run) Allow(steps int64) int64 {
	if r.MaxIterations == 0 {
		return steps
	}
	return max(0, min(steps, r.MaxIterations-r.iterations.Load()))
}

// Over reports whether the method should return: the target is met, or the run is cut short.
// Methods ask every few milliseconds, and offer what they hold before they return.
func (r *Run) Over() bool { return r.met.Load() || r.CutShort() }

// Met reports whether the best point meets the target.
func (r *Run) Met() bool { return r.met.Load() }

// CutShort reports whether the run was stopped, has stalled or has used up its iterations,
// or whether the run that it is nested in is over.
func (r *Run) CutShort() bool {
	return r.ended.Load() || r.Allow(1) == 0 || r.parent != nil && r.parent.Over()
}

// Stop makes the run be over.
func (r *Run) Stop() { r.ended.Store(true) }

// Renew forgets that the run has made no progress lately, for a method whose first points are sure to be poor.
func (r *Run) Renew() { r.progress.marked = false }

// Retarget changes the target, so that a run that had met its old one can go on.
func (r *Run) Retarget(target certify.Target) {
	r.Target = target
	r.met.Store(r.Meets(target))
}

// Meets reports whether the best point meets a target, which need not be the run's.
func (r *Run) Meets(target certify.Target) bool {
	r.best.Confirm(target)
	return target.Met(r.best.Score)
}

// WantedGap returns the gap that is likely to meet the target.
func (r *Run) WantedGap() float64 { return r.Target.GapAt(r.best.HopedUnit()) }

// Offer measures a point within its domains, keeps a copy of what is better in it, and returns its own score.
func (r *Run) Offer(point problem.Point) certify.Score {
	score := r.Judge.Score(point)
	r.OfferScored(point, score)
	if dusty := score.Distance < min(1e-4, score.Residual/100); dusty && !r.Met() {
		point = r.Judge.Dusted(point, score.Distance)
		r.OfferScored(point, r.Judge.Score(point))
	}
	return score
}

// OfferScored is Offer for a point whose score the method has worked out itself.
func (r *Run) OfferScored(point problem.Point, score certify.Score) { r.OfferBlock(point, nil, score) }

// OfferBlock is OfferScored for a point whose Y lists only a block's rows.
func (r *Run) OfferBlock(point problem.Point, block *certify.Block, score certify.Score) {
	r.lock.Lock()
	if r.best.Consider(point, block, score) {
		r.version++
		r.best.Confirm(r.Target)
	}
	r.lock.Unlock()
	iterations, entries := r.Work()
	r.met.Store(r.Target.Met(r.best.Score))
	if !r.Unwatched && r.progress.stalled(r.best.Score, iterations+entries) && r.progress.offers >= r.Patience {
		r.Stop()
	}
	if r.OnOffer != nil {
		r.OnOffer(point, Progress{iterations, entries, r.best.Score})
	}
}

// Best returns the best point and its score. The next offer may overwrite the vectors.
func (r *Run) Best() (problem.Point, certify.Score) { return r.best.Point, r.best.Score }

// Snapshot shows the best point to another goroutine, with a number that rises whenever it improves.
func (r *Run) Snapshot(show func(point problem.Point, version int)) {
	r.lock.Lock()
	defer r.lock.Unlock()
	show(r.best.Point, r.version)
}
