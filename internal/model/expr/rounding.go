package expr

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// mostPerStep is how often one operation on forms can round one coefficient, however many it rounds in all.
const mostPerStep = 5

// Roundings returns how often, at the most, a number was rounded on its way into the forms that have been read.
func (x *Expander) Roundings() int { return x.deepest }

// IsRounded reports whether a form's numbers may differ from those that exact arithmetic would give.
func (f *Form) IsRounded() bool { return f.roundings > 0 || NilIfZero(f.lost) != nil }

// Lost returns what a form's offset loses by being read as one number an entry, or nil for zeros.
func (f *Form) Lost() []float64 {
	lost := slices.Clone(NilIfZero(f.lost))
	for k := range lost {
		_, lost[k] = kernel.TwoSum(f.offset[k], lost[k])
	}
	return lost
}

// slipUnless notes a rounding.
func (x *Expander) slipUnless(isExact bool) {
	if !isExact {
		x.slips++
	}
}

// since returns the roundings of a coefficient in an operation that began when there had been mark slips.
func (x *Expander) since(mark int) int { return min(x.slips-mark, mostPerStep) }

// noteRead ends the reading of a form, which began at a mark.
func (x *Expander) noteRead(f *Form, mark int) { x.deepest = max(x.deepest, f.roundings+x.since(mark)) }

// rounded returns a sum as one number.
func (x *Expander) rounded(t total) float64 {
	sum, lost := kernel.TwoSum(t.sum, t.lost)
	x.slipUnless(lost == 0)
	return sum
}

// IsExactProduct reports whether float64 holds a b.
func IsExactProduct(a, b float64) bool { return math.FMA(a, b, -float64(a*b)) == 0 }

// IsPowerOfTwo ignores the sign, and counts 0 as one, since no product with that is rounded either.
func IsPowerOfTwo(a float64) bool { return math.Float64bits(a)<<12 == 0 }

// ScalesExactly reports whether float64 holds each entry of a multiple of a matrix. It says no where
// it would be dear to look.
func ScalesExactly(a matrix.Matrix, factor float64) bool {
	if IsPowerOfTwo(factor) {
		return true
	}
	if rows, cols := a.Dims(); min(rows, cols) > 1 && a.Stored() > 16*value.SmallEntries {
		return false
	}
	view := matrix.Unview(a)
	isRounded := func(entry float64) bool { return !IsExactProduct(view.Scale*factor, entry) }
	switch base := view.Base.(type) {
	case *matrix.Dense:
		return IsExactProduct(view.Scale, factor) && !slices.ContainsFunc(base.Data, isRounded)
	case *matrix.Sparse:
		return IsExactProduct(view.Scale, factor) && !slices.ContainsFunc(base.Value, isRounded)
	}
	return false
}

// multipleOf returns a matrix times a number, and divided by another. One of the two is 1.
func (x *Expander) multipleOf(at syntax.Span, a value.Value, times, over float64) *value.Value {
	if !IsPowerOfTwo(over) || !ScalesExactly(a.Matrix, times) {
		x.slips += 3 // an inverse, the factor of a view, and an entry
	}
	if over != 1 {
		return new(x.calc.Divided(at, a, over).Placed(at))
	}
	return new(x.calc.Scaled(at, a, times).Placed(at))
}

// scaledOffset is multipleOf for an offset, and keeps what the result loses.
func (x *Expander) scaledOffset(at syntax.Span, f *Form, times, over float64) (offset, lost []float64) {
	if f.offset == nil {
		return nil, nil
	}
	offset = x.run.NewVector(at, f.size)
	for k, number := range f.offset {
		t := total{number, entry(f.lost, k)}.scaled(times, over)
		if offset[k] = t.sum; t.lost != 0 {
			if lost == nil {
				lost = x.run.NewVector(at, f.size)
			}
			lost[k] = t.lost
		}
	}
	return offset, lost
}

func (t total) scaled(times, over float64) total {
	result := total{sum: t.sum * times / over}
	lost := math.FMA(t.sum, times, -result.sum) + t.lost*times
	if over != 1 {
		lost = (math.FMA(-result.sum, over, t.sum) + t.lost) / over
	}
	if value.IsFinite(lost) {
		result.lost = lost
	}
	return result
}

// addProduct adds a b.
func (t *total) addProduct(a, b float64) {
	product := total{sum: a}.scaled(b, 1)
	t.add(product.sum)
	t.lost += product.lost
}

