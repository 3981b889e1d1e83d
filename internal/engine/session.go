// Package engine joins the compiler, the host and the built-in geometries. The command and the
// package for embedding are both thin layers over it.
package engine

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Config is what stays the same for every run of a model.
type Config struct {
	Host *host.Host
	File *syntax.File
	// Dir is the folder of the model's relative paths.
	Dir  string
	Data map[string]compiler.Value
	// Choices win over the model's solve statements.
	Choices Choices
	// World, if set, has the ranks over which large matrices are spread.
	World *spread.World
}

// Session compiles one model any number of times, and reads each of its files once. It serves one goroutine.
type Session struct {
	Config
	budget *memory.Budget
	files  mapping.Set
	loader *data.Loader
	// compiling counts compilations that are under way, those that were given up among them.
	compiling sync.WaitGroup
	gaveUp    bool
}

// Open returns a session. Its error is a mistake in the choices.
func Open(config Config) (*Session, error) {
	settings, err := Resolve(config.Choices)
	if err != nil {
		return nil, err
	}
	if settings.MemoryLimit == 0 {
		settings.MemoryLimit = writtenMemoryLimit(config.File)
	}
	s := &Session{Config: config, budget: memory.NewBudget(settings.MemoryLimit)}
	s.loader = data.NewLoader(s.budget, &s.files)
	s.loader.SpreadOver(config.World)
	return s, nil
}

// writtenMemoryLimit reads ahead, since the limit must stand before anything is evaluated. It returns 0 for none.
func writtenMemoryLimit(file *syntax.File) (limit int64) {
	for _, statement := range file.Statements {
		for _, option := range statement.Options {
			if option.Name == nil || option.Name.Text != "memory_limit" {
				continue
			}
			switch literal := option.Value.(type) {
			case *syntax.String:
				limit, _ = size(Text(literal.Value))
			case *syntax.Number:
				limit, _ = size(Number(literal.Value))
			}
		}
	}
	return limit
}

// Close releases the files, once no compilation reads them. It leaves the host running.
func (s *Session) Close() error {
	release := func() error {
		s.compiling.Wait()
		return errors.Join(s.loader.Close(), s.files.Close())
	}
	if !s.gaveUp {
		return release()
	}
	go func() { _ = release() }()
	return nil
}

// Model is a compiled model of a session.
type Model struct {
	*compiler.Model
	session *Session
	written Choices
	// loading is the time that compiling took, with whatever came before it in the run.
	loading time.Duration
}

// patience is how long a compilation that is cut short may take to return.
const patience = 200 * time.Millisecond

// Compile evaluates the model with some params replaced. The time limit counts from began.
// If that or the context ends it, CutShort recognises the error.
func (s *Session) Compile(ctx context.Context, set map[string]string, began time.Time) (*Model, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	arm := func(limit time.Duration) { endAt(ctx, cancel, began, limit) }
	given, _ := Resolve(s.Choices) // Open has checked them
	arm(given.TimeLimit)
	options := compiler.Options{Dir: s.Dir, Set: set, Data: s.Data, Loader: s.loader, Budget: s.budget,
		Domains: s.domains(ctx), Settings: s.checks(arm)}
	compiled, err := s.compile(ctx, options)
	if err != nil && ctx.Err() != nil {
		return nil, Cut(ctx)
	} else if err != nil {
		return nil, err
	}
	m := &Model{Model: compiled, session: s, written: Choices{}, loading: time.Since(began)}
	for _, setting := range compiled.Settings {
		m.written[setting.Name] = setting.Value
	}
	return m, nil
}

func endAt(ctx context.Context, cancel context.CancelCauseFunc, began time.Time, limit time.Duration) {
	if limit > 0 {
		timer := time.AfterFunc(limit-time.Since(began), func() { cancel(context.DeadlineExceeded) })
		context.AfterFunc(ctx, func() { timer.Stop() })
	}
}

// compile gives up on a compilation that does not heed its context, such as one that waits on a pipe.
func (s *Session) compile(ctx context.Context, options compiler.Options) (*compiler.Model, error) {
	var model *compiler.Model
	var err error
	done := make(chan struct{})
	s.compiling.Go(func() {
		model, err = compiler.Compile(ctx, s.File, options)
		close(done)
	})
	select {
	case <-done:
		return model, err
	case <-ctx.Done():
	}
	select {
	case <-done:
		return model, err
	case <-time.After(patience):
		s.gaveUp = true
		return nil, ctx.Err()
	}
}

// checks judges the model's solve statements as the compiler meets them, and arms their time limit.
func (s *Session) checks(arm func(time.Duration)) map[string]func(compiler.Value) error {
	checks := map[string]func(compiler.Value) error{}
	for _, key := range keys() {
		checks[key] = func(value compiler.Value) error {
			var taken Settings
			if err := taken.take(key, value); err != nil {
				return err
			}
			if taken.MemoryLimit != 0 && taken.MemoryLimit != writtenMemoryLimit(s.File) {
				return errors.New(`memory_limit must be written out, as in memory_limit = "4GiB"`)
			}
			if _, overruled := s.Choices[key]; !overruled {
				arm(taken.TimeLimit)
			}
			return nil
		}
	}
	return checks
}

func (s *Session) domains(ctx context.Context) compiler.Domains {
	find := func(name string) (*saddle.DomainType, error) {
		if err := ctx.Err(); err != nil {
			return nil, err // the host may be serving the next run by now
		}
		if domain, ok := s.Host.Domain(ctx, name); ok {
			return &domain, nil
		}
		for _, plugin := range s.Host.Plugins(ctx) {
			if plugin.Err != nil && plugin.Name == name {
				return nil, fmt.Errorf("the plugin that should declare %s is broken: %w", name, plugin.Err)
			}
		}
		return nil, nil
	}
	names := func() (names []string) {
		for _, plugin := range s.Host.Plugins(ctx) {
			for _, domain := range plugin.Domains {
				names = append(names, domain.Name)
			}
		}
		return names
	}
	broken := func() error {
		for _, plugin := range s.Host.Plugins(ctx) {
			if plugin.Err != nil {
				return plugin.Err
			}
		}
		return nil
	}
	return compiler.Domains{Find: find, Names: names, Broken: broken}
}

// cutShort is a compilation that the time limit or the context ended.
type cutShort struct{ cause error }

func (c cutShort) Error() string { return "the model did not finish loading: " + c.cause.Error() }
func (c cutShort) Unwrap() error { return c.cause }

// Cut returns the error of loading that the context has ended.
func Cut(ctx context.Context) error { return cutShort{context.Cause(ctx)} }

// CutShort returns the status of a run whose compilation ended in err, if time ran out or it was interrupted.
func CutShort(err error) (host.Status, bool) {
	cut, ok := errors.AsType[cutShort](err)
	if errors.Is(cut.cause, context.DeadlineExceeded) {
		return host.TimeLimit, ok
	}
	return host.Interrupted, ok
}
