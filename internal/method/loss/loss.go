// Package loss solves problems in which Y's entries are independent, so that X minimises a sum of losses of the rows and of simple
// terms of its own: by Newton's method where the losses are smooth, and by steps on single rows where X's terms are strongly convex.
package loss

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Form is such a problem.
type Form struct {
	*problem.Problem
	table
	x, y problem.Box
	// weights and anchors are those of X's squares. prices and limits are X's and Y's linear terms.
	weights, anchors, prices, limits []float64
}

// Control is how a method reports.
type Control struct {
	// Wanted is the gap that is wanted, or 0 if only an offer can tell.
	Wanted float64
	// Offer takes a point, and returns the gap that is wanted.
	Offer func(z problem.Point) (wanted float64)
	// Spend counts a step and what it has cost, in entries and in flops of a matrix product. It reports whether to go on.
	Spend func(steps, entries int64, flops float64) bool
}

// New returns nil for a problem of another kind.
func New(p *problem.Problem) *Form {
	for seat, player := range p.Players() {
		for _, b := range player.Blocks {
			_, separable := b.Set.(problem.Separable)
			if _, replies := b.Term.(problem.Replying); !separable || b.Term != nil && (!replies || seat == 0 && !b.Term.Pull().Smooth) {
				return nil
			}
		}
	}
	rows, cols := p.A.Dims()
	f := &Form{Problem: p, table: newTable(p.A), x: p.X.Bounds(), y: p.Y.Bounds(),
		weights: make([]float64, cols), anchors: make([]float64, cols), prices: make([]float64, cols), limits: make([]float64, rows)}
	copy(f.prices, p.X.Linear)
	copy(f.limits, p.Y.Linear)
	for span, b := range p.X.All() {
		if b.Term != nil {
			copy(span.Of(f.weights), slices.Repeat([]float64{b.Term.Pull().Weight}, span.Hi-span.Lo))
			copy(span.Of(f.anchors), b.Term.Pull().Anchor)
		}
	}
	return f
}

// kink is the loss of a row that has only one entry of X: it has one slope below a level, and another above. Either may be infinite.
type kink struct {
	level, below, above float64
	row                 int
	entry               float64
}

// kinks returns each of X's, or nil if a row without a term has two entries or shares its one.
func (f *Form) kinks() []kink {
	kinks, taken := make([]kink, f.cols), make([]bool, f.cols)
	var row matrix.Line
	for span, b := range f.Y.All() {
		for i := span.Lo; i < span.Hi && b.Term == nil; i++ {
			if f.appendRow(&row, i); len(row.Index) > 1 || len(row.Index) == 1 && taken[row.Index[0]] {
				return nil
			}
			for k, j := range row.Index {
				a := row.Value[k]
				taken[j], kinks[j] = true, kink{f.limits[i] / a, min(a*f.y.Lower[i], a*f.y.Upper[i]), max(a*f.y.Lower[i], a*f.y.Upper[i]), i, a}
			}
			row.Index, row.Value = row.Index[:0], row.Value[:0]
		}
	}
	return kinks
}

func (k kink) value(v float64) float64 {
	switch {
	case v < k.level:
		return k.below * (v - k.level)
	case v > k.level:
		return k.above * (v - k.level)
	}
	return 0
}

// rise returns the change of the value by a move, which keeps its digits if it stays on one side.
func (k kink) rise(from, move float64) float64 {
	switch to := from + move; {
	case min(from, to) > k.level:
		return k.above * move
	case max(from, to) < k.level:
		return k.below * move
	case move == k.level-from:
		return -k.value(from)
	default:
		return k.value(to) - k.value(from)
	}
}

// least returns the v with the least value(v) + slope (v - from) + curvature (v - from)^2 / 2.
func (k kink) least(from, slope, curvature float64) float64 {
	if v := from - (slope+k.above)/curvature; v > k.level {
		return v
	}
	if v := from - (slope+k.below)/curvature; v < k.level {
		return v
	}
	return k.level
}

func isFree(box problem.Box, k int) bool {
	return math.IsInf(box.Lower[k], -1) && math.IsInf(box.Upper[k], 1)
}
