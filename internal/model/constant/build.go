package constant

import (
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func (c *Calculator) measure(v value.Value) (rows, cols int) {
	v = value.Unchecked(v)
	c.Expect(v.IsNumeric() || v.Kind == value.Varying || v.Kind == value.NameList, "a vector or a matrix", v)
	return v.Dims()
}

func (c *Calculator) rows(a value.Arguments) value.Value {
	return value.OfNumber(float64(first(c.measure(a.Values[0]))))
}

func (c *Calculator) cols(a value.Arguments) value.Value {
	_, cols := c.measure(a.Values[0])
	return value.OfNumber(float64(cols))
}

func (c *Calculator) len(a value.Arguments) value.Value {
	rows, cols := c.measure(a.Values[0])
	if v := a.Values[0]; v.Kind == value.Varying && !v.IsFlat() && !v.Pliant {
		c.run.Fail(v.At, "expected a vector (a matrix has rows and cols), but %s is %s", c.run.Quote(v.At), v.String())
	} else if v.Kind != value.Varying {
		c.Expect(rows == 1 || cols == 1, "a vector (a matrix has rows and cols)", v)
	}
	return value.OfNumber(float64(rows * cols))
}

func (c *Calculator) nnz(a value.Arguments) value.Value {
	return value.OfNumber(float64(c.nonzeros(a.Values[0])))
}

// shape returns the one or two sizes that a call starts with.
func (c *Calculator) shape(a value.Arguments) (rows, cols int) {
	cols = 1
	c.run.All(func() { rows = c.Size(a.Values[0]) }, func() {
		if a.Has(1) {
			cols = c.Size(a.Values[1])
		}
	})
	return rows, cols
}

// shaped returns a vector for a call with one size, and a matrix for one with two.
func shaped(a value.Arguments, rows, cols int, entries []float64) value.Value {
	if a.Has(1) {
		return value.OfMatrix(&matrix.Dense{Rows: rows, Cols: cols, Data: entries})
	}
	return value.OfVector(entries)
}

func (c *Calculator) zeros(a value.Arguments) value.Value {
	rows, cols := c.shape(a)
	if a.Has(1) {
		return c.ZeroMatrix(a.At, rows, cols)
	}
	return value.OfVector(c.run.NewVector(a.At, rows))
}

// ZeroMatrix returns a sparse matrix of zeros.
func (c *Calculator) ZeroMatrix(at syntax.Span, rows, cols int) value.Value {
	return value.OfMatrix(c.run.NewSparse(at, rows, cols, func(int) int { return 0 })).Placed(at).Bounded(0)
}

func (c *Calculator) ones(a value.Arguments) value.Value {
	rows, cols := c.shape(a)
	return shaped(a, rows, cols, c.Fill(c.run.NewDense(a.At, rows, cols).Data, 1)).Bounded(1)
}

// Fill sets every entry to a number.
func (c *Calculator) Fill(entries []float64, number float64) []float64 {
	c.run.Spread(len(entries), 1, func(lo, hi int) { formula.Apply(formula.Add, entries[lo:hi], []float64{number}, []float64{0}, nil) })
	return entries
}

func (c *Calculator) eye(a value.Arguments) value.Value { return c.Identity(a.At, c.Size(a.Values[0])) }

// Identity returns a sparse identity matrix.
func (c *Calculator) Identity(at syntax.Span, n int) value.Value {
	c.run.EnsureRoom(at, value.SparseBytes(n, float64(n)))
	return value.OfMatrix(c.Picker(at, value.Selection{Count: n}, n)).Placed(at).Bounded(1)
}

// diag makes a diagonal matrix of a vector, and takes the diagonal of any other matrix.
func (c *Calculator) diag(a value.Arguments) value.Value {
	v := a.Values[0]
	if v.IsLine() {
		return c.Diagonal(a.At, v)
	}
	c.Expect(v.Kind == value.Matrix, "a vector or a matrix", v)
	entries := c.run.NewVector(a.At, min(v.Dims()))
	for k := range entries {
		c.run.Tick()
		entries[k] = v.Matrix.At(k, k)
	}
	c.run.FailFormula(matrix.Err(v.Matrix))
	return value.OfVector(entries)
}

// Diagonal returns the sparse matrix that has a vector on its diagonal.
func (c *Calculator) Diagonal(at syntax.Span, v value.Value) value.Value {
	c.Expect(v.Count() > 0, "at least one entry", v)
	s := c.Picker(at, value.Selection{Count: v.Count()}, v.Count())
	copy(s.Value, c.Vector(v))
	result := value.OfMatrix(s).Placed(at)
	result.RowNames, result.ColNames = v.LineNames(), v.LineNames()
	return result
}

// store is dense(A), which keeps every entry of a sparse matrix or a formula.
func (c *Calculator) store(a value.Arguments) value.Value {
	v := a.Values[0]
	if c.ExpectNumeric(v); v.IsSparse() || v.IsFormula() {
		v.Matrix = c.Dense(v.Placed(a.At))
	}
	return v
}
