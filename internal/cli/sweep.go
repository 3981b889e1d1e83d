package cli

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/picture"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// sweep solves a model at every point of a grid.
type sweep struct {
	*job
	command *solveCommand
	grid    grid
	out     *outputs
	// loading is the time that each run has spent on reading and compiling before its turn.
	loading []time.Duration
	// neighbours[d] are the vectors from which the next step along param d starts.
	neighbours []*answer.Point
	// exact says that the last run ended at rounding error.
	exact bool
}

func (c *solveCommand) sweep(j *job, out *outputs) error {
	grid, err := parseGrid(c.Sweep, j.set, j.File)
	if err != nil {
		return err
	}
	s := &sweep{job: j, command: c, grid: grid, out: out, loading: make([]time.Duration, grid.size())}
	out.series.Keys = grid.names()
	earlier, err := c.earlier(j)
	if err == nil {
		err = s.rehearse(earlier)
	}
	if _, cut := engine.CutShort(err); err != nil && !cut {
		return err
	}
	for range grid {
		s.neighbours = append(s.neighbours, earlier)
	}
	s.runAll()
	out.writeFiles(func() *picture.Figure { return picture.Sweep(j.title(), &out.series) })
	return out.code
}

func (s *sweep) setAt(run int) map[string]string {
	set := maps.Clone(s.set)
	for d, value := range s.grid.values(run) {
		set[s.grid[d].name] = value
	}
	return set
}

func (s *sweep) inRun(run int, err error) error {
	var parts []string
	for d, value := range s.grid.values(run) {
		parts = append(parts, s.grid[d].name+"="+value)
	}
	return fmt.Errorf("%w\nThis is in the run with %.200s.", err, strings.Join(parts, " ")) //nolint:staticcheck // a sentence of its own
}

// rehearse compiles every run first, so that a bad value at the end of a long sweep is found before it begins.
func (s *sweep) rehearse(earlier *answer.Point) error {
	meter := newMeter("")
	defer meter.Stop()
	for run := 0; run < s.grid.size() && s.ctx.Err() == nil; run++ {
		began := time.Now()
		model, settings, err := s.compile(s.setAt(run), began)
		s.loading[run] = time.Since(began)
		if _, cut := engine.CutShort(err); cut {
			return err // each of the runs that are left takes its own chance
		}
		if err == nil {
			_, unfit := s.command.startOf(model, earlier)
			err = errors.Join(unfit, s.out.spare(s.job, model), asFlags(model.CheckFit(settings)), model.CheckMethod(s.ctx, settings))
			model.Close()
			earlier = nil
		}
		if _, failed := errors.AsType[*host.PluginError](err); err != nil && !failed && s.ctx.Err() == nil {
			return s.inRun(run, err)
		}
	}
	return nil
}

func (s *sweep) runAll() {
	var labels [][]string
	for run := range s.grid.size() {
		labels = append(labels, s.grid.values(run))
	}
	var reports []string // a run without a value has none, so the first answer cannot name them
	for _, statement := range s.File.Statements {
		if statement.Keyword == syntax.Report && statement.Name != nil {
			reports = append(reports, statement.Name.Text)
		}
	}
	table := display.NewRuns(s.grid.names(), labels, reports, false)
	for run := 0; run < len(labels) && s.out.wanted() && s.out.code != exitInterrupted; run++ {
		a, shown, err := s.run(run)
		if err != nil {
			s.out.fail(s.inRun(run, err))
			continue
		}
		s.out.keep(a, labels[run]...)
		s.out.print(a, func() string { return table.Line(shown, labels[run]) })
	}
}

// run returns an answer, and the same as the table shows it.
func (s *sweep) run(run int) (a, shown *answer.Answer, err error) {
	meter := newMeter(fmt.Sprintf("run %d of %d", run+1, s.grid.size()))
	defer meter.Stop()
	began, set := since(s.loading[run]), s.setAt(run)
	model, settings, err := s.compile(set, began)
	if status, cut := engine.CutShort(err); cut {
		a = s.unsolved(status, run, began)
		return a, a, nil
	} else if err != nil {
		return nil, nil, err
	}
	defer model.Close()
	moved := s.grid.moved(run)
	start, err := s.command.startOf(model, s.neighbours[moved])
	if err != nil {
		start = problem.Point{} // the param has changed the sizes
	}
	request := engine.Request{Settings: settings, Began: began, Start: start, Trace: s.out.Trace != nil}
	a, err = s.solve(model, set, request, meter)
	if err == nil && s.exact && a.Status == host.Optimal && a.Iterations == 0 && !display.Exact(a.Score) {
		request.Start = problem.Point{} // the neighbour's answer was merely good enough, where a run of its own is exact
		a, err = s.solve(model, set, request, meter)
	}
	if err == nil && a.HasValue() {
		s.exact = display.Exact(a.Score)
		for d := moved; d < len(s.grid); d++ {
			s.neighbours[d] = a.Point()
		}
	}
	if err == nil && a.Reports != nil && !s.out.JSON {
		return a, model.Tidied(s.ctx, a), nil
	}
	return a, a, err
}

// unsolved gives the params as they were typed, since nothing has evaluated them.
func (s *sweep) unsolved(status host.Status, run int, began time.Time) *answer.Answer {
	a := engine.Unsolved(status, s.Choices, began)
	for d, text := range s.grid.values(run) {
		a.Params = append(a.Params, compiler.Named{Name: s.grid[d].name, Value: choice("", text)})
	}
	return a
}
