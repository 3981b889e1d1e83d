package eval

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A translator turns a comprehension's body into a formula's program. Each of its methods reports false if the
// expression is not something that such a program can compute.
type translator struct {
	ev            *Evaluator
	comprehension *syntax.Comprehension
	over          []value.Sequence
	longest       int // the most entries of a vector that is unrolled
	builder       formula.Builder
	symbols       []*symbol // the names in sight that depend on the loops
	inlined       bool      // the expression is part of a function's body

	// Why the translation failed: the innermost part that depends on both loops, and the last mistakes met.
	obstacle syntax.Expr
	met      syntax.Diagnostics
}

// program translates the body. If its unrolled vectors make it too long, it tries again without them.
func (t *translator) program(rows, cols int) (*formula.Matrix, bool) {
	e := t.comprehension
	if k := slices.IndexFunc(t.over, func(s value.Sequence) bool { return s.Names != nil }); k >= 0 {
		t.met = syntax.Diagnostics{t.ev.run.Source.Errorf(e.Loops[k].Over.Extent(), "a matrix of more than 2^27 entries stays a formula, whose loops must run over numbers")}
		return nil, false
	}
	for _, t.longest = range []int{longestUnrolled, 0} {
		var indices []formula.Loop
		t.builder, t.symbols = formula.Builder{}, nil
		for k, l := range e.Loops {
			index := t.loopValue(k, t.ev.calc.Site(l.Name.Span))
			indices = append(indices, formula.Loop{Name: l.Name.Text, Value: index})
			t.symbols = append(t.symbols, &symbol{name: l.Name.Text, loops: 1 << k, result: one(index), tried: true, translated: true})
		}
		body, ok := t.translateNumber(e.Body)
		if !ok && !t.builder.Full() {
			break
		}
		program, err := t.builder.Finish(rows, cols, body, t.ev.calc.Site(e.Extent()), indices...)
		if err == nil {
			return program, true
		}
		t.met = syntax.Diagnostics{t.ev.run.Source.Errorf(e.Span, "%w", err)}
	}
	return nil, false
}

// position returns the number of the entry's row, for the first loop, or of its column.
func (t *translator) position(loop int) formula.Ref {
	if loop == 0 {
		return t.builder.Row()
	}
	return t.builder.Col()
}

func (t *translator) loopValue(loop int, site *formula.Site) formula.Ref {
	if over := t.over[loop]; over.Entries == nil {
		return t.builder.From(over.First, site, t.position(loop))
	}
	return t.builder.Along(t.over[loop].Entries, site, t.position(loop))
}

func (t *translator) failTranslation() {
	for _, d := range t.met {
		t.ev.run.Record(d)
	}
	if len(t.met) > 0 {
		pass.Abandon()
	}
	e, starts := t.comprehension, []value.Sequence{{First: t.over[0].At(0), Count: 1}, {First: t.over[1].At(0), Count: 1}}
	t.ev.iterate(e.Loops, starts, func() { t.ev.calc.Number(t.ev.Eval(e.Body)) })
	at := e.Body.Extent()
	if t.obstacle != nil {
		at = t.obstacle.Extent()
	}
	t.ev.run.Fail(at, "a matrix of more than 2^27 entries stays a formula, in which %s, since it depends on both `%s` and `%s`, must work on "+
		"numbers, or on vectors of one fixed length up to %d", t.ev.run.Quote(at), e.Loops[0].Name.Text, e.Loops[1].Name.Text, longestUnrolled)
}

// attempt runs a step whose mistakes need not count, since it may lie in a branch that no entry takes.
func (t *translator) attempt(step func()) bool {
	mistakes, finished := t.ev.run.Speculate(step)
	if t.ev.run.Poll(); len(mistakes) > 0 {
		t.met = mistakes
	}
	return finished
}

// constant evaluates an expression that mentions no loop.
func (t *translator) constant(e syntax.Expr) (v value.Value, ok bool) {
	ok = t.loopsIn(e) == 0 && t.attempt(func() { v = t.ev.Eval(e) })
	return v, ok
}

func (t *translator) translateNumber(e syntax.Expr) (formula.Ref, bool) {
	if s, ok := t.translate(e); ok && s.layout == single {
		return s.refs[0], true
	}
	return 0, false
}

func (t *translator) translate(e syntax.Expr) (symbolic, bool) {
	if t.ev.run.Tick(); t.builder.Full() {
		return symbolic{}, false
	}
	if v, ok := t.constant(e); ok {
		return t.embed(v)
	}
	if s, ok := t.translateParts(e); ok {
		return s, true
	}
	if t.loopsIn(e) == bothLoops && t.obstacle == nil && !t.inlined {
		t.obstacle = e
	}
	return t.tabulate(e)
}

func (t *translator) translateParts(e syntax.Expr) (symbolic, bool) {
	switch e := e.(type) {
	case *syntax.Name:
		if k := slices.IndexFunc(t.symbols, func(s *symbol) bool { return s.name == e.Text }); k >= 0 {
			return t.translateSymbol(t.symbols[k])
		}
	case *syntax.Unary:
		switch e.Operator {
		case "-":
			return t.apply(formula.Neg, e, e.Operand)
		case "not":
			return t.apply(formula.Not, e, e.Operand)
		}
		return t.translate(e.Operand)
	case *syntax.Chain:
		return t.translateChain(e)
	case *syntax.Call:
		return t.translateCall(e)
	case *syntax.Postfix:
		return t.translatePostfix(e)
	case *syntax.List:
		return t.unrollList(e)
	case *syntax.Comprehension:
		return t.unrollComprehension(e)
	}
	return symbolic{}, false
}

