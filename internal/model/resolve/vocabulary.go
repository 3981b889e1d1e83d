package resolve

import (
	"maps"
	"math"
	"slices"
)

// The templates.
const (
	Game          = "game"
	MaxMargin     = "max_margin"
	EnclosingBall = "enclosing_ball"
	InscribedBall = "inscribed_ball"
	LeastSquares  = "least_squares"
	LinearProgram = "linear_program"
)

var functions, templates = signaturesOf(FunctionHelps()), signaturesOf(templateHelps)

// templateVariables has the names under which reports find each template's answer.
var templateVariables = map[string][]string{
	Game: {"row", "column"}, MaxMargin: {"w", "weights"}, EnclosingBall: {"center", "weights"}, InscribedBall: {"center", "weights"},
	LeastSquares: {"x"}, LinearProgram: {"x", "duals"},
}

var predeclared = map[string]float64{"true": 1, "false": 0, "pi": math.Pi, "inf": math.Inf(1)}

// Function returns the signature of one of the language's functions, or nil.
func Function(name string) *Signature { return functions[name] }

// Predeclared returns the constants that every model has, unless it reuses their names.
func Predeclared() map[string]float64 { return maps.Clone(predeclared) }

// Vocabulary lists the names that the language gives a meaning, each kind in order.
type Vocabulary struct{ Constants, Functions, Domains, Templates []string }

// Words returns the language's vocabulary, to which the manual and the editors' grammar are held.
func Words() Vocabulary {
	return Vocabulary{sortedKeys(predeclared), sortedKeys(functions), sortedKeys(domains), sortedKeys(templates)}
}

func sortedKeys[V any](table map[string]V) []string { return slices.Sorted(maps.Keys(table)) }
