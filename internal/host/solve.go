package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/collector"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Status says how a solve ended.
type Status string

// The statuses.
const (
	Optimal        Status = "optimal"
	TimeLimit      Status = "time_limit"
	IterationLimit Status = "iteration_limit"
	Stalled        Status = "stalled"
	Infeasible     Status = "infeasible"
	Unbounded      Status = "unbounded"
	PluginFailed   Status = "plugin_failed"
	Interrupted    Status = "interrupted"
)

// Result is the best verified answer, whatever the status.
type Result struct {
	Status Status
	// Point and Score belong to the stated problem.
	Point problem.Point
	Score certify.Score
	// Method is what ran: for auto, its parts joined by "+".
	Method              string
	Iterations, Entries int64
	// SolveSeconds leaves out VerifySeconds.
	SolveSeconds, VerifySeconds float64
	// Hardship says what makes the problem hard, if the solve has Stalled.
	Hardship string
	// Failure is the cause of PluginFailed.
	Failure *PluginError
}

// solve is the state of one call of Solve.
type solve struct {
	host        *Host
	plugin      Plugin
	task        Task // its Target is resolved
	began, kept time.Time
	*verifier

	// firm are the points that every run with this seed meets, and snapshots is the best of those
	// that the clock picked. Snapshots count only if the run is cut short, so that runs repeat.
	firm, snapshots []scored
	// unproved is a point that there was no time to verify.
	unproved            problem.Point
	iterations, entries int64
	parts               []string
	// heapLeft is the address space that the verifier leaves to a plugin in this process.
	heapLeft float64
}

// Solve runs a task on GOMAXPROCS threads. The context's deadline is the time limit, and its
// cancellation an interrupt. An error is bad input, such as a method that cannot take the
// problem, a formula's failure or a *memory.LimitError; all else is in the Result's Status.
func (h *Host) Solve(ctx context.Context, task Task) (Result, error) {
	p, err := h.plugin(context.WithoutCancel(ctx), task.Lowering.Geometry)
	if err != nil {
		return Result{}, err
	}
	return h.solveWith(ctx, p, task)
}

func (h *Host) solveWith(ctx context.Context, p Plugin, task Task) (Result, error) {
	var err error
	if task.Lowering, err = wire.Fit(task.Lowering, p.abilities); err != nil {
		return Result{}, err
	}
	s := &solve{host: h, plugin: p, task: task, began: time.Now(), kept: time.Now(), verifier: newVerifier(task.Lowering.Stated, task.Target)}
	var result Result
	if result.Status, err = s.run(ctx); err != nil {
		if result.Status, result.Failure = cutShort(ctx, err); result.Status == "" {
			return Result{}, err
		}
		s.firm = append(s.firm, s.snapshots...)
	}
	best, err := s.conclude(ctx, result.Status)
	if err != nil {
		return Result{}, err
	}
	if result.Status != Interrupted && result.Status != PluginFailed && s.task.Target.Met(best.score) {
		result.Status = [...]Status{certify.NoProof: Optimal, certify.Infeasible: Infeasible, certify.Unbounded: Unbounded}[best.score.Proof]
	}
	if result.Status == Stalled {
		s.judge.Describe = task.Describe
		result.Hardship, _ = timed(ctx, s.verifier, func() (string, error) { return s.judge.Hardship(best.point), nil })
	}
	return s.completed(result, best), nil
}

func (s *solve) keepIfDue() {
	if s.task.Keep != nil && time.Since(s.kept) >= s.task.KeepEvery {
		s.task.Keep(s.completed(Result{Status: Interrupted}, s.merge(slices.Concat(s.firm, s.snapshots)...)))
		s.kept = time.Now()
	}
}

// completed adds a point and the solve's counts to a result.
func (s *solve) completed(result Result, best scored) Result {
	result.Point, result.Score, result.Iterations, result.Entries = best.point, best.score, s.iterations, s.entries
	if result.Method = s.task.Options.Method; result.Method == auto.Name && len(s.parts) > 0 {
		result.Method = plain.Text(strings.Join(s.parts, "+"))
	}
	result.SolveSeconds, result.VerifySeconds = (time.Since(s.began) - s.spent).Seconds(), s.spent.Seconds()
	return result
}

// cutShort returns the status for an error that still leaves an answer, and "" for bad input.
func cutShort(ctx context.Context, err error) (Status, *PluginError) {
	failure, failed := errors.AsType[*PluginError](err)
	// A signal to the whole process group may end the plugin a moment before it reaches us.
	if failed && within(ctx.Done(), 20*time.Millisecond) && errors.Is(ctx.Err(), context.Canceled) {
		return Interrupted, nil
	}
	switch {
	case failed:
		return PluginFailed, failure
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit, nil
	case errors.Is(err, context.Canceled):
		return Interrupted, nil
	}
	return "", nil
}

