package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/minimax"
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
	f      *form
	engine *pdhg.Engine
	judge  *certify.Judge // of the form

	rows, cols []int32 // that the engine sees
	single     *pdhg.Single
	sparse     pdhg.Weigher
	split      *split
	reserved   float64

	// z is the last point measured, with its products and its gap in the form's units.
	z             minimax.Point
	ax, aty       []float64
	gap, leastGap float64

	steps, nextReweight, nextRays int
	stepCost, spent               float64
	history                       []milestone
	finished                      bool
}

func (s *solver) descend() error {
	s.Enter(firstOrderPart)
	s.firstOrder = true
	d := &descent{solver: s, f: s.newForm(), leastGap: math.Inf(1), nextRays: 1000}
	defer func() { s.Budget.Release(d.reserved); s.firstOrder = false }()
	rows, cols := d.f.A.Dims()
	d.judge, d.rows, d.cols = certify.NewJudge(d.f.Problem), upTo(rows), upTo(cols)
	d.ax, d.aty = make([]float64, rows), make([]float64, cols)

	if isGame(s.Problem) && matrix.IsSparse(s.Problem.A) {
		d.offerPureStrategies()
	}
	if d.z = d.f.start(s.warmPoint()); d.measure() {
		return nil
	}
	d.build()
	for d.advance(); !d.measure() && (d.steps <= extraSteps || !s.satisfied()); d.advance() {
		d.adapt()
	}
	return nil
}

// warmPoint is the user's start, or for a template what earlier stages found. A game's blocks make a worse start than the centres.
func (s *solver) warmPoint() minimax.Point {
	if best, _ := s.Best(); s.Start.X == nil && s.Problem.Kind != minimax.Saddle && s.Problem.Kind != minimax.LinearProgram {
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
	x, y := restrictSide(d.f.X, d.cols), restrictSide(d.f.Y, d.rows)
	start := minimax.Point{X: moveInto(x.Domain, pick(d.z.X, d.cols)), Y: moveInto(y.Domain, pick(d.z.Y, d.rows))}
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
	case d.f.unit == 0:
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
		if k%4 == 0 && d.f.unit != 0 && d.seemsDone(goal) {
			break
		}
	}
	answer := d.engine.Answer()
	spread(d.z.X, answer.X, d.cols)
	spread(d.z.Y, answer.Y, d.rows)
}

func (d *descent) seemsDone(goal float64) bool {
	lower, upper := d.engine.Bounds()
	hoped := d.f.stated(lower, upper)
	_, best := d.Best()
	return upper-lower <= goal || min(hoped.Upper, best.Upper)-max(hoped.Lower, best.Lower) <= d.Target.Gap
}

// measure multiplies z by the true matrix, offers it, and reports whether the run is over.
func (d *descent) measure() bool {
	moveInto(d.f.X.Domain, d.z.X)
	moveInto(d.f.Y.Domain, d.z.Y)
	d.f.a.both(d.ax, d.z.X, d.aty, d.z.Y)
	point := d.f.raise(slices.Clone(d.z.X), slices.Clone(d.z.Y))
	if d.f.unit == 0 {
		d.gap = d.Offer(point).Shortfall()
		return d.Over()
	}
	own := d.judge.FromProducts(d.z, d.ax, d.aty)
	d.gap = own.Gap()
	if score := d.f.stated(own.Lower, own.Upper); score.Gap() > 1e-11*(math.Abs(d.f.offset)+math.Abs(d.f.unit)+math.Abs(score.Value)) {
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
	if d.f.unit == 0 {
		allowance = 0
	}
	if d.single != nil {
		d.engine.Correct(pick(d.ax, d.rows), pick(d.aty, d.cols), allowance)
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
		if _, best := d.Best(); best.Residual > 1e-4 {
			d.seekRays(int64(d.steps), (*solver).descend)
		}
	}
}
