package cli

import (
	"cmp"
	"os"
	"runtime/debug"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/lsp"
	"github.com/mgsolve/mgsolve/internal/lsp/survey"
)

type lspCommand struct {
	TimeLimit   string `default:"4" placeholder:"SECONDS" help:"Evaluate a model for at most this long after an edit (4)."`
	MemoryLimit string `default:"512MiB" placeholder:"SIZE" help:"Evaluate a model within this much memory (512MiB)."`
	Stdio       bool   `help:"Speak on standard input and output, as is done anyway. Editors pass this."`
	// Some editors pass their process's id. The end of the input already tells that they have gone.
	ClientProcessID string `name:"clientProcessId" hidden:""`
	// Worker makes this the process that evaluates one model for a server.
	Worker bool `hidden:""`
}

func (c *lspCommand) Run(p *process) error {
	if c.Worker {
		return survey.Work(os.Stdin, os.Stdout)
	}
	limits, err := engine.Resolve(engine.Choices{"time_limit": choice("time_limit", c.TimeLimit), "memory_limit": choice("memory_limit", c.MemoryLimit)})
	if err != nil {
		return asFlags(err)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	const unlimited = 365 * 24 * time.Hour
	info, _ := debug.ReadBuildInfo()
	return lsp.Serve(p.ctx, os.Stdin, os.Stdout, lsp.Config{
		Worker:  []string{self, "lsp", "--worker"},
		Budget:  survey.Budget{Time: cmp.Or(limits.TimeLimit, unlimited), Bytes: limits.MemoryLimit},
		Version: release(cmp.Or(info, new(debug.BuildInfo))),
	})
}
