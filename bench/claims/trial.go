package main

import (
	"runtime/debug"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/cputime"
)

// mark is a run's state when it measured its gap. Entries are in units of nnz, and the gap in units of the first.
type mark struct{ entries, seconds, gap float64 }

// trial is one method's run on one problem.
type trial struct {
	method string
	curve  []mark
	met    bool
}

func (t trial) last() mark { return t.curve[len(t.curve)-1] }

// try runs a method for at most that long. Mirror prox gets the better of its tuned and its fixed steps.
func try(in instance, p *problem.Problem, name string, limit time.Duration) (trial, error) {
	tuned, err := run(in, p, method.Options{Method: name, Seed: 1}, limit)
	if err != nil || name != paper.MirrorProx {
		return tuned, err
	}
	const passesPerStep = 4 // so the fixed steps stop once they cannot win
	fixed, err := run(in, p, method.Options{Method: name, Theory: true, MaxIterations: int64(tuned.last().entries)/passesPerStep + 1}, limit)
	if err == nil && fixed.met && fixed.last().entries < tuned.last().entries {
		return fixed, nil
	}
	return tuned, err
}

// run times everything from the bare matrix on: norms, tables, steps and the passes that measure the gap.
func run(in instance, p *problem.Problem, options method.Options, limit time.Duration) (trial, error) {
	first := certify.NewJudge(p).Resolve(certify.Target{Tol: 1}).Cap // the gap at the centres
	r, t := method.NewRun(p, options, certify.Target{Gap: in.tol * first}), trial{method: options.Method}
	debug.FreeOSMemory() // so that every run pays for its own pages
	began := cputime.Used()
	r.OnOffer = func(_ problem.Point, at method.Progress) {
		t.curve = append(t.curve, mark{float64(at.Entries) / float64(p.A.Stored()), (cputime.Used() - began).Seconds(), in.tol * at.Score.Gap() / r.Target.Gap})
	}
	done := make(chan struct{})
	defer close(done)
	go stopAt(r, began+limit, done)
	err := paper.Solve(r, in.parts())
	t.met = r.Met()
	return t, err
}

// stopAt stops a run when the process has used that much processor time, unless it is done first.
func stopAt(r *method.Run, deadline time.Duration, done <-chan struct{}) {
	for left := deadline - cputime.Used(); left > 0; left = deadline - cputime.Used() {
		select {
		case <-done:
			return
		case <-time.After(left + time.Millisecond):
		}
	}
	r.Stop()
}
