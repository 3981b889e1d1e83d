package lp

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// history is what the reductions leave for the way back. A fixed column and a row whose slope is 0 need no step.
type history struct {
	primal, dual     []step // in the order made
	fixed            []float64
	rowPool, colPool *pool
	removed          [reasons]int
}

// step turns a vector of the program after a reduction into one of the program before it.
type step interface{ undo(p point) }

// stepStore holds the steps in blocks, which saves an allocation for each.
type stepStore struct {
	bounds   []boundStep
	forcings []forcingStep
	merges   []mergeStep
	pivots   []pivotStep
	solves   []solveStep
	splits   []splitStep
	demands  []demand
	columns  []pricedColumn
}

// reserve returns n new places that never move.
func reserve[T any](block *[]T, n int) []T {
	if len(*block)+n > cap(*block) {
		*block = make([]T, 0, max(n, min(2*cap(*block), 1024), 16))
	}
	*block = (*block)[:len(*block)+n]
	return (*block)[len(*block)-n:]
}

func keep[T any](block *[]T, v T) *T {
	place := &reserve(block, 1)[0]
	*place = v
	return place
}

// point is x or the slopes on the way back, by the original's indices. An entry is 0 until its step has been undone.
type point struct {
	values      []float64
	homogeneous bool // a ray or a Farkas vector, for which every finite limit and every cost is 0
	rows, cols  *pool
}

func (p point) constant(v float64) float64 {
	if p.homogeneous && !math.IsInf(v, 0) {
		return 0
	}
	return v
}

// remainder returns constant - l'values, and the sum of the magnitudes of its terms.
func (p point) remainder(constant float64, l matrix.Line) (rest, size float64) {
	rest = p.constant(constant)
	size, tail := math.Abs(rest), 0.0
	for k, j := range l.Index {
		term, lost := float64(l.Value[k]*p.values[j]), 0.0
		rest, lost = twoSum(rest, -term)
		size, tail = size+math.Abs(term), tail+lost
	}
	return rest + tail, size
}

// pricedColumn is a column as it was when a step was made.
type pricedColumn struct {
	entries span
	cost    float64
}

// reducedCost is 0 if it is only rounding error.
func (p point) reducedCost(c pricedColumn) (d, size float64) {
	d, size = p.remainder(c.cost, p.cols.at(c.entries))
	if math.Abs(d) <= rounding*size {
		d = 0
	}
	return d, size
}

// box is the bounds that a column had when a step was made.
type box struct{ lower, upper float64 }

func (v interval) box() box { return box{v.lower.value, v.upper.value} }

func (p point) box(b box) box { return box{p.constant(b.lower), p.constant(b.upper)} }

func (b box) clamp(v float64) float64 { return clamp(v, b.lower, b.upper) }

// snap returns 0 or a bound if v differs from it only by the rounding error of terms of this size, and otherwise v.
func (b box) snap(v, size float64) float64 {
	for _, mark := range [...]float64{b.clamp(0), b.lower, b.upper} {
		if math.Abs(v-mark) <= rounding*size {
			return mark
		}
	}
	return v
}

// Raise turns any point of the reduced program into one of the original, exactly within its bounds and with slopes of the right signs.
// A slope is the optimum's derivative by a row's side, so the reduced costs are Cost - A'slopes.
func (r *Reduction) Raise(x, slopes []float64) (fullX, fullSlopes []float64) {
	return r.raisePrimal(point{values: spread(slices.Clone(r.fixed), r.keptCols, x)}),
		r.raiseDual(point{values: spread(make([]float64, r.original.A.Rows), r.keptRows, slopes)})
}

// RaiseRay turns a direction along which the reduced program's cost falls without end into one of the original.
func (r *Reduction) RaiseRay(x []float64) []float64 {
	return r.raisePrimal(point{values: spread(make([]float64, r.original.A.Cols), r.keptCols, x), homogeneous: true})
}

// RaiseFarkas turns slopes that, with all costs taken as 0, prove the reduced program infeasible into such slopes for the original.
func (r *Reduction) RaiseFarkas(slopes []float64) []float64 {
	return r.raiseDual(point{values: spread(make([]float64, r.original.A.Rows), r.keptRows, slopes), homogeneous: true})
}

func spread(full []float64, places []int32, values []float64) []float64 {
	for k, place := range places {
		full[place] = values[k]
	}
	return full
}

func (r *Reduction) undo(steps []step, p point) {
	p.rows, p.cols = r.rowPool, r.colPool
	for _, s := range slices.Backward(steps) {
		s.undo(p)
	}
}

func (r *Reduction) raisePrimal(p point) []float64 {
	r.undo(r.primal, p)
	for j, v := range p.values {
		p.values[j] = p.box(box{r.original.Lower[j], r.original.Upper[j]}).clamp(v)
	}
	return p.values
}

func (r *Reduction) raiseDual(p point) []float64 {
	r.undo(r.dual, p)
	for i, v := range p.values {
		p.values[i] = slopeSigns(box{r.original.RowLower[i], r.original.RowUpper[i]}).clamp(v)
	}
	return p.values
}

// slopeSigns returns the range of the slope of a row with these sides.
func slopeSigns(sides box) (signs box) {
	if sides.lower > -inf {
		signs.upper = inf
	}
	if sides.upper < inf {
		signs.lower = -inf
	}
	return signs
}
