package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// extraSteps bounds the effort that a small problem gets beyond the user's target.
const extraSteps = 8000

// descent drives the first-order engine. The engine works on a cheap stand-in for the matrix: a float32
// copy, a block, a sparse part. Now and then one exact pass measures the gap, and the tactics act on it.
type descent struct {
	*solver
	pace
	deflation
	f      problem.Step
	a      *presolve.Rescaled // the form's matrix
	engine *pdhg.Engine
	judge  *certify.Judge // of the form

	rows, cols []int32 // that the engine sees
	single     *pdhg.Single
	sliced     *pdhg.Sliced
	sparse     pdhg.Weigher
	split      *split
	copied     float64 // bytes

	// z is the last point measured, with its products and its gap in the form's units.
	z             problem.Point
	ax, aty       []float64
	gap, leastGap float64
	// bestAtPause is the run's shortfall when the last turn ended.
	bestAtPause float64

	steps, nextReweight, nextRays int
	stepCost, spent               float64
	repairedAt                    float64 // the gap at the last repair
	entryCost, vectorCost         float64
}

// descend takes first-order steps, and unless they are to run alone lets the finisher compete.
func (s *solver) descend() error {
	if s.alone {
		return s.compete(stepsEntry(s.Problem))
	}
	return s.compete(withFinisher(s.Problem, stepsEntry(s.Problem))...)
}

func stepsEntry(p *problem.Problem) entry {
	return entry{firstOrderPart, "steps of two products each, which take any domain and little memory" + firstOrderTactics(p),
		func(s *solver, c *contest) contender {
			step := stepCost(p.A) + proxCost(p.X) + proxCost(p.Y)
			usual := func() float64 {
				// Trees and margins have steps of their own, which are nearly always better, until the factor has failed or if nothing separates.
				if _, best := s.Best(); hasTree(p) && !slices.Contains(s.Parts(), interiorPart) || isMargin(p) && best.Lower > 0 {
					return 20 * hopefulSteps * step
				}
				return hopefulSteps * step
			}
			return &deferred{solver: s, usual: usual, start: func() contender {
				d := s.newDescent()
				if !isMargin(p) || !slices.Contains(s.Parts(), sweepsPart) {
					c.support = d.support
				}
				return d
			}}
		}}
}

func (s *solver) newDescent() *descent {
	s.Enter(firstOrderPart)
	s.firstOrder = true
	defer func() { s.firstOrder = false }()
	d := &descent{solver: s, f: s.rowWiseForm(), leastGap: math.Inf(1), nextRays: 1000}
	d.a = d.f.A.(*presolve.Rescaled)
	rows, cols := d.f.A.Dims()
	d.judge, d.rows, d.cols = certify.NewJudge(d.f.Problem), kernel.UpTo(rows), kernel.UpTo(cols)
	d.ax, d.aty = make([]float64, rows), make([]float64, cols)

	if isGame(s.Problem) && matrix.IsSparse(s.Problem.A) {
		d.offerPureStrategies()
	}
	if d.z = startOf(d.f, s.warmPoint()); !d.measure() {
		d.build()
	}
	return d
}

func (d *descent) ahead() float64 {
	if d.steps > extraSteps && d.satisfied() {
		return math.Inf(1)
	}
	return d.pace.ahead
}

// turn lets the tactics act on the last measure, steps, and measures again.
func (d *descent) turn() {
	d.firstOrder = true
	defer func() { d.firstOrder, d.isSplit = false, d.split != nil }()
	if d.steps > 0 && !d.catchUp() {
		d.adapt()
	}
	d.advance()
	d.measure()
	_, best := d.Best()
	shortfall := best.Shortfall()
	d.bestAtPause = shortfall
	if d.f.Unit != 0 && math.IsInf(best.Residual, 1) {
		shortfall = math.Abs(d.f.Unit) * d.gap
	}
	d.mark(milestone{float64(d.steps), shortfall}, d.goal(), d.spent, d.stepCost)
}

// catchUp restarts the steps at the run's best point, if another contender has made that far better meanwhile.
func (d *descent) catchUp() bool {
	const lead = 30
	best, score := d.Best()
	if isGeneral(d.Problem) || !(lead*score.Shortfall() < d.bestAtPause) || best.X == nil || best.Y == nil {
		return false
	}
	d.split = nil
	d.restartAt(best)
	return true
}

// restartAt starts an engine at a point of the problem, with all rows and columns in play.
func (d *descent) restartAt(point problem.Point) {
	d.z = startOf(d.f, point)
	if d.single != nil && !d.reserve(pdhg.SingleBytes(len(d.z.Y), len(d.z.X))) {
		d.single = nil
	}
	d.rows, d.cols = kernel.UpTo(len(d.z.Y)), kernel.UpTo(len(d.z.X))
	if !d.measure() {
		d.build()
	}
}

