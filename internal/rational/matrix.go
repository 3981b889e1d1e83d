package rational

import (
	"context"
	"math/big"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Line is the nonzeros of a row or a column.
type Line struct {
	Index []int32
	Value []*big.Rat
}

// Add appends an entry, unless it is 0.
func (l *Line) Add(at int, value *big.Rat) {
	if value.Sign() != 0 {
		l.Index, l.Value = append(l.Index, int32(at)), append(l.Value, value)
	}
}

// Matrix is stored by rows. Its numbers may be shared, so they are never changed.
type Matrix struct {
	Rows []Line
	Cols int
	// Rounded is the size of a number that it was read from and that looks rounded, or 0.
	Rounded float64
}

// Unscaled takes a view's common factor out of it. A large table that a model divides by 10 is such a view, whose 3 reads as 0.30000000000000004.
func Unscaled(a matrix.Matrix) (_ matrix.Matrix, factor float64) {
	view := matrix.Unview(a)
	if view.Scale == 1 {
		return a, 1
	}
	factor, view.Scale = view.Scale, 1
	return &view, factor
}

// MatrixOf reads each entry, and a view's common factor, as Of does. Its error is the context's.
func MatrixOf(ctx context.Context, a matrix.Matrix) (Matrix, error) {
	a, factor := Unscaled(a)
	rows, cols := a.Dims()
	m, reader := Matrix{Rows: make([]Line, rows), Cols: cols}, Reader{}
	scale := reader.Of(factor)
	var buf matrix.Buffer
	for i := 0; i < rows && ctx.Err() == nil; i++ {
		line := a.Row(i, &buf)
		for k, v := range line.Value {
			entry := reader.Of(v)
			if factor != 1 {
				entry = new(big.Rat).Mul(entry, scale)
			}
			m.Rows[i].Add(line.Position(k), entry)
		}
	}
	m.Rounded = reader.Rounded()
	return m, ctx.Err()
}

// Transposed shares the matrix's numbers.
func (m Matrix) Transposed() Matrix {
	t := Matrix{Rows: make([]Line, m.Cols), Cols: len(m.Rows)}
	for i, row := range m.Rows {
		for k, j := range row.Index {
			t.Rows[j].Add(i, row.Value[k])
		}
	}
	return t
}

// Times returns the product with x, which it works out over common denominators. Its error is the context's.
func (m Matrix) Times(ctx context.Context, x []*big.Rat) ([]*big.Rat, error) {
	tops, bottom := OverOne(x)
	product := make([]*big.Rat, len(m.Rows))
	var sum, term big.Int
	var met Line
	for i := 0; i < len(m.Rows) && ctx.Err() == nil; i++ {
		met.Index, met.Value = met.Index[:0], met.Value[:0]
		for k, j := range m.Rows[i].Index {
			if tops[j].Sign() != 0 {
				met.Add(int(j), m.Rows[i].Value[k])
			}
		}
		entries, scale := OverOne(met.Value)
		sum.SetInt64(0)
		for k, j := range met.Index {
			sum.Add(&sum, term.Mul(&entries[k], &tops[j]))
		}
		product[i] = new(big.Rat).SetFrac(&sum, scale.Mul(scale, bottom))
	}
	return product, ctx.Err()
}
