package mgsolve

import (
	"fmt"
	"strconv"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
)

// Options say how to solve. Each is named as the command's flag, and wins over the model's
// solve statement. One that is left at its zero value takes the model's setting or the default.
type Options struct {
	// Tol is the relative gap at which to stop, by default 1e-6. Gap is an absolute one, and replaces it.
	Tol, Gap float64
	// Method is "auto" by default. Sampling and Steps tune the paper's methods.
	Method, Sampling, Steps string
	MaxIterations           int64
	// Seed is 1 by default.
	Seed uint64
	// Exact asks for the answer to a game or a linear_program in fractions. Ranges asks for each strategy's
	// probability over all equilibria of a table. Solve returns an error for a model that they do not fit.
	Exact, Ranges bool
	// Start holds vectors to begin from, such as an earlier answer's Variables.
	Start map[string][]float64
	// Progress is called from Solve's goroutine each time the gap is measured. It must not use the Model.
	Progress func(Progress)
}

// Progress is the state of a solve. Its bounds are the method's word; only an Answer's have been checked.
type Progress struct {
	Iterations, EntriesRead int64
	Lower, Upper            float64
	Elapsed                 time.Duration
}

func (o Options) choices() engine.Choices {
	choices := engine.Choices{}
	for key, number := range map[string]float64{"tol": o.Tol, "gap": o.Gap, "max_iterations": float64(o.MaxIterations)} {
		if number != 0 {
			choices[key] = engine.Number(number)
		}
	}
	for key, text := range map[string]string{"method": o.Method, "sampling": o.Sampling, "steps": o.Steps} {
		if text != "" {
			choices[key] = engine.Text(text)
		}
	}
	for key, asked := range map[string]bool{"exact": o.Exact, "ranges": o.Ranges} {
		if asked {
			choices[key] = engine.Number(1)
		}
	}
	if o.Seed != 0 {
		choices["seed"] = engine.Text(strconv.FormatUint(o.Seed, 10))
	}
	return choices
}

func (o Options) request(model *engine.Model) (r engine.Request, err error) {
	r.Began = time.Now()
	if r.Settings, err = model.Resolve(o.choices()); err != nil {
		return r, fmt.Errorf("mgsolve: %w", err)
	}
	if o.Start != nil {
		if r.Start, err = model.Point(o.Start); err != nil {
			return r, fmt.Errorf("mgsolve: Start does not fit the model: %w", err)
		}
	}
	if o.Progress != nil {
		r.Progress = func(p host.Progress) {
			o.Progress(Progress{p.Iterations, p.Entries, p.Score.Lower, p.Score.Upper, time.Duration(p.Seconds * float64(time.Second))})
		}
	}
	return r, nil
}
