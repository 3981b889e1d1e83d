package mgsolve

import (
	"errors"
	"io"
	"math"
	"math/big"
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
	// Variables holds each variable's entries under its name in the model or the template. A matrix lies row after row.
	Variables map[string][]float64
	// Duals has, for each named constraint, the value's slope in each of its right-hand sides.
	Duals map[string][]float64
	// Shapes is empty for a number, and has a vector's length, or a matrix's rows and columns.
	// Its keys, like those of Names and ColumnNames, are the variables' names, and "dual(NAME)" for each of Duals.
	Shapes map[string][]int
	// Names has the names of a vector's entries or a matrix's rows, where it has any, and ColumnNames those of a matrix's columns.
	Names, ColumnNames map[string][]string
	// Conflict lists constraints that cannot be met together within the variables' domains, if the status is Infeasible.
	Conflict []Constraint
	// Exact is nil unless it was asked for, there is an optimum, and no limit came first.
	Exact *Exact
	// Ranges is nil unless it was asked for, and no limit came first.
	Ranges *Ranges
	// Reports holds the values of the model's report statements.
	Reports map[string]Value
	// Method is what ran: for auto, its parts joined by "+".
	Method                  string
	Iterations, EntriesRead int64
	// Err says why the plugin failed, or why a report is missing. It is usually nil.
	Err error

	whole *answer.Answer
}

// Exact is an optimum in fractions, which has been checked in rational arithmetic.
type Exact struct {
	Value *big.Rat
	// Variables has the keys of the Answer's.
	Variables map[string][]*big.Rat
}

// Ranges describes all the equilibria of a game.
type Ranges struct {
	// Row and Column have each strategy's least and greatest probability.
	Row, Column [][2]float64
	// Unique says that the game has one equilibrium.
	Unique bool
	// Proved is false if payoffs that differ by rounding error were taken as equal.
	Proved bool
}

// exactOf copies the numbers, some of which share their storage.
func exactOf(found *answer.Exact) *Exact {
	e := &Exact{new(big.Rat).Set(found.Value), map[string][]*big.Rat{}}
	for name, numbers := range found.Variables {
		for _, r := range numbers {
			e.Variables[name] = append(e.Variables[name], new(big.Rat).Set(r))
		}
	}
	return e
}

// Constraint is one of a model's constraints, as far as it takes part in a conflict.
type Constraint struct {
	// Name may be empty. Text is the constraint as it was written.
	Name, Text string
	Line       int
	// Entries are those that take part, counted from 0: a matrix's row after row, and a family's member after member.
	Entries []int
}

func newAnswer(found *answer.Answer) *Answer {
	a := &Answer{Status: Status(found.Status), Value: math.NaN(), Lower: found.Lower, Upper: found.Upper,
		Duals: map[string][]float64{}, Shapes: map[string][]int{}, Names: map[string][]string{}, ColumnNames: map[string][]string{},
		Reports: map[string]Value{}, Method: found.Method, Iterations: found.Iterations,
		EntriesRead: found.Entries, Err: errors.Join(found.Failure, exported(found.ReportMistakes)), whole: found}
	if found.HasValue() {
		a.Value = found.Value
	}
	for _, v := range found.Named() {
		if a.Shapes[v.Name] = v.Dims(); v.Names != nil {
			a.Names[v.Name] = slices.Clone(v.Names)
		}
		if v.ColNames != nil {
			a.ColumnNames[v.Name] = slices.Clone(v.ColNames)
		}
	}
	for _, dual := range found.Duals() {
		a.Duals[dual.Name] = dual.Values
	}
	if found.Conflict != nil {
		for _, c := range found.Conflict.Constraints {
			a.Conflict = append(a.Conflict, Constraint{c.Name, c.Text, c.Line, c.Nonzeros()})
		}
	}
	if found.Exact != nil {
		a.Exact = exactOf(found.Exact)
	}
	if r := found.Ranges; r != nil {
		a.Ranges = &Ranges{slices.Clone(r.Of["row"]), slices.Clone(r.Of["column"]), r.Unique, r.Proved}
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
