package auto

import (
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// copiedEntries is the size from which a matrix is worth a float32 copy. BenchmarkTactics/single and sliced measure the gain.
const copiedEntries = 1 << 14

// reserve makes room for a copy of that size in place of the last one, if there is any.
func (d *descent) reserve(bytes float64) bool {
	if bytes /= float64(spread.Ranks(d.f.A)); bytes > d.copied && !d.solver.reserve(bytes-d.copied) {
		return false
	}
	d.copied = max(d.copied, bytes)
	return true
}

// canCopy reports whether each rank can make a stand-in of its own rows.
func (d *descent) canCopy() bool { return !spread.Holds(d.f.A) || spread.Even(d.f.A) }

// build starts an engine at z, on the best stand-in for the rows and columns in play.
func (d *descent) build() {
	a := d.f.A
	switch worthCopying := a.Stored() >= copiedEntries && d.uses(copying) && d.canCopy(); {
	case d.sliced != nil:
		d.startSparse(d.sliced)
	case worthCopying && matrix.IsSparse(a) && d.affordsSlices(a) && d.reserve(pdhg.SlicedBytes(a)):
		d.sliced = pdhg.NewSliced(a)
		d.startSparse(d.sliced)
	case matrix.IsSparse(a) && a.Stored() >= copiedEntries:
		d.startSparse(pdhg.Exact{Matrix: a})
	case d.split != nil || worthCopying && !matrix.IsSparse(a) && d.trySplit():
		d.startSparse(d.split.part)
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
	if d.sparse == nil || d.steps == 0 {
		d.pay(copyCost(a, outline{a, len(d.rows), len(d.cols)}.Stored()))
	}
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
