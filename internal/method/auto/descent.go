package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// copiedEntries is the size from which a matrix is worth a float32 copy. BenchmarkTactics/single and sliced measure the gain.
	copiedEntries = 1 << 14
	// extraSteps bounds the effort that a small problem gets beyond the user's target.
	extraSteps = 8000
)

// descent drives the first-order engine. The engine works on a cheap stand-in for the matrix: a float32
// copy, a block, a sparse part. Now and then one exact pass measures the gap, and the tactics act on it.
type descent struct {
	*solver
	pace
	f      problem.Step
	a      *presolve.Rescaled // the form's matrix
	engine *pdhg.Engine
	judge  *certify.Judge // of the form

	rows, cols []int32 // that the engine sees
	single     *pdhg.Single
	sparse     pdhg.Weigher
	split      *split
	copied     float64 // bytes

	// z is the last point measured, with its products and its gap in the form's units.
	z             problem.Point
	ax, aty       []float64
	gap, leastGap float64

	steps, nextReweight, nextRays int
	stepCost, spent               float64
	repairedAt                    float64 // the gap at the last repair
	// nextSearch is the count of steps after which large singular values are sought again, or 0.
	nextSearch            int
	entryCost, vectorCost float64
}

// descend takes first-order steps, and unless they are to run alone lets the finisher compete.
func (s *solver) descend() error {
	if s.alone {
		return s.compete(stepsEntry(s.Problem))
	}
	return s.compete(stepsEntry(s.Problem), finisherEntry)
}

func stepsEntry(p *problem.Problem) entry {
	return entry{firstOrderPart, "steps of two products each, which take any domain and little memory" + firstOrderTactics(p),
		func(s *solver, c *contest) contender {
			usual := hopefulSteps * (stepCost(p.A) + proxCost(p.X) + proxCost(p.Y))
			if hasTree(p) || isMargin(p) { // these have steps of their own, which are nearly always better
				usual *= 10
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
	d.judge, d.rows, d.cols = certify.NewJudge(d.f.Problem), upTo(rows), upTo(cols)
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
	defer func() { d.firstOrder = false }()
	if d.steps > 0 {
		d.adapt()
	}
	d.advance()
	d.measure()
	_, best := d.Best()
	shortfall := best.Shortfall()
	if d.f.Unit != 0 && math.IsInf(best.Residual, 1) {
		shortfall = math.Abs(d.f.Unit) * d.gap
	}
	d.mark(milestone{float64(d.steps), shortfall}, d.goal(), d.spent, d.stepCost)
}

// rowWiseForm is the recipe's form. If an objective's matrix is stored by columns, the players change seats so that its rows are quick to read.
func (s *solver) rowWiseForm() problem.Step {
	if asksValue(s.Problem) && !isGeneral(s.Problem) && matrix.Unview(s.Problem.A).Transposed {
		return presolve.Swap(s.Problem).Then(presolve.Normalize)
	}
	return recipeOf(s.Problem).form(s)
}

// warmPoint is the user's start, or for a template what earlier stages found. A game's blocks make a worse start than the centres.
func (s *solver) warmPoint() problem.Point {
	if best, _ := s.Best(); s.Start.X == nil && recipeOf(s.Problem).pricer != nil {
		return best
	}
	return s.Start
}

// reserve makes room for a copy of that size in place of the last one, if there is any.
func (d *descent) reserve(bytes float64) bool {
	if bytes > d.copied && !d.solver.reserve(bytes-d.copied) {
		return false
	}
	d.copied = max(d.copied, bytes)
	return true
}

// build starts an engine at z, on the best stand-in for the rows and columns in play.
func (d *descent) build() {
	a := d.f.A
	switch worthCopying := a.Stored() >= copiedEntries && d.uses(copying); {
	case worthCopying && matrix.IsSparse(a) && affordsSlices(a) && d.reserve(pdhg.SlicedBytes(a)):
		d.startSparse(pdhg.NewSliced(a))
	case matrix.IsSparse(a) && a.Stored() >= copiedEntries:
		d.startSparse(pdhg.Exact{Matrix: a})
	case worthCopying && !matrix.IsSparse(a) && d.trySplit():
	case worthCopying && !matrix.IsSparse(a) && d.reserve(pdhg.SingleBytes(len(d.rows), len(d.cols))):
		if d.single == nil {
			d.single = new(pdhg.Single)
		}
		d.single.Fill(a, d.rows, d.cols)
		d.startEngine(d.single, false)
		if isGeneral(d.Problem) || !d.uses(balancing) {
			d.engine.Equilibrate(d.single.RowSums, d.single.ColSums)
		} else {
			d.engine.Balance(d.single)
		}
	default:
		d.startEngine(pdhg.Exact{Matrix: a}, matrix.IsSparse(a))
		d.engine.EquilibrateBy(pdhg.Exact{Matrix: a})
	}
	if d.deflate(); d.split != nil {
		d.engine.Correct(d.ax, d.aty, 0)
	}
	d.Spend(0, a.Stored())
	d.pay(copyCost(a, outline{a, len(d.rows), len(d.cols)}.Stored()))
	if !isGame(d.f.Problem) || !d.uses(averaging) {
		d.engine.UseHalpern()
	}
}

func (d *descent) startEngine(op pdhg.Operator, sparse bool) {
	x, y := d.f.X.On(d.cols), d.f.Y.On(d.rows)
	start := problem.Point{X: x.Settle(problem.Pick(d.z.X, d.cols)), Y: y.Settle(problem.Pick(d.z.Y, d.rows))}
	d.engine, d.sparse = pdhg.New(op, x, y, start), nil
	d.stepCost = stepCostOf(op.Stored(), sparse, len(d.rows), len(d.cols)) + proxCost(x) + proxCost(y)
	d.entryCost = (stepCostOf(op.Stored(), sparse, 0, 0) - stepCostOf(0, sparse, 0, 0)) / float64(2*max(op.Stored(), 1))
	d.vectorCost = d.stepCost - 2*d.entryCost*float64(op.Stored())
}

func (d *descent) pay(cost float64) {
	d.spent += cost
	d.Charge(cost)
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
	spread(d.z.X, answer.X, d.cols)
	spread(d.z.Y, answer.Y, d.rows)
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
	if d.Over() || d.leaveSplitIfStuck() || d.shrink(improved) || d.deepenIfDue() {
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
