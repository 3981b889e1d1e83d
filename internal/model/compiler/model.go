// Package compiler gives a parsed model its meaning. It evaluates the constants, expands the objective or the
// template into a problem.Problem, lowers that to the form that a geometry solves, and knows the way back to the
// user's variables.
package compiler

import (
	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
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

// Domains is the catalogue of the domains that plugins declare.
type Domains struct {
	// Find returns nil, and no error, for a name that no plugin declares.
	Find func(name string) (*saddle.DomainType, error)
	// Names is called only after Find has found nothing, to suggest a spelling.
	Names func() []string
	// Broken then says why some plugin, which might have declared the name, could not be asked.
	Broken func() error
}

// The templates.
const (
	Game          = "game"
	MaxMargin     = "max_margin"
	EnclosingBall = "enclosing_ball"
	InscribedBall = "inscribed_ball"
	LeastSquares  = "least_squares"
	LinearProgram = "linear_program"
)

// Model is a compiled model. Its methods take and give points of Lowering.Stated.
type Model struct {
	Lowering problem.Lowering
	// Template is the template's name, or "" for an objective. The data of max_margin, enclosing_ball,
	// inscribed_ball and least_squares are in Lowering.Stated.
	Template string
	// Params has every param with the value that it took, in the model's order.
	Params []Named
	// Settings are the options of the solve statements, in the model's order.
	Settings []Setting
	// Loads lists the files that were read, each once.
	Loads []Load

	compiler  *compiler
	variables []variable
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

// Load says what one file held.
type Load struct {
	// Path is as the model wrote it.
	Path string
	// Account is the loader's one line for a person.
	Account string
}

// Kind tells the four sorts of Value apart.
type Kind int

// The kinds of Value.
const (
	Number Kind = iota
	Text
	Vector
	Matrix
)

// Value is a constant. Only the field that Kind names is set. It may share storage with a file or with other
// values, so it must not be changed.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
	Vector []float64
	Matrix matrix.Matrix
}

// Variable is one vector of an answer, in the user's terms.
type Variable struct {
	Name   string
	Values []float64
	// Names has a name for each entry, or is nil. Names come from files, and may hold any characters.
	Names []string
	// Chances says that the entries are probabilities, as in a strategy or in weights.
	Chances bool
}
