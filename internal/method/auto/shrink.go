package auto

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A dense problem's steps need only the rows and columns that its simplices use. BenchmarkTactics/shrink measures the gain.
const (
	firstShrink = 0.03 // of the first gap
	// Beside the support and the violators, the next best are kept, up to this share of the support.
	shrinkingMargin = 0.2
	finishingMargin = 0.1
	leastMargin     = 32
	// Rows are dropped only at a best-ever gap, and only if the area falls to this share: free dropping cycles.
	worthwhileArea = 0.7
)

// shrink restarts the engine on another block, if one is much smaller or this one lacks what matters.
func (d *descent) shrink(improved bool) bool {
	a := d.f.A
	if !d.uses(shrinking|copying) || matrix.IsSparse(a) || d.split != nil || a.Stored() < 16*copiedEntries || !d.canCopy() {
		return false
	}
	rows, cols := d.likelySupport(shrinkingMargin)
	if !improved || float64(len(rows))*float64(len(cols)) > worthwhileArea*float64(len(d.rows))*float64(len(d.cols)) {
		rows, cols = union(rows, d.rows), union(cols, d.cols)
		if len(rows)+len(cols) == len(d.rows)+len(d.cols) || !d.hindered() {
			return false
		}
	}
	if !d.reserve(pdhg.SingleBytes(len(rows), len(cols))) {
		if d.single == nil {
			return false
		}
		m, n := a.Dims()
		rows, cols, d.single = kernel.UpTo(m), kernel.UpTo(n), nil // back to the matrix itself
	}
	d.rows, d.cols = rows, cols
	d.build()
	return true
}

// hindered reports whether rows or columns outside the block widen the gap by much.
func (d *descent) hindered() bool {
	block := *d.f.Problem
	block.X, block.Y = block.X.On(d.cols), block.Y.On(d.rows)
	ax, aty := problem.Pick(d.ax, d.rows), problem.Pick(d.aty, d.cols)
	within := -block.Y.BestReply(-1, ax, make([]float64, len(ax))) - block.X.BestReply(1, aty, make([]float64, len(aty)))
	whole := -d.f.Y.BestReply(-1, d.ax, make([]float64, len(d.ax))) - d.f.X.BestReply(1, d.aty, make([]float64, len(d.aty)))
	return whole-within > max(0, 0.2*(whole+d.f.X.Cost(d.z.X)+d.f.Y.Cost(d.z.Y)))
}

// likelySupport returns the form's rows and columns that the answer may use.
func (d *descent) likelySupport(margin float64) (rows, cols []int32) {
	if isGeneral(d.Problem) {
		return d.rows, d.cols
	}
	latest := d.engine.Latest()
	return likely(d.f.Y, pricesOf(d.f.Y, -1, d.ax), d.z.Y, latest.Y, d.rows, margin),
		likely(d.f.X, pricesOf(d.f.X, 1, d.aty), d.z.X, latest.X, d.cols, margin)
}

// likely keeps the latest step's support, all that is cheaper than what z pays, and a margin of the next cheapest.
func likely(side problem.Player, prices, z, latest []float64, inPlay []int32, margin float64) []int32 {
	if !side.IsPlain() {
		return inPlay
	}
	var kept []int32
	for k := range kernel.Nonzeros(latest) {
		kept = append(kept, inPlay[k])
	}
	violators, level := 0, kernel.Dot(z, prices)
	for k, price := range prices {
		if price >= level {
			continue
		}
		if _, in := slices.BinarySearch(kept, int32(k)); !in {
			violators++
		}
	}
	return union(kept, places(lowestOf(violators+max(leastMargin, int(margin*float64(len(kept)))), prices, kept)))
}
