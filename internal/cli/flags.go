package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
)

// The values of flags stay text here, and engine judges them as it does those of a solve statement.

type modelArgument struct {
	Model      string  `arg:"" optional:"" help:"The model's file, or - for standard input."`
	Expression *string `short:"e" name:"eval" placeholder:"TEXT" help:"The model's text, in place of a file."`
}

type loadFlags struct {
	Set         []string `sep:"none" placeholder:"NAME=VALUE" help:"Replace a param. Repeatable."`
	Threads     *string  `placeholder:"N" help:"Threads to use (all cores)."`
	MemoryLimit *string  `placeholder:"SIZE" help:"Refuse data that needs more memory, such as 4GiB (what the machine has)."`
	pluginFlags
}

type pluginFlags struct {
	PluginDir []string `sep:"none" placeholder:"DIR" help:"A folder of mgsolve-geometry-NAME programs. Repeatable."`
}

type runFlags struct {
	Tol           *string `placeholder:"T" help:"Stop at this relative gap (1e-6)."`
	Gap           *string `placeholder:"G" help:"Stop at this absolute gap instead."`
	TimeLimit     *string `placeholder:"SECONDS" help:"Stop after this long, loading included."`
	MaxIterations *string `placeholder:"N" help:"Stop after this many steps."`
	Seed          *string `placeholder:"N" help:"The seed of the sampled methods (1)."`
	Sampling      *string `placeholder:"S" help:"For the coordinate methods: frobenius, count or l1 in l2l1; oblivious or dynamic in l2l2."`
	Steps         *string `placeholder:"tuned|theory" help:"Step sizes (tuned)."`
}

type answerFlags struct {
	Exact  *bool `help:"Give the answer in fractions, and prove it. For a game or a linear_program."`
	Ranges *bool `help:"Give each strategy's least and greatest probability over all equilibria of a table."`
}

// added puts the flags among the others.
func (f answerFlags) added(texts flagTexts) flagTexts {
	for key, given := range map[string]*bool{"exact": f.Exact, "ranges": f.Ranges} {
		if given != nil {
			texts[key] = new(map[bool]string{false: "0", true: "1"}[*given])
		}
	}
	return texts
}

type methodFlag struct {
	Method *string `placeholder:"M" help:"auto (the default), one of its parts, mirror_prox, row_column, row_column_vr, coordinate or coordinate_vr."`
}

// flagTexts are the flags by their keys in a solve statement. One that is not given is nil.
type flagTexts map[string]*string

func (f runFlags) texts(method *string) flagTexts {
	return flagTexts{"tol": f.Tol, "gap": f.Gap, "time_limit": f.TimeLimit, "max_iterations": f.MaxIterations,
		"seed": f.Seed, "sampling": f.Sampling, "steps": f.Steps, "method": method}
}

func (f loadFlags) choices(texts flagTexts) (engine.Choices, error) {
	choices := engine.Choices{}
	for _, flags := range []flagTexts{texts, {"threads": f.Threads, "memory_limit": f.MemoryLimit}} {
		for key, text := range flags {
			if text != nil {
				choices[key] = choice(key, *text)
			}
		}
	}
	_, err := engine.Resolve(choices)
	return choices, asFlags(err)
}

func choice(key, text string) compiler.Value {
	if _, err := strconv.ParseUint(text, 10, 64); err == nil && key == "seed" {
		return engine.Text(text)
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return engine.Number(number)
	}
	if span, err := time.ParseDuration(text); err == nil && key == "time_limit" {
		return engine.Number(span.Seconds())
	}
	return engine.Text(text)
}

// asFlags respells the keys in Resolve's mistakes as the flags that the user typed.
func asFlags(err error) error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return err
	}
	var mistakes []error
	for _, mistake := range joined.Unwrap() {
		if wrong, ok := errors.AsType[*engine.ChoiceError](mistake); ok {
			mistake = fmt.Errorf("--%s %w", strings.ReplaceAll(wrong.Key, "_", "-"), wrong.Err)
		}
		mistakes = append(mistakes, mistake)
	}
	return errors.Join(mistakes...)
}

// replacements reads --set. Of two for one name the later wins, so that a script can override its own defaults.
func (f loadFlags) replacements() (map[string]string, error) {
	set := map[string]string{}
	for _, text := range f.Set {
		name, value, err := assignment("--set", "NAME=VALUE", text)
		if err != nil {
			return nil, err
		}
		set[name] = value
	}
	return set, nil
}

func assignment(flag, form, text string) (name, value string, err error) {
	name, value, found := strings.Cut(text, "=")
	if name = strings.TrimSpace(name); !found || name == "" {
		return "", "", fmt.Errorf("%s needs %s, not %.40q", flag, form, text)
	}
	return name, value, nil
}
