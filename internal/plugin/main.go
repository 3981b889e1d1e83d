package plugin

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/mgsolve/mgsolve/internal/system/collector"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/internal/wire/share"
)

// Started reports whether a host started this process as a plugin.
func Started() bool {
	handshake := wire.Handshake()
	return os.Getenv(handshake.MagicCookieKey) == handshake.MagicCookieValue
}

// Main serves the geometries to the host that started this process, and exits when that host is gone.
func Main(geometries ...Geometry) {
	if !Started() {
		fail(fmt.Errorf("this is a plugin for mgsolve, which starts it; try: mgsolve plugins check %s --plugin-dir %s",
			geometries[0].Name, filepath.Dir(os.Args[0])))
	}
	parent, err := share.Join(func() {
		removeSocketFolder()
		os.Exit(0)
	})
	if err != nil {
		fail(err)
	}
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         wire.Plugins(&server{geometries: geometries, borrowing: parent.Borrowing, tune: tune}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, wire.ServerOptions()...)...)
		},
		Logger: hclog.New(&hclog.LoggerOptions{Level: hclog.Error}),
	})
	os.Exit(1)
}

func fail(err error) {
	fmt.Fprintln(os.Stderr, err)
	os.Exit(1)
}

// removeSocketFolder tidies up for a host that was killed before it had connected. It takes only go-plugin's socket.
func removeSocketFolder() {
	folder := os.Getenv(goplugin.EnvUnixSocketDir)
	entries, _ := os.ReadDir(folder) // as a rule it is gone already
	for _, entry := range entries {
		if entry.Type() == os.ModeSocket {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
	_ = os.Remove(folder)
}

// tune gives the process the task's threads, and has the collector keep garbage within the task's memory.
func tune(task *pb.Task) {
	const runtimeBytes = 64 << 20
	if threads := int(task.Threads); threads != runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(threads)
	}
	collector.KeepTight()
	debug.SetMemoryLimit(int64(task.Memory) + runtimeBytes)
}
