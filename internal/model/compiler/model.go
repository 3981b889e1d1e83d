// Package compiler takes a parsed model through the passes: resolve checks its names and calls, eval gives its
// statements their values, with constant and expr for the arithmetic, and lower states its problem.
package compiler

import (
	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/lower"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Options is all that a compilation takes from outside the model's text. Every field may be left out.
type Options struct {
	// Dir is the folder of the model's relative paths. Those that come from Set start in the working directory.
	Dir string
	// Set replaces params by name, with an expression or, where the default is a string, with the text itself.
	Set map[string]string
	// Data replaces the params of the same names, and declares the other names as constants. It is not copied.
	Data map[string]Value
	// Loader reads the model's files. Without one, load is an error.
	Loader *data.Loader
	// Domains finds the domains that plugins declare.
	Domains Domains
	// Settings has a function for each key that solve accepts, whose error is reported at the value. Those of
	// literal values are called before anything is loaded, so that a time limit can cover the loading.
	// A nil map accepts every key.
	Settings map[string]func(Value) error
	// Budget is charged for every constant, until the Model is closed.
	Budget *memory.Budget
}

// What the passes define, and the compiler's users need.
type (
	// Domains is the catalogue of the domains that plugins declare.
	Domains = lower.Domains
	// Variable is a number, a vector or a matrix of an answer, in the user's terms.
	Variable = lower.Variable
	// Constraint is one of the user's, with a number for each of its entries.
	Constraint = lower.Constraint
	// Conflict is what cannot be met together.
	Conflict = lower.Conflict
	// Load says what one file held.
	Load = constant.Load
	// Value is a constant.
	Value = value.Plain
	// Kind tells the four sorts of Value apart.
	Kind = value.Kind
)

// The kinds of Value.
const (
	Number = value.Number
	Text   = value.Text
	Vector = value.Vector
	Matrix = value.Matrix
)

// The templates.
const (
	Game          = resolve.Game
	MaxMargin     = resolve.MaxMargin
	EnclosingBall = resolve.EnclosingBall
	InscribedBall = resolve.InscribedBall
	LeastSquares  = resolve.LeastSquares
	LinearProgram = resolve.LinearProgram
)

// Model is a compiled model. Its methods take and give points of the stated problem.
type Model struct {
	*lower.Result
	// Params has every param with the value that it took, in the model's order.
	Params []Named
	// Settings are the options of the solve statements, in the model's order.
	Settings []Setting
	// Loads lists the files that were read, each once.
	Loads []Load

	source  *syntax.Source
	run     *pass.Run
	reports *reporter
}

// Close gives the model's memory back to the budget.
func (m *Model) Close() { m.run.Settle(0, 0) }

// SelectErrorf describes a mistake in the select argument of game, at its place in the model.
func (m *Model) SelectErrorf(format string, args ...any) error {
	return m.source.Errorf(m.Origin.SelectAt, format, args...)
}

// Named is a param or a report.
type Named struct {
	Name  string
	Value Value
}

// Setting is one option of a solve statement.
type Setting struct {
	Named
	source *syntax.Source
	at     syntax.Span
}

// Errorf describes a mistake in the setting, at its place in the model.
func (s Setting) Errorf(format string, args ...any) error {
	return s.source.Errorf(s.at, format, args...)
}
