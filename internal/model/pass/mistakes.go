// Package pass holds what the compiler's passes share while they run: the mistakes found, the memory taken, and the
// context. A pass that meets a mistake abandons its step, and whoever tried the step goes on with the next.
package pass

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// A Run is one compilation, or one evaluation of the reports. It serves one goroutine.
type Run struct {
	// Source is the text that spans refer to: the model, or a value that replaces a param.
	Source *syntax.Source
	// Where, if it is set, says how far the evaluation has come.
	Where func() Progress

	ctx      context.Context
	mistakes syntax.Diagnostics
	budget   *memory.Budget
	charged  float64 // bytes taken from the budget
	garbage  float64 // bytes given back since the last collection
	ticks    uint
}

// Progress starts a message with how far the evaluation had come, such as "at i = 3: ". It never changes.
type Progress = fmt.Stringer

// Progress returns the present progress, which may be nil.
func (r *Run) Progress() Progress {
	if r.Where == nil {
		return nil
	}
	return r.Where()
}

// NewRun returns a run over a source. The budget may be nil.
func NewRun(ctx context.Context, source *syntax.Source, budget *memory.Budget) *Run {
	return &Run{Source: source, ctx: ctx, budget: budget}
}

// Context returns the context that ends the run.
func (r *Run) Context() context.Context { return r.ctx }

// Err returns the context's error if that has ended, and otherwise the mistakes, if any, as syntax.Diagnostics.
func (r *Run) Err() error {
	if err := r.ctx.Err(); err != nil || len(r.mistakes) == 0 {
		return err
	}
	r.mistakes.Sort()
	return r.mistakes
}

// IsOver reports whether to stop looking for mistakes: there are enough, or the context has ended.
func (r *Run) IsOver() bool { return r.mistakes.Full() || r.ctx.Err() != nil }

// bailout is the panic that abandons an evaluation, as in go/parser. Try is its only way out.
type bailout struct{}

// Abandon gives up an evaluation whose mistake has been recorded, so that what depends on it fails in silence.
func Abandon() { panic(bailout{}) }

// Fail records a mistake and abandons the evaluation.
func (r *Run) Fail(at syntax.Span, format string, args ...any) {
	r.FailSince(r.Progress(), at, format, args...)
}

// FailSince is Fail for a mistake that shows only after its place was evaluated.
func (r *Run) FailSince(then Progress, at syntax.Span, format string, args ...any) {
	r.complain(then, at, format, args...)
	Abandon()
}

// Complain records a mistake and carries on.
func (r *Run) Complain(at syntax.Span, format string, args ...any) {
	r.complain(r.Progress(), at, format, args...)
}

func (r *Run) complain(progress Progress, at syntax.Span, format string, args ...any) {
	where := ""
	if progress != nil {
		where = progress.String()
	}
	r.Record(r.Source.Errorf(at, "%s"+format, append([]any{where}, args...)...))
}

// Record keeps mistakes that were found elsewhere.
func (r *Run) Record(mistakes ...*syntax.Diagnostic) {
	for _, d := range mistakes {
		r.mistakes.Add(d)
	}
}

// FailFormula reports what went wrong in computing a formula's entries, if anything did.
func (r *Run) FailFormula(err error) {
	if d, ok := errors.AsType[*syntax.Diagnostic](err); ok {
		r.Record(d)
	}
	if err != nil {
		Abandon()
	}
}

// Try runs a step, and reports whether it came to its end.
func (r *Run) Try(step func()) (finished bool) {
	charged := r.charged
	defer func() {
		if finished {
			return
		}
		if cause := recover(); cause != (bailout{}) {
			panic(cause)
		}
		r.Settle(charged, 0)
	}()
	step()
	return true
}

// Speculate is Try for a step whose mistakes may not count. It returns them instead of recording them.
func (r *Run) Speculate(step func()) (mistakes syntax.Diagnostics, finished bool) {
	known := len(r.mistakes)
	finished = r.Try(step)
	mistakes, r.mistakes = slices.Clone(r.mistakes[known:]), r.mistakes[:known]
	return mistakes, finished
}

// Each runs n steps that do not depend on one another's success, so that the mistakes of all are found.
func (r *Run) Each(n int, step func(k int)) {
	spoilt := false
	for k := range n {
		if !r.Try(func() { step(k) }) {
			if spoilt = true; r.IsOver() {
				break
			}
		}
	}
	if spoilt {
		Abandon()
	}
}

// All is Each for steps of different sorts.
func (r *Run) All(steps ...func()) { r.Each(len(steps), func(k int) { steps[k]() }) }

// Quote returns a span's text for a message.
func (r *Run) Quote(at syntax.Span) string { return r.Source.Quote(at) }
