package cli

import (
	"os"

	"github.com/mgsolve/mgsolve/internal/resident"
)

type serveCommand struct {
	Attached bool `help:"Stop as soon as standard input ends, even during a solve, so as not to outlive the caller."`
	pluginFlags
}

func (c *serveCommand) Run(p *process) error {
	return resident.Serve(p.ctx, os.Stdin, os.Stdout, resident.Config{Attached: c.Attached, PluginDirs: c.PluginDir})
}
