package constant

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func (c *Calculator) mean(a value.Arguments) value.Value {
	v := a.Values[0]
	c.Expect(v.Count() > 0, "at least one entry", v)
	return value.OfNumber(floats.Sum(c.reduce(v, "mean of", floats.Sum)) / float64(v.Count()))
}

func (c *Calculator) std(a value.Arguments) value.Value {
	v := a.Values[0]
	c.Expect(v.IsNumeric() && v.Count() > 1, "at least two entries", v)
	entries := c.Flatten(v, "std of")
	_, spreads := c.centred(a.At, &matrix.Dense{Rows: len(entries), Cols: 1, Data: entries})
	return value.OfNumber(spreads[0])
}

// samples returns a table with a row for each observation. A vector is one column.
func (c *Calculator) samples(a value.Arguments) value.Value {
	v := a.Values[0]
	c.ExpectStored(v, a.Name+" of")
	if v.IsLine() {
		v = c.AsVector(v)
	}
	c.Expect(v.IsNumeric() && v.Rows() > 1, "at least two rows", v)
	return c.AsMatrix(v)
}

// centred returns a table less its columns' means, and their standard deviations. Both are exactly 0 for a constant column.
func (c *Calculator) centred(at syntax.Span, table *matrix.Dense) (result *matrix.Dense, spreads []float64) {
	result = c.run.NewDense(at, table.Rows, table.Cols)
	copy(result.Data, table.Data)
	eachRow := func(step func(row []float64)) {
		for i := range result.Rows {
			c.run.Tick()
			step(result.RowView(i))
		}
	}
	// Each subtraction leaves less for the next to round: first a row's, then the mean's, and then what remains of that.
	shift, rows := c.run.NewVector(at, table.Cols), float64(table.Rows)
	copy(shift, table.RowView(0))
	for range 3 {
		sums := c.run.NewVector(at, table.Cols)
		eachRow(func(row []float64) {
			floats.Sub(row, shift)
			floats.AddScaled(sums, 1/rows, row)
		})
		shift = sums
	}
	peaks, spreads := c.run.NewVector(at, table.Cols), c.run.NewVector(at, table.Cols)
	eachRow(func(row []float64) {
		for j, entry := range row {
			peaks[j] = max(peaks[j], math.Abs(entry), math.SmallestNonzeroFloat64)
		}
	})
	eachRow(func(row []float64) {
		for j, entry := range row {
			spreads[j] += (entry / peaks[j]) * (entry / peaks[j])
		}
	})
	for j, squares := range spreads {
		spreads[j] = peaks[j] * math.Sqrt(squares/(rows-1))
	}
	return result, spreads
}

func (c *Calculator) cov(a value.Arguments) value.Value {
	table := c.samples(a)
	var centred matrix.Matrix
	if onRanks := c.centredSpread(a.At, table); onRanks != nil {
		defer onRanks.Close()
		centred = onRanks
	} else {
		centred, _ = c.centred(a.At, c.Dense(table))
	}
	v := value.OfMatrix(centred).Placed(a.At)
	result := c.Dense(c.MatrixProduct(a.At, value.Flipped(v), v))
	for i := range result.Rows {
		for j := i; j < result.Cols; j++ { // symmetric to the last bit
			entry := result.At(i, j) / float64(table.Rows()-1)
			result.RowView(i)[j], result.RowView(j)[i] = entry, entry
		}
	}
	return value.Value{Plain: value.OfMatrix(result).Plain, RowNames: table.ColNames, ColNames: table.ColNames}
}

func (c *Calculator) standardize(a value.Arguments) value.Value {
	table := c.samples(a)
	if onRanks := c.standardizeSpread(a.At, table); onRanks != nil {
		return value.Value{Plain: value.OfMatrix(onRanks).Plain, RowNames: table.RowNames, ColNames: table.ColNames}
	}
	result, spreads := c.centred(a.At, c.Dense(table))
	c.run.Spread(result.Rows, 4*int64(result.Cols), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for j, entry := range result.RowView(i) {
				result.RowView(i)[j] = entry / cmp.Or(spreads[j], 1)
			}
		}
	})
	return like(a.Values[0], result)
}

// like gives new entries the shape and the names of a vector or a matrix. One row or column becomes a vector.
func like(v value.Value, entries *matrix.Dense) value.Value {
	if v.IsLine() {
		return value.Value{Plain: value.OfVector(entries.Data).Plain, RowNames: v.LineNames()}
	}
	return value.Value{Plain: value.OfMatrix(entries).Plain, RowNames: v.RowNames, ColNames: v.ColNames}
}

// byColumns turns a function of each row into one of each column.
func byColumns(byRows function) function {
	return func(c *Calculator, a value.Arguments) value.Value {
		a.Values = []value.Value{value.Flipped(c.AsMatrix(a.Values[0]))}
		return byRows(c, a)
	}
}

func (c *Calculator) rowSums(a value.Arguments) value.Value {
	v := c.AsMatrix(a.Values[0])
	c.ExpectStored(v, a.Name+" of")
	_, cols := v.Dims()
	return value.Value{Plain: value.OfVector(c.Times(a.At, v, c.Fill(c.run.NewVector(a.At, cols), 1))).Plain, RowNames: v.RowNames}
}

func (c *Calculator) rowMeans(a value.Arguments) value.Value {
	_, cols := a.Values[0].Dims()
	return c.Divided(a.At, c.rowSums(a), float64(cols))
}

func (c *Calculator) rowNorms(a value.Arguments) value.Value {
	v := c.AsMatrix(a.Values[0])
	c.ExpectStored(v, "rownorms of")
	if spread.Along(v.Matrix) {
		c.run.Reserve(a.At, 8*float64(v.Rows()))
		return value.Value{Plain: value.OfVector(linalg.RowNorms(v.Matrix)).Plain, RowNames: v.RowNames}
	}
	table, norms := c.ByRows(a.At, v.Matrix), c.run.NewVector(a.At, v.Rows())
	c.run.Spread(len(norms), perRow(table), func(lo, hi int) {
		var buf matrix.Buffer
		for i := lo; i < hi; i++ {
			norms[i] = kernel.Norm(table.Row(i, &buf).Value)
		}
	})
	return value.Value{Plain: value.OfVector(norms).Plain, RowNames: v.RowNames}
}
