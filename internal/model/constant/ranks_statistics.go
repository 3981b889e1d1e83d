package constant

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// centredSpread is centred for a dense matrix whose rows are spread, without the deviations. It returns nil for any other.
func (c *Calculator) centredSpread(at syntax.Span, table value.Value) (result *spread.Matrix) {
	if table.IsSparse() || !spread.Even(table.Matrix) {
		return nil
	}
	a := table.Matrix
	c.reserveShare(at, a)
	shares, shift := c.Fill(c.run.NewVector(at, table.Rows()), 1/float64(table.Rows())), slices.Clone(a.Row(0, new(matrix.Buffer)).Value)
	for range 3 {
		next := spread.Pick(&presolve.Rescaled{Base: a, Middle: shift}, nil, nil, nil)
		result.Close()
		a, result = next, next
		a.MulT(shift, shares)
	}
	return result
}

func (c *Calculator) standardizeSpread(at syntax.Span, table value.Value) matrix.Matrix {
	centred := c.centredSpread(at, table)
	if centred == nil {
		return nil
	}
	defer centred.Close()
	scales := linalg.InverseColumnNorms(centred, 0)
	for j := range scales {
		scales[j] *= math.Sqrt(float64(table.Rows() - 1))
	}
	return spread.Pick(&presolve.Rescaled{Base: centred, Cols: scales}, nil, nil, nil)
}

// squareSpread returns the product of two multiples of A' and A, if the factors are those and A's rows are spread.
func (c *Calculator) squareSpread(at syntax.Span, left, right matrix.Matrix) matrix.Matrix {
	u, v := matrix.Unview(left), matrix.Unview(right)
	_, n := right.Dims()
	if u.Base != v.Base || !u.Transposed || v.Transposed || int64(n)*int64(n) > max(mostGathered, right.Stored()/int64(spread.Ranks(right))) {
		return nil
	}
	square := c.run.NewDense(at, n, n)
	new(linalg.Gram).Compute(square, v.Base, nil, nil)
	for i := range n {
		for j, entry := range square.RowView(i)[:i+1] {
			square.RowView(i)[j], square.RowView(j)[i] = u.Scale*v.Scale*entry, u.Scale*v.Scale*entry
		}
	}
	return square
}