// timesTotals returns a stored matrix's product with a vector, as if in twice the precision.
func (x *Expander) timesTotals(at syntax.Span, a matrix.Matrix, z []float64) []total {
	rows, _ := a.Dims()
	x.run.EnsureRoom(at, 16*float64(rows))
	sums, isTransposed := make([]total, rows), matrix.Unview(a).Transposed
	if isTransposed {
		a, rows = matrix.Transpose(a), len(z)
	}
	var buf matrix.Buffer
	for i := range rows {
		if x.run.Tick(); isTransposed && z[i] == 0 {
			continue
		}
		line := a.Row(i, &buf)
		for k, entry := range line.Value {
			if j := line.Position(k); isTransposed {
				sums[j].addProduct(entry, z[i])
			} else {
				sums[i].addProduct(entry, z[j])
			}
		}
	}
	return sums
}

// mappedOffset returns a matrix's product with a form's offset, and what that has lost.
func (x *Expander) mappedOffset(at syntax.Span, a value.Value, f *Form) (offset, lost []float64) {
	if a.IsFormula() {
		x.slips += mostPerStep
		return x.calc.Times(at, a, x.shift(at, f)), nil
	}
	if offset = x.run.NewVector(at, a.Rows()); NilIfZero(f.lost) != nil {
		lost = x.calc.Times(at, a, f.lost)
	}
	for i, t := range x.timesTotals(at, a.Matrix, f.offset) {
		if offset[i] = t.sum; t.lost != 0 {
			if lost == nil {
				lost = x.run.NewVector(at, len(offset))
			}
			lost[i] += t.lost
		}
	}
	return offset, lost
}

// mostCompensated is the most multiplications in a product of matrices that are worth a second, compensated pass,
// unless they are hardly more than the factors' entries.
const mostCompensated = 1 << 24

// MatrixProduct multiplies two matrices. Where it can afford to, it rounds each entry once, whatever cancels in it.
func (x *Expander) MatrixProduct(at syntax.Span, a, b value.Value) *value.Value {
	result := x.calc.MatrixProduct(at, a, b).Placed(at)
	rows, cols := result.Dims()
	dense, isDense := result.Matrix.(*matrix.Dense)
	left, right := float64(a.Matrix.Stored()), float64(b.Matrix.Stored())
	switch {
	case onlyPicks(a.Matrix):
	case a.IsFormula() || b.IsFormula() || spread.Holds(result.Matrix) || left*right/float64(b.Rows()) > max(mostCompensated, 4*(left+right)):
		x.slips += mostPerStep
	case isDense && rows == 1:
		for j, t := range x.timesTotals(at, matrix.Transpose(b.Matrix), x.calc.Vector(a)) {
			dense.Data[j] = x.rounded(t)
		}
	case isDense && cols == 1:
		for i, t := range x.timesTotals(at, a.Matrix, x.calc.Vector(b)) {
			dense.Data[i] = x.rounded(t)
		}
	default:
		mark := x.run.Charged()
		x.recompute(at, result.Matrix, x.calc.ByRows(at, a.Matrix), x.calc.ByRows(at, b.Matrix))
		x.run.Settle(mark, 0)
	}
	return &result
}

// onlyPicks reports whether each row of a sparse matrix has one power of two at the most.
func onlyPicks(a matrix.Matrix) bool {
	s, isSparse := a.(*matrix.Sparse)
	for i := 0; isSparse && i < s.Rows; i++ {
		if row := s.RowView(i).Value; len(row) > 1 || len(row) == 1 && !IsPowerOfTwo(row[0]) {
			return false
		}
	}
	return isSparse
}

// recompute overwrites the stored entries of a new product a b with compensated sums.
func (x *Expander) recompute(at syntax.Span, product, a, b matrix.Matrix) {
	rows, cols := product.Dims()
	x.run.EnsureRoom(at, 16*float64(cols))
	sums := make([]total, cols)
	var outer, inner matrix.Buffer
	for i := range rows {
		weights := a.Row(i, &outer)
		for n, weight := range kernel.Nonzeros(weights.Value) {
			x.run.Tick()
			line := b.Row(weights.Position(n), &inner)
			for k, entry := range line.Value {
				sums[line.Position(k)].addProduct(weight, entry)
			}
		}
		stored := product.Row(i, nil)
		for k := range stored.Value {
			j := stored.Position(k)
			stored.Value[k], sums[j] = x.rounded(sums[j]), total{}
		}
	}
}

// overEach divides by a constant, entry by entry.
func (x *Expander) overEach(at syntax.Span, v, divisors value.Value) value.Value {
	quotient := x.timesEach(at, v, x.calc.Entrywise(formula.Div, divisors.At, value.OfNumber(1), divisors).Placed(divisors.At))
	if !divisors.IsLine() || slices.ContainsFunc(x.calc.Vector(divisors), func(d float64) bool { return !IsPowerOfTwo(d) }) {
		f := *quotient.Form.(*Form)
		f.roundings++
		quotient.Form = &f
	}
	return quotient
}
