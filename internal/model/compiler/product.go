package compiler

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// product returns left * right, for vectors and matrices.
func (c *compiler) product(operator, at syntax.Span, left, right value) value {
	if left.isLine() && left.transposed && !left.isRow() && right.count() != 1 && first(right.dims()) == left.count() {
		left = flipped(left) // u' * v, where u is a table of one row
	}
	rows, inner := left.dims()
	if first(right.dims()) != inner && right.isLine() && !right.isRow() && right.count() == inner {
		right = c.asVector(right)
	}
	switch height, cols := right.dims(); {
	case height != inner && right.isScalar():
		return c.scaled(at, left, c.number(right))
	case height != inner && left.isScalar():
		return c.scaled(at, right, c.number(left))
	case height != inner:
		c.failProduct(operator, left, right)
	case rows == 1 && cols == 1:
		return numberValue(kernel.Dot(c.vector(left), c.vector(right)))
	case cols == 1:
		result := vectorValue(c.times(at, c.asMatrix(left), c.vector(right)))
		result.rowNames = left.rowNames
		return result
	}
	return c.matrixProduct(at, c.asMatrix(left), c.asMatrix(right))
}

func (c *compiler) failProduct(operator syntax.Span, left, right value) {
	hint := ""
	rows, cols := left.dims()
	switch height, width := right.dims(); {
	case cols == 1 && width == 1 && rows == height:
		hint = "; the inner product is u' * v, and `.*` multiplies entry by entry"
	case rows == height || cols == width:
		hint = "; is a transpose missing?"
	}
	c.fail(operator, "cannot multiply %s by %s%s", left.String(), right.String(), hint)
}

// times returns a matrix's product with a vector.
func (c *compiler) times(at syntax.Span, a value, x []float64) []float64 {
	result := c.newVector(at, first(a.dims()))
	if a.isFormula() {
		c.formulaTimes(at, result, a.Matrix, x)
	} else {
		a.Matrix.Mul(result, x)
	}
	return result
}

// matrixProduct multiplies matrices whose sizes agree. The product of sparse ones is sparse.
func (c *compiler) matrixProduct(at syntax.Span, left, right value) value {
	rows, _ := left.dims()
	_, cols := right.dims()
	var result value
	switch {
	case left.isSparse() && right.isSparse():
		result = matrixValue(c.sparseProduct(at, c.sparse(at, left.Matrix), c.sparse(at, right.Matrix)))
	case rows == 1:
		result = matrixValue(&matrix.Dense{Rows: 1, Cols: cols, Data: c.times(at, flipped(right), c.vector(left))})
	case cols == 1:
		result = matrixValue(&matrix.Dense{Rows: rows, Cols: 1, Data: c.times(at, left, c.vector(right))})
	default:
		c.expectStored(left, "a product of matrices with")
		c.expectStored(right, "a product of matrices with")
		result = matrixValue(c.denseProduct(at, c.byRows(at, left.Matrix), right))
	}
	result.rowNames, result.colNames, result.transposed = left.rowNames, right.colNames, left.isRow()
	return result
}

func (c *compiler) denseProduct(at syntax.Span, a matrix.Matrix, right value) *matrix.Dense {
	inner, cols := right.dims()
	result := c.newDense(at, first(a.Dims()), cols)
	var b matrix.Matrix
	if right.isSparse() {
		b = c.sparse(at, right.Matrix)
	} else {
		b = c.dense(right)
	}
	if dense, ok := b.(*matrix.Dense); ok && !matrix.IsSparse(a) {
		c.blockProduct(result, a, dense)
		return result
	}
	c.spread(result.Rows, min(perRow(a), int64(inner))*perRow(b), func(lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			row := a.Row(i, &buf)
			for k, weight := range row.Value {
				b.Row(row.Position(k), nil).AddTo(result.RowView(i), weight)
			}
		}
	})
	return result
}

// blockProduct passes several rows of a over each panel of b while that is in cache.
func (c *compiler) blockProduct(dst *matrix.Dense, a matrix.Matrix, b *matrix.Dense) {
	const group, panelEntries = 16, 1 << 15
	depth := max(4, panelEntries/b.Cols)
	c.spread((dst.Rows+group-1)/group, group*b.Stored()/8, func(lo, hi int) {
		var buffers [group]matrix.Buffer
		var rows [group][]float64
		for top := lo * group; top < min(hi*group, dst.Rows); top += group {
			count := min(group, dst.Rows-top)
			for r := range count {
				rows[r] = a.Row(top+r, &buffers[r]).Value
			}
			for k := 0; k < b.Rows; k += depth {
				for r := range count {
					kernel.AddRows(dst.RowView(top+r), b.Data[k*b.Cols:], rows[r][k:min(k+depth, b.Rows)])
				}
			}
		}
	})
}

// sparseProduct is Gustavson's: it counts each row's entries first, so that the budget sees the true size.
func (c *compiler) sparseProduct(at syntax.Span, a, b *matrix.Sparse) *matrix.Sparse {
	seenIn := c.newVector(at, b.Cols) // for each column, the last visit that met it
	var visit float64
	var met []int32
	columns := func(i int) []int32 {
		met, visit = met[:0], visit+1
		for _, k := range a.RowView(i).Index {
			c.tick()
			for _, j := range b.RowView(int(k)).Index {
				if seenIn[j] != visit {
					seenIn[j], met = visit, append(met, j)
				}
			}
		}
		return met
	}
	stored, room := 0.0, c.options.Budget.Left()
	result := c.newSparse(at, a.Rows, b.Cols, func(i int) int {
		count := len(columns(i))
		if stored += float64(count); 12*stored > room {
			c.ensureRoom(at, 12*stored*float64(a.Rows)/float64(i+1)) // refuses without counting the rest
		}
		return count
	})
	sums := c.newVector(at, b.Cols)
	for i := range a.Rows {
		from, to := a.RowView(i), result.RowView(i)
		copy(to.Index, columns(i))
		slices.Sort(to.Index)
		for k, j := range from.Index {
			b.RowView(int(j)).AddTo(sums, from.Value[k])
		}
		for k, j := range to.Index {
			to.Value[k], sums[j] = sums[j], 0
		}
	}
	return result
}

// dense returns a matrix with every entry stored.
func (c *compiler) dense(v value) *matrix.Dense {
	if dense, ok := v.Matrix.(*matrix.Dense); ok {
		return dense
	}
	rows, cols := v.dims()
	result := c.newDense(v.at, rows, cols)
	c.copyInto(result, 0, 0, v)
	return result
}

// copyInto writes a matrix into the zeros of a larger one, from a corner on.
func (c *compiler) copyInto(dst *matrix.Dense, top, left int, v value) {
	a := c.byRows(v.at, v.Matrix)
	c.spread(first(v.dims()), 2*perRow(a), func(lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			a.Row(i, &buf).AddTo(dst.RowView(top + i)[left:], 1)
		}
	})
	c.failFormula(matrix.Err(a))
}
