package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/picture"
)

type compareCommand struct {
	modelArgument
	Methods     []string `group:"Solving" placeholder:"A,B" help:"The methods to run (auto, and each of the paper's that can take the model). Each gets 10 seconds unless a limit is set."`
	runFlags    `group:"Solving"`
	loadFlags   `group:"Loading"`
	outputFlags `group:"Output"`
}

// usualComparison is each method's time if the user sets no limit: a sampled method may never reach a tight tolerance.
const usualComparison = 10 * time.Second

func (c *compareCommand) Run(p *process) error {
	out, err := c.prepare(nil)
	if err = errors.Join(err, c.checkNames()); err != nil {
		return err
	}
	j, err := p.open(c.modelArgument, c.loadFlags, c.texts(nil), true)
	if err != nil {
		return err
	}
	model, _, err := j.load(j.set)
	if err != nil {
		return err
	}
	model.Origin.Select = "" // the methods race, and what would follow each is the same
	entrants, err := c.entrants(j, model)
	if err = errors.Join(err, out.spare(j, model)); err != nil {
		return err
	}
	race(j, model, entrants, out)
	out.writeFiles(func() *picture.Figure { return picture.Comparison(j.title(), &out.series) })
	return out.code
}

func (c *compareCommand) checkNames() error {
	for k, name := range c.Methods {
		c.Methods[k] = strings.TrimSpace(name)
		if _, err := engine.Resolve(engine.Choices{"method": engine.Text(c.Methods[k])}); err != nil {
			return fmt.Errorf("--methods: %w", err)
		}
	}
	return nil
}

// entrants returns each method's settings. Only a method that the user named must be able to take the model.
func (c *compareCommand) entrants(j *job, model *engine.Model) (entrants []engine.Settings, err error) {
	names := c.Methods
	if names == nil {
		names = slices.DeleteFunc(slices.Clone(host.Methods()), func(name string) bool {
			return name != auto.Name && slices.Contains(auto.Names(), name)
		})
	}
	for _, name := range names {
		settings, err := model.Resolve(engine.Choices{"method": engine.Text(name), "exact": engine.Number(0), "ranges": engine.Number(0)})
		if err == nil {
			err = model.CheckMethod(j.ctx, settings)
		}
		if settings.TimeLimit == 0 && settings.MaxIterations == 0 {
			settings.TimeLimit = usualComparison
		}
		switch {
		case err == nil:
			entrants = append(entrants, settings)
		case c.Methods != nil || name == auto.Name:
			return nil, err
		default:
			complain(fmt.Errorf("leaving out %s: %w", name, err))
		}
	}
	return entrants, nil
}

// race runs the methods one after another, each from the centres and with the whole limit.
func race(j *job, model *engine.Model, entrants []engine.Settings, out *outputs) {
	var labels [][]string
	for _, settings := range entrants {
		labels = append(labels, []string{settings.Method})
	}
	out.series.Keys = []string{"method"}
	table := display.NewRuns(out.series.Keys, labels, nil, true)
	for k := 0; k < len(entrants) && out.wanted() && out.code != exitInterrupted; k++ {
		j.host.AwaitStart(j.ctx, model.Lowering.Geometry)
		meter := newMeter(entrants[k].Method)
		a, err := j.solve(model, j.set, engine.Request{Settings: entrants[k], Began: time.Now(), Trace: out.traces()}, meter)
		meter.Stop()
		if out.fail(err); err == nil {
			out.keep(a, labels[k]...)
			out.print(a, func() string { return table.Line(a, labels[k]) })
		}
	}
}
