package host

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"

	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/share"
)

// process is a plugin's process, and go-plugin's runner for it. Running it ourselves keeps our
// standard input from it, and keeps its exit status and its panic for the user.
type process struct {
	cmd      *exec.Cmd
	stranger bool
	folder   string // holds its socket until we have connected
	link     *share.Link
	stdout   *os.File
	greeting tail
	stderr   tail
	drained  chan struct{} // standard error has ended
	exited   chan struct{}
	kill     func()
}

// spawn starts the program at a path, or for "" this one. A stranger is not yet known to be a
// plugin: it gets less time, and whatever it starts is killed with it.
func spawn(path string, stranger bool) *session {
	return open(path, func(life context.Context, s *session) error {
		cmd, err := command(path)
		if err != nil {
			return err
		}
		p := &process{cmd: cmd, stranger: stranger, drained: make(chan struct{}), exited: make(chan struct{})}
		defer func() { _ = os.RemoveAll(p.folder) }() // a connected socket needs no name
		err = s.connect(p.config(life))
		if p.link != nil {
			s.process, s.loan = p, p.link.Loan
		}
		if err != nil {
			return p.diagnose(err)
		}
		return nil
	})
}

func command(path string) (*exec.Cmd, error) {
	if path != "" {
		return exec.Command(path), nil
	}
	self, err := os.Executable()
	return &exec.Cmd{Path: self, Args: []string{os.Args[0], childWord}}, err
}

func (p *process) patience() time.Duration {
	if p.stranger {
		return strangerPatience
	}
	return patience
}

func (p *process) config(life context.Context) *goplugin.ClientConfig {
	return &goplugin.ClientConfig{
		StartTimeout: p.patience(), AutoMTLS: runtime.GOOS == "windows", // there the socket is loopback TCP
		SyncStdout: os.Stderr, SyncStderr: os.Stderr, // what an author prints while debugging
		UnixSocketConfig: &goplugin.UnixSocketConfig{TempDir: socketParent()},
		RunnerFunc: func(_ hclog.Logger, template *exec.Cmd, folder string) (runner.Runner, error) {
			p.folder = folder
			p.cmd.Env = append(template.Env, "GOMAXPROCS="+strconv.Itoa(runtime.GOMAXPROCS(0)))
			if err := p.start(); err != nil {
				return nil, err
			}
			context.AfterFunc(life, p.kill)
			return p, nil
		},
	}
}

// socketParent returns a temporary folder whose path leaves room for a socket's, which has about 100 bytes.
func socketParent() string {
	const longest = 60
	for _, folder := range []string{os.TempDir(), "/tmp", "/var/tmp", "/dev/shm"} {
		if runtime.GOOS == "windows" || len(folder) <= longest && filepath.IsAbs(folder) && writable(folder) {
			return filepath.Clean(folder) // the plugin names its socket by the clean path
		}
	}
	return filepath.Clean(os.TempDir())
}

func (p *process) launch() (link *share.Link, stdout, stderr *os.File, err error) {
	stdout, theirStdout, err := os.Pipe()
	if err != nil {
		return nil, nil, nil, err
	}
	stderr, theirStderr, err := os.Pipe()
	if err != nil {
		return nil, nil, nil, errors.Join(err, stdout.Close(), theirStdout.Close())
	}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.SysProcAttr = theirStdout, theirStderr, childAttributes(p.stranger)
	link, err = share.Start(p.cmd)
	_, _ = theirStdout.Close(), theirStderr.Close()
	if err != nil {
		return nil, nil, nil, errors.Join(err, stdout.Close(), stderr.Close())
	}
	return link, stdout, stderr, nil
}

func (p *process) start() error {
	link, stdout, stderr, err := p.launch()
	if err != nil {
		return err
	}
	p.link, p.stdout = link, stdout
	p.kill = sync.OnceFunc(func() {
		killProcess(p.cmd.Process, p.stranger)
		link.Close()
		_ = stdout.Close() // a child of the plugin's may hold the other end
	})
	go func() {
		defer close(p.drained)
		_, _ = io.Copy(&p.stderr, stderr)
		_ = stderr.Close()
	}()
	go func() {
		defer close(p.exited)
		_ = p.cmd.Wait() // ProcessState tells
	}()
	return nil
}

// diagnose says in the user's words why a start failed.
func (p *process) diagnose(err error) error {
	if p.link == nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == p.cmd.Path {
			err = cause.Err
		}
		return fmt.Errorf("it cannot be started: %w", err)
	}
	line, _, _ := strings.Cut(p.greeting.String(), "\n")
	switch fields := strings.Split(line, "|"); {
	case len(fields) >= 4 && fields[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("it speaks protocol version %.20s, and this mgsolve speaks version %d; build both from the same release", fields[1], wire.Version)
	case len(fields) >= 4:
		return fmt.Errorf("its handshake failed: %w", err)
	case line != "":
		return fmt.Errorf("it printed %.60q in place of a plugin's handshake", line)
	case strings.HasPrefix(err.Error(), "timeout") || !within(p.exited, lastWords):
		return fmt.Errorf("it gave no handshake in %v", p.patience())
	}
	return fmt.Errorf("before its handshake, %w", p.obituary())
}

// obituary tells how a process that has exited ended, with its panic or else its last lines.
func (p *process) obituary() error {
	const mostLines, mostBytes = 10, 2000
	within(p.drained, lastWords/5)
	lines := strings.FieldsFunc(p.stderr.String(), func(r rune) bool { return r == '\n' })
	first := slices.IndexFunc(lines, func(line string) bool {
		return strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")
	})
	if first < 0 {
		first = max(0, len(lines)-mostLines)
	}
	words := ""
	for _, line := range lines[first:min(first+mostLines, len(lines))] {
		words += "\n    " + line
	}
	return fmt.Errorf("it died (%v)%.*s", p.cmd.ProcessState, mostBytes, words)
}

// tail keeps the end of a stream.
type tail struct {
	lock sync.Mutex
	kept []byte
}

func (t *tail) Write(b []byte) (int, error) {
	const most = 256 << 10
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.kept = append(t.kept, b...); len(t.kept) > 2*most {
		t.kept = bytes.Clone(t.kept[len(t.kept)-most:])
	}
	return len(b), nil
}

func (t *tail) String() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	return string(t.kept)
}

// The rest implements runner.Runner.

func (*process) Start(context.Context) error     { return nil }
func (*process) Diagnose(context.Context) string { return "" }
func (*process) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (p *process) Stdout() io.ReadCloser         { return io.NopCloser(io.TeeReader(p.stdout, &p.greeting)) }
func (p *process) Name() string                  { return p.cmd.Path }
func (p *process) ID() string                    { return strconv.Itoa(p.cmd.Process.Pid) }

func (p *process) Wait(context.Context) error {
	<-p.exited
	return nil
}

func (p *process) Kill(context.Context) error {
	p.kill()
	return nil
}

// PluginToHost lets a plugin name only a socket in its own folder, or on Windows a loopback port.
func (p *process) PluginToHost(network, address string) (string, string, error) {
	machine, _, _ := net.SplitHostPort(address)
	if network == "unix" && filepath.Dir(address) == p.folder || network == "tcp" && machine == "127.0.0.1" && runtime.GOOS == "windows" {
		return network, address, nil
	}
	return "", "", fmt.Errorf("it listens on %.100q, not in the folder that it was given", address)
}

func (*process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
