// Package mgsolve compiles models in the .mg language and solves them with proved bounds.
//
// A model's matrices may come from memory, gonum's among them. The built-in geometries
// are served inside the calling process, so no other program needs to be installed.
package mgsolve

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Source is a model and all that it may use. Only Text is needed.
type Source struct {
	// Text is the model.
	Text string
	// Name stands for the text in error messages. The default is "model".
	Name string
	// Data replaces the model's params of the same names, and declares the other names as constants.
	Data map[string]Value
	// Dir is where the relative paths of load start. The default is the working directory.
	// A model can load any file that the program can read.
	Dir string
	// MemoryLimit, in bytes, refuses larger data before it is allocated. The default is what the machine has.
	MemoryLimit int64
	// PluginDirs hold programs named mgsolve-geometry-NAME. No other folder is searched.
	PluginDirs []string
}

// Model is a compiled model. It is safe for concurrent use; its solves take turns.
type Model struct {
	// turn is a lock whose wait can be given up.
	turn    chan struct{}
	host    *host.Host
	session *engine.Session
	model   *engine.Model
	closing sync.Once
}

// ErrClosed is the error of solving a Model after Close.
var ErrClosed = errors.New("mgsolve: the model is closed")

// Compile evaluates a model's constants, reads its files and checks its problem. Mistakes in the
// model give an *Error. If the context or the model's time_limit ends first, the error wraps
// [context.Canceled] or [context.DeadlineExceeded]. The caller must Close the model.
func Compile(ctx context.Context, source Source) (*Model, error) {
	config := engine.Config{Dir: source.Dir, Data: map[string]compiler.Value{}, Choices: engine.Choices{}}
	for name, v := range source.Data {
		if v.mistake != nil {
			return nil, errors.New("mgsolve: " + name + ": " + v.mistake.Error())
		}
		config.Data[name] = v.value
	}
	if source.MemoryLimit != 0 {
		config.Choices["memory_limit"] = engine.Number(float64(source.MemoryLimit))
	}
	config.File = syntax.Parse(cmp.Or(source.Name, "model"), []byte(source.Text))
	config.Host = host.New(host.Config{BuiltIn: engine.BuiltIn(), Folders: source.PluginDirs})
	session, err := engine.Open(config)
	if err != nil {
		return nil, err
	}
	m := &Model{turn: make(chan struct{}, 1), host: config.Host, session: session}
	if m.model, err = session.Compile(ctx, nil, time.Now()); err != nil {
		_ = m.Close() // the compiler's error is the one that matters
		return nil, exported(err)
	}
	return m, nil
}

// Solve runs on GOMAXPROCS threads until the target or a limit is reached. The context's deadline is a
// time limit and its cancellation an interrupt: either gives the best answer so far, and no error.
// An error means that the model cannot be solved with these options.
func (m *Model) Solve(ctx context.Context, options Options) (*Answer, error) {
	if err := m.takeTurn(ctx); err != nil {
		return nil, err
	}
	defer func() { <-m.turn }()
	if m.model == nil {
		return nil, ErrClosed
	}
	request, err := options.request(m.model)
	if err != nil {
		return nil, err
	}
	found, err := m.model.Solve(ctx, request)
	if err != nil {
		return nil, exported(err)
	}
	return newAnswer(found), nil
}

// takeTurn heeds the context only while another solve holds the model.
func (m *Model) takeTurn(ctx context.Context) error {
	select {
	case m.turn <- struct{}{}:
		return nil
	default:
	}
	select {
	case m.turn <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Close waits for a solve that is under way, and releases the model's files and its plugin. Answers stay valid.
func (m *Model) Close() (err error) {
	m.closing.Do(func() {
		m.turn <- struct{}{}
		defer func() { <-m.turn }()
		m.model = nil
		m.host.Close()
		m.host.Wait()
		err = m.session.Close()
	})
	return err
}
