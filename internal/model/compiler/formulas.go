package compiler

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// mostStored is the number of entries beyond which a formula stays one.
	mostStored = 1 << 27
	// mostRead bounds the entries that one product with a formula may compute: about a minute's worth.
	mostRead = 1 << 36
	// mostIndexed bounds the bytes of what a formula indexes, which cross to the plugin in one message.
	mostIndexed = 1 << 30
)

// A place is a span of one source.
type place struct {
	source *syntax.Source
	at     syntax.Span
}

// site describes a place for a formula's messages.
func (c *compiler) site(at syntax.Span) *formula.Site {
	key := place{c.source, at}
	if c.sites[key] == nil {
		d := c.source.Errorf(at, "%s", c.quote(at))
		c.sites[key] = &formula.Site{File: d.File, Line: d.Line, Column: d.Column, Quote: d.Message, Excerpt: d.Excerpt}
	}
	return c.sites[key]
}

// expectStored refuses an operation, such as "sum of", that would pass over the whole of a formula.
func (c *compiler) expectStored(v value, operation string) {
	if v.isFormula() {
		rows, cols := v.dims()
		c.fail(v.at, "%s %s would read the whole of a %d x %d formula; take a part, such as A[1..100, :], or store it with dense(A) if %s fits",
			operation, c.quote(v.at), rows, cols, memory.Size(8*float64(v.count())))
	}
}

func (c *compiler) stored(at syntax.Span, program *formula.Matrix) value {
	own, _ := program.Footprint()
	c.reserve(at, own)
	rows, cols := program.Dims()
	result := c.newDense(at, rows, cols)
	c.failFormula(program.Store(c.ctx, result.Data))
	return matrixValue(result).placed(at)
}

func (c *compiler) storedIfSmall(at syntax.Span, program *formula.Matrix) value {
	if program.Stored() <= mostStored {
		return c.stored(at, program)
	}
	own, indexed := program.Footprint()
	if indexed > mostIndexed {
		c.fail(at, "the formula indexes %s of data, and the limit is %s", memory.Size(indexed), memory.Size(mostIndexed))
	}
	c.reserve(at, own+indexed) // the plugin gets a copy of what is indexed
	// Most mistakes show in a corner, and are better found now than in the solve.
	rows, cols := program.Dims()
	for _, i := range []int{0, rows - 1} {
		for _, j := range []int{0, cols - 1} {
			program.At(i, j)
		}
	}
	c.failFormula(program.Err())
	return matrixValue(program)
}

func (c *compiler) finishFormula(at syntax.Span, b *formula.Builder, rows, cols int, result formula.Ref) value {
	program, err := b.Finish(rows, cols, result, c.site(at))
	if err != nil {
		c.fail(at, "%w", err)
	}
	return c.storedIfSmall(at, program)
}

func (c *compiler) applyFormula(op formula.Op, at syntax.Span, operands []value, shape matrix.Matrix) value {
	var b formula.Builder
	refs := make([]formula.Ref, len(operands))
	for k, v := range operands {
		if v.Kind == Number {
			refs[k] = b.Constant(v.Number, c.site(at))
		} else {
			refs[k] = b.Inside(v.Matrix, c.site(at), b.Row(), b.Col())
		}
	}
	rows, cols := shape.Dims()
	return c.finishFormula(at, &b, rows, cols, b.Apply(op, c.site(at), refs...))
}

func (c *compiler) selectFormula(at syntax.Span, a matrix.Matrix, rows, cols selection) value {
	var b formula.Builder
	index := func(s selection, position formula.Ref) formula.Ref {
		if s.places == nil {
			return position
		}
		numbers := c.newVector(at, s.count)
		for k, place := range s.places {
			numbers[k] = float64(place + 1)
		}
		return b.Along(numbers, c.site(at), position)
	}
	return c.finishFormula(at, &b, rows.count, cols.count, b.Inside(a, c.site(at), index(rows, b.Row()), index(cols, b.Col())))
}

func (c *compiler) joinFormula(at syntax.Span, tiles []tile, rows, cols int) value {
	var b formula.Builder
	var result formula.Ref
	site := c.site(at)
	for k, t := range tiles {
		i := b.Apply(formula.Sub, site, b.Row(), b.Constant(float64(t.top), site))
		j := b.Apply(formula.Sub, site, b.Col(), b.Constant(float64(t.left), site))
		entry, offset := b.Inside(t.Matrix, site, i, j), i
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
func (c *compiler) formulaTimes(at syntax.Span, dst []float64, a matrix.Matrix, x []float64) {
	var picked []int
	for j := range kernel.Nonzeros(x) {
		picked = append(picked, j)
	}
	if entries := len(picked) * len(dst); entries > mostRead || !c.inReport && entries > mostStored && 2*len(picked) > len(x) {
		c.fail(at, "%s would read %d lines of %d entries from a formula; use a vector that is mostly zero, or write the sum into the formula",
			c.quote(at), len(picked), len(dst))
	}
	part, sum := c.newVector(at, len(x)), c.newVector(at, len(dst))
	for batch := max(1, 16*batchWork/len(dst)); len(picked) > 0; picked = picked[min(batch, len(picked)):] {
		c.poll()
		clear(part)
		for _, j := range picked[:min(batch, len(picked))] {
			part[j] = x[j]
		}
		a.Mul(sum, part)
		c.failFormula(matrix.Err(a))
		kernel.Axpy(dst, 1, sum)
	}
}
