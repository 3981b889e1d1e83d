package eval

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A memory keeps the parts of a loop's body that do not change from turn to turn, so that (A * x - b)[i] costs one
// row a turn. It serves one statement.
type memory struct {
	memos  map[syntax.Expr]*memo
	groups map[*syntax.Postfix]*syntax.Postfix
	bytes  float64
	// filling has the locals of the expression that is being evaluated for its memo, whose parts need none.
	filling *local
}

// A memo is an expression's last value. It holds while the innermost local that the expression names is on the
// same turn, since the outer ones cannot have moved.
type memo struct {
	names []string
	value *value.Value
	on    *local
	turn  int
	bytes float64
}

// invariant returns a memo, and the local that it rests on, if some loop runs within that. Otherwise the memo is nil.
func (ev *Evaluator) invariant(e syntax.Expr) (*memo, *local) {
	switch e.(type) {
	case *syntax.Number, *syntax.String, *syntax.Name:
		return nil, nil
	}
	m := ev.memory.memos[e]
	if m == nil {
		m = new(memo)
		syntax.MentionsAny(e, func(name string) bool {
			if ev.locals.find(name) != nil && !slices.Contains(m.names, name) {
				m.names = append(m.names, name)
			}
			return false
		})
		if ev.memory.memos == nil {
			ev.memory.memos = map[syntax.Expr]*memo{}
		}
		ev.memory.memos[e] = m
	}
	on, repeats := ev.locals, false
	for ; on != nil && !slices.Contains(m.names, on.name); on = on.outer {
		repeats = repeats || on.isLoop
	}
	if !repeats {
		return nil, nil
	}
	return m, on
}

// recall is Eval by a memo. All memos together take no more than the budget has left.
func (ev *Evaluator) recall(e syntax.Expr, m *memo, on *local) value.Value {
	turn := 0
	if on != nil {
		turn = on.turn
	}
	if m.value != nil && m.on == on && m.turn == turn {
		return *m.value
	}
	defer func(before *local) { ev.memory.filling = before }(ev.memory.filling)
	ev.memory.filling, ev.memory.bytes = ev.locals, ev.memory.bytes-m.bytes
	m.value, m.bytes = nil, 0
	mark := ev.run.Charged()
	v := ev.Eval(e)
	if bytes := ev.run.Charged() - mark; ev.memory.bytes+bytes <= ev.run.Room() {
		m.value, m.on, m.turn, m.bytes = new(v), on, turn, bytes
		ev.memory.bytes += bytes
	}
	return v
}

// regrouped makes an expression of what comes before the last subscript, such as X' in X'[i, j], so that it can have a memo.
func (ev *Evaluator) regrouped(e *syntax.Postfix) *syntax.Postfix {
	last := len(e.Suffixes) - 1
	for last > 0 && e.Suffixes[last].Indices == nil {
		last--
	}
	if last <= 0 || last > longestRegrouped {
		return e
	}
	if ev.memory.groups == nil {
		ev.memory.groups = map[*syntax.Postfix]*syntax.Postfix{}
	}
	if ev.memory.groups[e] == nil {
		head := &syntax.Postfix{Span: e.To(e.Suffixes[last-1].Span), Operand: e.Operand, Suffixes: e.Suffixes[:last]}
		ev.memory.groups[e] = &syntax.Postfix{Span: e.Span, Operand: head, Suffixes: e.Suffixes[last:]}
	}
	return ev.memory.groups[e]
}

// longestRegrouped bounds the depth that regrouping adds to a tree.
const longestRegrouped = 4
