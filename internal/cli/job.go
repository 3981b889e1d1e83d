package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/display"
)

// job is a model with what the flags say of it. The process's end closes it.
type job struct {
	*process
	*engine.Session
	// name is the model's path, or what stands for it in messages.
	name     string
	set      map[string]string
	remarked bool // that the matrix is not spread
}

func (p *process) startHost(flags pluginFlags) error {
	if p.world != nil {
		return p.startOwnHost(flags)
	}
	folders, err := host.Folders(flags.PluginDir)
	if err == nil {
		p.host = host.New(host.Config{BuiltIn: engine.BuiltIn(), Respawn: true, Folders: folders})
	}
	return err
}

// open reads and parses a model. With warm, the plugin's process starts meanwhile.
func (p *process) open(model modelArgument, flags loadFlags, texts flagTexts, warm bool) (*job, error) {
	choices, wrongChoice := flags.choices(texts)
	set, wrongSet := flags.replacements()
	if err := errors.Join(model.check(), wrongChoice, wrongSet, p.startHost(flags.pluginFlags)); err != nil {
		return nil, err
	}
	given, _ := engine.Resolve(choices)
	useThreads(given)
	if warm && p.world == nil {
		p.host.Warm()
	}
	name, dir, text, err := model.read(p, given.TimeLimit)
	if err != nil {
		return nil, err
	}
	session, err := engine.Open(engine.Config{Host: p.host, File: syntax.Parse(name, text), Dir: dir, Choices: choices, World: p.world})
	return &job{process: p, Session: session, name: name, set: set}, err
}

func useThreads(settings engine.Settings) {
	if settings.Threads > 0 && settings.Threads != runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(settings.Threads)
	}
}

func (m modelArgument) check() error {
	switch {
	case m.Model == "" && m.Expression == nil:
		return errors.New("give a model: a file, - for standard input, or -e 'TEXT'")
	case m.Model != "" && m.Expression != nil:
		return fmt.Errorf("give either the model %s or -e, not both", m.Model)
	}
	if template := templateFor(m.Model); template != "" {
		return fmt.Errorf("%s is named as data, not as a model; a model loads it, as in: mgsolve solve -e 'problem %s(load(%q))'", m.Model, template, m.Model)
	}
	return nil
}

// templateFor returns the likeliest template for a file that has a data format's extension, and "" for any other.
func templateFor(path string) string {
	switch extension(strings.TrimSuffix(path, ".gz")) {
	case ".csv", ".tsv", ".xlsx", ".mtx", ".npy", ".npz", ".nfg", ".efg":
		return compiler.Game
	case ".mps":
		return compiler.LinearProgram
	case ".ine":
		return compiler.InscribedBall
	}
	return ""
}

// read returns the model's name, the folder of its relative paths, and its text.
func (m modelArgument) read(p *process, limit time.Duration) (name, dir string, text []byte, err error) {
	if m.Expression != nil {
		return "<eval>", "", []byte(*m.Expression), nil
	}
	ctx := p.ctx
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, p.began.Add(limit))
		defer cancel()
	}
	text, regular, err := readModel(ctx, m.Model)
	if regular {
		dir = filepath.Dir(m.Model)
	}
	if err != nil && ctx.Err() != nil {
		err = engine.Cut(ctx)
	}
	return modelName(m.Model), dir, text, err
}

func modelName(path string) string {
	if path == "-" {
		return "<stdin>"
	}
	return path
}

// readModel reads one byte more than a model may have, so that the parser can refuse it.
// It waits for a pipe only as long as the context lasts.
func readModel(ctx context.Context, path string) (text []byte, regular bool, err error) {
	read := func() ([]byte, error) { return readAtMost(path, syntax.MaxTextBytes+1) }
	if info, err := os.Stat(path); path != "-" && err == nil && info.Mode().IsRegular() {
		text, err = read()
		return text, true, err
	}
	if path == "-" && term.IsTerminal(int(os.Stdin.Fd())) {
		remark("reading the model from the terminal, up to an end of file (Ctrl-D, or on Windows Ctrl-Z)")
	}
	text, err = await(ctx, read)
	return text, false, err
}

func readAtMost(path string, most int64) (text []byte, err error) {
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, unreadable(path, err)
		}
		defer func() { _ = file.Close() }()
	}
	if text, err = io.ReadAll(io.LimitReader(file, most)); err != nil {
		return nil, unreadable(modelName(path), err)
	}
	return text, nil
}

func unreadable(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	hint := ""
	if _, other := os.Stat(path + ".mg"); other == nil {
		hint = fmt.Sprintf("; did you mean %s.mg?", path)
	} else if strings.HasPrefix(path, "problem ") || strings.Contains(path, "\n") {
		hint = "; a model's text goes after -e"
	}
	return fmt.Errorf("cannot read %.200s: %w%s", path, err, hint)
}

// await returns what work does, or the context's error if that ends first.
func await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// load compiles the model once, for a command that does not solve it.
func (j *job) load(set map[string]string) (*engine.Model, engine.Settings, error) {
	meter := newMeter("")
	defer meter.Stop()
	return j.compile(set, j.began)
}

func (j *job) compile(set map[string]string, began time.Time) (*engine.Model, engine.Settings, error) {
	model, err := j.Compile(j.ctx, set, began)
	if err != nil {
		return nil, engine.Settings{}, err
	}
	j.remarkIfAlone(model)
	settings, err := model.Resolve(nil)
	useThreads(settings)
	return model, settings, err
}

// newMeter shows progress if standard error is a terminal, and is nil otherwise.
func newMeter(label string) *display.Meter {
	descriptor := int(os.Stderr.Fd())
	if !term.IsTerminal(descriptor) {
		return nil
	}
	return display.NewMeter(os.Stderr, func() int {
		if columns, _, err := term.GetSize(descriptor); err == nil && columns > 1 {
			return columns
		}
		return 80
	}, label)
}
