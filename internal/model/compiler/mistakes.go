package compiler

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// bailout is the panic that abandons an evaluation, as in go/parser. Its mistake has been recorded by then, so
// whatever depends on the abandoned value bails out in silence. It never leaves the package.
type bailout struct{}

// fail records a mistake and abandons the evaluation.
func (c *compiler) fail(at syntax.Span, format string, args ...any) {
	c.complain(at, format, args...)
	panic(bailout{})
}

// complain records a mistake and carries on.
func (c *compiler) complain(at syntax.Span, format string, args ...any) {
	c.record(c.source.Errorf(at, "%s"+format, append([]any{c.loopValues()}, args...)...))
}

// record keeps one mistake for each place.
func (c *compiler) record(d *syntax.Diagnostic) {
	samePlace := func(known *syntax.Diagnostic) bool {
		return known.File == d.File && known.Line == d.Line && known.Column == d.Column
	}
	if !c.hasEnoughMistakes() && !slices.ContainsFunc(c.mistakes, samePlace) {
		c.mistakes = append(c.mistakes, d)
	}
}

func (c *compiler) hasEnoughMistakes() bool { return len(c.mistakes) >= syntax.MaxDiagnostics }

// loopValues says where in its comprehensions the evaluation is.
func (c *compiler) loopValues() string {
	var parts []string
	for _, l := range c.loops {
		if !math.IsNaN(l.value) {
			parts = append(parts, l.name+" = "+formula.Format(l.value))
		}
	}
	if parts == nil {
		return ""
	}
	return "at " + strings.Join(parts, ", ") + ": "
}

// failFormula reports what went wrong in computing a formula's entries, if anything did.
func (c *compiler) failFormula(err error) {
	if d, ok := errors.AsType[*syntax.Diagnostic](err); ok {
		c.record(d)
	}
	if err != nil {
		panic(bailout{})
	}
}

// try runs a step, and reports whether it came to its end.
func (c *compiler) try(step func()) (finished bool) {
	loops, source, dir, charged := len(c.loops), c.source, c.dir, c.charged
	defer func() {
		if finished {
			return
		}
		if cause := recover(); cause != (bailout{}) {
			panic(cause)
		}
		c.loops, c.source, c.dir = c.loops[:loops], source, dir
		c.settle(charged, 0)
	}()
	step()
	return true
}

// speculate is try for a step whose mistakes may not count. It returns them instead of recording them.
func (c *compiler) speculate(step func()) (mistakes syntax.Diagnostics, finished bool) {
	known := len(c.mistakes)
	finished = c.try(step)
	mistakes, c.mistakes = slices.Clone(c.mistakes[known:]), c.mistakes[:known]
	return mistakes, finished
}

// each runs n steps that do not depend on one another's success, so that the mistakes of all are found.
func (c *compiler) each(n int, step func(k int)) {
	spoilt := false
	for k := range n {
		if !c.try(func() { step(k) }) {
			if spoilt = true; c.hasEnoughMistakes() || c.ctx.Err() != nil {
				break
			}
		}
	}
	if spoilt {
		panic(bailout{})
	}
}

// all is each for steps of different sorts.
func (c *compiler) all(steps ...func()) { c.each(len(steps), func(k int) { steps[k]() }) }

func (c *compiler) quote(at syntax.Span) string { return c.source.Quote(at) }

// suggestion ends a message about an unknown word with the nearest known one, if any is near.
func suggestion(word string, known []string) string {
	if nearest := syntax.Nearest(word, known); nearest != "" {
		return fmt.Sprintf("; did you mean `%s`?", nearest)
	}
	return ""
}

// suggestionOrList falls back on listing what is known.
func suggestionOrList(word string, known []string) string {
	const most = 16
	if text := suggestion(word, known); text != "" || len(known) == 0 {
		return text
	}
	if len(known) > most {
		known = append(known[:most:most], "...")
	}
	return "; the choices are " + strings.Join(known, ", ")
}

func plural(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}
