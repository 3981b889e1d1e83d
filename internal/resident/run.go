package resident

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/picture"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// run is one request on its way to its reply.
type run struct {
	*request
	*server
	reply reply
	began time.Time
}

// lingering is how long the mappings stay after a run that was cut short.
const lingering = time.Minute

func (s *server) reply(ctx context.Context, next line) *reply {
	if next.err != nil {
		return &reply{Error: failureOf(next.err)}
	}
	r := &run{server: s, began: time.Now()}
	var err error
	if r.request, err = parse(next.text); err == nil {
		err = r.inFolder(ctx)
	}
	if err != nil {
		return &reply{ID: r.ID, Error: failureOf(err), CutShort: r.reply.CutShort}
	}
	r.reply.ID = r.ID
	return &r.reply
}

// inFolder leaves the request's folder again, since on Windows nobody could remove it otherwise.
func (r *run) inFolder(ctx context.Context) error {
	if r.Dir != "" {
		if err := os.Chdir(r.Dir); err != nil {
			return fmt.Errorf(`"dir": %w`, err)
		}
		defer func() { _ = os.Chdir(r.home) }() // if that has gone, its files have too
	}
	if !r.hasModel() {
		return r.sketch()
	}
	session, err := r.open(ctx)
	if err != nil {
		return err
	}
	defer r.release(session)
	model, err := r.compile(ctx, session)
	status, cut := engine.CutShort(err)
	switch r.reply.CutShort = cut; {
	case cut && r.Draw == nil:
		a := engine.Unsolved(status, session.Choices, r.began)
		return r.tell(a, func() *answer.Answer { return a })
	case err != nil:
		return err
	case r.Draw != nil:
		return r.redraw(ctx, model)
	}
	budget, _ := session.Storage()
	return r.solve(ctx, model, budget)
}

func (r *run) release(session *engine.Session) {
	end := func() { _ = session.Close() } // it has only read
	if r.reply.CutShort {
		time.AfterFunc(lingering, end)
	} else {
		end()
	}
}

func (r *run) open(ctx context.Context) (*engine.Session, error) {
	choices, err := r.choices()
	if err = cmp.Or(err, r.useFolders(ctx, r.PluginDirs), r.probeFiles()); err != nil {
		return nil, err
	}
	config := engine.Config{Host: r.host, Choices: choices, Data: map[string]compiler.Value{}}
	if r.File == nil {
		config.File = r.parsed(*r.Model)
		return engine.Open(config)
	}
	text, err := readModel(*r.File)
	if err != nil {
		return nil, fmt.Errorf("cannot read the model: %w", err)
	}
	config.File, config.Dir = syntax.Parse(*r.File, text), filepath.Dir(*r.File)
	return engine.Open(config)
}

// parsed keeps the last short text's tree, since a loop sends the same model again and again.
func (s *server) parsed(text string) *syntax.File {
	const longestKept = 64 << 10
	if len(text) > longestKept {
		return syntax.Parse("model", []byte(text))
	}
	if s.lastTree == nil || text != s.lastText {
		s.lastText, s.lastTree = text, syntax.Parse("model", []byte(text))
	}
	return s.lastTree
}

// readModel reads one byte more than a model may have, so that the parser can refuse it.
func readModel(path string) ([]byte, error) {
	if _, err := regular(path); err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, syntax.MaxTextBytes+1))
	return text, errors.Join(err, file.Close())
}

func (r *run) useThreads(settings engine.Settings) {
	if threads := cmp.Or(settings.Threads, r.threads); threads != runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(threads)
	}
}

func (r *run) compile(ctx context.Context, session *engine.Session) (*engine.Model, error) {
	given, _ := engine.Resolve(session.Choices) // Open has checked them
	r.useThreads(given)
	r.reply.warn(misspelt(session, r.Data)...)
	if err := give(ctx, session, r.Data); err != nil {
		return nil, err
	}
	model, err := session.Compile(ctx, nil, r.began)
	if err == nil { // given data has no account of its reading
		model.Loads = slices.DeleteFunc(model.Loads, func(load compiler.Load) bool { return load.Account == "" })
	}
	return model, err
}

func (r *run) solve(ctx context.Context, model *engine.Model, budget *memory.Budget) error {
	settings, err := model.Resolve(nil)
	if err = cmp.Or(err, r.spare(model)); err != nil {
		return err
	}
	r.useThreads(settings)
	task := engine.Request{Settings: settings, Began: r.began, Trace: r.Picture+r.Plot+r.Trace != ""}
	if r.Start != nil {
		earlier, err := saved("start", r.Start)
		if err != nil {
			return err
		}
		if task.Start, err = model.Start(&earlier.Point); err != nil {
			return fmt.Errorf("start does not fit this model: %w", err)
		}
	}
	credit := guess(model, &task, budget)
	a, err := model.Solve(ctx, task)
	if r.reply.CutShort = ctx.Err() != nil || settings.TimeLimit > 0 && time.Since(r.began) >= settings.TimeLimit; err != nil {
		return err
	}
	credit(a)
	r.reply.CutShort = r.reply.CutShort || a.Status == host.TimeLimit
	tidied := sync.OnceValue(func() *answer.Answer { return model.Tidied(ctx, a) })
	figure := func() *picture.Figure { return picture.Answer(r.title(), tidied(), model.Lowering.Stated) }
	r.writeFiles(a, figure)
	if r.Picture != "" {
		r.reply.warn(r.paint(figure()))
	}
	return r.tell(a, tidied)
}

func (r *run) tell(a *answer.Answer, tidied func() *answer.Answer) error {
	if r.reply.warn(a.Failure, a.ReportMistakes); r.Text {
		r.reply.Text = display.Summary(tidied())
	}
	return a.WriteJSON(&r.reply.answer)
}
