// Package cli is the command line of both programs: the flags, the output files and the exit codes.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/collector"
)

// youngBytes is a heap that most runs never outgrow, and so never collect.
const youngBytes = 32 << 20

// Main is the program mgsolve.
func Main() {
	began := time.Now()
	collector.PutOff(youngBytes)
	host.ServeChild(engine.BuiltIn())
	p := &process{ctx: untilSignal(), began: began}
	os.Exit(p.run(program{"mgsolve", description, grammar(os.Args[1:]), os.Exit}, os.Args[1:]))
}

type solving struct {
	Solve solveCommand `cmd:"" help:"Solve a model."`
}

type commands struct {
	solving
	Check      checkCommand      `cmd:"" help:"Compile a model without solving it."`
	Explain    explainCommand    `cmd:"" help:"Show how a model is lowered, and what each method would cost."`
	Verify     verifyCommand     `cmd:"" help:"Recompute an answer's bounds from its vectors."`
	Compare    compareCommand    `cmd:"" help:"Run several methods on a model under one limit."`
	Fmt        fmtCommand        `cmd:"" help:"Lay out models in the standard way."`
	Serve      serveCommand      `cmd:"" help:"Answer requests in JSON on standard input, for Python and other programs."`
	Lsp        lspCommand        `cmd:"" help:"Serve an editor by the Language Server Protocol."`
	Plugins    pluginsCommand    `cmd:"" help:"List and test geometry plugins."`
	Examples   examplesCommand   `cmd:"" help:"List the example models, or print one."`
	Version    versionCommand    `cmd:"" help:"Print the version and the commit."`
	Completion completionCommand `cmd:"" help:"Print a shell's completion script."`
	Complete   completeCommand   `cmd:"" name:"__complete" hidden:"" passthrough:""`
}

// grammar spares a solve the reflection over all the other commands, which takes a millisecond.
func grammar(args []string) any {
	if len(args) > 0 && args[0] == "solve" {
		return new(solving)
	}
	return new(commands)
}

const description = "Solve zero-sum games, linear programs and convex models, with proved bounds.\n\n" +
	"To begin: mgsolve examples rps | mgsolve solve -"

// The exit codes. Go itself exits with 2 after a panic.
const (
	exitOptimal      = 0
	exitBadInput     = 1
	exitCutShort     = 3
	exitNoOptimum    = 4
	exitPluginFailed = 5
	exitInterrupted  = 130
)

// exitCode is the error of a command that has said all there is to say.
type exitCode int

func (c exitCode) Error() string { return "exit code " + strconv.Itoa(int(c)) }

func exitCodeOf(status host.Status) exitCode {
	switch status {
	case host.Optimal:
		return exitOptimal
	case host.Infeasible, host.Unbounded:
		return exitNoOptimum
	case host.PluginFailed:
		return exitPluginFailed
	case host.Interrupted:
		return exitInterrupted
	}
	return exitCutShort
}

// process is what every command gets.
type process struct {
	// ctx ends at the first SIGINT or SIGTERM.
	ctx   context.Context
	began time.Time
	host  *host.Host
	// world has the other ranks of an MPI job, and is otherwise nil.
	world *spread.World
}

// program is what tells the two apart.
type program struct {
	name, description string
	// grammar is a struct of commands, as kong takes it.
	grammar any
	exit    func(code int)
}

func (p *process) run(own program, args []string) int {
	parser := kong.Must(own.grammar, kong.Name(own.name), kong.Description(own.description), kong.Exit(own.exit),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}), kong.WithHyphenPrefixedParameters(true))
	if len(args) == 0 { // bad usage, for which the help is the message
		parser.Stdout, parser.Exit = os.Stderr, func(int) { own.exit(exitBadInput) }
	}
	parsed, err := parser.Parse(usual(args))
	if err != nil {
		complain(usageError(own.name, err, args))
		return exitBadInput
	}
	code := p.conclude(parsed.Run(p))
	if p.host != nil {
		p.host.Close()
		p.host.Wait()
	}
	return int(code)
}

// usual accepts the spellings of help and version that other programs have taught.
func usual(args []string) []string {
	switch {
	case len(args) == 0:
		return []string{"--help"}
	case args[0] == "help":
		return append(args[1:len(args):len(args)], "--help")
	case args[0] == "--version":
		return []string{"version"}
	}
	return args
}

func usageError(name string, err error, args []string) error {
	help := name + " --help"
	if wrong, ok := errors.AsType[*kong.ParseError](err); ok && wrong.Context != nil && wrong.Context.Selected() != nil {
		help = wrong.Context.Selected().FullPath() + " --help"
	} else if len(args) > 0 && strings.HasSuffix(args[0], ".mg") {
		return fmt.Errorf("%s is not a command; to solve it, run: %s solve %[1]s", args[0], name)
	}
	return fmt.Errorf("%w\nSee %s", err, help)
}

// untilSignal leaves a second signal its usual effect, for a user who will not wait.
func untilSignal() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	const echo = time.Second // timeout(1) signals both the process and its group
	context.AfterFunc(ctx, func() { time.AfterFunc(echo, stop) })
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a closed pipe is an error, so that files are still written
	return ctx
}

func (p *process) conclude(err error) exitCode {
	if code, ok := errors.AsType[exitCode](err); ok || err == nil {
		return code
	}
	if p.ctx.Err() != nil {
		remark("interrupted")
		return exitInterrupted
	}
	complain(err)
	if status, ok := engine.CutShort(err); ok {
		return exitCodeOf(status)
	}
	if _, ok := errors.AsType[*host.PluginError](err); ok && !isMistake(err) {
		return exitPluginFailed
	}
	return exitBadInput
}
