package constant

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Entrywise applies an operation to operands of one shape, and to numbers, which combine with every entry.
func (c *Calculator) Entrywise(op formula.Op, at syntax.Span, operands ...value.Value) value.Value {
	var numbers [3]float64
	lead := -1 // the operand whose shape the result takes
	for k, v := range operands {
		c.ExpectNumeric(v)
		if numbers[k] = v.Number; v.Kind != value.Number && (lead < 0 || operands[lead].Count() == 1 && v.Count() != 1) {
			lead = k
		}
	}
	if lead < 0 {
		return value.OfNumber(formula.Scalar(op, numbers[0], numbers[1], numbers[2]))
	}
	written := operands
	operands = c.align(operands, lead)
	for k, v := range operands {
		if k != lead && !written[k].Rearranged && !written[lead].Rearranged {
			c.CheckOrder(operands[lead], v, true, true)
			c.CheckOrder(operands[lead], v, false, false)
		}
	}
	var result value.Value
	var spreadResult matrix.Matrix
	if slices.ContainsFunc(operands, isSpread) {
		if spreadResult = c.applySpread(op, at, operands, operands[lead]); spreadResult == nil {
			operands = c.wholes(at, operands)
		}
	}
	if spreadResult != nil {
		result = value.OfMatrix(spreadResult)
	} else {
		result = c.applyHere(op, at, operands, lead)
	}
	result.Transposed = operands[lead].Transposed
	for _, v := range operands {
		result.RowNames, result.ColNames = value.Either(result.RowNames, v.RowNames), value.Either(result.ColNames, v.ColNames)
	}
	return result
}

func (c *Calculator) applyHere(op formula.Op, at syntax.Span, operands []value.Value, lead int) (result value.Value) {
	switch pattern := c.sparsePattern(op, operands); {
	case operands[lead].Kind == value.Vector:
		result = value.OfVector(c.run.NewVector(at, operands[lead].Count()))
		c.applyFlat(op, result.Vector, operands)
	case pattern != nil:
		result = value.OfMatrix(c.applySparse(op, at, operands, pattern))
	case slices.ContainsFunc(operands, func(v value.Value) bool { return v.IsFormula() }):
		result = c.applyFormula(op, at, operands, operands[lead].Matrix)
	default:
		result = value.OfMatrix(c.applyDense(op, at, operands, operands[lead].Matrix))
	}
	return result
}

// align returns the operands as numbers and vectors of one length, or as numbers and matrices of one size.
func (c *Calculator) align(operands []value.Value, lead int) []value.Value {
	shape, asVectors := operands[lead], false
	rows, cols := shape.Dims()
	operands = slices.Clone(operands)
	for k, v := range operands {
		switch m, n := v.Dims(); {
		case v.Kind == value.Number:
		case m == rows && n == cols:
			asVectors = asVectors || v.Kind == value.Vector
		case v.IsScalar():
			operands[k] = value.OfNumber(c.Number(v))
		case v.IsLine() && shape.IsLine() && m*n == rows*cols && !v.IsRow() && !shape.IsRow():
			asVectors = true
		default:
			c.FailShapes(shape, v)
		}
	}
	for k, v := range operands {
		if asVectors && v.Kind == value.Matrix {
			operands[k] = c.AsVector(v)
		}
	}
	return operands
}

// CheckOrder refuses to pair the rows or columns of two operands if they have the same names in different orders.
func (c *Calculator) CheckOrder(a, b value.Value, rowsOfA, rowsOfB bool) {
	left, right := a.Names(rowsOfA), b.Names(rowsOfB)
	if a.Rearranged || b.Rearranged || len(left) != len(right) || slices.Equal(left, right) ||
		!slices.Equal(slices.Sorted(slices.Values(left)), slices.Sorted(slices.Values(right))) {
		return
	}
	k := 0
	for left[k] == right[k] {
		k++
	}
	c.run.Fail(b.At, "%s and %s have the same names in different orders, so %q would meet %q; "+
		"put one in the other's order first, as in A[colnames(A), :] or B[rownames(A), colnames(A)]", c.run.Quote(a.At), c.run.Quote(b.At), left[k], right[k])
}

