package cli

import (
	"cmp"
	"errors"
	"strings"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

type pluginsCommand struct {
	List  listPluginsCommand `cmd:"" default:"withargs" help:"List the installed geometries and their domains."`
	Check checkPluginCommand `cmd:"" help:"Test a geometry's domains, estimators and maintainers."`
}

type listPluginsCommand struct {
	JSON bool `name:"json" help:"Print JSON."`
	pluginFlags
}

type listedPlugin struct {
	Name    string         `json:"name"`
	Doc     string         `json:"doc"`
	BuiltIn bool           `json:"built_in"`
	Path    string         `json:"path,omitempty"`
	Domains []listedDomain `json:"domains"`
	Methods []string       `json:"methods"`
	Error   string         `json:"error,omitempty"`
}

type listedDomain struct {
	Name      string `json:"name"`
	Signature string `json:"signature"`
	Doc       string `json:"doc"`
}

func (c *listPluginsCommand) Run(p *process) error {
	if err := p.startHost(c.pluginFlags); err != nil {
		return err
	}
	var list []listedPlugin
	for _, plugin := range p.host.Plugins(p.ctx) {
		list = append(list, listing(plugin))
	}
	if err := p.ctx.Err(); err != nil {
		return err
	}
	if c.JSON {
		return sayJSON(list)
	}
	var rows [][]string
	for _, plugin := range list {
		about := plugin.Doc
		if plugin.Error != "" {
			about, _, _ = strings.Cut("broken: "+plugin.Error, "\n")
		}
		rows = append(rows, []string{plugin.Name, about + " (" + cmp.Or(plugin.Path, "built in") + ")"})
		for _, domain := range plugin.Domains {
			rows = append(rows, []string{"", "  " + domain.Signature + ": " + domain.Doc})
		}
	}
	return say(display.Table("", rows))
}

func listing(plugin host.Plugin) listedPlugin {
	listed := listedPlugin{Name: plugin.Name, Doc: plugin.Doc, BuiltIn: plugin.Path == "", Path: plugin.Path,
		Domains: []listedDomain{}, Methods: listOf(plugin.Methods)}
	if plugin.Err != nil {
		listed.Error = plugin.Err.Error()
	}
	for _, domain := range plugin.Domains {
		listed.Domains = append(listed.Domains, listedDomain{domain.Name, signature(domain), domain.Doc})
	}
	return listed
}

func signature(domain saddle.DomainType) string {
	var params []string
	for _, param := range domain.Params {
		if param.Optional {
			params = append(params, param.Name+" = "+display.Number(param.Default, 6))
		} else {
			params = append(params, param.Name)
		}
	}
	return domain.Name + "(" + strings.Join(params, ", ") + ")"
}

type checkPluginCommand struct {
	Name string `arg:"" help:"The NAME of mgsolve-geometry-NAME, a built-in geometry, or a program's path."`
	pluginFlags
}

func (c *checkPluginCommand) Run(p *process) error {
	if err := p.startHost(c.pluginFlags); err != nil {
		return err
	}
	var unwritten error
	columns, trials := display.Columns{len("FAIL")}, int64(0)
	err := p.host.Check(p.ctx, c.Name, func(trial host.Trial) {
		mark, detail := "ok", trial.Detail
		if trial.Err != nil {
			mark, detail = "FAIL", trial.Err.Error()
		}
		trials++
		unwritten = cmp.Or(unwritten, say(columns.Line(mark, strings.TrimSuffix(trial.Name+": "+detail, ": "))))
	})
	if err != nil || unwritten != nil {
		return errors.Join(err, unwritten)
	}
	return say(columns.Line(c.Name + " passed all " + display.Count(trials) + " trials"))
}
