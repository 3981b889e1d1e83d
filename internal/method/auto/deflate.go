package auto

// The search for large singular values costs a step for each, and more, so it goes only as deep as the steps so far
// have earned. It is repeated, deeper, while it ends in hope. BenchmarkTactics/lowrank measures the gain.
const (
	firstDepth   = 48
	deepestDepth = 384
	deepening    = 3
)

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
	depth := min(max(firstDepth, d.steps), deepest)
	if min(rows, cols) >= 2*firstDepth && depth >= firstDepth/4 && d.engine.Deflate(depth, doubling) && 4*depth < 3*deepest {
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
