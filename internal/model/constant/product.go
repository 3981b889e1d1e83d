package constant

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// product returns left * right, for vectors and matrices.
func (c *Calculator) product(operator, at syntax.Span, left, right value.Value) value.Value {
	if left.IsLine() && left.Transposed && !left.IsRow() && right.Count() != 1 && right.Rows() == left.Count() {
		left = value.Flipped(left) // u' * v, where u is a table of one row
	}
	rows, inner := left.Dims()
	if right.Rows() != inner && right.IsLine() && !right.IsRow() && right.Count() == inner {
		right = c.AsVector(right)
	}
	switch height, cols := right.Dims(); {
	case height != inner && right.IsScalar():
		return c.Scaled(at, left, c.Number(right))
	case height != inner && left.IsScalar():
		return c.Scaled(at, right, c.Number(left))
	case height != inner:
		c.FailProduct(operator, left, right)
	case rows == 1 && cols == 1:
		return value.OfNumber(kernel.Dot(c.Vector(left), c.Vector(right)))
	case cols == 1:
		result := value.OfVector(c.Times(at, c.AsMatrix(left), c.Vector(right)))
		result.RowNames = left.RowNames
		return result
	}
	return c.MatrixProduct(at, c.AsMatrix(left), c.AsMatrix(right))
}

// FailProduct refuses the factors of a matrix product.
func (c *Calculator) FailProduct(operator syntax.Span, left, right value.Value) {
	hint := ""
	rows, cols := left.Dims()
	switch height, width := right.Dims(); {
	case cols == 1 && width == 1 && rows == height:
		hint = "; the inner product is u' * v, and `.*` multiplies entry by entry"
	case rows == height || cols == width:
		hint = "; is a transpose missing?"
	}
	c.run.Fail(operator, "cannot multiply %s by %s%s", left.String(), right.String(), hint)
}

// Times returns a matrix's product with a vector.
func (c *Calculator) Times(at syntax.Span, a value.Value, x []float64) []float64 {
	result := c.run.NewVector(at, a.Rows())
	if a.IsFormula() {
		c.formulaTimes(at, result, a.Matrix, x)
	} else {
		a.Matrix.Mul(result, x)
	}
	return result
}

// MatrixProduct multiplies matrices whose sizes agree. The product of sparse ones is sparse.
func (c *Calculator) MatrixProduct(at syntax.Span, left, right value.Value) value.Value {
	rows, _ := left.Dims()
	_, cols := right.Dims()
	var result value.Value
	picked := c.outerSpread(at, left, right)
	mixed := isSpread(left) || isSpread(right)
	if mixed && min(rows, cols) > 1 {
		if picked = c.multiplySpread(at, left, right); picked == nil {
			whole := c.wholes(at, []value.Value{left, right})
			return c.MatrixProduct(at, whole[0], whole[1])
		}
	}
	switch factors := diagonalOf(left.Matrix); {
	case picked != nil:
		if result = value.OfMatrix(picked); factors != nil {
			result.Signed = signedRows(picked, right.Matrix, factors)
		}
	case factors != nil && (right.IsSparse() || min(rows, cols) > 1 && !right.IsFormula()):
		result = value.OfMatrix(c.ScaledRows(at, factors, right.Matrix))
		result.Signed = signedRows(result.Matrix, right.Matrix, factors)
	case left.IsSparse() && right.IsSparse() && !mixed:
		result = value.OfMatrix(c.sparseProduct(at, c.Sparse(at, left.Matrix), c.Sparse(at, right.Matrix)))
	case rows == 1:
		result = value.OfMatrix(&matrix.Dense{Rows: 1, Cols: cols, Data: c.Times(at, value.Flipped(right), c.Vector(left))})
	case cols == 1:
		result = value.OfMatrix(&matrix.Dense{Rows: rows, Cols: 1, Data: c.Times(at, left, c.Vector(right))})
	default:
		c.ExpectStored(left, "a product of matrices with")
		c.ExpectStored(right, "a product of matrices with")
		result = value.OfMatrix(c.denseProduct(at, c.ByRows(at, left.Matrix), right))
	}
	result.RowNames, result.ColNames, result.Transposed = left.RowNames, right.ColNames, left.IsRow()
	return result
}

// signedRows returns nil unless the factors have only changed the signs of a matrix's stored rows.
func signedRows(result, of matrix.Matrix, factors []float64) *value.SignedRows {
	if matrix.Unview(of).Transposed || slices.ContainsFunc(factors, func(f float64) bool { return math.Abs(f) != 1 }) {
		return nil
	}
	return &value.SignedRows{Result: result, Of: of, Signs: factors}
}

