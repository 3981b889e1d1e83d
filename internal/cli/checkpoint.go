package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/system/atomicfile"
)

type checkpointFlags struct {
	Checkpoint      *string `placeholder:"FILE.json" help:"Keep the best verified answer in this file, and start from it if it exists."`
	CheckpointEvery *string `placeholder:"SECONDS" help:"How often to write the checkpoint (60)."`
}

// checkpoint is a run's file of --checkpoint. A nil one does nothing.
type checkpoint struct {
	path  string
	every time.Duration
	// resumed is the status of the answer to this model that the file held, if any.
	resumed host.Status
	warned  bool
}

// checkpoint returns nil if none is asked for.
func (f checkpointFlags) checkpoint(sweeps bool) (*checkpoint, error) {
	switch {
	case f.Checkpoint == nil && f.CheckpointEvery != nil:
		return nil, errors.New("--checkpoint-every needs --checkpoint FILE.json")
	case f.Checkpoint == nil:
		return nil, nil
	case sweeps:
		return nil, errors.New("--checkpoint keeps one answer, so it cannot be used with --sweep")
	}
	c := &checkpoint{path: *f.Checkpoint, every: time.Minute}
	if f.CheckpointEvery != nil {
		every, err := engine.Duration(choice("time_limit", *f.CheckpointEvery))
		if err != nil {
			return nil, fmt.Errorf("--checkpoint-every %w", err)
		}
		if c.every = every; every == 0 {
			c.every = math.MaxInt64
		}
	}
	return c, nil
}

// resume makes a request start from the file, if it exists, and keep its answers there.
func (c *checkpoint) resume(j *job, model *engine.Model, r *engine.Request) error {
	if c == nil {
		return nil
	}
	r.KeepEvery, r.Keep = c.every, func(a *answer.Answer) {
		a.Params = model.Replaced(j.set)
		if err := c.write(a); err != nil && !c.warned {
			c.warned = true
			complain(fmt.Errorf("%w; the solve goes on", err))
		}
	}
	if _, err := os.Stat(c.path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	saved, err := await(j.ctx, func() (*answer.Saved, error) { return c.read(model) })
	if j.ctx.Err() != nil {
		return engine.Cut(j.ctx)
	} else if err != nil {
		return fmt.Errorf("--checkpoint: %w\nThe file is unchanged. Remove it or name another, or use it with --start", err)
	}
	if c.resumed = cmp.Or(saved.Status, host.Interrupted); saved.Certificate == nil {
		r.Start, err = model.Start(&saved.Point)
	}
	return err
}

func (c *checkpoint) read(model *engine.Model) (*answer.Saved, error) {
	saved, err := answer.ReadFile(c.path)
	if err != nil {
		return nil, err
	}
	if len(saved) != 1 {
		return nil, fmt.Errorf("%s holds %d answers, and a checkpoint has one", c.path, len(saved))
	}
	if err = model.Owns(saved[0]); err != nil && !isMistake(err) {
		err = fmt.Errorf("%s belongs to another model, or to other data: %w", c.path, err)
	}
	return saved[0], err
}

// supersedes reports whether an answer has gone on from the one in the file. No limit's answer replaces a proof that there is no optimum.
func (c *checkpoint) supersedes(a *answer.Answer) bool {
	switch c.resumed {
	case "":
		return true
	case host.Infeasible, host.Unbounded:
		return false
	}
	return a.Iterations > 0 || a.Status == host.Optimal && c.resumed != host.Optimal
}

func (c *checkpoint) write(a *answer.Answer) error {
	if c == nil || len(a.Variables) == 0 || !c.supersedes(a) {
		return nil
	}
	if err := atomicfile.Write(c.path, a.WriteJSON); err != nil {
		return fmt.Errorf("--checkpoint: %w", err)
	}
	return nil
}
