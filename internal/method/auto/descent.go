package auto

import (
	"math"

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
	f      problem.Step
	a      *presolve.Rescaled // the form's matrix
	engine *pdhg.Engine
	judge  *certify.Judge // of the form

	rows, cols []int32 // that the engine sees
	single     *pdhg.Single
	sparse     pdhg.Weigher
	split      *split
	reserved   float64

	// z is the last point measured, with its products and its gap in the form's units.
	z             problem.Point
	ax, aty       []float64
	gap, leastGap float64

	steps, nextReweight, nextRays int
	stepCost, spent               float64
	history                       []milestone
	repairedAt                    float64 // the gap at the last repair
	finished                      bool
}

func (s *solver) descend() error {
	s.Enter(firstOrderPart)
	s.firstOrder = true
	d := &descent{solver: s, f: s.rowWiseForm(), leastGap: math.Inf(1), nextRays: 1000}
	defer func() { s.Budget.Release(d.reserved); s.firstOrder = false }()
	d.a = d.f.A.(*presolve.Rescaled)
	rows, cols := d.f.A.Dims()
	d.judge, d.rows, d.cols = certify.NewJudge(d.f.Problem), upTo(rows), upTo(cols)
	d.ax, d.aty = make([]float64, rows), make([]float64, cols)

	if isGame(s.Problem) && matrix.IsSparse(s.Problem.A) {
		d.offerPureStrategies()
	}
	if d.z = startOf(d.f, s.warmPoint()); d.measure() {
		return nil
	}
	d.build()
	for d.advance(); !d.measure() && (d.steps <= extraSteps || !s.satisfied()); d.advance() {
		d.adapt()
	}
	return nil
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
	if bytes > d.reserved {
		if d.Budget.Reserve(bytes-d.reserved, "a copy") != nil {
			return false
		}
		d.reserved = bytes
	}
	return true
}

// build starts an engine at z, on the best stand-in for the rows and columns in play.
func (d *descent) build() {
	a := d.f.A
	switch worthCopying := a.Stored() >= copiedEntries && d.uses(copying); {
	case worthCopying && matrix.IsSparse(a) && d.affordsSlices() && d.reserve(pdhg.SlicedBytes(a)):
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
		if d.engine.Equilibrate(d.single.RowSums, d.single.ColSums); d.uses(deflating) {
			d.engine.Deflate()
		}
	default:
		d.startEngine(pdhg.Exact{Matrix: a}, matrix.IsSparse(a))
		d.engine.EquilibrateBy(pdhg.Exact{Matrix: a})
	}
	d.Spend(0, a.Stored())
	if !isGame(d.f.Problem) || !d.uses(averaging) {
		d.engine.UseHalpern()
	}
}

// affordsSlices reports whether the copies keep the peak within three times a sparse matrix, plus 100 MB.
func (d *descent) affordsSlices() bool {
	const spare, perVectorEntry = 65e6, 280 // all that host and plugin hold for a row or column
	return pdhg.SlicedBytes(d.f.A)+perVectorEntry*float64(len(d.rows)+len(d.cols)) < spare+24*float64(d.f.A.Stored())
}

func (d *descent) startEngine(op pdhg.Operator, sparse bool) {
	x, y := d.f.X.On(d.cols), d.f.Y.On(d.rows)
	start := problem.Point{X: x.Settle(problem.Pick(d.z.X, d.cols)), Y: y.Settle(problem.Pick(d.z.Y, d.rows))}
	d.engine, d.sparse = pdhg.New(op, x, y, start), nil
	d.stepCost = stepCostOf(op.Stored(), sparse, len(d.rows), len(d.cols))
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
		d.spent += d.stepCost
		d.Spend(1, d.engine.TakeEntries())
		if k%4 == 0 && d.f.Unit != 0 && d.seemsDone(goal) {
			break
		}
	}
	answer := d.engine.Answer()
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
	point := d.f.Raise(d.z)
	if d.f.Unit == 0 {
		d.gap = d.Offer(point).Shortfall()
		d.repairIfDue(point)
		return d.Over()
	}
	own := d.judge.FromProducts(d.z, d.ax, d.aty)
	d.gap = own.Gap()
	if score := certify.Between(d.f.Bounds(own.Lower, own.Upper)); score.Gap() > 1e-11*(math.Abs(d.f.Offset)+math.Abs(d.f.Unit)+math.Abs(score.Value)) {
		d.OfferScored(point, score)
	} else {
		d.Offer(point) // this near rounding error, only the problem's own judge will do
	}
	return d.Over()
}

// adapt lets each tactic act on the last measure.
func (d *descent) adapt() {
	improved := d.gap < d.leastGap
	d.leastGap = min(d.leastGap, d.gap)
	d.handOverIfDue()
	d.seekRaysIfDue()
	if d.Over() || d.leaveSplitIfStuck(improved) || d.shrink(improved) {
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
