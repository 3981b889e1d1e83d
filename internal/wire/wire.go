// Package wire is the plugin protocol: the handshake, and the passage of problems, points and
// errors to and from the messages of package pb.
package wire

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
)

// Version is the protocol's. A host and a plugin work together only if theirs are the same.
const Version = 1

// Handshake returns what go-plugin compares at a start. The cookie only tells a plugin that a host started it.
func Handshake() plugin.HandshakeConfig {
	return plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: "MGSOLVE_PLUGIN", MagicCookieValue: "geometry"}
}

// Service is the name under which go-plugin dispenses a pb.GeometryClient.
const Service = "geometry"

// Plugins returns the set for go-plugin. The host passes no server.
func Plugins(server pb.GeometryServer) plugin.PluginSet {
	return plugin.PluginSet{Service: &adapter{server: server}}
}

type adapter struct {
	plugin.NetRPCUnsupportedPlugin
	server pb.GeometryServer
}

func (a *adapter) GRPCServer(_ *plugin.GRPCBroker, s *grpc.Server) error {
	pb.RegisterGeometryServer(s, a.server)
	return nil
}

func (*adapter) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pb.NewGeometryClient(conn), nil
}

// window is large so that a long vector never waits for flow control.
const window = 1 << 30

// ServerOptions lift gRPC's limits on a message's size.
func ServerOptions() []grpc.ServerOption {
	return []grpc.ServerOption{grpc.MaxRecvMsgSize(math.MaxInt32), grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window)}
}

// DialOptions match ServerOptions.
func DialOptions() []grpc.DialOption {
	return []grpc.DialOption{grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(window), grpc.WithNoProxy()}
}

// Refuse marks an error as caused by the user's input, not by the plugin.
func Refuse(err error) error {
	refusal := status.New(codes.InvalidArgument, err.Error())
	var detailed *status.Status // nil too if a text is not UTF-8
	if limit, ok := errors.AsType[*memory.LimitError](err); ok {
		detailed, _ = refusal.WithDetails(&pb.Limit{What: limit.What, Need: limit.Need, Used: limit.Used, Limit: limit.Limit})
	} else if d, ok := errors.AsType[*syntax.Diagnostic](err); ok {
		detailed, _ = refusal.WithDetails(&pb.Mistake{File: d.File, Line: int64(d.Line), Column: int64(d.Column), Message: d.Message, Excerpt: d.Excerpt})
	}
	return cmp.Or(detailed, refusal).Err()
}

// Refusal undoes Refuse. It returns nil for any other error.
func Refusal(err error) error {
	refusal := status.Convert(err)
	if refusal.Code() != codes.InvalidArgument {
		return nil
	}
	for _, detail := range refusal.Details() {
		switch d := detail.(type) {
		case *pb.Limit:
			return &memory.LimitError{What: d.What, Need: d.Need, Used: d.Used, Limit: d.Limit}
		case *pb.Mistake:
			return &syntax.Diagnostic{File: d.File, Line: int(d.Line), Column: int(d.Column), Message: d.Message, Excerpt: d.Excerpt}
		}
	}
	return errors.New(refusal.Message())
}
