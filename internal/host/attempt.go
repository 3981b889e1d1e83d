package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
)

const (
	// A snapshot is asked for no sooner than this after the last, and than snapshotShare times what verifying that took.
	snapshotInterval = 250 * time.Millisecond
	snapshotShare    = 16
	// firstSnapshot is later, so that a quick solve has the cores to itself.
	firstSnapshot = 500 * time.Millisecond
	// stopPatience is how long a plugin that is told to stop has for its last point.
	stopPatience = 300 * time.Millisecond
)

// attempt is one Solve call to the plugin.
type attempt struct {
	*solve
	session *session
	orders  chan *pb.Order
	reports chan *pb.Report // closed after broken is set
	broken  error
	// The solve's counts when the attempt began.
	before Progress
}

// attempt has the plugin work towards a target, and verifies what it returns.
func (s *solve) attempt(ctx context.Context, target certify.Target, start problem.Point) (pb.Ending, error) {
	a := &attempt{solve: s, session: s.host.session(s.plugin.Path), orders: make(chan *pb.Order, 4), reports: make(chan *pb.Report)}
	if err := s.host.moveMatrix(ctx, s.task); err != nil {
		return 0, err
	}
	if err := cmp.Or(ctx.Err(), a.session.await(ctx, s.plugin)); err != nil {
		return 0, err
	}
	loan := a.session.loan(s.task.Files, s.task.Budget)
	defer loan.Close()
	task, err := s.task.encode(ctx, loan)
	if err != nil {
		a.session.end() // it holds files that no call will claim
		return 0, err
	}
	wire.SetTarget(task, target, s.likelyUnit(), s.plugin.abilities)
	if a.session.process == nil {
		task.Memory = min(task.Memory, s.heapLeft)
	}
	if task.MaxIterations > 0 {
		task.MaxIterations -= s.iterations
	}
	if start.X != nil {
		start = s.task.Lowering.Lower(start)
	}
	task.Start = wire.EncodePoint(start)
	a.before.Iterations, a.before.Entries, a.before.Seconds = s.iterations, s.entries, time.Since(s.began).Seconds()

	line, hangUp := context.WithCancel(context.Background())
	defer hangUp()
	a.orders <- &pb.Order{What: &pb.Order_Task{Task: task}}
	go a.converse(line)
	last, err := a.follow(ctx)
	hangUp()
	return last.GetEnding(), a.settle(ctx, last, err)
}

// converse carries orders and reports, so that a frozen plugin never blocks the solve's own goroutine.
func (a *attempt) converse(line context.Context) {
	defer close(a.reports)
	stream, err := a.session.client.Solve(line)
	if err != nil {
		a.broken = err
		return
	}
	go func() {
		for {
			select {
			case order := <-a.orders:
				_ = stream.Send(order) // Recv tells of a failure
			case <-line.Done():
				return
			}
		}
	}()
	for {
		report, err := stream.Recv()
		if a.broken = err; err != nil {
			return
		}
		select {
		case a.reports <- report:
		case <-line.Done():
			return
		}
	}
}

func (a *attempt) order(order *pb.Order) {
	select {
	case a.orders <- order:
	default: // the plugin has stopped reading
	}
}

// follow watches the plugin until its last report. With an error, the report is the latest that has a point to verify, if any.
func (a *attempt) follow(ctx context.Context) (*pb.Report, error) {
	ticker, life := time.NewTicker(tick), pulse{session: a.session}
	defer ticker.Stop()
	due, answered, seen := time.Now().Add(firstSnapshot), true, int64(0)
	for {
		select {
		case report, open := <-a.reports:
			if !open {
				return nil, a.brokenBy()
			}
			if answered = true; a.note(report) {
				return report, nil
			}
			if report.Point != nil {
				if err := a.takeSnapshot(ctx, report.Point); err != nil {
					return nil, err
				}
				due = time.Now().Add(max(snapshotInterval, snapshotShare*a.latest))
			}
		case now := <-ticker.C:
			if deadline, ok := ctx.Deadline(); ok && deadline.Sub(now) < a.latest+stopPatience-timeLimitOvertime {
				return a.stop(), context.DeadlineExceeded // any later, and the last point could not be verified in time
			}
			if err := life.check(seen != a.iterations+a.entries, answered); err != nil {
				return nil, a.plugin.blame(err)
			}
			if seen = a.iterations + a.entries; answered {
				a.order(&pb.Order{What: &pb.Order_Poll{Poll: !now.Before(due)}})
				answered = false
			}
		case <-ctx.Done():
			a.beginOvertime(ctx)
			return a.stop(), ctx.Err()
		}
	}
}

