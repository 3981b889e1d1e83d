package eval

import (
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A loopSet has a bit for each of a formula's two loops.
type loopSet uint8

const bothLoops loopSet = 3

// A symbol is a name whose value depends on a formula's loops: a loop's own, or an argument of a function.
type symbol struct {
	name  string
	loops loopSet
	// The argument is nil for a loop. It is translated when it is first needed, where the call stands.
	argument          syntax.Expr
	caller            viewpoint
	result            symbolic
	tried, translated bool
}

// A viewpoint is all that the translation of an expression takes from its surroundings.
type viewpoint struct {
	frame
	symbols []*symbol
	inlined bool
}

// moveTo changes the viewpoint, and returns the one to move back to.
func (t *translator) moveTo(v viewpoint) viewpoint {
	left := viewpoint{t.ev.enter(v.frame), t.symbols, t.inlined}
	t.symbols, t.inlined = v.symbols, v.inlined
	return left
}

// loopsIn returns the comprehension's loops on which an expression depends.
func (t *translator) loopsIn(e syntax.Expr) (loops loopSet) {
	for _, s := range t.symbols {
		if syntax.Mentions(e, s.name) {
			loops |= s.loops
		}
	}
	return loops
}

// inline translates a call of one of the model's functions as its body.
func (t *translator) inline(call *syntax.Call, callee resolve.Call) (symbolic, bool) {
	caller, body := viewpoint{t.ev.frame(), t.symbols, t.inlined}, viewpoint{frame: t.ev.bodyFrame(call), inlined: true}
	for k, argument := range callee.Arguments {
		name := callee.Params[k].Name
		if loops := t.loopsIn(argument); loops != 0 {
			body.symbols = append(body.symbols, &symbol{name: name, loops: loops, argument: argument, caller: caller})
		} else if v, ok := t.constant(argument); ok {
			body.frame = body.with(name, v)
		} else {
			return symbolic{}, false
		}
	}
	defer t.moveTo(t.moveTo(body))
	return t.translate(callee.Body)
}

func (t *translator) translateSymbol(s *symbol) (symbolic, bool) {
	if !s.tried {
		defer t.moveTo(t.moveTo(s.caller))
		s.result, s.translated = t.translate(s.argument)
		s.tried = true
	}
	return s.result, s.translated
}

// tabulate evaluates an expression of one loop, such as sum(A[i, :]), for each of that loop's values.
func (t *translator) tabulate(e syntax.Expr) (symbolic, bool) {
	loops := t.loopsIn(e)
	if loops == 0 || loops == bothLoops || len(t.over) != 2 || t.builder.Full() {
		return symbolic{}, false
	}
	var table []float64
	k := int(loops) - 1
	finished := t.attempt(func() {
		for n := range t.over[k].Count {
			var v value.Value
			t.ev.run.Briefly(func() { v = t.evaluateAt(e, viewpoint{frame: t.ev.frame(), symbols: t.symbols}, t.over[k].At(n)) })
			if v.Kind != value.Number {
				pass.Abandon()
			}
			if table == nil {
				table = t.ev.run.NewVector(e.Extent(), t.over[k].Count)
			}
			table[n] = v.Number
		}
	})
	if !finished {
		return symbolic{}, false
	}
	return one(t.builder.Item(table, t.ev.calc.Site(e.Extent()), t.position(k))), true
}

// evaluateAt evaluates an expression that depends on one loop, for one of its values.
func (t *translator) evaluateAt(e syntax.Expr, from viewpoint, index float64) value.Value {
	for _, s := range from.symbols {
		switch {
		case !syntax.Mentions(e, s.name):
		case s.argument != nil:
			from.frame = from.with(s.name, t.evaluateAt(s.argument, s.caller, index))
		default:
			from.frame = from.with(s.name, value.OfNumber(index))
			from.locals.isLoop = true
		}
	}
	defer t.ev.restore(t.ev.enter(from.frame))
	return t.ev.Eval(e)
}
