package constant

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// diff takes each entry of a vector, or each row of a matrix, from the next, whose name the result keeps.
func (c *Calculator) diff(a value.Arguments) value.Value {
	v := a.Values[0]
	if c.ExpectNumeric(v); v.IsLine() {
		v = c.AsVector(v)
	}
	rows, cols := v.Dims()
	if rows < 2 {
		return value.OfVector(nil)
	}
	c.run.Reserve(a.At, 4*float64(rows))
	places := make([]int32, rows)
	for k := range places {
		places[k] = int32(k)
	}
	later, earlier := value.Selection{Places: places[1:], Count: rows - 1}, value.Selection{Places: places[:rows-1], Count: rows - 1}
	if v.RowNames != nil {
		later.Names = v.RowNames[1:]
	}
	part := func(s value.Selection) value.Value {
		if v.Kind == value.Vector {
			return c.SelectEntries(a.At, v.Vector, s)
		}
		return c.SelectBlock(a.At, v, s, value.Selection{Count: cols, Names: v.ColNames})
	}
	return c.Entrywise(formula.Sub, a.At, part(later), part(earlier))
}

// cumsum adds up a vector's entries, or a matrix's rows, one after another.
func (c *Calculator) cumsum(a value.Arguments) value.Value {
	v := a.Values[0]
	entries, width := c.Flatten(v, "cumsum of"), 1
	if !v.IsLine() {
		_, width = v.Dims()
	}
	sums := c.run.NewVector(a.At, len(entries))
	copy(sums, entries)
	for k := width; k < len(sums); k++ {
		sums[k] += sums[k-width]
	}
	return like(v, &matrix.Dense{Rows: len(sums) / width, Cols: width, Data: sums})
}

// ordered returns the entries of a vector, of which none may be NaN.
func (c *Calculator) ordered(a value.Arguments) []float64 {
	v := a.Values[0]
	entries := c.Vector(v)
	if k := slices.IndexFunc(entries, math.IsNaN); k >= 0 {
		c.run.Fail(v.At, "%s needs numbers, but entry %d of %s is NaN", a.Name, k+1, c.run.Quote(v.At))
	}
	return entries
}

// sort puts a vector in rising order. Names go with their entries, and equal entries keep their order.
func (c *Calculator) sort(a value.Arguments) value.Value {
	entries, names := c.ordered(a), a.Values[0].LineNames()
	result := value.OfVector(c.run.NewVector(a.At, len(entries)))
	copy(result.Vector, entries)
	slices.Sort(result.Vector)
	order := make([]int, len(names))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(entries[i], entries[j]) })
	for _, k := range order {
		result.RowNames = append(result.RowNames, names[k])
	}
	return result
}

// placeOf returns argmax or argmin, which take the first of equal entries.
func placeOf(extreme func([]float64) float64) function {
	return func(c *Calculator, a value.Arguments) value.Value {
		entries := c.ordered(a)
		c.Expect(len(entries) > 0, "at least one entry", a.Values[0])
		return value.OfNumber(float64(slices.Index(entries, extreme(entries)) + 1))
	}
}

func (c *Calculator) find(a value.Arguments) value.Value {
	mask := c.ordered(a)
	places := c.run.NewVector(a.At, c.nonzeros(value.OfVector(mask)))[:0]
	for k := range kernel.Nonzeros(mask) {
		places = append(places, float64(k+1))
	}
	return value.OfVector(places)
}

func (c *Calculator) round(a value.Arguments) value.Value {
	return Round(a.Values[0], value.OfNumber(0), value.OfNumber(0.5),
		func(op formula.Op, operands ...value.Value) value.Value {
			return c.Entrywise(op, a.At, operands...).Placed(a.At)
		})
}

// Round rounds halves away from zero, by operations that a formula has and that keep a sparse matrix sparse. Unlike
// floor(x + 0.5), none of them rounds.
func Round[T any](x, zero, half T, apply func(op formula.Op, operands ...T) T) T {
	size := apply(formula.Abs, x)
	whole := apply(formula.Floor, size)
	goesUp := apply(formula.And, apply(formula.Greater, size, whole), apply(formula.GreaterEqual, apply(formula.Sub, size, whole), half))
	size = apply(formula.Add, whole, goesUp)
	return apply(formula.If, apply(formula.Less, x, zero), apply(formula.Neg, size), size)
}
