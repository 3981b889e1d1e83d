package host

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/test/bufconn"

	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/internal/wire/share"
)

// session is a connection to a plugin, in a child process or in this one. It starts in the background.
type session struct {
	path  string
	life  context.Context
	abort context.CancelFunc
	ready chan struct{}

	// These are set before ready is closed.
	err     error
	client  pb.GeometryClient
	loan    func(*mapping.Set, *memory.Budget) share.Loan
	process *process // nil in-process
}

func open(path string, start func(context.Context, *session) error) *session {
	s := &session{path: path, ready: make(chan struct{})}
	s.life, s.abort = context.WithCancel(context.Background())
	go func() {
		defer close(s.ready)
		s.err = start(s.life, s)
	}()
	return s
}

// connect has go-plugin make the connection. Its Kill is never called: it would wait for a graceful stop.
func (s *session) connect(config *goplugin.ClientConfig) error {
	config.HandshakeConfig, config.Plugins = wire.Handshake(), wire.Plugins(nil)
	config.AllowedProtocols, config.Logger = []goplugin.Protocol{goplugin.ProtocolGRPC}, hclog.NewNullLogger()
	config.GRPCDialOptions = append(config.GRPCDialOptions, wire.DialOptions()...)
	protocol, err := goplugin.NewClient(config).Client()
	if err != nil {
		return err
	}
	context.AfterFunc(s.life, func() { _ = protocol.Close() })
	dispensed, err := protocol.Dispense(wire.Service)
	s.client, _ = dispensed.(pb.GeometryClient)
	return err
}

// attach serves geometries in this process, over a connection in memory.
func (s *session) attach(geometries []plugin.Geometry) error {
	const bufferBytes = 256 << 10
	shelf, listener, server := new(share.Shelf), bufconn.Listen(bufferBytes), grpc.NewServer(wire.ServerOptions()...)
	s.loan = func(*mapping.Set, *memory.Budget) share.Loan { return shelf }
	pb.RegisterGeometryServer(server, plugin.InProcess(geometries, shelf))
	go func() { _ = server.Serve(listener) }() // it returns when stopped
	context.AfterFunc(s.life, server.Stop)
	dial := func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }
	return s.connect(&goplugin.ClientConfig{
		GRPCDialOptions: []grpc.DialOption{grpc.WithContextDialer(dial)},
		Reattach: &goplugin.ReattachConfig{Protocol: goplugin.ProtocolGRPC, ProtocolVersion: wire.Version, Addr: listener.Addr(), Test: true,
			ReattachFunc: func() (runner.AttachedRunner, error) { return attached{life: s.life}, nil }},
	})
}

// attached stands for this process. Of a runner that it reattaches to in this way, go-plugin calls only Wait.
type attached struct {
	runner.AttachedRunner
	life context.Context
}

func (a attached) Wait(context.Context) error {
	<-a.life.Done()
	return nil
}

// await returns when the plugin is connected, or with a *PluginError or the context's error.
func (s *session) await(ctx context.Context, p Plugin) error {
	select {
	case <-s.ready:
	case <-ctx.Done():
		return ctx.Err()
	}
	if s.err != nil {
		return p.blame(s.err)
	}
	return nil
}

// usable reports whether the session is starting or running.
func (s *session) usable() bool {
	return s.life.Err() == nil && (!isClosed(s.ready) || s.err == nil && (s.process == nil || !s.exited()))
}

func (s *session) exited() bool { return s.process == nil || isClosed(s.process.exited) }

// end kills the plugin. It may be called again.
func (s *session) end() {
	s.abort()
	<-s.ready
	if s.process != nil {
		s.process.kill()
	}
}

func (s *session) awaitExit(patience time.Duration) {
	if s.process != nil {
		within(s.process.exited, patience)
	}
}

// explain sorts a failed call's error into the user's, and the plugin's. After the plugin's, the session is over.
func (s *session) explain(err error, p Plugin) error {
	if refusal := wire.Refusal(err); refusal != nil {
		return errorText{refusal}
	}
	defer s.end()
	failure, fromCall := status.FromError(err)
	switch {
	case !fromCall:
		return p.blame(err)
	case failure.Code() != codes.Unavailable:
		return p.blame(errors.New(failure.Message()))
	case s.process != nil && within(s.process.exited, lastWords):
		return p.blame(s.process.obituary())
	}
	return p.blame(fmt.Errorf("the connection broke: %s", failure.Message()))
}

// errorText is a plugin's error, made harmless to a terminal.
type errorText struct{ cause error }

func (e errorText) Error() string { return plain.Lines(e.cause.Error()) }
func (e errorText) Unwrap() error { return e.cause }

// call makes one call, and gives up on a plugin that freezes or, if patience is not 0, takes longer than that.
func call[T any](ctx context.Context, s *session, p Plugin, patience time.Duration, do func(context.Context) (T, error)) (reply T, err error) {
	if err := s.await(ctx, p); err != nil {
		return reply, err
	}
	watched, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go s.watch(watched, patience, cancel)
	switch reply, err = do(watched); {
	case err == nil:
		return reply, nil
	case expired(ctx) != nil:
		return reply, expired(ctx)
	case watched.Err() != nil:
		err = context.Cause(watched)
	}
	return reply, s.explain(err, p)
}

// expired is ctx.Err, but does not lag behind a deadline that the other end of a call has noticed first.
func expired(ctx context.Context) error {
	if deadline, ok := ctx.Deadline(); ok && ctx.Err() == nil && !time.Now().Before(deadline) {
		return context.DeadlineExceeded
	}
	return ctx.Err()
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// within reports whether c is closed within that time.
func within(c <-chan struct{}, patience time.Duration) bool {
	select {
	case <-c:
		return true
	case <-time.After(patience):
		return false
	}
}