// diagonalOf returns the diagonal of a sparse matrix that stores just that, and otherwise nil.
func diagonalOf(a matrix.Matrix) []float64 {
	s, sparse := a.(*matrix.Sparse)
	if !sparse || s.Rows != s.Cols || len(s.Index) != s.Rows {
		return nil
	}
	for i, j := range s.Index {
		if int(j) != i || s.Start[i] != i {
			return nil
		}
	}
	return s.Value
}

// ScaledRows multiplies each row of a stored matrix by its factor. A sparse result shares the matrix's pattern.
func (c *Calculator) ScaledRows(at syntax.Span, factors []float64, a matrix.Matrix) (result matrix.Matrix) {
	if picked := c.pickSpread(at, a, nil, nil, factors); picked != nil {
		return picked
	}
	a = c.ByRows(at, c.Whole(at, a))
	var into func(i int) []float64
	if s, sparse := matrix.Unview(a).Base.(*matrix.Sparse); sparse {
		scaled := &matrix.Sparse{Rows: s.Rows, Cols: s.Cols, Start: s.Start, Index: s.Index, Value: c.run.NewVector(at, len(s.Value))}
		result, into = scaled, func(i int) []float64 { return scaled.RowView(i).Value }
	} else {
		rows, cols := a.Dims()
		scaled := c.run.NewDense(at, rows, cols)
		result, into = scaled, scaled.RowView
	}
	c.run.Spread(len(factors), perRow(a), func(lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			kernel.Affine(into(i), a.Row(i, &buf).Value, 0, factors[i])
		}
	})
	return result
}

func (c *Calculator) denseProduct(at syntax.Span, a matrix.Matrix, right value.Value) *matrix.Dense {
	inner, cols := right.Dims()
	result := c.run.NewDense(at, first(a.Dims()), cols)
	var b matrix.Matrix
	if right.IsSparse() {
		b = c.Sparse(at, right.Matrix)
	} else {
		b = c.Dense(right)
	}
	if dense, ok := b.(*matrix.Dense); ok && !matrix.IsSparse(a) {
		c.blockProduct(result, a, dense)
		return result
	}
	c.run.Spread(result.Rows, min(perRow(a), int64(inner))*perRow(b), func(lo, hi int) {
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
func (c *Calculator) blockProduct(dst *matrix.Dense, a matrix.Matrix, b *matrix.Dense) {
	const group, panelEntries = 16, 1 << 15
	depth := max(4, panelEntries/b.Cols)
	c.run.Spread((dst.Rows+group-1)/group, group*b.Stored()/8, func(lo, hi int) {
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
func (c *Calculator) sparseProduct(at syntax.Span, a, b *matrix.Sparse) *matrix.Sparse {
	seenIn := c.run.NewVector(at, b.Cols) // for each column, the last visit that met it
	var visit float64
	var met []int32
	columns := func(i int) []int32 {
		met, visit = met[:0], visit+1
		for _, k := range a.RowView(i).Index {
			c.run.Tick()
			for _, j := range b.RowView(int(k)).Index {
				if seenIn[j] != visit {
					seenIn[j], met = visit, append(met, j)
				}
			}
		}
		return met
	}
	stored, room := 0.0, c.run.Room()
	result := c.run.NewSparse(at, a.Rows, b.Cols, func(i int) int {
		count := len(columns(i))
		if stored += float64(count); 12*stored > room {
			c.run.EnsureRoom(at, 12*stored*float64(a.Rows)/float64(i+1)) // refuses without counting the rest
		}
		return count
	})
	sums := c.run.NewVector(at, b.Cols)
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

// Dense returns a matrix with every entry stored.
func (c *Calculator) Dense(v value.Value) *matrix.Dense {
	v.Matrix = c.Whole(v.At, v.Matrix)
	if dense, ok := v.Matrix.(*matrix.Dense); ok {
		return dense
	}
	rows, cols := v.Dims()
	result := c.run.NewDense(v.At, rows, cols)
	c.copyInto(result, 0, 0, v)
	return result
}

// copyInto writes a matrix into the zeros of a larger one, from a corner on.
func (c *Calculator) copyInto(dst *matrix.Dense, top, left int, v value.Value) {
	a := c.ByRows(v.At, c.Whole(v.At, v.Matrix))
	c.run.Spread(v.Rows(), 2*perRow(a), func(lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			a.Row(i, &buf).AddTo(dst.RowView(top + i)[left:], 1)
		}
	})
	c.run.FailFormula(matrix.Err(a))
}
