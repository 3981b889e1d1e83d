package compiler

import (
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A sequence is the values of a loop. A range is not stored, so that its size can be judged before it costs anything.
type sequence struct {
	count   int
	first   float64
	entries []float64 // nil for a range
}

func listed(entries []float64) sequence { return sequence{count: len(entries), entries: entries} }

func (s sequence) at(k int) float64 {
	if s.entries == nil {
		return s.first + float64(k)
	}
	return s.entries[k]
}

// shortLoop is the length up to which an inner comprehension is evaluated sooner than it is translated.
const shortLoop = 32

// comprehension computes a body that works on numbers as a formula, and any other by evaluating it for each entry.
func (c *compiler) comprehension(e *syntax.Comprehension) value {
	over := c.loopRanges(e)
	rows, cols := over[0].count, 1
	if len(over) == 2 {
		cols = over[1].count
	} else if rows == 0 {
		return vectorValue(nil)
	}
	staysFormula := len(over) == 2 && rows*cols > mostStored
	if !staysFormula {
		c.ensureRoom(e.Span, 8*float64(rows)*float64(cols))
	}
	if staysFormula || !c.interpreted[e] && (len(c.loops) == 0 || rows*cols > shortLoop) {
		t := translator{compiler: c, comprehension: e, over: over}
		switch program, translated := t.program(rows, cols); {
		case translated && len(over) == 1:
			return c.asVector(c.stored(e.Span, program))
		case translated:
			return c.storedIfSmall(e.Span, program)
		case staysFormula:
			t.failTranslation()
		}
		c.interpreted[e] = true
	}
	if len(over) == 1 {
		return c.interpretVector(e, over)
	}
	return c.interpretMatrix(e, over)
}

func (c *compiler) loopRanges(e *syntax.Comprehension) []sequence {
	over := make([]sequence, len(e.Loops))
	c.each(len(over), func(k int) {
		source := e.Loops[k].Over
		if ends, ok := source.(*syntax.Chain); ok && ends.Links[0].Operator == ".." {
			var from, to value
			c.all(func() { from = c.eval(ends.First) }, func() { to = c.eval(ends.Links[0].Operand) })
			over[k] = c.between(ends.Span, from, to)
		} else {
			v := c.eval(source)
			c.expect(v.Kind != Number, "a range, such as 1..n, or a vector", v)
			over[k] = listed(c.vector(v))
		}
		if len(over) == 2 && over[k].count == 0 {
			c.fail(source.Extent(), "%s has no entries, and a matrix needs a row and a column", c.quote(source.Extent()))
		}
	})
	return over
}

// iterate calls visit for every combination of a comprehension's loops, row after row, with their names bound.
func (c *compiler) iterate(loops []syntax.Loop, over []sequence, visit func()) {
	if len(loops) == 0 {
		visit()
		return
	}
	depth := len(c.loops)
	c.loops = append(c.loops, loop{name: loops[0].Name.Text})
	for k := range over[0].count {
		c.loops[depth].value = over[0].at(k)
		c.iterate(loops[1:], over[1:], visit)
	}
	c.loops = c.loops[:depth]
}

func (c *compiler) interpretVector(e *syntax.Comprehension, over []sequence) value {
	l := list{compiler: c, at: e.Span, length: over[0].count}
	c.iterate(e.Loops, over, func() {
		mark, started := c.charged, l.entries != nil
		item := c.eval(e.Body)
		if item.isLine() {
			c.expectFiniteEntries(item)
		}
		if l.add(item); started && item.Kind != varying {
			c.settle(mark, 0)
		}
	})
	return l.finish()
}

func (c *compiler) interpretMatrix(e *syntax.Comprehension, over []sequence) value {
	result := c.newDense(e.Span, over[0].count, over[1].count)
	entries := result.Data[:0]
	c.iterate(e.Loops, over, func() {
		item := c.eval(e.Body)
		entries = append(entries, c.number(item))
		c.expectFiniteEntries(item)
	})
	return matrixValue(result)
}

func (c *compiler) expectFiniteEntries(item value) {
	for _, entry := range c.vector(item) {
		if !isFinite(entry) {
			c.fail(item.at, "%s is %s, but every entry must be finite", c.quote(item.at), formula.Format(entry))
		}
	}
}
