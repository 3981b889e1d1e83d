package constant

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// MostStored is the number of entries beyond which a formula stays one.
	MostStored = 1 << 27
	// mostRead bounds the entries that one product with a formula may compute: about a minute's worth.
	mostRead = 1 << 36
	// mostIndexed bounds the bytes of what a formula indexes, which cross to the plugin in one message.
	mostIndexed = 1 << 30
)

// A sourceSpan is a span of one source.
type sourceSpan struct {
	source *syntax.Source
	at     syntax.Span
}

// Site describes a place for a formula's messages.
func (c *Calculator) Site(at syntax.Span) *formula.Site {
	key := sourceSpan{c.run.Source, at}
	if c.sites[key] == nil {
		d := c.run.Source.Errorf(at, "%s", c.run.Quote(at))
		c.sites[key] = &formula.Site{File: d.File, Line: d.Line, Column: d.Column, Quote: d.Message, Excerpt: d.Excerpt}
	}
	return c.sites[key]
}

// ExpectStored refuses an operation, such as "sum of", that would pass over the whole of a formula.
func (c *Calculator) ExpectStored(v value.Value, operation string) {
	if v.IsFormula() {
		rows, cols := v.Dims()
		c.run.Fail(v.At, "%s %s would read the whole of a %d x %d formula; take a part, such as A[1..100, :], or store it with dense(A) if %s fits",
			operation, c.run.Quote(v.At), rows, cols, memory.Size(8*float64(v.Count())))
	}
}

// Stored computes every entry of a formula.
func (c *Calculator) Stored(at syntax.Span, program *formula.Matrix) value.Value {
	c.gatherTables(at, program)
	own, _ := program.Footprint()
	c.run.Reserve(at, own)
	if stored := c.storeSpread(at, program); stored != nil {
		return value.OfMatrix(stored).Placed(at)
	}
	rows, cols := program.Dims()
	result := c.run.NewDense(at, rows, cols)
	c.run.FailFormula(program.Store(c.run.Context(), result.Data))
	return value.OfMatrix(result).Placed(at)
}

// StoredIfSmall is Stored, but for a formula of more than MostStored entries, which stays one.
func (c *Calculator) StoredIfSmall(at syntax.Span, program *formula.Matrix) value.Value {
	if program.Stored() <= MostStored {
		return c.Stored(at, program)
	}
	c.gatherTables(at, program)
	own, indexed := program.Footprint()
	if indexed > mostIndexed {
		c.run.Fail(at, "the formula indexes %s of data, and the limit is %s", memory.Size(indexed), memory.Size(mostIndexed))
	}
	c.run.Reserve(at, own+indexed) // the plugin gets a copy of what is indexed
	// Most mistakes show in a corner, and are better found now than in the solve.
	rows, cols := program.Dims()
	for _, i := range []int{0, rows - 1} {
		for _, j := range []int{0, cols - 1} {
			program.At(i, j)
		}
	}
	c.run.FailFormula(program.Err())
	if world := c.world(); world != nil {
		c.run.FailFormula(program.Deal(world))
	}
	return value.OfMatrix(program)
}

func (c *Calculator) finishFormula(at syntax.Span, b *formula.Builder, rows, cols int, result formula.Ref) value.Value {
	program, err := b.Finish(rows, cols, result, c.Site(at))
	if err != nil {
		c.run.Fail(at, "%w", err)
	}
	return c.StoredIfSmall(at, program)
}

func (c *Calculator) applyFormula(op formula.Op, at syntax.Span, operands []value.Value, shape matrix.Matrix) value.Value {
	var b formula.Builder
	refs := make([]formula.Ref, len(operands))
	for k, v := range operands {
		if v.Kind == value.Number {
			refs[k] = b.Constant(v.Number, c.Site(at))
		} else {
			refs[k] = b.Inside(v.Matrix, c.Site(at), b.Row(), b.Col())
		}
	}
	rows, cols := shape.Dims()
	return c.finishFormula(at, &b, rows, cols, b.Apply(op, c.Site(at), refs...))
}

func (c *Calculator) selectFormula(at syntax.Span, a matrix.Matrix, rows, cols value.Selection) value.Value {
	var b formula.Builder
	index := func(s value.Selection, position formula.Ref) formula.Ref {
		if s.Places == nil {
			return position
		}
		numbers := c.run.NewVector(at, s.Count)
		for k, place := range s.Places {
			numbers[k] = float64(place + 1)
		}
		return b.Along(numbers, c.Site(at), position)
	}
	return c.finishFormula(at, &b, rows.Count, cols.Count, b.Inside(a, c.Site(at), index(rows, b.Row()), index(cols, b.Col())))
}

func (c *Calculator) joinFormula(at syntax.Span, tiles []tile, rows, cols int) value.Value {
	var b formula.Builder
	var result formula.Ref
	site := c.Site(at)
	for k, t := range tiles {
		i := b.Apply(formula.Sub, site, b.Row(), b.Constant(float64(t.top), site))
		j := b.Apply(formula.Sub, site, b.Col(), b.Constant(float64(t.left), site))
		entry, offset := b.Inside(t.part.Matrix, site, i, j), i
		if t.left > 0 {
			offset = j
		}
		if k > 0 {
			entry = b.Apply(formula.If, site, b.Apply(formula.Greater, site, offset, b.Constant(0, site)), entry, result)
		}
		result = entry
	}
	return c.finishFormula(at, &b, rows, cols, result)
}

// formulaTimes sets dst to a x, a few columns at a time, so that it can be interrupted. A constant's vector must be
// mostly zero. A report's has cost as much to verify already.
func (c *Calculator) formulaTimes(at syntax.Span, dst []float64, a matrix.Matrix, x []float64) {
	var picked []int
	for j := range kernel.Nonzeros(x) {
		picked = append(picked, j)
	}
	if entries := len(picked) * len(dst); entries > mostRead || !c.afterSolve && entries > MostStored && 2*len(picked) > len(x) {
		c.run.Fail(at, "%s would read %d lines of %d entries from a formula; use a vector that is mostly zero, or write the sum into the formula",
			c.run.Quote(at), len(picked), len(dst))
	}
	part, sum := c.run.NewVector(at, len(x)), c.run.NewVector(at, len(dst))
	for batch := max(1, 16*pass.BatchWork/len(dst)); len(picked) > 0; picked = picked[min(batch, len(picked)):] {
		c.run.Poll()
		clear(part)
		for _, j := range picked[:min(batch, len(picked))] {
			part[j] = x[j]
		}
		a.Mul(sum, part)
		c.run.FailFormula(matrix.Err(a))
		kernel.Axpy(dst, 1, sum)
	}
}
