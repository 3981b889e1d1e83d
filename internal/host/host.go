// Package host finds and starts geometry plugins, hands them problems, enforces the limits,
// and computes the bounds itself from the vectors that come back.
package host

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Config says where a Host gets its plugins.
type Config struct {
	// BuiltIn are the geometries that are linked into this program.
	BuiltIn []geometry.Geometry
	// Respawn says that this program calls ServeChild at the start of main, so that it can be
	// started again as the built-in plugins' process. Otherwise they are served in-process.
	Respawn bool
	// Folders hold programs named mgsolve-geometry-NAME; the first with a name wins.
	Folders []string
}

// Host runs at most one plugin process during a solve, and keeps it for the next. It runs one
// solve at a time, but work that was given up may still be using it, so its state is under locks.
type Host struct {
	config Config
	moved  bool // a matrix has been moved to shared memory

	catalogueLock sync.Mutex
	described     map[string]Plugin            // by path
	found         map[string]saddle.DomainType // by name, of plugins that are not built in

	lock    sync.Mutex
	current *session
	ended   []*session // whose processes may not have been reaped
	closed  bool
}

// New returns a host. It starts and reads nothing yet.
func New(config Config) *Host {
	return &Host{config: config, described: map[string]Plugin{}, found: map[string]saddle.DomainType{}}
}

// childWord is the argument with which a Host starts its own program again.
const childWord = "serve-built-in-plugins"

// ServeChild returns at once, unless a Host started this process to serve the built-in
// geometries. Then it serves them and exits.
func ServeChild(builtIn []geometry.Geometry) {
	if len(os.Args) == 2 && os.Args[1] == childWord && plugin.Started() {
		plugin.Main(served(builtIn)...)
	}
}

func served(geometries []geometry.Geometry) []plugin.Geometry {
	converted := make([]plugin.Geometry, len(geometries))
	for k, g := range geometries {
		converted[k] = plugin.Geometry(g)
	}
	return converted
}

// Warm starts the built-in plugins' process in the background, so that it is ready when the model is.
func (h *Host) Warm() {
	if h.config.Respawn {
		h.session("")
	}
}

// AwaitStart returns when a geometry's plugin has started or has failed to, so that the next solve's clock leaves that out.
func (h *Host) AwaitStart(ctx context.Context, geometry string) {
	if p, err := h.plugin(ctx, geometry); err == nil {
		_ = h.session(p.Path).await(ctx, p) // the solve will tell of a failure
	}
}

// session returns the session with the program at a path, or for "" with the built-in plugins.
// It ends any other, and starts one in the background if need be.
func (h *Host) session(path string) *session {
	h.lock.Lock()
	defer h.lock.Unlock()
	if h.current != nil && h.current.path == path && h.current.usable() {
		return h.current
	}
	h.endCurrent()
	switch {
	case h.closed:
		return open(path, func(context.Context, *session) error { return errors.New("the host is closed") })
	case path == "" && !h.config.Respawn:
		h.current = h.inProcess()
	default:
		h.current = spawn(path, false)
	}
	return h.current
}

func (h *Host) inProcess() *session {
	return open("", func(_ context.Context, s *session) error { return s.attach(served(h.config.BuiltIn)) })
}

func (h *Host) endCurrent() {
	if h.current != nil {
		h.current.end()
		h.ended = append(slices.DeleteFunc(h.ended, (*session).exited), h.current)
		h.current = nil
	}
}

// interrupt ends the running session, and with it any question that waits for an answer.
func (h *Host) interrupt() {
	h.lock.Lock()
	defer h.lock.Unlock()
	h.endCurrent()
}

// Close kills the plugin process, and does not wait for the system to take it apart.
func (h *Host) Close() {
	h.lock.Lock()
	defer h.lock.Unlock()
	h.endCurrent()
	h.closed = true
}

// Wait closes the host and reaps its processes. In a container without an init, nobody else would.
func (h *Host) Wait() {
	h.Close()
	for _, s := range h.ended {
		s.awaitExit(time.Second)
	}
}

// PluginError is a plugin that did not start, died, froze or returned nonsense.
type PluginError struct {
	// Program is the plugin's path, or for a built-in one its name.
	Program string
	Err     error
}

func (e *PluginError) Error() string {
	return plain.Lines("plugin " + e.Program + ": " + e.Err.Error())
}

// Unwrap returns the cause.
func (e *PluginError) Unwrap() error { return e.Err }
