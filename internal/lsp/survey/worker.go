package survey

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// slack is the memory that a worker may hold beyond its budget: the runtime's own, the syntax tree, and garbage.
const slack = 128 << 20

// A worker is the compiler's observer in the process that evaluates.
type worker struct {
	request
	file   *syntax.File
	stamps map[string]string

	lock   sync.Mutex
	output *json.Encoder
}

// Work is the whole life of a process that Run has started. The process must end when it returns, since that is
// what stops an evaluation that has overrun its budget.
func Work(input io.Reader, output io.Writer) error {
	w := &worker{output: json.NewEncoder(output)}
	if err := json.NewDecoder(input).Decode(&w.request); err != nil {
		return fmt.Errorf("cannot read the model to evaluate: %w", err)
	}
	debug.SetMemoryLimit(w.Budget.Bytes + slack/2)
	done := make(chan error, 1)
	go func() { done <- w.survey() }()
	orphaned := time.After(w.Budget.Time) // a server that lives has ended this process by then
	for look := time.Tick(10 * time.Millisecond); ; {
		select {
		case err := <-done:
			w.send(event{Done: true})
			return err
		case <-orphaned:
			return context.DeadlineExceeded
		case <-look:
			if heldBytes()-slack > w.Budget.Bytes { // not every allocation asks the budget first
				w.send(event{Overran: true})
				w.lock.Lock() // that stays the last word
				return nil
			}
		}
	}
}

func heldBytes() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}

func (w *worker) survey() error {
	w.file = syntax.Parse("", []byte(w.Text))
	w.send(event{Files: w.inspectFiles()})
	return engine.Survey(context.Background(), w.file, w.Dir, w.Budget.Bytes, w)
}

func (w *worker) send(e event) {
	w.lock.Lock()
	defer w.lock.Unlock()
	_ = w.output.Encode(e) // if the server has gone, nobody is left to tell
}

func (w *worker) Admit(s *syntax.Statement) bool {
	if w.Without != nil && *w.Without == s.Span {
		return false
	}
	w.send(event{Begins: &s.Span})
	return true
}

func (w *worker) Declared() { w.send(event{Declared: true}) }

func (w *worker) Found(f compiler.Finding) { w.send(event{Shape: describe(f)}) }

// Mistake tells the model's own mistakes from those that only an editor meets.
func (w *worker) Mistake(d *syntax.Diagnostic) {
	unread, ofFile := errors.AsType[*data.Error](d)
	if ofFile {
		w.send(event{Files: map[string]string{unread.Path: w.stampBefore(unread.Path)}})
	}
	_, tooLarge := errors.AsType[*memory.LimitError](d)
	gap := ""
	switch {
	case tooLarge, strings.Contains(d.Message, "is too long: its running sums"): // how long cumsum may be depends on the memory
		gap = w.Budget.outOfMemory()
	case errors.Is(d, data.ErrPipe):
		gap = "the editor reads no pipe and no device, since that would use up their data"
	case ofFile && w.Dir == "" && !filepath.IsAbs(unread.Path) && (errors.Is(d, fs.ErrNotExist) || strings.Contains(unread.Path, "*")):
		gap = "the model is not saved in a folder where its files could be found"
	case errors.Is(d, engine.ErrNeedsPlugin):
		gap = "its domain is not built in, and the editor starts no plugin"
		w.doubtDomain(d.At)
	default:
		w.send(event{Mistake: &Remark{d.At, d.Message}})
		return
	}
	w.send(event{Gap: &Remark{d.At, gap}})
}

// doubtDomain speaks only of a name that is nearly a built-in domain's.
func (w *worker) doubtDomain(at syntax.Span) {
	name, known := w.file.Source.Whole()[at.Start:at.End], resolve.Words().Domains
	for _, domain := range engine.BuiltInDomains() {
		known = append(known, domain.Name)
	}
	if hint := syntax.Suggestion(name, known); hint != "" {
		w.send(event{Doubt: &Remark{at, fmt.Sprintf("unknown domain `%s`, unless a plugin declares it%s", name, hint)}})
	}
}
