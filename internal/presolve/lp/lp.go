// Package lp makes a linear program smaller, and raises the smaller one's vectors to the original. The reductions are
// those of Andersen and Andersen, "Presolving in linear programming" (1995).
//
// Each test is relative to the terms of one row or column, so none depends on units. A reduction is made only if its
// way back keeps a row or reduced cost that holds to the rounding error of its own terms about that accurate.
// The way back needs no basis: x is raised from x alone, and the slopes from the slopes alone.
package lp

import (
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Program is min Cost'x + Offset subject to RowLower <= A x <= RowUpper and Lower <= x <= Upper.
// Missing bounds are infinite; never Lower > Upper.
type Program struct {
	A                                      *matrix.Sparse
	Cost, Lower, Upper, RowLower, RowUpper []float64
	Offset                                 float64
}

// Verdict is what the reductions alone prove about a program.
type Verdict int

// Unbounded means that there is no finite optimum: the program may be infeasible as well.
const (
	Open Verdict = iota
	Infeasible
	Unbounded
)

// Reduction is a program with the same optimum as the original, which may have no rows or no columns, and the way back.
// It shares no storage with the original, and the way back does not read it, so the caller may change it.
type Reduction struct {
	Program
	Verdict Verdict

	history
	original           Program
	keptRows, keptCols []int32
	entries            int
	certificate        []float64
}

// Reduce never changes p, but keeps it for the way back. Once stop, which may be nil, returns true, it ends with the reductions made so far.
func Reduce(p Program, stop func() bool) *Reduction {
	w := newWork(p, stop)
	w.run()
	if r := w.result(p); w.representable() && r.verdictHolds() {
		return r
	}
	return newWork(p, nil).result(p)
}

// Certificate returns the original's Farkas vector if the Verdict is Infeasible, its ray if Unbounded, and otherwise nil.
func (r *Reduction) Certificate() []float64 { return r.certificate }

// Summary says in one line what was removed.
func (r *Reduction) Summary() string {
	switch r.Verdict {
	case Infeasible:
		return "found the program infeasible"
	case Unbounded:
		return "found a ray along which the cost falls"
	}
	var counts []string
	for why, count := range r.removed {
		if count > 0 {
			counts = append(counts, fmt.Sprint(reasonNames[why], " ", count))
		}
	}
	if counts == nil {
		return "removed nothing"
	}
	a := r.original.A
	return fmt.Sprintf("%d x %d with %d entries became %d x %d with %d (%s)",
		a.Rows, a.Cols, len(a.Value), len(r.keptRows), len(r.keptCols), r.entries, strings.Join(counts, ", "))
}

// reason is why something was removed.
type reason int

const (
	redundantRow reason = iota
	singletonRow
	forcingRow
	repeatedRow
	redundantLimit
	fixedColumn
	dominatedColumn
	slackColumn
	repeatedColumn
	substitutedColumn
	reasons
)

var reasonNames = [reasons]string{
	"redundant rows", "singleton rows", "forcing rows", "repeated rows", "redundant limits",
	"fixed columns", "dominated columns", "slack columns", "repeated columns", "substitutions",
}
