package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host/conform"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Trial is one test of the conformance check.
type Trial = conform.Trial

// Check runs the conformance test of a plugin, given by its name or its path, over the wire, and reports each
// trial as it ends. A plugin that fails gives a *PluginError; any other error is the context's, or means that there is no such plugin.
func (h *Host) Check(ctx context.Context, name string, report func(Trial)) error {
	p, err := h.pluginToCheck(ctx, name)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, h.interrupt)()
	declared := conform.Declaration{Name: p.Name, Domains: p.Domains, Samplings: p.geometry.Samplings}
	trials, failures := 0, 0
	err = conform.Run(ctx, declared, subject{h, p}, func(trial Trial) {
		if trials++; trial.Err != nil {
			failures, trial.Err = failures+1, errorText{trial.Err}
		}
		report(trial)
	})
	if err == nil || ctx.Err() != nil {
		return err
	}
	return p.blame(fmt.Errorf("it failed %d of %d trials; the first was %w", failures, trials, err))
}

func (h *Host) pluginToCheck(ctx context.Context, name string) (Plugin, error) {
	if filepath.Base(name) == name {
		return h.plugin(ctx, name)
	}
	if _, err := os.Stat(name); err != nil {
		return Plugin{}, err
	}
	p, ok := programAt(name)
	if !ok {
		return Plugin{}, fmt.Errorf("%s is not a program named %sNAME", name, programPrefix)
	}
	p = h.probe(ctx, p)
	return p, p.Err
}

// subject implements conform.Subject. Its errors leave out the program, which Check names once.
type subject struct {
	host   *Host
	plugin Plugin
}

func cause(err error) error {
	if failure, ok := errors.AsType[*PluginError](err); ok {
		return failure.Err
	}
	return err
}

func (s subject) Domain(block problem.Block) (conform.Domain, error) {
	d, err := s.host.remote(s.plugin, block)
	return remoteSetup{d}, cause(err)
}

func (s subject) Solve(ctx context.Context, p *problem.Problem, options method.Options, tol float64) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	stated := *p
	for _, player := range stated.Players() {
		block := player.Blocks[0]
		if d, ok := problem.DomainOf(block.Set).(remoteSetup); ok {
			block.Set = problem.SetOf(d.remoteDomain)
		}
		player.Blocks = []problem.Block{block}
	}
	lowering := &problem.Lowering{Stated: &stated, Step: problem.Same(&stated), Geometry: s.plugin.Name}
	result, err := s.host.solveWith(ctx, s.plugin, Task{Lowering: lowering, Options: options, Target: certify.Target{Tol: tol}})
	switch {
	case err != nil:
		return 0, err
	case result.Failure != nil:
		return 0, result.Failure.Err
	case result.Status != Optimal:
		return 0, fmt.Errorf("it ended as %s after %d steps, with a gap of %.3g", result.Status, result.Iterations, result.Score.Gap())
	}
	return result.Iterations, nil
}

func (s subject) Drive(ctx context.Context, d conform.Drive) (conform.Record, error) {
	request := &pb.DriveRequest{Geometry: s.plugin.Name, Problem: new(wire.Encoder).Problem(d.Problem), Sampling: int32(d.Sampling), SeatY: d.SeatY,
		Start: wire.EncodeVector(d.Course.Start), Reference: wire.EncodeVector(d.Course.Reference), Decay: d.Course.Decay, Drift: wire.EncodeVector(d.Course.Drift),
		Pushes: wire.EncodeVectors(d.Pushes), Draws: int32(d.Draws), At: wire.EncodeVectors(d.At)}
	session := s.host.session(s.plugin.Path)
	reply, err := call(ctx, session, s.plugin, patience, func(ctx context.Context) (*pb.DriveReply, error) { return session.client.Drive(ctx, request) })
	if err != nil {
		return conform.Record{}, cause(err)
	}
	own, errOwn := exactly(len(d.Pushes)+1, len(d.Course.Start), append(reply.Offsets, reply.Mean)...)
	entries, errEntries := exactly(2, len(d.At[0]), reply.Entries.GetFirst(), reply.Entries.GetSecond())
	squares, errSquares := exactly(2, len(d.At), reply.Squares.GetFirst(), reply.Squares.GetSecond())
	if err := cmp.Or(errOwn, errEntries, errSquares); err != nil {
		return conform.Record{}, err
	}
	return conform.Record{Offsets: own[:len(d.Pushes)], Mean: own[len(d.Pushes)], Bound: reply.Bound,
		Entries: conform.Moments{First: entries[0], Second: entries[1]}, Squares: conform.Moments{First: squares[0], Second: squares[1]}}, nil
}

// remoteSetup adds to a remote domain the operations that only the check needs.
type remoteSetup struct{ *remoteDomain }

func (d remoteSetup) Err() error { return cause(d.remoteDomain.Err()) }

func (d remoteSetup) Mirror(dst, z []float64) {
	d.change(pb.Operation_OPERATION_MIRROR, "mirror image", dst, z)
}

func (d remoteSetup) Unmirror(w []float64) {
	d.change(pb.Operation_OPERATION_UNMIRROR, "mirror step", w)
}

func (d remoteSetup) Divergence(from, to []float64) float64 {
	return d.number(pb.Operation_OPERATION_DIVERGENCE, "divergence", from, to)
}

func (d remoteSetup) Listed() (saddle.Constraints, bool) {
	c, err := d.constraints()
	if err != nil {
		d.fail(fmt.Errorf("its constraints: %w", cause(err)))
	}
	return c, c.Lower != nil
}

func (d remoteSetup) constraints() (saddle.Constraints, error) {
	answer, err := d.ask(pb.Operation_OPERATION_CONSTRAINTS)
	if len(answer.GetVectors()) == 0 {
		return saddle.Constraints{}, err
	}
	count := max(0, len(answer.Vectors)-3)
	sums, errSums := exactly(1, count, answer.Vectors[0])
	rows, errRows := exactly(2+count, d.Dim(), answer.Vectors[1:]...)
	if err := cmp.Or(errSums, errRows); err != nil {
		return saddle.Constraints{}, err
	}
	equations := &matrix.Dense{Rows: count, Cols: d.Dim(), Data: slices.Concat(rows[2:]...)}
	return saddle.Constraints{Lower: rows[0], Upper: rows[1], Sums: sums[0], Equations: matrix.ToSparse(equations)}, nil
}
