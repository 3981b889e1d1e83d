package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/internal/wire/share"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Task is one solve.
type Task struct {
	Lowering *problem.Lowering
	Options  method.Options
	Target   certify.Target
	// Start, if its X is not nil, is a point of the stated problem to begin from. It is projected onto the domains.
	Start problem.Point
	// Budget is what loading has left of the memory limit; nil is no limit.
	Budget *memory.Budget
	// Files are the mappings in which the problem's arrays may lie; nil is none. A host that
	// respawns may move a large matrix into one more, so they must stay open as long as the matrix is used.
	Files *mapping.Set
	// Progress, if set, is called from Solve's goroutine each time the gap is measured, with
	// bounds in the stated problem's terms. They are the plugin's word, not yet verified.
	Progress func(Progress)
	// Factoring, if set, hears in the same way of the percentage of a factorisation that is done, or of 0.
	Factoring func(percent int)
	// Keep, if set, is called likewise, at most once in KeepEvery, with the result that an interrupt would give.
	Keep      func(Result)
	KeepEvery time.Duration
	// Describe, if set, names an entry of a seat's vector in the user's terms, for the cause of a stall.
	Describe func(seat, entry int) string
}

// Progress is the state of a solve when a gap was measured.
type Progress struct {
	method.Progress
	// Seconds count from the start of Solve.
	Seconds float64
}

// encode lends a task's arrays, and returns its message. The start and the target are left to the caller.
func (t Task) encode(ctx context.Context, loan share.Loan) (*pb.Task, error) {
	e := wire.Encoder{Lend: func(b []byte) (*pb.Array, error) { return loan.Lend(ctx, b) }}
	encoded, o := e.Problem(t.Lowering.Problem), t.Options
	return &pb.Task{Geometry: t.Lowering.Geometry, Problem: encoded,
		Method: o.Method, Sampling: o.Sampling, Theory: o.Theory, Seed: o.Seed, MaxIterations: o.MaxIterations,
		Threads: int32(runtime.GOMAXPROCS(0)), Memory: t.Budget.Left(), Trace: t.Progress != nil}, e.Err
}

// moveMatrix puts a large matrix, or the large tiles of a grid, from the heap into shared memory, and frees the originals.
// A mapping cannot be collected, so only the first problem's are moved: those that a sweep loads once.
func (h *Host) moveMatrix(ctx context.Context, t Task) error {
	const large = 8 << 20
	if !h.config.Respawn || h.moved || t.Files == nil {
		return nil
	}
	moved, err := moveTiles(ctx, t, large)
	if h.moved = moved; moved {
		debug.FreeOSMemory()
	}
	if _, full := errors.AsType[*memory.LimitError](err); full {
		return nil // the plugin is lent a copy, which the host need not map
	}
	return err
}

// moveTiles moves the arrays of the tiles with at least that many entries. One that several share is moved once.
func moveTiles(ctx context.Context, t Task, least int64) (moved bool, err error) {
	values, indices := mover[float64]{}, mover[int32]{}
	for tile := range problem.GridOf(matrix.Storage(t.Lowering.A)).Tiles() {
		if err != nil || matrix.IsImplicit(tile.Matrix) || tile.Stored() < least {
			continue
		}
		switch a := matrix.Storage(tile.Matrix).(type) {
		case *matrix.Dense:
			err = values.move(ctx, t, &a.Data)
		case *matrix.Sparse:
			if err = indices.move(ctx, t, &a.Index); err == nil {
				err = values.move(ctx, t, &a.Value)
			}
		}
	}
	return len(values)+len(indices) > 0, err
}

// A mover has the shared copies of arrays, by where their originals start.
type mover[T memory.Number] map[*T][]T

func (m mover[T]) move(ctx context.Context, t Task, array *[]T) error {
	start, size := &(*array)[0], len(*array)
	if len(m[start]) >= size {
		*array = m[start][:size]
		return nil
	}
	moved, err := share.Move(ctx, array, t.Files, t.Budget)
	if moved {
		m[start] = *array
	}
	return err
}

// CheckMethod says why the options' method cannot take the problem, or returns nil.
func (h *Host) CheckMethod(ctx context.Context, l *problem.Lowering, options method.Options) error {
	p, err := h.plugin(ctx, l.Geometry)
	if err != nil {
		return err
	}
	return p.checkMethod(l.Problem, options)
}

func (p Plugin) checkMethod(lowered *problem.Problem, options method.Options) error {
	if p.Path != "" && slices.Contains(auto.Names(), options.Method) {
		return paper.Check(lowered, options, p.geometry.Parts()) // auto's parts look at the domains, so the plugin will judge those
	}
	return p.geometry.Check(lowered, options)
}

// Explanation is what a geometry says of a problem without solving it.
type Explanation struct {
	paper.Explanation
	// Auto says what auto would do and why, a sentence each.
	Auto []string
}

// Explain describes a task's lowered problem. A plugin's failure is a *PluginError.
func (h *Host) Explain(ctx context.Context, task Task) (Explanation, error) {
	p, err := h.plugin(ctx, task.Lowering.Geometry)
	if err != nil {
		return Explanation{}, err
	}
	if task.Lowering, err = wire.Fit(task.Lowering, p.abilities); err != nil {
		return Explanation{}, err
	}
	if _, err := roomToVerify(vectorBytes(task.Lowering.Stated.A, resolvingVectors)); err != nil {
		return Explanation{}, err
	}
	v := newVerifier(task.Lowering.Stated, task.Target)
	if task.Target, err = v.resolve(ctx, task.Target); err != nil {
		return Explanation{}, err
	}
	var s *session
	if p.Path == "" {
		s = h.inProcess()
		defer s.end()
	} else {
		s = h.session(p.Path)
	}
	if err := s.await(ctx, p); err != nil {
		return Explanation{}, err
	}
	loan := s.loan(task.Files, task.Budget)
	defer loan.Close()
	request, err := task.encode(ctx, loan)
	if err != nil {
		return Explanation{}, err
	}
	wire.SetTarget(request, task.Target, math.MaxFloat64, p.abilities)
	reply, err := call(ctx, s, p, 0, func(ctx context.Context) (*pb.ExplainReply, error) { return s.client.Explain(ctx, request) })
	if err != nil {
		return Explanation{}, err
	}
	explanation := Explanation{Auto: reply.Auto}
	if err := json.Unmarshal(reply.Paper, &explanation.Explanation); err != nil {
		return Explanation{}, p.blame(fmt.Errorf("its explanation cannot be read: %w", err))
	}
	return explanation, nil
}
