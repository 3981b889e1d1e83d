package constant

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// vec lists a matrix's entries, row after row. Those of a large sparse one are a sparse column.
func (c *Calculator) vec(a value.Arguments) value.Value {
	v := a.Values[0]
	count := c.Dimension(a.At, float64(v.Count()))
	switch {
	case v.IsSparse() && !v.IsSmall():
		return value.OfMatrix(matrix.Transpose(c.reshapeSparse(a.At, v, 1, count)))
	case v.IsLine():
		return c.AsVector(v)
	}
	return value.OfVector(c.Flatten(v, "vec of"))
}

// reshape fills a matrix row after row.
func (c *Calculator) reshape(a value.Arguments) value.Value {
	v := a.Values[0]
	rows, cols := c.NewShape(a)
	if v.IsSparse() {
		return value.OfMatrix(c.reshapeSparse(a.At, v, rows, cols))
	}
	return value.OfMatrix(&matrix.Dense{Rows: rows, Cols: cols, Data: c.Flatten(v, "reshape of")})
}

// NewShape checks the arguments of reshape, and returns the sizes.
func (c *Calculator) NewShape(a value.Arguments) (rows, cols int) {
	v := a.Values[0]
	c.run.All(func() { c.Expect(v.IsNumeric() || v.Kind == value.Varying, "a number, a vector or a matrix", v) },
		func() { rows = c.Size(a.Values[1]) }, func() { cols = c.Size(a.Values[2]) })
	if rows*cols != v.Count() {
		c.run.Fail(v.At, "%s has %s, but a %d x %d matrix has %d", c.run.Quote(v.At), syntax.Plural(v.Count(), "entry", "entries"), rows, cols, rows*cols)
	}
	return rows, cols
}

func (c *Calculator) reshapeSparse(at syntax.Span, v value.Value, rows, cols int) *matrix.Sparse {
	if v.IsLine() && matrix.Unview(v.Matrix).Transposed { // the order is the same, and a long column is dear to store
		v = value.Flipped(v)
	}
	from := c.Sparse(at, v.Matrix)
	c.run.Reserve(at, value.SparseBytes(rows, float64(len(from.Value))))
	to := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: make([]int32, 0, len(from.Value)), Value: from.Value}
	for i := range from.Rows {
		c.run.Tick()
		for _, j := range from.RowView(i).Index {
			place := i*from.Cols + int(j)
			to.Index = append(to.Index, int32(place%cols))
			to.Start[place/cols+1]++
		}
	}
	for i := range rows {
		to.Start[i+1] += to.Start[i]
	}
	return to
}

// kron is Kronecker's product, which is sparse if either factor is, and a vector if both are.
func (c *Calculator) kron(a value.Arguments) value.Value {
	var factors [2]value.Value
	c.run.Each(2, func(k int) {
		factors[k] = c.AsMatrix(a.Values[k])
		c.ExpectStored(factors[k], "kron of")
	})
	m, n := factors[0].Dims()
	p, q := factors[1].Dims()
	rows, cols := c.Dimension(a.At, float64(m)*float64(p)), c.Dimension(a.At, float64(n)*float64(q))
	if factors[0].IsSparse() || factors[1].IsSparse() {
		return value.OfMatrix(c.sparseKron(a.At, c.Sparse(a.At, factors[0].Matrix), c.Sparse(a.At, factors[1].Matrix)))
	}
	result, outer, inner := c.run.NewDense(a.At, rows, cols), c.Dense(factors[0]), c.Dense(factors[1])
	c.run.Spread(rows, int64(cols), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for j, weight := range outer.RowView(i / p) {
				floats.AddScaled(result.RowView(i)[j*q:][:q], weight, inner.RowView(i%p))
			}
		}
	})
	if a.Values[0].Kind != value.Matrix && a.Values[1].Kind != value.Matrix {
		return value.OfVector(result.Data)
	}
	return value.OfMatrix(result)
}

func (c *Calculator) sparseKron(at syntax.Span, outer, inner *matrix.Sparse) *matrix.Sparse {
	rows, p := outer.Rows*inner.Rows, inner.Rows
	c.run.EnsureRoom(at, value.SparseBytes(rows, float64(outer.Stored())*float64(inner.Stored())))
	result := c.run.NewSparse(at, rows, outer.Cols*inner.Cols, func(i int) int { return len(outer.RowView(i/p).Index) * len(inner.RowView(i%p).Index) })
	c.run.Spread(rows, perRow(result), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			left, right, next := outer.RowView(i/p), inner.RowView(i%p), result.Start[i]
			for k, j := range left.Index {
				for n, l := range right.Index {
					result.Index[next], result.Value[next] = j*int32(inner.Cols)+l, left.Value[k]*right.Value[n]
					next++
				}
			}
		}
	})
	return result
}

// namesOf returns rownames or colnames.
func namesOf(line string) function {
	return func(c *Calculator, a value.Arguments) value.Value {
		v := value.Unchecked(a.Values[0])
		c.Expect(v.IsNumeric() || v.Kind == value.Varying, "a number, a vector or a matrix", v)
		names := v.Names(line == "row")
		if names == nil {
			c.run.Fail(v.At, "no %s of %s has a name", line, c.run.Quote(v.At))
		}
		return value.OfNames(names)
	}
}
