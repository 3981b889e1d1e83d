package eval

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A formula's program works on numbers. A short vector in a comprehension's body, as in norm(P[i, :] - P[j, :]),
// is unrolled: each of its entries becomes a result of its own.

const longestUnrolled = 256

// A layout tells a number from a vector and from a transposed one.
type layout int

const (
	single layout = iota
	down
	across
)

func (l layout) transposed() layout { return [...]layout{single, across, down}[l] }

// A symbolic value has a result in the program for each of its entries, of which there is at least one.
type symbolic struct {
	refs   []formula.Ref
	layout layout
}

func one(ref formula.Ref) symbolic { return symbolic{refs: []formula.Ref{ref}} }

// embed puts a constant into the program.
func (t *translator) embed(v value.Value) (symbolic, bool) {
	switch {
	case v.Kind == value.Number:
		return one(t.builder.Constant(v.Number, t.ev.calc.Site(v.At))), true
	case v.Count() > t.longest:
	case v.Kind == value.Vector:
		return t.unrollNumbers(value.Listed(v.Vector), down, t.ev.calc.Site(v.At))
	case v.Kind == value.Matrix && v.IsRow():
		return t.unrollNumbers(value.Listed(t.ev.calc.Vector(v)), across, t.ev.calc.Site(v.At))
	}
	return symbolic{}, false
}

func (t *translator) unrollNumbers(numbers value.Sequence, l layout, site *formula.Site) (symbolic, bool) {
	if numbers.Count == 0 || numbers.Count > t.longest {
		return symbolic{}, false
	}
	s := symbolic{layout: l}
	for k := range numbers.Count {
		s.refs = append(s.refs, t.builder.Constant(numbers.At(k), site))
	}
	return s, true
}

func (t *translator) unrollList(e *syntax.List) (symbolic, bool) {
	s := symbolic{layout: down}
	for _, item := range e.Items {
		var part symbolic
		var ok bool
		if run, plain := item.(*syntax.Numbers); plain {
			part, ok = t.unrollNumbers(value.Listed(run.Values), single, t.ev.calc.Site(run.Span))
			ok = ok && run.Width == 0
		} else {
			part, ok = t.translate(item)
		}
		if s.refs = append(s.refs, part.refs...); !ok || part.layout != single || len(s.refs) > t.longest {
			return symbolic{}, false
		}
	}
	return s, len(s.refs) > 0
}

// unrollComprehension translates an inner comprehension's body once for each value of its loop.
func (t *translator) unrollComprehension(e *syntax.Comprehension) (symbolic, bool) {
	inner := e.Loops[0]
	if len(e.Loops) > 1 || t.loopsIn(inner.Name) != 0 || t.loopsIn(inner.Over) != 0 || t.loopsIn(inner.Filter) != 0 {
		return symbolic{}, false
	}
	var over []value.Sequence
	if !t.attempt(func() { over = t.ev.loopRanges(e) }) || over[0].Count == 0 || over[0].Count > t.longest {
		return symbolic{}, false
	}
	s, ok := symbolic{layout: down}, true
	finished := t.attempt(func() { // a filter may fail
		t.ev.iterate(e.Loops, over, func() {
			if ok {
				var ref formula.Ref
				ref, ok = t.translateNumber(e.Body)
				s.refs = append(s.refs, ref)
			}
		})
	})
	return s, finished && ok && len(s.refs) > 0
}

// broadcast calls f for each entry of operands that have one layout and length, or that are numbers.
func broadcast(f func(entries []formula.Ref) formula.Ref, operands ...symbolic) (symbolic, bool) {
	lead := operands[max(0, slices.IndexFunc(operands, func(s symbolic) bool { return s.layout != single }))]
	for _, s := range operands {
		if s.layout != single && (s.layout != lead.layout || len(s.refs) != len(lead.refs)) {
			return symbolic{}, false
		}
	}
	result, entries := symbolic{layout: lead.layout}, make([]formula.Ref, len(operands))
	for k := range lead.refs {
		for n, s := range operands {
			entries[n] = s.refs[k%len(s.refs)]
		}
		result.refs = append(result.refs, f(entries))
	}
	return result, true
}