func (a *attempt) brokenBy() error {
	if errors.Is(a.broken, io.EOF) {
		return a.plugin.blame(errors.New("it ended the solve without an answer"))
	}
	return a.session.explain(a.broken, a.plugin)
}

// stop asks the plugin to end, and returns its last report, or failing that the latest with a point.
func (a *attempt) stop() (latest *pb.Report) {
	a.order(&pb.Order{What: &pb.Order_Stop{Stop: true}})
	for timeout := time.After(stopPatience); ; {
		select {
		case report, open := <-a.reports:
			if !open {
				return latest
			}
			if a.note(report) {
				return report
			}
			if report.Point != nil {
				latest = report
			}
		case <-timeout:
			return latest
		}
	}
}

// note takes in a report's counts and progress, and says whether it is the last.
func (a *attempt) note(report *pb.Report) (last bool) {
	a.iterations, a.entries = a.before.Iterations+max(0, report.Iterations), a.before.Entries+max(0, report.Entries)
	for _, part := range report.Parts {
		if !slices.Contains(a.parts, part) {
			a.parts = append(a.parts, part)
		}
	}
	for _, encoded := range report.Progress {
		p := Progress{wire.DecodeProgress(encoded), a.before.Seconds + encoded.Seconds}
		p.Iterations, p.Entries = p.Iterations+a.before.Iterations, p.Entries+a.before.Entries
		if a.task.Progress != nil {
			a.task.Progress(p)
		}
	}
	if a.task.Factoring != nil {
		a.task.Factoring(int(report.Factored))
	}
	return report.Ending != pb.Ending_ENDING_NONE
}

func (a *attempt) takeSnapshot(ctx context.Context, encoded *pb.Point) error {
	verified, err := a.verify(ctx, encoded)
	if err == nil {
		a.snapshots = []scored{a.merge(append(a.snapshots, verified)...)}
		a.keepIfDue()
	}
	return err
}

// settle kills a plugin that has not ended in good order, verifies its last point, and returns what cut the attempt short.
func (a *attempt) settle(ctx context.Context, last *pb.Report, cause error) error {
	if last.GetEnding() == pb.Ending_ENDING_NONE {
		a.session.end()
	}
	if last.GetPoint() == nil {
		if cause == nil && last.GetEnding() == pb.Ending_ENDING_MET {
			return a.plugin.blame(errors.New("it claims an answer, but sent none"))
		}
		return cause
	}
	verified, err := a.verify(ctx, last.Point)
	if err != nil {
		return err
	}
	a.firm = append(a.firm, verified)
	return cmp.Or(a.contradiction(a.best().score), cause)
}

// verify takes a plugin's point back to the stated problem, and scores it there.
func (a *attempt) verify(ctx context.Context, encoded *pb.Point) (scored, error) {
	lowering := a.task.Lowering
	point, err := wire.DecodePoint(encoded, lowering.Problem)
	if err != nil {
		return scored{}, a.plugin.blame(fmt.Errorf("it returned nonsense: %w", err))
	}
	admitted := make(chan problem.Point, 1)
	verified, err := timed(ctx, a.verifier, func() (scored, error) {
		point = lowering.Raise(complete(lowering.Problem, point))
		if err := a.admit(point); err != nil {
			return scored{}, err
		}
		admitted <- point
		return a.scoreAdmitted(point)
	})
	if outside, ok := errors.AsType[outsideError](err); ok {
		return scored{}, a.plugin.blame(fmt.Errorf("it returned nonsense: %w", outside.error))
	}
	if err != nil && len(admitted) > 0 {
		a.unproved = <-admitted
	}
	return verified, err
}

// complete gives a player for whom the method has offered nothing yet its centre.
func complete(p *problem.Problem, point problem.Point) problem.Point {
	hasY := certify.HasY(p)
	if !hasY {
		point.Y = nil
	}
	if point.X == nil || hasY && point.Y == nil {
		center := certify.NewJudge(p).Center()
		if point.X == nil {
			point.X = center.X
		}
		if point.Y == nil {
			point.Y = center.Y
		}
	}
	return point
}
