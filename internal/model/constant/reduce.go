package constant

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// piece is how many entries a reduction takes at a time. The pieces do not depend on the threads, so neither does
// the rounding.
const piece = 1 << 13

// reduce applies f to pieces that together hold a value's stored entries, and returns the results. The zeros that
// a sparse matrix leaves out come as a last piece, of a single zero.
func (c *Calculator) reduce(v value.Value, what string, f func(entries []float64) float64) []float64 {
	c.ExpectNumeric(v)
	c.ExpectStored(v, what)
	if v.Kind != value.Matrix && v.Count() <= piece {
		return []float64{f(c.Vector(v))}
	}
	view := matrix.Unview(c.AsMatrix(v).Matrix)
	pieces, read := piecesOf(view.Base)
	results := make([]float64, pieces, pieces+1)
	c.run.Spread(pieces, view.Stored()/int64(max(pieces, 1)), func(lo, hi int) {
		var stored, scaled matrix.Buffer
		for k := lo; k < hi; k++ {
			entries := read(k, &stored)
			if view.Scale != 1 {
				entries = floats.ScaleTo(scaled.Floats(len(entries)), view.Scale, entries)
			}
			results[k] = f(entries)
		}
	})
	if view.Stored() < int64(v.Count()) {
		results = append(results, f([]float64{0}))
	}
	return results
}

func piecesOf(a matrix.Matrix) (count int, read func(k int, buf *matrix.Buffer) []float64) {
	var entries []float64
	switch a := a.(type) {
	case *matrix.Dense:
		entries = a.Data
	case *matrix.Sparse:
		entries = a.Value
	default:
		return first(a.Dims()), func(i int, buf *matrix.Buffer) []float64 { return a.Row(i, buf).Value }
	}
	return (len(entries) + piece - 1) / piece, func(k int, _ *matrix.Buffer) []float64 {
		return entries[k*piece : min((k+1)*piece, len(entries))]
	}
}

func sumOf(term func(entry float64) float64) func(entries []float64) float64 {
	return func(entries []float64) (sum float64) {
		for _, entry := range entries {
			sum += term(entry)
		}
		return sum
	}
}

func (c *Calculator) maxAbs(v value.Value) float64 {
	if isSpread(v) {
		return matrix.MaxAbs(v.Matrix)
	}
	return kernel.MaxAbs(c.reduce(v, "norm of", kernel.MaxAbs))
}

func (c *Calculator) nonzeros(v value.Value) int {
	return int(floats.Sum(c.reduce(v, "nnz of", sumOf(func(entry float64) float64 {
		if entry == 0 {
			return 0
		}
		return 1
	}))))
}

func (c *Calculator) sum(a value.Arguments) value.Value {
	v := a.Values[0]
	return value.OfNumber(floats.Sum(c.reduce(v, "sum of", floats.Sum)))
}

// extremum returns the builtin min or max: over the entries of one argument, or entry by entry over several.
func extremum(op formula.Op) func(*Calculator, value.Arguments) value.Value {
	fold := func(entries []float64) float64 {
		least, most := math.Inf(1), math.Inf(-1)
		for _, entry := range entries {
			least, most = min(least, entry), max(most, entry)
		}
		return formula.Scalar(op, least, most, 0)
	}
	return func(c *Calculator, a value.Arguments) value.Value {
		result := a.Values[0]
		if len(a.Values) == 1 {
			c.Expect(result.Count() > 0, "at least one entry", result)
			return value.OfNumber(fold(c.reduce(result, a.Name+" of", fold)))
		}
		for _, v := range a.Values[1:] {
			result = c.Entrywise(op, a.At, result, v).Placed(result.At.To(v.At))
		}
		return result
	}
}

func (c *Calculator) norm(a value.Arguments) value.Value {
	v, order := a.Values[0], 2.0
	if a.Has(1) {
		order = c.Number(a.Values[1])
		c.Require(order == 1 || order == 2 || math.IsInf(order, 1), "a norm's p must be 1, 2 or inf", a.Values[1])
	}
	switch order {
	case 1:
		return value.OfNumber(floats.Sum(c.reduce(v, "norm of", sumOf(math.Abs))))
	case 2:
		return value.OfNumber(kernel.Norm(c.reduce(v, "norm of", kernel.Norm)))
	}
	return value.OfNumber(c.maxAbs(v))
}

func (c *Calculator) sqnorm(a value.Arguments) value.Value {
	v := a.Values[0]
	return value.OfNumber(floats.Sum(c.reduce(v, "sqnorm of", func(entries []float64) float64 { return kernel.Dot(entries, entries) })))
}

func (c *Calculator) entropy(a value.Arguments) value.Value {
	v := a.Values[0]
	return value.OfNumber(0 - floats.Sum(c.reduce(v, "entropy of", sumOf(func(entry float64) float64 { return relativeEntropy(entry, 1) }))))
}

func (c *Calculator) kl(a value.Arguments) value.Value {
	v, p := a.Values[0], a.Values[1]
	if c.ExpectNumeric(p); !p.IsScalar() && p.Count() != v.Count() {
		c.FailSizes(v, p)
	}
	entries, prior, sum := c.Flatten(v, "kl of"), c.Flatten(p, "kl of"), 0.0
	for k, entry := range entries {
		c.run.Tick()
		sum += relativeEntropy(entry, prior[k%len(prior)])
	}
	return value.OfNumber(sum)
}

// Flatten returns a value's entries, row after row. It refuses a formula, in the words of what needs them.
func (c *Calculator) Flatten(v value.Value, what string) []float64 {
	if v.Kind != value.Matrix || v.IsLine() {
		return c.Vector(v)
	}
	c.ExpectStored(v, what)
	return c.Dense(v).Data
}

func relativeEntropy(x, p float64) float64 {
	if x == 0 {
		return 0
	}
	return x * math.Log(x/p)
}