// FailSizes refuses two operands whose sizes disagree.
func (c *Calculator) FailSizes(a, b value.Value) { c.run.Fail(b.At, "%s", c.disagreement(a, b)) }

// FailShapes is FailSizes for operands that meet entry by entry.
func (c *Calculator) FailShapes(a, b value.Value) {
	c.run.Fail(b.At, "%s%s", c.disagreement(a, b), cmp.Or(stretchHint(a, b), stretchHint(b, a)))
}

func (c *Calculator) disagreement(a, b value.Value) string {
	return fmt.Sprintf("the sizes disagree: %s is %s, and %s is %s", c.run.Quote(a.At), a.String(), c.run.Quote(b.At), b.String())
}

// stretchHint says how to give a vector the shape of another operand, as other languages would unasked.
func stretchHint(shape, v value.Value) string {
	switch rows, cols := shape.Dims(); {
	case !v.IsFlat():
	case v.Count() == rows*cols:
		return "; is a transpose missing?"
	case shape.IsFlat():
	case v.Count() == cols && (v.IsRow() || rows != cols):
		return "; ones(m) * v' repeats v in each of m rows"
	case v.Count() == rows:
		return "; v * ones(n)' repeats v in each of n columns"
	}
	return ""
}

// applyFlat takes operands that are numbers, vectors or plain dense matrices.
func (c *Calculator) applyFlat(op formula.Op, dst []float64, operands []value.Value) {
	var entries [3][]float64
	for k, v := range operands {
		if dense, ok := v.Matrix.(*matrix.Dense); ok {
			entries[k] = dense.Data
		} else {
			entries[k] = c.Vector(v)
		}
	}
	c.run.Spread(len(dst), 2, func(lo, hi int) {
		parts := entries
		for k, part := range parts {
			if len(part) > 1 {
				parts[k] = part[lo:hi]
			}
		}
		formula.Apply(op, dst[lo:hi], parts[0], parts[1], parts[2])
	})
}

func (c *Calculator) applyDense(op formula.Op, at syntax.Span, operands []value.Value, shape matrix.Matrix) *matrix.Dense {
	rows, cols := shape.Dims()
	result, flat := c.run.NewDense(at, rows, cols), true
	for k, v := range operands {
		if _, plain := v.Matrix.(*matrix.Dense); v.Kind == value.Matrix && !plain {
			operands[k].Matrix, flat = c.ByRows(at, v.Matrix), false
		}
	}
	if flat {
		c.applyFlat(op, result.Data, operands)
		return result
	}
	c.run.Spread(rows, 2*int64(cols), func(lo, hi int) {
		var buffers, spreads [3]matrix.Buffer
		entries := scalars(operands)
		for i := lo; i < hi; i++ {
			for k, v := range operands {
				if v.Kind == value.Matrix {
					entries[k] = withZeros(v.Matrix.Row(i, &buffers[k]), cols, &spreads[k])
				}
			}
			formula.Apply(op, result.RowView(i), entries[0], entries[1], entries[2])
		}
	})
	return result
}

// scalars returns the operands that are numbers, as formula.Apply takes them.
func scalars(operands []value.Value) (entries [3][]float64) {
	for k, v := range operands {
		entries[k] = []float64{v.Number}
	}
	return entries
}

func withZeros(line matrix.Line, length int, buf *matrix.Buffer) []float64 {
	if len(line.Value) == length {
		return line.Value
	}
	entries := buf.Floats(length)
	clear(entries)
	line.AddTo(entries, 1)
	return entries
}

