package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/expr"
)

// A stage is a part of the lowering that may round coefficients.
type stage int

const (
	inSums         stage = iota // of cells in one place, of offsets, of prices and of the constant
	inScales                    // of lines by their weights
	inWeights                   // of squares: their products, inverses and roots
	inFactors                   // of a quadratic form, and their products with its argument
	inPlainFactors              // those that are computed in float64
	stages
)

// mostRoundings says how often each stage can round one coefficient.
var mostRoundings = [stages]int{inSums: 3, inScales: 3, inWeights: 5, inFactors: 2, inPlainFactors: 8}

func (w *lowering) slip(in stage) { w.hasSlipped[in] = true }

func (w *lowering) slipUnless(isExact bool, in stage) {
	if !isExact {
		w.slip(in)
	}
}

// doubt returns the stated problem's Doubt.
func (w *lowering) doubt() float64 {
	roundings := w.expander.Roundings()
	if w.sides[0].pool.Size+w.sides[1].pool.Size > 0 {
		roundings *= 2 // a term's weight and its argument are different forms
	}
	for in, most := range mostRoundings {
		if w.hasSlipped[in] {
			roundings += most
		}
	}
	if roundings == 0 {
		return 0
	}
	return float64(roundings+1) * outward.Unit // one more covers the errors' products
}

func (w *lowering) product(a, b float64, in stage) float64 {
	w.slipUnless(expr.IsExactProduct(a, b), in)
	return a * b
}

func (w *lowering) sum(a, b float64) float64 {
	sum, lost := kernel.TwoSum(a, b)
	w.slipUnless(lost == 0, inSums)
	return sum
}

func (w *lowering) root(weight float64) float64 {
	root := math.Sqrt(weight)
	w.slipUnless(math.FMA(root, root, -weight) == 0, inWeights)
	return root
}

// added is tidied for cells that may have repeats.
func (w *lowering) added(cells []cell) []cell {
	cells, isExact := addedUp(cells)
	w.slipUnless(isExact, inSums)
	return cells
}

// noteScaling notes whether a multiple of some lines is rounded.
func (w *lowering) noteScaling(l lines, factor float64) {
	if expr.IsPowerOfTwo(factor) || w.hasSlipped[inScales] {
		return
	}
	for _, c := range l.cells {
		w.product(c.entry, factor, inScales)
	}
	for _, offset := range l.offset {
		w.product(offset, factor, inScales)
	}
	for _, t := range l.tiles {
		w.slipUnless(expr.ScalesExactly(t.Matrix, factor), inScales)
	}
}

// isLong reports whether a number has so many bits that it may stand for another, as 0.1 does. 1e15 and 0.75 do not.
func isLong(number float64) bool { return math.Float64bits(number)&0xff != 0 }

// hasLong looks at the cells of the first n columns.
func hasLong(cells []cell, n int) bool {
	return slices.ContainsFunc(cells, func(c cell) bool { return int(c.col) < n && isLong(c.entry) })
}

// plusWeight adds a weight to a tally whose Size counts only the long ones, since no others cancel but for rounding.
func plusWeight(t kernel.Tally, weight float64) kernel.Tally {
	size := t.Size
	if t = t.Plus(weight, 1); !isLong(weight) {
		t.Size = size
	}
	return t
}