func (t *translator) acrossEntries(op formula.Op, site *formula.Site, operands ...symbolic) (symbolic, bool) {
	return broadcast(func(entries []formula.Ref) formula.Ref { return t.builder.Apply(op, site, entries...) }, operands...)
}

// combine applies a binary operator. Of the products of vectors, it knows the inner one.
func (t *translator) combine(operator syntax.Operator, site *formula.Site, left, right symbolic) (symbolic, bool) {
	switch {
	case left.layout == single || right.layout == single:
	case operator == "*" && left.layout == across && right.layout == down:
		products, ok := t.acrossEntries(formula.Mul, site, symbolic{left.refs, down}, right)
		if !ok {
			return symbolic{}, false
		}
		return t.fold(formula.Add, site, products), true
	case operator == "*" || operator == "/" || operator == "^":
		return symbolic{}, false
	}
	return t.acrossEntries(constant.Operation(operator), site, left, right)
}

func (t *translator) fold(op formula.Op, site *formula.Site, s symbolic) symbolic {
	total := s.refs[0]
	for _, ref := range s.refs[1:] {
		total = t.builder.Apply(op, site, total, ref)
	}
	return one(total)
}

// unrollCall translates a function of one number or vector that is not a single operation.
func (t *translator) unrollCall(e *syntax.Call, operands []syntax.Expr) (symbolic, bool) {
	name, site, order := e.Function.Text, t.ev.calc.Site(e.Span), 2.0
	if !slices.Contains([]string{"sum", "min", "max", "sqnorm", "norm", "mean", "round"}, name) {
		return t.unrollLoss(e, operands)
	}
	if name == "norm" && operands[1] != nil {
		p, ok := t.constant(operands[1])
		if order = p.Number; !ok || p.Kind != value.Number {
			return symbolic{}, false
		}
	}
	v, ok := t.translate(operands[0])
	switch {
	case !ok:
		return symbolic{}, false
	case name == "sum":
		return t.fold(formula.Add, site, v), true
	case name == "mean":
		return t.must(formula.Div, site, t.fold(formula.Add, site, v), one(t.builder.Constant(float64(len(v.refs)), site))), true
	case name == "round":
		return constant.Round(v, one(t.builder.Constant(0, site)), one(t.builder.Constant(0.5, site)),
			func(op formula.Op, operands ...symbolic) symbolic { return t.must(op, site, operands...) }), true
	case name == "sqnorm":
		return t.fold(formula.Add, site, t.must(formula.Mul, site, v, v)), true
	case name == "min":
		return t.fold(formula.Min, site, v), true
	case name == "max":
		return t.fold(formula.Max, site, v), true
	}
	return t.unrollNorm(site, v, order)
}

// must is acrossEntries for operands whose layouts are known to agree.
func (t *translator) must(op formula.Op, site *formula.Site, operands ...symbolic) symbolic {
	result, _ := t.acrossEntries(op, site, operands...)
	return result
}

func (t *translator) unrollNorm(site *formula.Site, v symbolic, order float64) (symbolic, bool) {
	sizes := t.must(formula.Abs, site, v)
	if order == 1 {
		return t.fold(formula.Add, site, sizes), true
	}
	largest := t.fold(formula.Max, site, sizes)
	if order != 2 {
		return largest, math.IsInf(order, 1)
	}
	// A power of two keeps the squares in range, and changes no digit.
	number := func(x float64) symbolic { return one(t.builder.Constant(x, site)) }
	scale := t.must(formula.If, site, t.must(formula.Less, site, largest, number(0x1p-400)), number(0x1p600), number(1))
	scale = t.must(formula.If, site, t.must(formula.Greater, site, largest, number(0x1p400)), number(0x1p-600), scale)
	v = t.must(formula.Mul, site, v, scale)
	root := t.must(formula.Sqrt, site, t.fold(formula.Add, site, t.must(formula.Mul, site, v, v)))
	return t.must(formula.Div, site, root, scale), true
}