// run returns when the target is met, or with the reason that it is not.
func (s *solve) run(ctx context.Context) (Status, error) {
	if err := s.prepare(ctx); err != nil {
		return "", err
	}
	// Rounding and the way back can leave the host's gap a little above the plugin's. The plugin then goes on, warm, to a smaller one.
	const attempts, tightening = 4, 0.25
	target, start := s.task.Target, s.task.Start
	for range attempts {
		if start.X != nil && s.task.Target.Met(s.best().score) {
			return Optimal, nil
		}
		ending, err := s.attempt(ctx, target, start)
		switch limit := s.task.Options.MaxIterations; {
		case err != nil:
			return "", err
		case limit > 0 && s.iterations >= limit:
			return IterationLimit, nil
		case ending != pb.Ending_ENDING_MET:
			return Stalled, nil
		}
		target, start = target.Times(tightening), s.best().point
	}
	return Stalled, nil
}

// prepare does the host's own work, while the plugin starts.
func (s *solve) prepare(ctx context.Context) error {
	if err := s.plugin.checkMethod(s.task.Lowering.Problem, s.task.Options); err != nil {
		return err
	}
	s.host.session(s.plugin.Path)
	if collector.MakeRoom(s.problem.A.Dims()); s.host.config.Respawn { // an embedding program's heap is its own
		collector.KeepTight()
	}
	if err := s.claimRoom(ctx); err != nil {
		return err
	}
	if s.task.Start.X != nil {
		start, err := timed(ctx, s.verifier, s.scoreStart)
		if err != nil {
			return err
		}
		s.task.Start, s.firm = start.point, append(s.firm, start)
	}
	target, err := s.resolve(ctx, s.task.Target)
	if err != nil {
		return err
	}
	s.task.Target = target
	// Later, the plugin may not be there to ask, or the lines of a formula may have used up the time.
	if len(remotes(s.problem)) > 0 || matrix.IsImplicit(s.problem.A) {
		center, err := timed(ctx, s.verifier, s.scoreCenter)
		if err != nil {
			return err
		}
		s.snapshots = []scored{center}
	}
	return nil
}

func (s *solve) scoreStart() (scored, error) {
	start := s.task.Start
	start.X, start.Y = slices.Clone(start.X), slices.Clone(start.Y)
	err := plugin.MoveInside(s.problem, start)
	if err = cmp.Or(s.failure(), err, affordable(s.problem, start)); err != nil {
		return scored{}, fmt.Errorf("the start point: %w", err)
	}
	return s.score(start)
}

func (s *solve) scoreCenter() (scored, error) {
	center, err := s.score(s.judge.Center())
	if outside, ok := errors.AsType[outsideError](err); ok {
		err = s.plugin.blame(fmt.Errorf("at the domains' centres, %w", outside.error))
	}
	return center, err
}

// likelyUnit is the size of the terms at the answer, as far as that is known.
func (s *solve) likelyUnit() float64 {
	if best := s.best(); best.point.X != nil {
		return best.score.Unit
	}
	return math.MaxFloat64
}

func (s *solve) best() scored {
	if len(s.firm) > 1 {
		s.firm = []scored{s.merge(s.firm...)}
	}
	return s.merge(s.firm...)
}

// conclude returns the answer. One that misses the target is at least as good as the centres, if there is time to score them.
func (s *solve) conclude(ctx context.Context, status Status) (scored, error) {
	const quick = 100 * time.Millisecond
	hurried := (status == TimeLimit || status == Interrupted) && s.latest > quick
	if best := s.best(); best.point.X != nil && (hurried || s.task.Target.Met(best.score)) {
		return best, nil
	}
	center, err := timed(ctx, s.verifier, s.scoreCenter)
	_, failed := errors.AsType[*PluginError](err)
	switch {
	case err == nil:
		s.firm = append(s.firm, center)
	case !failed && !errors.Is(err, ctx.Err()):
		return scored{}, err
	}
	best := s.best()
	if s.contradiction(best.score) != nil {
		best.score = certify.Nothing()
	}
	switch {
	case best.point.X != nil:
		return best, nil
	case s.unproved.X != nil:
		return scored{s.unproved, certify.Nothing()}, nil
	}
	return plugin.Protect(func() (scored, error) { return scored{s.judge.Center(), certify.Nothing()}, nil })
}
