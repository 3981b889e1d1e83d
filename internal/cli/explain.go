package cli

import "github.com/mgsolve/mgsolve/internal/output/display"

type explainCommand struct {
	modelArgument
	JSON       bool `name:"json" help:"Print JSON."`
	methodFlag `group:"Solving"`
	runFlags   `group:"Solving"`
	loadFlags  `group:"Loading"`
}

func (c *explainCommand) Run(p *process) error {
	j, err := p.open(c.modelArgument, c.loadFlags, c.texts(c.Method), false)
	if err != nil {
		return err
	}
	model, settings, err := j.load(j.set)
	if err != nil {
		return err
	}
	found, err := model.Explain(p.ctx, settings)
	if err != nil {
		return err
	}
	e := display.Explanation{Problem: model.Problem(), Explanation: found.Explanation,
		Lowering: listOf(model.Lowering.Lines), Parts: display.Parts(model.Lowering.Stated), Auto: listOf(found.Auto), Loads: model.Loads}
	if c.JSON {
		return sayJSON(e)
	}
	return say(e.Text())
}
