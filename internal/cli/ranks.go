package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/collector"
)

// Job is one rank's part in a job of several.
type Job interface {
	spread.Link
	// Interrupt asks rank 0 to stop, and Interrupted tells that rank whether another has asked.
	Interrupt()
	Interrupted() bool
	// Leave is every rank's last call. Abort ends all ranks at once, with an exit code.
	Leave()
	Abort(code int)
}

type spreadCommands struct {
	solving
	Check   checkCommand   `cmd:"" help:"Compile a model without solving it."`
	Verify  verifyCommand  `cmd:"" help:"Recompute an answer's bounds from its vectors."`
	Version versionCommand `cmd:"" help:"Print the version and the commit."`
}

const spreadDescription = "Solve a model whose matrix is spread over the ranks of an MPI job.\n\nTo begin: mpirun -n 4 mgsolve-mpi solve MODEL"

// MainOnRanks is the program mgsolve-mpi. Rank 0 runs the command, and alone prints. The others serve it.
func MainOnRanks(job Job) {
	began := time.Now()
	collector.PutOff(youngBytes)
	if job.Rank() > 0 {
		serveFirst(job)
		return
	}
	world := spread.NewWorld(job)
	leave := func(code int) {
		const patience = time.Second
		if !world.Dismiss(patience) { // they are still reading, or in a long product
			job.Abort(code)
		}
		job.Leave()
		os.Exit(code)
	}
	ctx, interrupt := signal.NotifyContext(untilSignal(), stopSignals...)
	go heedRanks(ctx, job, interrupt)
	p := &process{ctx: ctx, began: began, world: world}
	leave(p.run(program{"mgsolve-mpi", spreadDescription, new(spreadCommands), leave}, os.Args[1:]))
}

func heedRanks(ctx context.Context, job Job, interrupt func()) {
	for range time.Tick(100 * time.Millisecond) {
		if job.Interrupted() && ctx.Err() == nil {
			interrupt()
		}
	}
}

// serveFirst outlasts a signal, since rank 0 needs it to verify the last point. Any failure ends the job, so that no rank waits for this one.
func serveFirst(job Job) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals...)
	go func() {
		<-signals
		job.Interrupt()
	}()
	_, err := plugin.Protect(func() (none struct{}, _ error) {
		spread.Serve(job)
		return none, nil
	})
	if err != nil {
		complain(fmt.Errorf("rank %d: %w", job.Rank(), err))
		job.Abort(exitPluginFailed)
	}
	job.Leave()
}

// startOwnHost serves the built-in geometries in this process, since MPI does not allow it to start another.
func (p *process) startOwnHost(flags pluginFlags) error {
	if len(flags.PluginDir) > 0 {
		return errors.New("--plugin-dir: a plugin's program cannot be spread over ranks; only the built-in geometries can")
	}
	p.host = host.New(host.Config{BuiltIn: engine.BuiltIn()})
	return nil
}

// remarkIfAlone tells the user of a job that the other ranks have nothing to do.
func (j *job) remarkIfAlone(model *engine.Model) {
	if j.world == nil || j.world.Ranks() == 1 || j.remarked {
		return
	}
	if reason := model.Unspread(); reason != "" {
		j.remarked = true
		remark("rank 0 works alone: " + reason)
	}
}