// rowWiseForm is the recipe's form. If an objective's matrix is stored by columns, the players change seats so that its rows are quick to read.
func (s *solver) rowWiseForm() problem.Step {
	if asksValue(s.Problem) && !isGeneral(s.Problem) && matrix.Unview(s.Problem.A).Transposed {
		return presolve.Swap(s.Problem).Then(presolve.Normalize)
	}
	return recipeOf(s.Problem).form(s)
}

// warmPoint is the user's start, or for a template or a tree what the other parts have found. A game's blocks make a worse start than the centres.
func (s *solver) warmPoint() problem.Point {
	if best, _ := s.Best(); s.Start.X == nil && (recipeOf(s.Problem).pricer != nil || hasTree(s.Problem)) {
		return best
	}
	return s.Start
}

// advance steps until the gap seems to have fallen tenfold or to the target, or until a measure is due anyway.
func (d *descent) advance() {
	const longestWait = 2e8
	most := min(max(d.steps/4, 64), 1000, max(16, int(longestWait/d.stepCost)))
	goal := d.gap / 10
	switch {
	case d.split != nil:
		most, goal = refreshSteps, 0
	case d.f.Unit == 0:
		most = min(most, max(d.steps/8, 16))
	case d.steps == 0:
		goal = d.gap * firstShrink
	}
	for k := 1; k <= most && !d.Over(); k++ {
		d.reweightIfDue()
		d.engine.Step()
		d.steps++
		entries := d.engine.TakeEntries()
		d.Spend(1, entries)
		d.pay(d.vectorCost + d.entryCost*float64(entries))
		if k%4 == 0 && d.f.Unit != 0 && d.seemsDone(goal) {
			break
		}
	}
	answer := d.engine.Proposal()
	unpick(d.z.X, answer.X, d.cols)
	unpick(d.z.Y, answer.Y, d.rows)
}

func (d *descent) seemsDone(goal float64) bool {
	lower, upper := d.engine.Bounds()
	hoped := certify.Between(d.f.Bounds(lower, upper))
	_, best := d.Best()
	return upper-lower <= goal || min(hoped.Upper, best.Upper)-max(hoped.Lower, best.Lower) <= d.WantedGap()
}

// measure multiplies z by the true matrix, offers it, and reports whether the run is over.
func (d *descent) measure() bool {
	d.f.X.Settle(d.z.X)
	d.f.Y.Settle(d.z.Y)
	d.a.Both(d.ax, d.z.X, d.aty, d.z.Y)
	d.pay(exactCost(d.a))
	if d.f.Unit == 0 {
		point := d.f.Raise(d.z)
		d.gap = d.Offer(point).Shortfall()
		d.repairIfDue(point)
		return d.Over()
	}
	own := d.judge.FromProducts(d.z, d.ax, d.aty)
	d.gap = own.Gap()
	d.offerEstimate(d.f, d.z, own)
	return d.Over()
}

// offerEstimate offers a point of a form, with the bounds that its products give there.
func (s *solver) offerEstimate(f problem.Step, z problem.Point, own certify.Score) {
	if score := certify.Between(f.Bounds(own.Lower, own.Upper)); score.Gap() > 1e-11*(math.Abs(f.Offset)+math.Abs(f.Unit)+math.Abs(score.Value)) {
		s.OfferScored(f.Raise(z), score)
	} else {
		s.Offer(f.Raise(z)) // this near rounding error, only the problem's own judge will do
	}
}

// adapt lets each tactic act on the last measure.
func (d *descent) adapt() {
	improved := d.gap < d.leastGap
	d.leastGap = min(d.leastGap, d.gap)
	d.seekRaysIfDue()
	if d.Over() || d.leaveSplitIfStuck() || d.softenIfStuck() || d.shrink(improved) || d.deepenIfDue() {
		return
	}
	allowance := d.gap / 100
	if d.f.Unit == 0 {
		allowance = 0
	}
	if d.single != nil {
		d.engine.Correct(problem.Pick(d.ax, d.rows), problem.Pick(d.aty, d.cols), allowance)
	} else if d.sparse != nil {
		d.engine.Correct(d.ax, d.aty, allowance)
	}
	// Averaging is quicker until the steps have had time to find the support.
	if latest := d.engine.Latest(); d.steps > min(4*min(countNonzeros(latest.X), countNonzeros(latest.Y)), mostAveragedSteps) && d.split == nil {
		d.engine.UseHalpern()
	}
}

const mostAveragedSteps = 4000

func (d *descent) seekRaysIfDue() {
	if d.steps >= d.nextRays {
		d.nextRays *= 8
		if _, best := d.Best(); best.Shortfall() > 1e-4 {
			d.seekRays(d.f, int64(d.steps), (*solver).descend)
		}
	}
}
