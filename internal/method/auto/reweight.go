package auto

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A sparse game's steps are reweighted after so many, and after twice as many again and again, while they
// average. BenchmarkTactics/reweight measures the gain.
const firstReweight = 20

func (d *descent) startSparse(op pdhg.Weigher) {
	d.startEngine(op, true)
	d.sparse, d.nextReweight = op, -1
	if isGame(d.f.Problem) && d.uses(reweighting) {
		d.nextReweight = 0
	} else {
		d.engine.EquilibrateBy(op)
	}
}

func (d *descent) reweightIfDue() {
	if d.sparse != nil && d.engine.Steps == d.nextReweight && d.nextReweight < mostAveragedSteps {
		d.nextReweight = max(firstReweight, 2*d.nextReweight)
		if d.engine.Reweight(d.sparse); d.split != nil {
			d.engine.Shorten(splitStep)
		}
	}
}

// offerPureStrategies offers the row and the column whose worst case is best. In a sparse game
// one often has no losing entry, and then proves a bound that the steps only approach.
func (d *descent) offerPureStrategies() {
	rows, cols := d.f.A.Dims()
	worstOfRow, worstOfCol := make([]float64, rows), make([]float64, cols)
	findingWorst.Run(d.f.A, spread.Call{Rows: spread.Vectors{worstOfRow}, Peaks: spread.Vectors{worstOfCol}})
	x, y := make([]float64, cols), make([]float64, rows)
	x[floats.MinIdx(worstOfCol)], y[floats.MaxIdx(worstOfRow)] = 1, 1
	d.Spend(0, d.f.A.Stored())
	d.Offer(d.f.Raise(problem.Point{X: x, Y: y}))
}

var findingWorst = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	var buf matrix.Buffer
	worstOfRow, worstOfCol := c.Rows[0], c.Peaks[0]
	clear(worstOfRow)
	clear(worstOfCol)
	for i := range worstOfRow {
		row := a.Row(i, &buf)
		for k, v := range row.Value {
			j := row.Position(k)
			worstOfRow[i], worstOfCol[j] = min(worstOfRow[i], v), max(worstOfCol[j], v)
		}
	}
})
