package cli

import (
	"cmp"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/output/display"
)

type checkCommand struct {
	modelArgument
	JSON bool `name:"json" help:"Print JSON."`
	methodFlag
	answerFlags
	loadFlags
}

type checked struct {
	Problem  string `json:"problem"`
	Geometry string `json:"geometry"`
	Rows     int    `json:"rows"`
	Columns  int    `json:"columns"`
}

func (c *checkCommand) Run(p *process) error {
	j, err := p.open(c.modelArgument, c.loadFlags, c.added(flagTexts{"method": c.Method}), false)
	if err != nil {
		return err
	}
	model, settings, err := j.load(j.set)
	if err == nil {
		err = cmp.Or(asFlags(model.CheckFit(settings)), model.CheckMethod(p.ctx, settings))
	}
	if err != nil {
		return err
	}
	found := checked{Problem: model.Problem(), Geometry: model.Lowering.Geometry}
	found.Rows, found.Columns = model.Lowering.Stated.A.Dims()
	if c.JSON {
		return sayJSON(found)
	}
	line := fmt.Sprintf("%s: %s, %d x %d, in %s", j.name, found.Problem, found.Rows, found.Columns, found.Geometry)
	return say(display.Table("", append([][]string{{"ok", line}}, display.LoadRows(model.Loads)...)))
}
