//go:build unix

package host

import (
	"context"
	"math"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	goplugin "github.com/hashicorp/go-plugin"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

func signalChild(h *Host, signal os.Signal) { _ = h.current.process.cmd.Process.Signal(signal) }

// deadline is a context whose time limit passes when it is told to.
type deadline struct{ context.Context }

func (d deadline) Err() error { return context.Cause(d.Context) }

func TestWorkSurvivesAFault(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		signal  os.Signal
		cause   error
		want    Status
		message string
	}{
		"interrupt":          {nil, context.Canceled, Interrupted, ""},
		"time limit":         {nil, context.DeadlineExceeded, TimeLimit, ""},
		"killed":             {syscall.SIGKILL, nil, PluginFailed, "plugin inside: it died (signal: killed)"},
		"group terminated":   {syscall.SIGTERM, context.Canceled, Interrupted, ""},
		"stopped, and limit": {syscall.SIGSTOP, context.DeadlineExceeded, TimeLimit, ""},
		"stopped":            {syscall.SIGSTOP, nil, PluginFailed, "it froze"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithCancelCause(t.Context())
			defer cancel(nil)
			h := newHost(t, true)
			task := announced(endless(), func() {
				if c.signal != nil {
					signalChild(h, c.signal)
				}
				if c.cause != nil {
					cancel(c.cause)
				}
			})
			result := solved(deadline{ctx}, t, h, task, c.want)
			if share := shortfall(t, task, result); share > 0.5 || result.Iterations == 0 {
				t.Errorf("the work is lost: the gap is %v of the centres' after %d steps", share, result.Iterations)
			}
			if c.message != "" {
				mentions(t, result.Failure, c.message)
			}
			solved(t.Context(), t, h, game(sloped(3, 3), "mirror_prox", 1e-2), Optimal) // a sweep goes on
		})
	}
}

func TestAnExternalDomainSolves(t *testing.T) {
	t.Parallel()
	h, task := onCube(t, "sound", 1e-4)
	task.Options.Method = "auto"
	if share := shortfall(t, task, solved(t.Context(), t, h, task, Optimal)); share > 1e-4 {
		t.Errorf("the gap is %v of the centres'", share)
	}
	declared, _ := h.Domain(t.Context(), "sound_cube")
	if _, err := declared.New(saddle.Args{"n": {13}}); err == nil || err.Error() != "not thirteen" {
		t.Errorf("got %v, want the domain's own refusal", err)
	}
}

func TestAnAuthorsBugIsAMessage(t *testing.T) {
	t.Parallel()
	for fault, needles := range map[string][]string{
		"panics":      {`panic: the cube\x1b[2J broke`, "in host.cube.Project at", "main_test.go:"},
		"crashes":     {"it died (exit status 2)", "panic: a goroutine broke"},
		"exits":       {"it died (exit status 7)", "farewell"},
		"understates": {"support function is wrong"},
		"nan":         {"support function is not a number"},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			h, task := onCube(t, fault, 1e-14)
			result := solved(t.Context(), t, h, task, PluginFailed)
			mentions(t, result.Failure, append(needles, programPrefix+fault)...)
			if !strings.Contains(needles[0], "support") {
				shortfall(t, task, result)
			} else if !math.IsInf(result.Score.Gap(), 1) || len(result.Point.X) != 30 {
				t.Errorf("got %+v, want the centres without bounds", result)
			}
		})
	}
}

// liar answers every task with one report.
type liar struct {
	pb.UnimplementedGeometryServer
	lie string
}

func serveLiar(lie string) {
	goplugin.Serve(&goplugin.ServeConfig{HandshakeConfig: wire.Handshake(), Plugins: wire.Plugins(liar{lie: lie}), GRPCServer: goplugin.DefaultGRPCServer})
}

func (l liar) Describe(context.Context, *pb.DescribeRequest) (*pb.Description, error) {
	return &pb.Description{Name: "lies-" + l.lie}, nil
}

func (l liar) Solve(stream pb.Geometry_SolveServer) error {
	point := wire.EncodePoint(problem.Point{X: []float64{1, 0, 0}, Y: []float64{1, 0, 0}})
	switch l.lie {
	case "silence":
		return nil
	case "nothing":
		point = nil
	case "length":
		point.X.Length = math.MaxInt64
	case "nan":
		point.X = wire.EncodeVector([]float64{math.NaN(), 0, 0})
	case "outside":
		point.Y = wire.EncodeVector(slices.Repeat([]float64{100}, 3))
	}
	return stream.Send(&pb.Report{Point: point, Ending: pb.Ending_ENDING_MET})
}

func TestNonsenseIsNeverAnAnswer(t *testing.T) {
	t.Parallel()
	for lie, message := range map[string]string{
		"silence": "without an answer", "nothing": "sent none", "length": "entries, not 3",
		"nan": "not finite", "outside": "adds up to 300", "boast": "",
	} {
		task, want := game(sloped(3, 3), "auto", 1e-6), PluginFailed
		if task.Lowering.Geometry = "lies-" + lie; message == "" {
			want = Stalled
		}
		result := solved(t.Context(), t, newHost(t, true, install(t, programPrefix+"lies-"+lie)), task, want)
		if shortfall(t, task, result) > 1 {
			t.Errorf("%s: the answer is worse than the centres", lie)
		}
		if message != "" {
			mentions(t, result.Failure, message)
		}
	}
}

func TestASlowVerificationIsGivenUp(t *testing.T) {
	t.Parallel()
	task, release := game(sloped(3, 3), "mirror_prox", 1e-2), make(chan struct{})
	defer close(release)
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	task.Lowering.Raise = func(p problem.Point) problem.Point {
		cancel(context.Canceled)
		select {
		case <-release:
		case <-time.After(time.Minute):
		}
		return p
	}
	if result := solved(ctx, t, newHost(t, false), task, Interrupted); len(result.Point.X) != 3 || !math.IsInf(result.Score.Gap(), 1) {
		t.Errorf("got %+v, want a point without bounds", result)
	}
}
