package compiler

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// piece is how many entries a reduction takes at a time. The pieces do not depend on the threads, so neither does
// the rounding.
const piece = 1 << 13

// reduce applies f to pieces that together hold a value's stored entries, and returns the results. The zeros that
// a sparse matrix leaves out come as a last piece, of a single zero.
func (c *compiler) reduce(v value, what string, f func(entries []float64) float64) []float64 {
	c.expectNumeric(v)
	c.expectStored(v, what)
	if v.Kind != Matrix && v.count() <= piece {
		return []float64{f(c.vector(v))}
	}
	view := matrix.Unview(c.asMatrix(v).Matrix)
	pieces, read := piecesOf(view.Base)
	results := make([]float64, pieces, pieces+1)
	c.spread(pieces, view.Stored()/int64(max(pieces, 1)), func(lo, hi int) {
		var stored, scaled matrix.Buffer
		for k := lo; k < hi; k++ {
			entries := read(k, &stored)
			if view.Scale != 1 {
				entries = floats.ScaleTo(scaled.Floats(len(entries)), view.Scale, entries)
			}
			results[k] = f(entries)
		}
	})
	if view.Stored() < int64(v.count()) {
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

func (c *compiler) maxAbs(v value) float64 {
	return kernel.MaxAbs(c.reduce(v, "norm of", kernel.MaxAbs))
}

func (c *compiler) nonzeros(v value) int {
	return int(floats.Sum(c.reduce(v, "nnz of", sumOf(func(entry float64) float64 {
		if entry == 0 {
			return 0
		}
		return 1
	}))))
}

func (c *compiler) sum(a arguments) value {
	v := a.values[0]
	if v.Kind == varying {
		return c.sumForm(a.at, v)
	}
	return numberValue(floats.Sum(c.reduce(v, "sum of", floats.Sum)))
}

// extremum returns the builtin min or max: over the entries of one argument, or entry by entry over several.
func extremum(op formula.Op) func(*compiler, arguments) value {
	fold := func(entries []float64) float64 {
		least, most := math.Inf(1), math.Inf(-1)
		for _, entry := range entries {
			least, most = min(least, entry), max(most, entry)
		}
		return formula.Scalar(op, least, most, 0)
	}
	return func(c *compiler, a arguments) value {
		result := a.values[0]
		if len(a.values) == 1 {
			c.expect(result.count() > 0, "at least one entry", result)
			return numberValue(fold(c.reduce(result, a.name+" of", fold)))
		}
		for _, v := range a.values[1:] {
			result = c.entrywise(op, a.at, result, v).placed(result.at.To(v.at))
		}
		return result
	}
}

func (c *compiler) norm(a arguments) value {
	v, order := a.values[0], 2.0
	if a.has(1) {
		order = c.number(a.values[1])
		c.require(order == 1 || order == 2 || math.IsInf(order, 1), "a norm's p must be 1, 2 or inf", a.values[1])
	}
	switch order {
	case 1:
		return numberValue(floats.Sum(c.reduce(v, "norm of", sumOf(math.Abs))))
	case 2:
		return numberValue(kernel.Norm(c.reduce(v, "norm of", kernel.Norm)))
	}
	return numberValue(c.maxAbs(v))
}

func (c *compiler) sqnorm(a arguments) value {
	v := a.values[0]
	if v.Kind == varying {
		return c.innerProduct(a.at, v, v)
	}
	return numberValue(floats.Sum(c.reduce(v, "sqnorm of", func(entries []float64) float64 { return kernel.Dot(entries, entries) })))
}

func (c *compiler) entropy(a arguments) value {
	v := a.values[0]
	if v.Kind == varying {
		return c.entropic(a, -1, nil)
	}
	return numberValue(0 - floats.Sum(c.reduce(v, "entropy of", sumOf(func(entry float64) float64 { return relativeEntropy(entry, 1) }))))
}

func (c *compiler) kl(a arguments) value {
	v, p := a.values[0], a.values[1]
	if c.expectNumeric(p); !p.isScalar() && p.count() != v.count() {
		c.failSizes(v, p)
	}
	if v.Kind == varying {
		return c.entropic(a, 1, c.prior(p, v.count()))
	}
	entries, prior, sum := c.flatten(v), c.flatten(p), 0.0
	for k, entry := range entries {
		c.tick()
		sum += relativeEntropy(entry, prior[k%len(prior)])
	}
	return numberValue(sum)
}

// flatten returns a value's entries, row after row.
func (c *compiler) flatten(v value) []float64 {
	if v.Kind != Matrix || v.isLine() {
		return c.vector(v)
	}
	c.expectStored(v, "kl of")
	return c.dense(v).Data
}

func relativeEntropy(x, p float64) float64 {
	if x == 0 {
		return 0
	}
	return x * math.Log(x/p)
}
