package constant

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// An Algebra computes with values of type T by the operations that a formula has, so that a function built on it
// serves constants and formulas alike.
type Algebra[T any] struct {
	Number func(x float64) T
	Apply  func(op formula.Op, operands ...T) T
}

func (c *Calculator) algebra(a value.Arguments) Algebra[value.Value] {
	return Algebra[value.Value]{value.OfNumber, func(op formula.Op, operands ...value.Value) value.Value {
		return c.Entrywise(op, a.At, operands...).Placed(a.At)
	}}
}

// Huber is x^2 / 2 up to delta, and delta (|x| - delta / 2) beyond. It keeps a sparse matrix sparse.
func (g Algebra[T]) Huber(x, delta T) T {
	size := g.Apply(formula.Abs, x)
	slope := g.Apply(formula.Min, size, delta)
	return g.Apply(formula.Mul, slope, g.Apply(formula.Sub, size, g.Apply(formula.Mul, slope, g.Number(0.5))))
}

// Softplus is log(1 + exp(x)), as max(x, 0) + log(1 + t) for t = exp(-|x|). The logarithm is corrected for the
// rounding of 1 + t, as in Goldberg's "What every computer scientist should know about floating-point arithmetic".
func (g Algebra[T]) Softplus(x T) T {
	t := g.Apply(formula.Exp, g.Apply(formula.Neg, g.Apply(formula.Abs, x)))
	sum := g.Apply(formula.Add, t, g.Number(1))
	kept := g.Apply(formula.Sub, sum, g.Number(1))
	logarithm := g.Apply(formula.Mul, g.Apply(formula.Log, sum), g.Apply(formula.Div, t, kept))
	return g.Apply(formula.Add, g.Apply(formula.Max, x, g.Number(0)), g.Apply(formula.If, kept, logarithm, t))
}

func (c *Calculator) huber(a value.Arguments) value.Value {
	x, delta := a.Values[0], a.Values[1]
	if c.ExpectNumeric(delta); delta.IsScalar() {
		c.Require(c.Number(delta) > 0, "huber's delta must be positive", delta)
	} else if slices.ContainsFunc(c.Flatten(delta, "huber with"), func(d float64) bool { return !(d > 0) }) {
		c.run.Fail(delta.At, "huber's delta must be positive, but %s has an entry that is not", c.run.Quote(delta.At))
	}
	return c.algebra(a).Huber(x, delta)
}

func (c *Calculator) softplus(a value.Arguments) value.Value {
	return c.algebra(a).Softplus(a.Values[0])
}

// allEntries returns a value's entries, of which there must be at least one.
func (c *Calculator) allEntries(a value.Arguments) []float64 {
	v := a.Values[0]
	c.ExpectNumeric(v)
	c.Expect(v.Count() > 0, "at least one entry", v)
	return c.Flatten(v, a.Name+" of")
}

func (c *Calculator) logSumExp(a value.Arguments) value.Value {
	entries := c.allEntries(a)
	if floats.HasNaN(entries) {
		return value.OfNumber(math.NaN())
	}
	return value.OfNumber(floats.LogSumExp(entries))
}

// sumLargest counts a part of the next entry if k is not whole.
func (c *Calculator) sumLargest(a value.Arguments) value.Value {
	entries, k := c.allEntries(a), c.Number(a.Values[1])
	c.Require(k > 0 && k <= float64(len(entries)), "sum_largest needs a k above 0 and at most the number of entries, "+formula.Format(float64(len(entries))), a.Values[1])
	if floats.HasNaN(entries) {
		return value.OfNumber(math.NaN())
	}
	sorted := c.run.NewVector(a.At, len(entries))
	copy(sorted, entries)
	slices.Sort(sorted)
	whole, part := math.Modf(k)
	first := len(sorted) - int(whole)
	sum := floats.Sum(sorted[first:])
	if part > 0 {
		sum += part * sorted[first-1]
	}
	return value.OfNumber(sum)
}
