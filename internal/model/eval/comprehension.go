package eval

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// shortLoop is the length up to which an inner comprehension is evaluated sooner than it is translated.
const shortLoop = 32

// comprehension computes a body that works on numbers as a formula, and any other by evaluating it for each entry.
func (ev *Evaluator) comprehension(e *syntax.Comprehension) value.Value {
	if ev.names.IsList(e) {
		return ev.interpretVector(e, nil)
	}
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
	if staysFormula || !ev.interpreted[e] && (ev.locals == nil || rows*cols > shortLoop) {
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

// loopRanges evaluates the independent loops of a comprehension that is no list.
func (ev *Evaluator) loopRanges(e *syntax.Comprehension) []value.Sequence {
	over := make([]value.Sequence, len(e.Loops))
	ev.run.Each(len(over), func(k int) {
		source := e.Loops[k].Over
		if over[k] = ev.loopRange(source); len(over) == 2 && over[k].Count == 0 {
			ev.run.Fail(source.Extent(), "%s has no entries, and a matrix needs a row and a column", ev.run.Quote(source.Extent()))
		}
	})
	return over
}

func (ev *Evaluator) loopRange(source syntax.Expr) value.Sequence {
	if ends, ok := source.(*syntax.Chain); ok && ends.Links[0].Operator == ".." {
		var from, to value.Value
		ev.run.All(func() { from = ev.Eval(ends.First) }, func() { to = ev.Eval(ends.Links[0].Operand) })
		return ev.calc.Between(ends.Span, from, to)
	}
	v := ev.Eval(source)
	if v.Kind == value.NameList {
		return value.Sequence{Count: len(v.RowNames), Names: v.RowNames}
	}
	ev.calc.Expect(v.Kind != value.Number, "a range, such as 1..n, or a vector", v)
	return value.Listed(ev.calc.Vector(v))
}

// iterate calls visit for every combination of some loops that passes their filters, with their names bound. The
// last loop turns fastest. If over is nil, each range is evaluated within the loops before it.
func (ev *Evaluator) iterate(loops []syntax.Loop, over []value.Sequence, visit func()) {
	if len(loops) == 0 {
		visit()
		return
	}
	var own value.Sequence
	if over != nil {
		own, over = over[0], over[1:]
	} else {
		ev.run.Briefly(func() { own = ev.loopRange(loops[0].Over) })
	}
	l := &local{name: loops[0].Name.Text, isLoop: true, outer: ev.locals}
	defer ev.restore(ev.enter(frame{ev.run.Source, l}))
	for k := range own.Count {
		if l.value, l.turn = own.Item(k), k; loops[0].Filter == nil || ev.passes(loops[0].Filter) {
			ev.iterate(loops[1:], over, visit)
		}
	}
}

// Members calls visit for each member of a family, with its loops' names bound. It gets their values, in a slice
// that is reused, and how many the last loop has taken before in this run.
func (ev *Evaluator) Members(loops []syntax.Loop, visit func(indices []*value.Value, lastTurn int)) {
	indices := make([]*value.Value, len(loops))
	ev.iterate(loops, nil, func() {
		for k, l := len(loops)-1, ev.locals; k >= 0; k, l = k-1, l.outer {
			indices[k] = &l.value
		}
		visit(indices, ev.locals.turn)
	})
}

func (ev *Evaluator) passes(filter syntax.Expr) (passed bool) {
	ev.run.Briefly(func() {
		test := ev.Eval(filter)
		number := ev.calc.Number(test)
		ev.calc.Require(!math.IsNaN(number), "a filter must be true or false", test)
		passed = number != 0
	})
	return passed
}

// interpretVector lists a body's values. It takes over as iterate does, and then cannot know how many will come.
func (ev *Evaluator) interpretVector(e *syntax.Comprehension, over []value.Sequence) value.Value {
	l := list{ev: ev, at: e.Span}
	if over != nil {
		l.length = over[0].Count
	}
	ev.iterate(e.Loops, over, func() {
		mark, before := ev.run.Charged(), l.charged
		item := ev.Eval(e.Body)
		if item.IsLine() {
			ev.expectFiniteEntries(item)
		}
		if l.add(item); item.Kind != value.Varying {
			ev.run.Settle(mark, l.charged-before)
		}
	})
	return l.finish()
}

func (ev *Evaluator) interpretMatrix(e *syntax.Comprehension, over []value.Sequence) value.Value {
	if ev.varies(e.Body) {
		return ev.interpretVaryingMatrix(e, over)
	}
	result := ev.run.NewDense(e.Span, over[0].Count, over[1].Count)
	entries := result.Data[:0]
	ev.iterate(e.Loops, over, func() {
		item := ev.Eval(e.Body)
		entries = append(entries, ev.calc.Number(item))
		ev.expectFiniteEntries(item)
	})
	return value.OfMatrix(result)
}

// interpretVaryingMatrix is interpretMatrix for a body that may depend on the players' variables.
func (ev *Evaluator) interpretVaryingMatrix(e *syntax.Comprehension, over []value.Sequence) value.Value {
	l := list{ev: ev, at: e.Span}
	ev.iterate(e.Loops, over, func() {
		item := ev.Eval(e.Body)
		switch {
		case item.Kind != value.Varying:
			item = value.OfNumber(ev.calc.Number(item)).Placed(item.At)
			ev.expectFiniteEntries(item)
		case item.Count() > 1:
			ev.run.Fail(item.At, "expected a number, but %s is %s", ev.run.Quote(item.At), item.String())
		default:
			item = value.OfForm(item.Form).Placed(item.At)
		}
		l.add(item)
	})
	l.width = over[1].Count
	return l.finish()
}

func (ev *Evaluator) expectFiniteEntries(item value.Value) {
	for _, entry := range ev.calc.Vector(item) {
		if !value.IsFinite(entry) {
			ev.run.Fail(item.At, "%s is %s, but every entry must be finite", ev.run.Quote(item.At), formula.Format(entry))
		}
	}
}
