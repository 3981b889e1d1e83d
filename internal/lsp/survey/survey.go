// Package survey evaluates a model for an editor. It does so in a process of its own, which can be ended at any
// moment, gives all its memory back, and cannot take the server with it.
package survey

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// A Budget is what one survey may take.
type Budget struct {
	Time  time.Duration
	Bytes int64
}

// A Task is a model to survey.
type Task struct {
	Text string
	// Dir is the model's folder, or "" if it has none.
	Dir    string
	Budget Budget
}

// A Key tells which name a shape belongs to.
type Key struct {
	// Statement is where the statement that gives the name starts.
	Statement int
	Name      string
}

// A Shape describes a value.
type Shape struct {
	Key
	// Summary holds nothing from a file but numbers. The Details may, each on one line.
	Summary string
	Details []string
}

// A Remark is a text about a place in the model.
type Remark struct {
	At   syntax.Span
	Text string
}

// Findings are what a survey has found, up to its end or to that of its budget.
type Findings struct {
	Shapes map[Key]Shape
	// Mistakes are those that the resolver does not find. Doubts are mistakes unless a plugin says otherwise.
	Mistakes, Doubts []Remark
	// Gaps say why something that may well be right was not evaluated.
	Gaps []Remark
	// Unfinished says why the survey did not come to its end, or is "".
	Unfinished string
	// Files has the stamp of each path on which the findings rest, from before it was read.
	Files map[string]string
}

// request is the worker's input.
type request struct {
	Task
	// Without is a declaration to leave out, or nil.
	Without *syntax.Span
}

// An event is one line of the worker's output, with one field set.
type event struct {
	Begins   *syntax.Span      `json:",omitempty"`
	Declared bool              `json:",omitempty"`
	Shape    *Shape            `json:",omitempty"`
	Mistake  *Remark           `json:",omitempty"`
	Doubt    *Remark           `json:",omitempty"`
	Gap      *Remark           `json:",omitempty"`
	Files    map[string]string `json:",omitempty"`
	Overran  bool              `json:",omitempty"`
	Done     bool              `json:",omitempty"`
}

// Run surveys a model with a command that calls Work. A declaration that does not end is given up after three
// quarters of the time, so that the rest serves what does not need it.
func Run(ctx context.Context, command []string, task Task) *Findings {
	ctx, cancel := context.WithTimeout(ctx, task.Budget.Time)
	defer cancel()
	early, cancelEarly := context.WithTimeout(ctx, task.Budget.Time/4*3)
	defer cancelEarly()
	first, stuck := attempt(early, command, request{Task: task})
	if stuck == nil || ctx.Err() != nil {
		return first
	}
	gap := Remark{*stuck, first.Unfinished}
	second, _ := attempt(ctx, command, request{task, stuck})
	if second.Unfinished != "" && len(second.Shapes) <= len(first.Shapes) {
		second = first
	}
	second.Gaps = append(second.Gaps, gap)
	return second
}

// attempt runs one worker, and returns the declaration at which it stopped, if it did.
func attempt(ctx context.Context, command []string, r request) (found *Findings, stuck *syntax.Span) {
	found = &Findings{Shapes: map[Key]Shape{}, Files: map[string]string{}}
	input, err := json.Marshal(r)
	var output, complaints bytes.Buffer
	if err == nil {
		worker := exec.CommandContext(ctx, command[0], command[1:]...)
		worker.Stdin, worker.Stdout, worker.Stderr = bytes.NewReader(input), &output, &complaints
		err = worker.Run()
	}
	var last event
	for lines := json.NewDecoder(&output); ; {
		var e event
		if lines.Decode(&e) != nil { // the last line may be cut off
			break
		}
		if last = e; e.Begins != nil || e.Declared {
			stuck = e.Begins
		}
		found.add(e)
	}
	switch {
	case last.Done:
		return found, nil
	case last.Overran:
		found.Unfinished = r.Budget.outOfMemory()
	case ctx.Err() != nil:
		found.Unfinished = r.Budget.OutOfTime()
	default:
		cause, _, _ := strings.Cut(complaints.String(), "\n")
		found.Unfinished = strings.TrimSpace(fmt.Sprintf("the evaluation failed (%v) %s", err, cause))
	}
	return found, stuck
}

func (f *Findings) add(e event) {
	switch {
	case e.Shape != nil:
		f.Shapes[e.Shape.Key] = *e.Shape
	case e.Mistake != nil:
		f.Mistakes = append(f.Mistakes, *e.Mistake)
	case e.Doubt != nil:
		f.Doubts = append(f.Doubts, *e.Doubt)
	case e.Gap != nil:
		f.Gaps = append(f.Gaps, *e.Gap)
	}
	for path, stamp := range e.Files {
		f.Files[path] = stamp
	}
}

// GapIn returns the reason of the first gap within a span, or "".
func (f *Findings) GapIn(span syntax.Span) string {
	if k := slices.IndexFunc(f.Gaps, func(gap Remark) bool { return span.Start <= gap.At.Start && gap.At.Start < span.End }); k >= 0 {
		return f.Gaps[k].Text
	}
	return ""
}

// OutOfTime is the reason for what was not evaluated in time.
func (b Budget) OutOfTime() string {
	return fmt.Sprintf("evaluation takes more time than the editor's budget of %v allows", b.Time)
}

func (b Budget) outOfMemory() string {
	return "evaluation takes more memory than the editor's budget of " + memory.Size(float64(b.Bytes))
}
