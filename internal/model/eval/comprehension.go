package eval

import (
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// shortLoop is the length up to which an inner comprehension is evaluated sooner than it is translated.
const shortLoop = 32

// comprehension computes a body that works on numbers as a formula, and any other by evaluating it for each entry.
func (ev *Evaluator) comprehension(e *syntax.Comprehension) value.Value {
	over := ev.loopRanges(e)
	rows, cols := over[0].Count, 1
	if len(over) == 2 {
		cols = over[1].Count
	} else if rows == 0 {
		return value.OfVector(nil)
	}
	staysFormula := len(over) == 2 && rows*cols > constant.MostStored
	if !staysFormula {
		ev.run.EnsureRoom(e.Span, 8*float64(rows)*float64(cols))
	}
	if staysFormula || !ev.interpreted[e] && (len(ev.locals) == 0 || rows*cols > shortLoop) {
		t := translator{ev: ev, comprehension: e, over: over}
		switch program, translated := t.program(rows, cols); {
		case translated && len(over) == 1:
			return ev.calc.AsVector(ev.calc.Stored(e.Span, program))
		case translated:
			return ev.calc.StoredIfSmall(e.Span, program)
		case staysFormula:
			t.failTranslation()
		}
		ev.interpreted[e] = true
	}
	if len(over) == 1 {
		return ev.interpretVector(e, over)
	}
	return ev.interpretMatrix(e, over)
}

func (ev *Evaluator) loopRanges(e *syntax.Comprehension) []value.Sequence {
	over := make([]value.Sequence, len(e.Loops))
	ev.run.Each(len(over), func(k int) {
		source := e.Loops[k].Over
		if ends, ok := source.(*syntax.Chain); ok && ends.Links[0].Operator == ".." {
			var from, to value.Value
			ev.run.All(func() { from = ev.Eval(ends.First) }, func() { to = ev.Eval(ends.Links[0].Operand) })
			over[k] = ev.calc.Between(ends.Span, from, to)
		} else {
			v := ev.Eval(source)
			ev.calc.Expect(v.Kind != value.Number, "a range, such as 1..n, or a vector", v)
			over[k] = value.Listed(ev.calc.Vector(v))
		}
		if len(over) == 2 && over[k].Count == 0 {
			ev.run.Fail(source.Extent(), "%s has no entries, and a matrix needs a row and a column", ev.run.Quote(source.Extent()))
		}
	})
	return over
}

// iterate calls visit for every combination of a comprehension's loops, row after row, with their names bound.
func (ev *Evaluator) iterate(loops []syntax.Loop, over []value.Sequence, visit func()) {
	if len(loops) == 0 {
		visit()
		return
	}
	depth := len(ev.locals)
	ev.locals = append(ev.locals, local{name: loops[0].Name.Text})
	defer func() { ev.locals = ev.locals[:depth] }()
	for k := range over[0].Count {
		ev.locals[depth].value.Number = over[0].At(k)
		ev.iterate(loops[1:], over[1:], visit)
	}
}

func (ev *Evaluator) interpretVector(e *syntax.Comprehension, over []value.Sequence) value.Value {
	l := list{ev: ev, at: e.Span, length: over[0].Count}
	ev.iterate(e.Loops, over, func() {
		mark, started := ev.run.Charged(), l.entries != nil
		item := ev.Eval(e.Body)
		if item.IsLine() {
			ev.expectFiniteEntries(item)
		}
		if l.add(item); started && item.Kind != value.Varying {
			ev.run.Settle(mark, 0)
		}
	})
	return l.finish()
}

func (ev *Evaluator) interpretMatrix(e *syntax.Comprehension, over []value.Sequence) value.Value {
	result := ev.run.NewDense(e.Span, over[0].Count, over[1].Count)
	entries := result.Data[:0]
	ev.iterate(e.Loops, over, func() {
		item := ev.Eval(e.Body)
		entries = append(entries, ev.calc.Number(item))
		ev.expectFiniteEntries(item)
	})
	return value.OfMatrix(result)
}

func (ev *Evaluator) expectFiniteEntries(item value.Value) {
	for _, entry := range ev.calc.Vector(item) {
		if !value.IsFinite(entry) {
			ev.run.Fail(item.At, "%s is %s, but every entry must be finite", ev.run.Quote(item.At), formula.Format(entry))
		}
	}
}
