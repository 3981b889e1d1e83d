package plugin

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/collector"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// job is a run and its reports to the host. Reports only read the run, so they do not change its course.
type job struct {
	run    *method.Run
	stream pb.Geometry_SolveServer
	began  time.Time

	traceLock sync.Mutex
	trace     []*pb.Progress

	sendLock sync.Mutex
	sent     int // the version of the last point that was sent
	ended    bool
}

// Solve implements pb.GeometryServer.
func (s *server) Solve(stream pb.Geometry_SolveServer) error {
	order, err := stream.Recv()
	if err != nil {
		return err
	}
	task := order.GetTask()
	if s.tune != nil {
		s.tune(task)
	}
	g, d, done := s.open(task.GetGeometry())
	defer done()
	j := &job{stream: stream, began: time.Now()}
	if j.run, err = guard(func() (*method.Run, error) { return newRun(g, d, task) }); err != nil {
		return err
	}
	j.run.OnOffer = func(_ problem.Point, progress method.Progress) { j.offered(progress, task.Trace) }

	hungUp := make(chan struct{})
	go func() {
		defer close(hungUp)
		j.obey()
	}()
	ending, err := guard(func() (pb.Ending, error) { return j.solve(g) })
	j.report(true, ending, true)
	if err == nil {
		<-hungUp // unmapping would hold up the last report
	}
	return err
}

func newRun(g Geometry, d *wire.Decoder, task *pb.Task) (*method.Run, error) {
	p := d.Problem(task.GetProblem())
	if d.Err != nil {
		return nil, d.Err
	}
	options := method.Options{Method: task.Method, Sampling: task.Sampling, Theory: task.Theory, Seed: task.Seed, MaxIterations: task.MaxIterations}
	if err := g.Check(p, options); err != nil {
		return nil, err
	}
	collector.MakeRoom(p.A.Dims())
	run := method.NewRun(p, options, wire.Target(task))
	run.Budget = memory.NewBudget(max(1, int64(task.Memory)))
	start, err := wire.DecodePoint(task.Start, p)
	if err == nil && start.X != nil {
		run.Start, err = start, MoveInside(p, start)
	}
	return run, err
}

// MoveInside admits a point from which to start. The sets may
// have changed since the point was found, so it is projected onto them, in place.
func MoveInside(p *problem.Problem, point problem.Point) error {
	judge := certify.NewJudge(p)
	err := judge.Admit(point)
	if err == nil || !fits(point.X, p.X) || !fits(point.Y, p.Y) {
		return err
	}
	p.X.Project(point.X)
	p.Y.Project(point.Y)
	return judge.Admit(point)
}

func fits(z []float64, d saddle.Domain) bool {
	return len(z) == d.Dim() && kernel.MaxAbs(z) <= math.MaxFloat64
}

func (j *job) solve(g Geometry) (pb.Ending, error) {
	run := j.run
	if run.Start.X != nil {
		run.Offer(run.Start)
	}
	var err error
	switch {
	case run.Over():
	case slices.Contains(paper.Names(), run.Method):
		err = paper.Solve(run, g.Parts())
	default:
		err = auto.Solve(run, g.Parts())
	}
	if err = cmp.Or(matrix.Err(run.Problem.A), err); err != nil {
		return pb.Ending_ENDING_NONE, err
	}
	if run.Met() {
		return pb.Ending_ENDING_MET, nil
	}
	return pb.Ending_ENDING_SHORT, nil
}

func (j *job) offered(p method.Progress, trace bool) {
	if matrix.Err(j.run.Problem.A) != nil {
		j.run.Stop()
	}
	if trace {
		j.traceLock.Lock()
		defer j.traceLock.Unlock()
		j.trace = append(j.trace, wire.EncodeProgress(p, time.Since(j.began).Seconds()))
	}
}

// obey follows the host's orders until it hangs up.
func (j *job) obey() {
	defer j.run.Stop()
	for {
		order, err := j.stream.Recv()
		if err != nil {
			return
		}
		if order.GetStop() || matrix.Err(j.run.Problem.A) != nil {
			j.run.Stop()
		}
		j.report(order.GetPoll() || order.GetStop(), pb.Ending_ENDING_NONE, false)
	}
}

// report sends the state of the run. If that fails the host has hung up, which obey notices.
func (j *job) report(withPoint bool, ending pb.Ending, last bool) {
	j.sendLock.Lock()
	defer j.sendLock.Unlock()
	if j.ended {
		return
	}
	j.ended = last
	report := &pb.Report{Ending: ending, Parts: j.run.Parts(), Factored: j.run.Factored()}
	j.run.Snapshot(func(point problem.Point, version int) {
		if withPoint && version > 0 && (last || version != j.sent) {
			report.Point, j.sent = wire.EncodePoint(point), version
		}
	})
	j.traceLock.Lock()
	report.Progress, j.trace = j.trace, nil
	j.traceLock.Unlock()
	report.Iterations, report.Entries = j.run.Work()
	_ = j.stream.Send(report)
}
