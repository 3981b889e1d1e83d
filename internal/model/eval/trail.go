package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A trail is a loop's turn, or a call in the model's text, with those around it. It outlasts them, so that a term can
// keep one for a message, and is put into words only then.
type trail struct {
	outer      *trail
	name, text string
	number     float64
	isText     bool
	call       *syntax.Call
	from       *syntax.Source // the call's
}

func (ev *Evaluator) progress() pass.Progress { return ev.trailOf(ev.locals) }

func (ev *Evaluator) trailOf(l *local) *trail {
	if l == nil {
		return nil
	}
	t := trail{outer: ev.trailOf(l.outer)}
	switch {
	case l.call != nil && l.from == ev.home:
		t.call, t.from = l.call, l.from
	case l.isLoop:
		t.name, t.text, t.number, t.isText = l.name, l.value.Text, l.value.Number, l.value.Kind == value.Text
	default:
		return t.outer
	}
	if l.trail == nil || *l.trail != t {
		l.trail = new(t)
	}
	return l.trail
}

// String says where in its comprehensions the evaluation was, and from where the outermost function was called.
func (t *trail) String() string {
	var loops []string
	called := ""
	for ; t != nil; t = t.outer {
		switch {
		case t.call != nil:
			line, _ := t.from.Position(t.call.Span)
			called = fmt.Sprintf("in %s on line %d: ", t.from.Quote(t.call.Span), line)
		case t.isText:
			loops = append(loops, fmt.Sprintf("%s = %q", t.name, t.text))
		default:
			loops = append(loops, t.name+" = "+formula.Format(t.number))
		}
	}
	if slices.Reverse(loops); loops == nil {
		return called
	}
	return "at " + strings.Join(loops, ", ") + ": " + called
}
