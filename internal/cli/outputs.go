package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/picture"
	"github.com/mgsolve/mgsolve/internal/system/atomicfile"
)

type outputFlags struct {
	JSON  bool    `name:"json" help:"Print each answer as a line of JSON."`
	Out   *string `placeholder:"FILE.json|csv" help:"Write the answer to a file, whole or not at all."`
	Trace *string `placeholder:"FILE.csv" help:"Write the bounds at each measurement of the gap."`
	Plot  *string `placeholder:"FILE.svg|png" help:"Draw a picture."`
}

// outputs prints answers as they come, and writes the files at the end.
type outputs struct {
	outputFlags
	// written has the checkpoint beside the destinations.
	written []destination
	series  answer.Series
	code    exitCode
	// deaf says that standard output takes no more.
	deaf bool
}

// destination is a file that a flag names. Without extensions, any will do.
type destination struct {
	flag, path string
	extensions []string
}

func (f outputFlags) destinations() (list []destination) {
	add := func(flag string, path *string, extensions ...string) {
		if path != nil {
			list = append(list, destination{flag, *path, extensions})
		}
	}
	add("--out", f.Out, ".json", ".csv", ".jsonl")
	add("--trace", f.Trace)
	add("--plot", f.Plot, ".svg", ".png")
	return list
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// prepare finds out before the solve whether the files can be written.
func (f outputFlags) prepare(checkpoint *string) (*outputs, error) {
	var mistakes []error
	list := f.destinations()
	if checkpoint != nil {
		list = append(list, destination{"--checkpoint", *checkpoint, []string{".json"}})
	}
	for k, d := range list {
		if err := d.probe(list[:k]); err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s: %w", d.flag, err))
		}
	}
	return &outputs{outputFlags: f, written: list}, errors.Join(mistakes...)
}

func (d destination) probe(others []destination) error {
	if d.path == "" || d.path == "-" {
		return errors.New("give the name of a file")
	}
	if d.extensions != nil && !slices.Contains(d.extensions, extension(d.path)) {
		return fmt.Errorf("%s must end in %s", d.path, strings.Join(d.extensions[:min(len(d.extensions), 2)], " or "))
	}
	for _, other := range others {
		if sameFile(d.path, other.path) {
			return fmt.Errorf("%s is also the file of %s", d.path, other.flag)
		}
	}
	return atomicfile.Probe(d.path)
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	if errFirst == nil && errSecond == nil {
		return first.Mode().IsRegular() && os.SameFile(first, second)
	}
	a, errFirst = filepath.Abs(a)
	b, errSecond = filepath.Abs(b)
	return errFirst == nil && errSecond == nil && a == b
}

// spare refuses to write over the model or its data.
func (o *outputs) spare(j *job, model *engine.Model) error {
	inputs := []string{j.name}
	for _, load := range model.Loads {
		inputs = append(inputs, load.Path, filepath.Join(j.Dir, load.Path))
	}
	for _, d := range o.written {
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(d.path, input) }) {
			return fmt.Errorf("%s: %s is one of this run's inputs, and would be lost", d.flag, d.path)
		}
	}
	return nil
}

func (o *outputs) traces() bool { return o.Trace != nil || o.Plot != nil }

// wanted reports whether another answer would reach anyone.
func (o *outputs) wanted() bool { return !o.deaf || o.destinations() != nil }

// single ends a command of one run. The files come first, so that a reader of standard output finds them.
// Text and pictures show the tidied answer.
func (o *outputs) single(a *answer.Answer, tidied func() *answer.Answer, figure func() *picture.Figure) error {
	o.keep(a)
	o.writeFiles(figure)
	o.print(a, func() string { return display.Summary(tidied()) })
	return o.code
}

// unsolved ends a command whose model did not finish loading.
func (o *outputs) unsolved(a *answer.Answer) error {
	return o.single(a, func() *answer.Answer { return a }, nil)
}

func (o *outputs) keep(a *answer.Answer, labels ...string) {
	o.code = max(o.code, exitCodeOf(a.Status))
	if o.destinations() == nil {
		return
	}
	if o.Out == nil && o.series.Keys != nil {
		light := *a // a sweep's picture and trace need no vectors
		light.Variables, light.Prices, light.Auxiliary, light.Certificate, a = nil, nil, nil, nil, &light
	}
	o.series.Add(a, labels...)
}

func (o *outputs) print(a *answer.Answer, forPerson func() string) {
	var err error
	switch {
	case o.deaf:
	case o.JSON:
		widenPipe(a)
		err = a.WriteJSON(os.Stdout)
	default:
		_, err = io.WriteString(os.Stdout, forPerson())
	}
	o.deaf = o.deaf || err != nil
	if !errors.Is(err, syscall.EPIPE) {
		o.fail(printed(err))
	}
	for _, trouble := range []error{a.Failure, a.ReportMistakes} {
		if trouble != nil {
			complain(trouble)
		}
	}
}

// fail reports an error that does not end the command.
func (o *outputs) fail(err error) {
	if err != nil {
		complain(err)
		o.code = max(o.code, exitBadInput)
	}
}

// writeFiles leaves earlier files alone if no run got as far as an answer.
func (o *outputs) writeFiles(figure func() *picture.Figure) {
	if !slices.ContainsFunc(o.series.Answers, func(a *answer.Answer) bool { return a.Geometry != "" }) {
		return
	}
	if o.Out != nil && extension(*o.Out) == ".csv" {
		o.fail(writeOrRescue(*o.Out, o.series.WriteVectors))
	} else if o.Out != nil {
		o.fail(writeOrRescue(*o.Out, o.series.WriteJSON))
	}
	if o.Trace != nil {
		o.fail(atomicfile.Write(*o.Trace, o.series.WriteTrace))
	}
	if o.Plot != nil && extension(*o.Plot) == ".png" {
		o.fail(atomicfile.Write(*o.Plot, figure().WritePNG))
	} else if o.Plot != nil {
		o.fail(atomicfile.Write(*o.Plot, figure().WriteSVG))
	}
}

// writeOrRescue saves the answer elsewhere if its folder has gone or filled up during the solve.
func writeOrRescue(path string, fill func(io.Writer) error) error {
	failure := atomicfile.Write(path, fill)
	if failure == nil {
		return nil
	}
	rescue, err := os.CreateTemp("", "mgsolve-answer-*"+extension(path))
	if err != nil {
		return failure
	}
	if errors.Join(fill(rescue), rescue.Close()) != nil {
		return errors.Join(failure, os.Remove(rescue.Name()))
	}
	return fmt.Errorf("%w; the answer is in %s instead", failure, rescue.Name())
}

// title names the model in a picture.
func (j *job) title() string {
	if strings.HasPrefix(j.name, "<") {
		return "mgsolve"
	}
	return filepath.Base(j.name)
}
