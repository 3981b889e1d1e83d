// Package answer holds a solve's result in the user's terms, and writes and reads it as JSON and CSV.
package answer

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
)

// Version is the format of answer files. It rises only when a reader of the last one would go wrong.
const Version = 1

// Measure says that each row was judged against its own terms. The first release's files lack it.
const Measure = "own terms"

// Answer is what one solve found. It has no variables if the run ended before the model had loaded.
type Answer struct {
	Status host.Status
	// Failure is the cause of host.PluginFailed.
	Failure error
	// Hardship says what made the problem hard, for host.Stalled.
	Hardship string
	// Unmet has a sentence for each player whose variables still break a constraint.
	Unmet []string
	certify.Score
	// Problem is the template's name, or "objective".
	Problem, Geometry, Method string
	Seed                      uint64
	Iterations, Entries       int64
	Seconds                   Seconds
	// Params are those that the run replaced.
	Params    []compiler.Named
	Variables []compiler.Variable
	// Prices has every constraint, with the value's slope in each right-hand side. It is nil where there is no value.
	Prices    []compiler.Constraint
	Auxiliary *Auxiliary
	// Conflict is set if the user's constraints cannot be met, and Runaway has the directions of the variables that gain without end.
	Conflict *compiler.Conflict
	Runaway  []compiler.Variable
	// Certificate is the ray behind an infeasible or unbounded status, where that needs one.
	Certificate *Certificate
	// Exact, ExactCertificate and Ranges are set on request, and Selected names the rule that chose the equilibrium.
	Exact            *Exact
	ExactCertificate *ExactCertificate
	Ranges           *Ranges
	Selected         string
	// Missing lists those of them that were asked for and not found, in words.
	Missing []string
	// Rounded is a number of the data that looks rounded and that the exact answer takes at its word, or 0.
	Rounded float64
	Reports []compiler.Named
	// ReportMistakes describes the reports that could not be evaluated.
	ReportMistakes error
	Loads          []compiler.Load
	// FormulaEntries counts the entries of a matrix that is a formula, and is 0 for a stored one.
	FormulaEntries float64
	// Trace is kept only on request.
	Trace []host.Progress
}

// Seconds splits a run's wall time.
type Seconds struct{ Load, Solve, Verify float64 }

// Certificate is a direction along which one player gains without end.
type Certificate struct {
	// Over is OverRows or OverColumns.
	Over string `json:"over"`
	Ray  Vector `json:"ray"`
}

// Auxiliary has each player's entries beyond the user's variables: the multipliers, and what stands in for terms.
type Auxiliary struct {
	Min Vector `json:"min"`
	Max Vector `json:"max"`
}

// What a certificate's ray has an entry for.
const (
	OverRows    = "rows"
	OverColumns = "columns"
)

// Vectors returns the variables by name.
func (a *Answer) Vectors() map[string][]float64 {
	vectors := make(map[string][]float64, len(a.Variables))
	for _, v := range a.Variables {
		vectors[v.Name] = v.Values
	}
	return vectors
}

// Point returns what a later run can start from.
func (a *Answer) Point() *Point {
	point := &Point{Variables: make(map[string]Array, len(a.Variables)), Auxiliary: a.Auxiliary}
	for _, v := range a.Variables {
		point.Variables[v.Name] = Array{v.Values, v.Dims()}
	}
	return point
}

// Duals returns the prices of the constraints that have names.
func (a *Answer) Duals() (duals []compiler.Variable) {
	for _, c := range a.Prices {
		if c.Name != "" {
			duals = append(duals, c.Variable)
		}
	}
	return duals
}

// Named returns the variables, and then the duals as dual(NAME): all that may have names for its entries.
func (a *Answer) Named() []compiler.Variable {
	named := slices.Clone(a.Variables)
	for _, dual := range a.Duals() {
		dual.Name = resolve.DualName(dual.Name)
		named = append(named, dual)
	}
	return named
}

// HasValue reports whether Value means anything: it is known, and the problem has not been shown to have none.
func (a *Answer) HasValue() bool { return Finite(a.Value) && a.Proof == certify.NoProof }

// Finite reports whether v is a number that JSON can hold.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
