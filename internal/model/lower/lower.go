// Package lower states a model's players and objective, or its template, as the problem that a geometry solves, and
// knows the way back from that to the user's variables.
package lower

import (
	"cmp"
	"math"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Domains is the catalogue of the domains that plugins declare.
type Domains struct {
	// Find returns nil, and no error, for a name that no plugin declares.
	Find func(name string) (*saddle.DomainType, error)
	// Names is called only after Find has found nothing, to suggest a spelling.
	Names func() []string
	// Broken then says why some plugin, which might have declared the name, could not be asked.
	Broken func() error
}

// An Evaluator gives the arguments of a domain or a template, which are in the order of its params, their values.
type Evaluator interface {
	Arguments(call *syntax.Call, given []syntax.Expr) value.Arguments
}

// A Lowerer states one model's problem. Its methods abandon the run's step at a mistake.
type Lowerer struct {
	run       *pass.Run
	names     *resolve.Resolution
	evaluator Evaluator
	calc      *constant.Calculator
	catalogue Domains
	// declared has the user's variables in order. If isSpoilt, it lacks some that have mistakes.
	declared []*declaration
	isSpoilt bool
	entries  [2]int // of each seat's variables

	comparisons []Comparison
}

// New returns a lowerer that finds plugins' domains in a catalogue.
func New(run *pass.Run, names *resolve.Resolution, evaluator Evaluator, calc *constant.Calculator, catalogue Domains) *Lowerer {
	return &Lowerer{run: run, names: names, evaluator: evaluator, calc: calc, catalogue: catalogue}
}

// A Result is a problem, with the way back from its points to the user's variables.
type Result struct {
	Lowering problem.Lowering
	// Template is the template's name, or "" for an objective. The data of max_margin, enclosing_ball,
	// inscribed_ball and least_squares are in Lowering.Stated.
	Template string
	Origin   Origin

	variables   []variable
	constraints []constraint
}

// asCall returns the call that a domain or a template is, unless the resolver has refused it.
func asCall(e syntax.Expr) *syntax.Call {
	call, ok := e.(*syntax.Call)
	if !ok {
		pass.Abandon()
	}
	return call
}

// arguments evaluates a call of a template, or of a domain that needs no plugin.
func (l *Lowerer) arguments(call *syntax.Call) value.Arguments {
	resolved, ok := l.names.Call(call)
	if !ok {
		pass.Abandon()
	}
	return l.evaluator.Arguments(call, resolved.Arguments)
}

// lower hands the stated problem to the steps that make it one for a geometry. The peak bounds the entries of its
// matrix, or is 0. What the model's own words became comes first in explain.
func (l *Lowerer) lower(at syntax.Span, stated *problem.Problem, peak float64, plugin string, lines ...string) problem.Lowering {
	lowering := presolve.Lower(stated, plugin)
	lowering.Lines = append(lines, lowering.Lines...)
	l.checkRange(at, lowering.Problem, peak*math.Abs(matrix.Unview(lowering.A).Scale/cmp.Or(matrix.Unview(stated.A).Scale, 1)))
	return lowering
}