func (t *translator) apply(op formula.Op, whole syntax.Expr, operands ...syntax.Expr) (result symbolic, ok bool) {
	parts, site := make([]symbolic, len(operands)), t.ev.calc.Site(whole.Extent())
	for k, operand := range operands {
		if parts[k], ok = t.translate(operand); !ok {
			return symbolic{}, false
		}
	}
	if op.Arity() != 2 {
		return t.acrossEntries(op, site, parts...)
	}
	result = parts[0]
	for k := 1; ok && k < len(parts); k++ { // min and max take any number
		result, ok = t.acrossEntries(op, site, result, parts[k])
	}
	return result, ok
}

func (t *translator) translateChain(e *syntax.Chain) (symbolic, bool) {
	if e.Links[0].Operator == ".." || len(e.Links) > formula.MaxOperations {
		return symbolic{}, false
	}
	result, ok := t.translate(e.First)
	for k, link := range e.Links {
		var operand symbolic
		if ok {
			operand, ok = t.translate(link.Operand)
		}
		if ok {
			result, ok = t.combine(link.Operator, t.ev.calc.Site(prefix(e, k+1).Extent()), result, operand)
		}
		// A start such as A[i, :]' * B * x is a number, although its operands are not.
		if !ok && k < min(len(e.Links)-1, 3) {
			result, ok = t.translateWhole(prefix(e, k+1))
		}
	}
	return result, ok
}

// translateWhole is translate for an expression whose parts are known not to translate.
func (t *translator) translateWhole(e syntax.Expr) (symbolic, bool) {
	if v, ok := t.constant(e); ok {
		return t.embed(v)
	}
	return t.tabulate(e)
}

// prefix returns a chain cut off after that many links.
func prefix(e *syntax.Chain, links int) syntax.Expr {
	return &syntax.Chain{Span: syntax.Span{Start: e.Start, End: e.Links[links-1].OperandEnd}, First: e.First, Links: e.Links[:links]}
}

func (t *translator) translateCall(e *syntax.Call) (symbolic, bool) {
	callee := t.ev.callee(e)
	if callee.Body != nil {
		return t.inline(e, callee)
	}
	operands := callee.Arguments
	op, entrywise := constant.EntryOperation(e.Function.Text)
	if !entrywise || op.Arity() == 2 && len(operands) == 1 {
		return t.unrollCall(e, operands)
	}
	return t.apply(op, e, operands...)
}

// translatePostfix takes a subscript of a constant, or any vector, with any primes after it.
func (t *translator) translatePostfix(e *syntax.Postfix) (s symbolic, ok bool) {
	last := len(e.Suffixes) - 1
	for last >= 0 && e.Suffixes[last].Indices == nil {
		last--
	}
	if last < 0 {
		s, ok = t.translate(e.Operand)
	} else {
		s, ok = t.translateSubscript(e, last)
	}
	if primes := len(e.Suffixes) - 1 - last; primes%2 == 1 {
		s.layout = s.layout.transposed()
	}
	return s, ok
}

func (t *translator) translateSubscript(e *syntax.Postfix, last int) (symbolic, bool) {
	indices, site := e.Suffixes[last].Indices, t.ev.calc.Site(e.To(e.Suffixes[last].Span))
	table, ok := t.constant(&syntax.Postfix{Span: syntax.Span{Start: e.Start, End: e.Suffixes[last].Start}, Operand: e.Operand, Suffixes: e.Suffixes[:last]})
	switch rows, cols := table.Dims(); {
	case !ok || table.Kind == value.Number || !table.IsNumeric() || table.Count() == 0:
	case len(indices) == 1 && table.IsLine():
		if k, ok := t.translateIndex(indices[0], table.Count(), table.LineNames()); ok && k.layout != across {
			entries := t.ev.calc.Vector(table)
			return broadcast(func(at []formula.Ref) formula.Ref { return t.builder.Item(entries, site, at[0]) }, k)
		}
	case len(indices) == 2:
		i, rowOK := t.translateIndex(indices[0], rows, table.RowNames)
		j, colOK := t.translateIndex(indices[1], cols, table.ColNames)
		if a := t.ev.calc.AsMatrix(table).Matrix; rowOK && colOK && i.layout+j.layout <= down { // one vector at most
			return broadcast(func(at []formula.Ref) formula.Ref { return t.builder.Entry(a, site, at[0], at[1]) }, i, j)
		}
	}
	return symbolic{}, false
}

func (t *translator) translateIndex(index syntax.Expr, size int, names []string) (symbolic, bool) {
	switch {
	case index == nil:
		return t.unrollNumbers(value.Sequence{First: 1, Count: size}, down, nil)
	case !t.ev.IsText(index) || t.loopsIn(index) != 0:
		return t.translate(index)
	}
	var place int
	ok := t.attempt(func() { place = t.ev.calc.FindName(t.ev.Eval(index), names, "entry") })
	return one(t.builder.Constant(float64(place+1), t.ev.calc.Site(index.Extent()))), ok
}