// sparsePattern returns the sparse operands outside whose entries the result is zero, or nil if there are none.
func (c *Calculator) sparsePattern(op formula.Op, operands []value.Value) []int {
	var sparse []int
	var background [3]float64
	dense := false
	for k, v := range operands {
		if background[k] = v.Number; v.IsSparse() {
			sparse = append(sparse, k)
		} else if v.Kind != value.Number {
			dense = true
		}
	}
	isZero := func(v value.Value) bool { return v.IsSparse() || v.Kind == value.Number && v.Number == 0 }
	switch {
	case sparse == nil:
	case op == formula.Mul && len(sparse) == 2:
		return sparse[:1]
	case !dense && formula.Scalar(op, background[0], background[1], background[2]) == 0,
		dense && (op == formula.Mul || op == formula.And),
		dense && op == formula.If && isZero(operands[2]) && (isZero(operands[0]) || isZero(operands[1])),
		dense && op == formula.Div && sparse[0] == 0 && !operands[1].IsFormula() && c.nonzeros(operands[1]) == operands[1].Count():
		return sparse
	}
	return nil
}

func (c *Calculator) applySparse(op formula.Op, at syntax.Span, operands []value.Value, pattern []int) *matrix.Sparse {
	for k, v := range operands {
		if v.IsSparse() {
			operands[k].Matrix = c.ByRows(at, v.Matrix)
		}
	}
	places := matrix.Storage(operands[pattern[0]].Matrix).(*matrix.Sparse)
	for _, k := range pattern[1:] {
		places = c.union(at, places, matrix.Storage(operands[k].Matrix).(*matrix.Sparse))
	}
	result := &matrix.Sparse{Rows: places.Rows, Cols: places.Cols, Start: places.Start, Index: places.Index, Value: places.Value}
	if len(pattern) == 1 {
		result.Value = c.run.NewVector(at, len(places.Value))
	}
	c.run.Spread(result.Rows, 8*perRow(result), func(lo, hi int) {
		var buffers, picks [3]matrix.Buffer
		entries := scalars(operands)
		for i := lo; i < hi; i++ {
			row := result.RowView(i)
			for k, v := range operands {
				if v.Kind == value.Matrix {
					entries[k] = picks[k].Floats(len(row.Index))
					pick(entries[k], v.Matrix, i, row.Index, &buffers[k])
				}
			}
			formula.Apply(op, row.Value, entries[0], entries[1], entries[2])
		}
	})
	for _, v := range operands {
		if v.IsFormula() {
			c.run.FailFormula(matrix.Err(v.Matrix))
		}
	}
	return result
}

// pick sets dst to the entries of row i in the given columns, which rise.
func pick(dst []float64, a matrix.Matrix, i int, cols []int32, buf *matrix.Buffer) {
	if !matrix.IsSparse(a) {
		for k, j := range cols {
			dst[k] = a.At(i, int(j))
		}
		return
	}
	row, next := a.Row(i, buf), 0
	for k, j := range cols {
		for next < len(row.Index) && row.Index[next] < j {
			next++
		}
		if dst[k] = 0; next < len(row.Index) && row.Index[next] == j {
			dst[k] = row.Value[next]
		}
	}
}

// union returns zeros in the places where either matrix stores an entry.
func (c *Calculator) union(at syntax.Span, a, b *matrix.Sparse) *matrix.Sparse {
	var merged []int32
	both := c.run.NewSparse(at, a.Rows, a.Cols, func(i int) int {
		merged = merge(merged[:0], a.RowView(i).Index, b.RowView(i).Index)
		return len(merged)
	})
	c.run.Spread(both.Rows, perRow(both), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			merge(both.RowView(i).Index[:0], a.RowView(i).Index, b.RowView(i).Index)
		}
	})
	return both
}

// merge appends the union of two rising lists.
func merge(dst, a, b []int32) []int32 {
	for len(a) > 0 && len(b) > 0 {
		next := min(a[0], b[0])
		if dst = append(dst, next); a[0] == next {
			a = a[1:]
		}
		if b[0] == next {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}
