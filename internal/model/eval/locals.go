package eval

import (
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A local is a loop's name or a function's argument, with its present value and the locals that were there before.
type local struct {
	name   string
	value  value.Value
	isLoop bool
	turn   int // counts a loop's values
	// call, if it is set, makes this no name but the start of a function's body, which cannot see the outer ones.
	call  *syntax.Call
	from  *syntax.Source // the call's
	outer *local
	trail *trail // the last that ended here
}

func (l *local) find(name string) *local {
	for ; l != nil && l.call == nil; l = l.outer {
		if l.name == name {
			return l
		}
	}
	return nil
}

// A frame is what an expression needs, beside the model's names, to be evaluated.
type frame struct {
	source *syntax.Source
	locals *local
}

func (ev *Evaluator) frame() frame { return frame{ev.run.Source, ev.locals} }

// enter makes a frame the present one, and returns the one to restore.
func (ev *Evaluator) enter(f frame) frame {
	left := ev.frame()
	ev.restore(f)
	return left
}

func (ev *Evaluator) restore(f frame) { ev.run.Source, ev.locals = f.source, f.locals }

// bodyFrame returns the frame of a called function's body, as yet without its arguments.
func (ev *Evaluator) bodyFrame(call *syntax.Call) frame {
	return frame{ev.home, &local{call: call, from: ev.run.Source, outer: ev.locals}}
}

func (f frame) with(name string, v value.Value) frame {
	f.locals = &local{name: name, value: v, outer: f.locals}
	return f
}

func (ev *Evaluator) lookup(name string) value.Value {
	if l := ev.locals.find(name); l != nil {
		return l.value
	}
	v, known := ev.scope[name]
	if !known {
		v, known = ev.varying[name]
	}
	if !known {
		pass.Abandon()
	}
	return v
}

// varies reports whether an expression may depend on the players' variables.
func (ev *Evaluator) varies(e syntax.Expr) bool {
	return ev.expander != nil && ev.names.Mentions(e, func(name string) bool {
		l := ev.locals.find(name)
		return l != nil && l.value.Kind == value.Varying || ev.varying[name].Kind == value.Varying
	})
}
