package auto

import (
	"cmp"
	"math"

	"github.com/mgsolve/mgsolve/internal/method/pdhg"
)

// The search for large singular values costs a step for each, and more, so it goes only as deep as the steps so far
// have earned. It is repeated, deeper, while it ends in hope. BenchmarkTactics/lowrank measures the gain.
const (
	firstDepth   = 48
	deepestDepth = 384
	deepening    = 3
)

// deflation is what the descent remembers of it.
type deflation struct {
	// nextSearch is the count of steps after which large singular values are sought again, or 0.
	nextSearch int
	// mostGain, if it is not 0, limits how much longer the steps may get.
	mostGain float64
	// checked is the least gap at the last check of their progress.
	checked milestone
}

// deflate is for a new engine whose scales will stay.
func (d *descent) deflate() {
	d.nextSearch = 0
	rows, cols := len(d.rows), len(d.cols)
	if !d.uses(deflating) || d.sparse != nil && d.nextReweight >= 0 || d.single == nil && isGeneral(d.Problem) {
		return
	}
	const bytesPerEntry = 20 // of a basis, and of the vectors in both precisions
	doubling := d.stepCost / (2 * perDenseEntry * float64(rows+cols))
	deepest := min(deepestDepth, min(rows, cols)/2, int(2*doubling), int(d.allowance()/2/bytesPerEntry/float64(rows+cols)))
	depth := min(max(firstDepth, min(d.steps, int(d.spent/d.stepCost))), deepest)
	if min(rows, cols) >= 2*firstDepth && depth >= firstDepth/4 && d.engine.Deflate(depth, doubling, cmp.Or(d.mostGain, pdhg.MostGain)) && 4*depth < 3*deepest {
		d.nextSearch = min(deepening*depth, deepest)
	}
}

// deepenIfDue restarts the engine, if the steps ahead would cost more than a deeper search.
func (d *descent) deepenIfDue() bool {
	if d.nextSearch == 0 || d.steps < d.nextSearch || d.pace.ahead < float64(d.steps)*d.stepCost {
		return false
	}
	d.build()
	return true
}

// softenIfStuck restarts the engine with shorter steps, if the long ones make no progress and cannot be mended. That
// happens where the support has fewer independent lines than there are large values.
func (d *descent) softenIfStuck() bool {
	const patience, progress, mild = 60, 0.7, 4
	now, then := milestone{float64(d.steps), d.leastGap}, d.checked
	if now.steps < then.steps+max(patience, then.steps/4) {
		return false
	}
	d.checked = now
	strain := d.engine.Strain()
	if then.steps == 0 || now.shortfall < progress*then.shortfall || strain < mild {
		return false
	}
	d.mostGain = math.Sqrt(strain)
	best, _ := d.Best()
	d.restartAt(best)
	return true
}
