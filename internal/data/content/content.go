// Package content declares what the readers of files return.
package content

import (
	"cmp"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// File is what a file held. It is shared between loads, so nothing in it may be changed.
type File struct {
	Content Content
	// Account says in one line what was read, so that a wrong guess shows:
	// "CSV, 3 x 4, row and column names, 2 title lines skipped".
	Account string
}

// Content is an *Array, a *Mixed, a *Polytope, a *Program or a *Tree. Its numbers have been checked to be
// finite, apart from a Program's bounds and a Mixed's flaws.
type Content interface{ content() }

func (*Array) content()    {}
func (*Mixed) content()    {}
func (*Polytope) content() {}
func (*Program) content()  {}
func (*Tree) content()     {}

// Array is a matrix or a vector, with at least one row and one column.
type Array struct {
	// Matrix is a *matrix.Dense, Dense32 or Sparse, or the transposed view of one.
	// Its storage may be a read-only mapping.
	Matrix matrix.Matrix
	// Vector says that the file has one dimension. Matrix is then a *matrix.Dense of one column.
	Vector bool
	// RowNames and ColNames are nil where the file has none. They may hold any characters.
	RowNames, ColNames []string
	// Labels has an entry for each row of a LIBSVM file, or of a table whose labels were asked for.
	Labels []float64
	// Codes lists the columns of two values that have been read as numbers by their order.
	Codes []Code
	// FromZero says that a LIBSVM file counts its features from 0.
	FromZero bool
	// MaxAbs is the largest magnitude of an entry, which the check for finiteness finds on its way.
	MaxAbs float64
}

// Code is a column with its two values, the lower first.
type Code struct {
	Column string
	Values [2]string
}

// Mixed is a table in which some columns have words or gaps. The others can be used.
type Mixed struct {
	// Array has a *matrix.Dense with a NaN for each cell that holds no number, and no MaxAbs.
	Array Array
	// Flaws has for each column nil, or what to tell whoever uses it.
	Flaws []error
}

// Err returns what to tell whoever uses the whole table.
func (m *Mixed) Err() error { return cmp.Or(m.Flaws...) }

// ArrayOf returns the entries and names of an *Array or a *Mixed, and nil for other content.
func ArrayOf(c Content) *Array {
	switch c := c.(type) {
	case *Array:
		return c
	case *Mixed:
		return &c.Array
	}
	return nil
}

// Polytope is the set of x with A x <= B, where the rows listed in Equalities hold with equality.
type Polytope struct {
	A          *matrix.Dense
	B          []float64
	Equalities []int // rising, from 0
}

// Program is to minimise, or to maximise, Cost' x + Offset subject to RowLower <= A x <= RowUpper
// and Lower <= x <= Upper. A missing bound is infinite. A lower bound may exceed its upper bound,
// which makes the program infeasible, and A may have no rows.
type Program struct {
	Name               string
	Maximize           bool
	Cost               []float64
	Offset             float64
	A                  *matrix.Sparse
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	RowNames, ColNames []string
}

// Tree is a two-player constant-sum game with perfect recall, in sequence form.
type Tree struct {
	// Payoff has player 1's payoff, weighted by chance, with a row for each of player 1's
	// sequences and a column for each of player 2's.
	Payoff  *matrix.Sparse
	Players [2]Player
}

// Player lists one player's information sets. Sequence 0 is the empty one. Set k has Sizes[k]
// actions, whose sequences follow one another in order of k from 1 on; Parents[k] is the sequence
// that leads to it, which always comes earlier than its own. A player who never moves has no sets.
type Player struct {
	Name           string
	Sizes, Parents []int
	// SetNames has a distinct name for each set, and ActionNames one for each sequence but the empty one.
	SetNames, ActionNames []string
}
