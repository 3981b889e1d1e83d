package mgsolve

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// Status says how a solve ended, in the words of the JSON answer.
type Status string

// The statuses. After TimeLimit, IterationLimit, Stalled, PluginFailed and Interrupted, the answer is the best so far.
const (
	Optimal        = Status(host.Optimal)
	TimeLimit      = Status(host.TimeLimit)
	IterationLimit = Status(host.IterationLimit)
	Stalled        = Status(host.Stalled)
	Infeasible     = Status(host.Infeasible)
	Unbounded      = Status(host.Unbounded)
	PluginFailed   = Status(host.PluginFailed)
	Interrupted    = Status(host.Interrupted)
)

// Answer is what a solve found.
type Answer struct {
	Status Status
	// Value is NaN if the problem is infeasible or unbounded.
	Value float64
	// Lower and Upper enclose the true value whatever the status. A bound that is not proved is infinite.
	Lower, Upper float64
	// Variables holds each vector under its name in the model or the template.
	Variables map[string][]float64
	// Names has the names of a variable's entries, where a file gave them.
	Names map[string][]string
	// Reports holds the values of the model's report statements.
	Reports map[string]Value
	// Method is what ran: for auto, its parts joined by "+".
	Method                  string
	Iterations, EntriesRead int64
	// Err says why the plugin failed, or why a report is missing. It is usually nil.
	Err error

	whole *answer.Answer
}

func newAnswer(found *answer.Answer) *Answer {
	a := &Answer{Status: Status(found.Status), Value: math.NaN(), Lower: found.Lower, Upper: found.Upper,
		Names: map[string][]string{}, Reports: map[string]Value{}, Method: found.Method, Iterations: found.Iterations,
		EntriesRead: found.Entries, Err: errors.Join(found.Failure, exported(found.ReportMistakes)), whole: found}
	if found.HasValue() {
		a.Value = found.Value
	}
	for _, v := range found.Variables {
		if v.Names != nil {
			a.Names[v.Name] = slices.Clone(v.Names)
		}
	}
	a.Variables = found.Vectors()
	for k, report := range found.Reports {
		found.Reports[k].Value = detached(report.Value)
		a.Reports[report.Name] = Value{value: found.Reports[k].Value}
	}
	return a
}

// WriteJSON writes the answer as a line in the format of `mgsolve solve --json`, which `mgsolve verify` reads.
func (a *Answer) WriteJSON(w io.Writer) error {
	if a.whole == nil {
		return errors.New("mgsolve: the answer did not come from Solve")
	}
	return a.whole.WriteJSON(w)
}
