package cli

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/picture"
	"github.com/mgsolve/mgsolve/internal/problem"
)

type solveCommand struct {
	modelArgument
	methodFlag      `group:"Solving"`
	runFlags        `group:"Solving"`
	answerFlags     `group:"Solving"`
	Start           string   `group:"Solving" placeholder:"FILE.json" help:"Start from an earlier answer."`
	Sweep           []string `group:"Loading" sep:"none" placeholder:"NAME=V1,V2,..." help:"Solve once for each value of a param. Repeatable; sweeps multiply."`
	checkpointFlags `group:"Solving"`
	loadFlags       `group:"Loading"`
	outputFlags     `group:"Output"`
}

func (c *solveCommand) Run(p *process) error {
	out, err := c.prepare(c.Checkpoint)
	kept, wrong := c.checkpoint(len(c.Sweep) > 0)
	if err = errors.Join(err, wrong); err != nil {
		return err
	}
	j, err := p.open(c.modelArgument, c.loadFlags, c.added(c.texts(c.Method)), true)
	if status, cut := engine.CutShort(err); cut {
		choices, _ := c.choices(c.texts(c.Method))
		return out.unsolved(engine.Unsolved(status, choices, p.began))
	} else if err != nil {
		return err
	}
	if len(c.Sweep) > 0 {
		return c.sweep(j, out)
	}
	meter := newMeter("")
	defer meter.Stop()
	a, model, err := c.solve(j, out, kept, meter)
	meter.Stop()
	p.host.Close() // the plugin's process can go while the answer is written
	if status, cut := engine.CutShort(err); cut {
		return out.unsolved(engine.Unsolved(status, j.Choices, p.began))
	} else if err != nil {
		return err
	}
	out.fail(kept.write(a))
	tidied := sync.OnceValue(func() *answer.Answer { return model.Tidied(p.ctx, a) })
	return out.single(a, tidied, func() *picture.Figure { return picture.Answer(j.title(), tidied(), model.Lowering.Stated) })
}

func (c *solveCommand) solve(j *job, out *outputs, kept *checkpoint, meter *display.Meter) (*answer.Answer, *engine.Model, error) {
	earlier, err := c.earlier(j)
	if err != nil {
		return nil, nil, err
	}
	model, settings, err := j.compile(j.set, j.began)
	if err != nil {
		return nil, nil, err
	}
	start, err := c.startOf(model, earlier)
	if err = errors.Join(err, out.spare(j, model)); err != nil {
		return nil, nil, err
	}
	request := engine.Request{Settings: settings, Began: j.began, Start: start, Trace: out.traces()}
	if err = kept.resume(j, model, &request); err != nil {
		return nil, nil, err
	}
	a, err := j.solve(model, j.set, request, meter)
	return a, model, err
}

// earlier returns the vectors of --start, or nil. Of a sweep's answers it takes the last.
func (c *solveCommand) earlier(j *job) (*answer.Point, error) {
	if c.Start == "" {
		return nil, nil
	}
	saved, err := await(j.ctx, func() ([]*answer.Saved, error) { return answer.ReadFile(c.Start) })
	if j.ctx.Err() != nil {
		return nil, engine.Cut(j.ctx)
	} else if err != nil {
		return nil, fmt.Errorf("--start: %w", err)
	}
	return &saved[len(saved)-1].Point, nil
}

func (c *solveCommand) startOf(model *engine.Model, earlier *answer.Point) (problem.Point, error) {
	if earlier == nil {
		return problem.Point{}, nil
	}
	point, err := model.Start(earlier)
	if err != nil {
		return point, fmt.Errorf("--start: %s does not fit this model: %w", c.Start, err)
	}
	return point, nil
}

// solve runs one request under the meter, and records in the answer which params were replaced.
func (j *job) solve(model *engine.Model, set map[string]string, r engine.Request, meter *display.Meter) (*answer.Answer, error) {
	r.Progress, r.Factoring = meter.Solving(r.Settings.Target, model.FormulaEntries()), meter.Factoring
	r.Working = meter.Working
	if err := model.CheckFit(r.Settings); err != nil {
		return nil, asFlags(err)
	}
	a, err := model.Solve(j.ctx, r)
	if err == nil {
		a.Params = model.Replaced(set)
	}
	return a, err
}

// since returns the start of a clock that has already run for some time.
func since(spent time.Duration) time.Time { return time.Now().Add(-spent) }
