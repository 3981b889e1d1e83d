// Package value defines what an expression evaluates to, and what the compiler's passes hand to one another.
package value

import (
	"fmt"
	"math"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Kind tells the sorts of value apart.
type Kind int

// The kinds of value. The last three never leave the compiler.
const (
	Number Kind = iota
	Text
	Vector
	Matrix
	Contents // a polytope, a linear program, a game tree, or a table with columns that cannot be used
	Varying  // a function of the players' variables
	NameList // a list of texts, which are its RowNames
)

// Plain is a constant. Only the field that Kind names is set. It may share storage with a file or with other
// values, so it must not be changed.
type Plain struct {
	Kind   Kind
	Number float64
	Text   string
	Vector []float64
	Matrix matrix.Matrix
}

// A Value is an expression's result. A vector may be empty; a matrix has a row and a column.
type Value struct {
	Plain
	At syntax.Span
	// A vector's names are those of its rows.
	RowNames, ColNames []string
	// Transposed marks the result of an odd number of primes, which tells u' from a table of one row.
	Transposed bool
	// Rearranged marks the result of a subscript that lists places out of order, whose names are meant to be so.
	Rearranged bool
	// Peak, if it is not 0, bounds the magnitudes of a matrix's entries. It spares the pass that checks them.
	Peak float64
	// Signed may tell how a matrix's storage was made. Operations pass it on unread, so it can be about another.
	Signed *SignedRows
	// Dir is where a text starts if it is a relative path.
	Dir     string
	Content data.Content
	// Form has the entries of a varying value, row after row. Acts is the kind of constant whose shape it has: a
	// Number, a Vector, or a Matrix of Width columns.
	Form  Form
	Acts  Kind
	Width int
	// Pliant marks a varying value that also serves as a plain vector, where its own shape does not fit.
	Pliant bool
}

// SignedRows says that the matrix Result is Of with each row times its sign, 1 or -1.
type SignedRows struct {
	Result, Of matrix.Matrix
	Signs      []float64
}

// A Form is a function of the players' variables, of which only package expr knows more than its size.
type Form interface {
	Len() int
	// Footprint returns the most bytes that it keeps in use.
	Footprint() float64
}

// OfNumber returns a number as a value.
func OfNumber(number float64) Value { return Value{Plain: Plain{Kind: Number, Number: number}} }

// OfText returns a text as a value.
func OfText(text string) Value { return Value{Plain: Plain{Kind: Text, Text: text}} }

// OfVector returns a vector as a value.
func OfVector(v []float64) Value { return Value{Plain: Plain{Kind: Vector, Vector: v}} }

// OfMatrix returns a matrix as a value.
func OfMatrix(a matrix.Matrix) Value { return Value{Plain: Plain{Kind: Matrix, Matrix: a}} }

// Unchecked returns a table with words or gaps as a matrix, with a NaN for each of them, and any other value as it is.
func Unchecked(v Value) Value {
	table, ok := v.Content.(*data.Mixed)
	if !ok {
		return v
	}
	return Value{Plain: OfMatrix(table.Array.Matrix).Plain, At: v.At, RowNames: table.Array.RowNames, ColNames: table.Array.ColNames}
}

// OfNames returns a list of names as a value.
func OfNames(names []string) Value { return Value{Plain: Plain{Kind: NameList}, RowNames: names} }

// OfForm returns a form as a number if it has one entry, and otherwise as a vector.
func OfForm(f Form) Value {
	if f.Len() == 1 {
		return Value{Plain: Plain{Kind: Varying}, Form: f, Acts: Number}
	}
	return Value{Plain: Plain{Kind: Varying}, Form: f, Acts: Vector}
}

// Holding returns a form of as many entries in the shape of a constant or of a varying value, and with its names.
func (v *Value) Holding(f Form) Value {
	_, cols := v.Dims()
	return Value{Plain: Plain{Kind: Varying}, At: v.At, Form: f, Acts: v.Acting(), Width: cols, Pliant: v.Pliant,
		RowNames: v.RowNames, ColNames: v.ColNames, Transposed: v.Transposed, Rearranged: v.Rearranged}
}

// Acting returns the kind of a constant, and for a varying value that of a constant of its shape.
func (v *Value) Acting() Kind {
	if v.Kind == Varying {
		return v.Acts
	}
	return v.Kind
}

// Placed returns the value with the place at which messages about it point.
func (v Value) Placed(at syntax.Span) Value { v.At = at; return v }

// Bounded returns the value with a Peak.
func (v Value) Bounded(peak float64) Value {
	v.Peak = max(peak, math.SmallestNonzeroFloat64)
	return v
}

// Flipped returns a view of a matrix's transpose.
func Flipped(v Value) Value {
	v.Matrix, v.Transposed = matrix.Transpose(v.Matrix), !v.Transposed
	v.RowNames, v.ColNames = v.ColNames, v.RowNames
	return v
}

// Rows returns the first of Dims.
func (v *Value) Rows() int {
	rows, _ := v.Dims()
	return rows
}

// Dims returns the size of a value, taking a vector as a column.
func (v *Value) Dims() (rows, cols int) {
	switch {
	case v.Kind == Vector:
		return len(v.Vector), 1
	case v.Kind == Matrix:
		return v.Matrix.Dims()
	case v.Kind == NameList:
		return len(v.RowNames), 1
	case v.Kind == Varying && v.Acts == Matrix:
		return v.Form.Len() / v.Width, v.Width
	case v.Kind == Varying:
		return v.Form.Len(), 1
	}
	return 1, 1
}

// Count returns the number of entries.
func (v *Value) Count() int {
	rows, cols := v.Dims()
	return rows * cols
}

// IsNumeric reports whether a value is a number, a vector or a matrix.
func (v *Value) IsNumeric() bool { return v.Kind == Number || v.Kind == Vector || v.Kind == Matrix }

// IsScalar reports whether a value serves as a number.
func (v *Value) IsScalar() bool { return v.Kind == Number || v.IsNumeric() && v.Count() == 1 }

// IsFormula reports whether a value is a matrix that is computed as it is read.
func (v *Value) IsFormula() bool { return v.Kind == Matrix && matrix.IsImplicit(v.Matrix) }

// IsSparse reports whether a value is a sparse matrix.
func (v *Value) IsSparse() bool { return v.Kind == Matrix && matrix.IsSparse(v.Matrix) }

// IsLine reports whether a value serves as a constant vector.
func (v *Value) IsLine() bool { return v.IsNumeric() && v.IsFlat() }

// IsFlat reports whether a value has one row or one column.
func (v *Value) IsFlat() bool {
	rows, cols := v.Dims()
	return rows == 1 || cols == 1
}

// IsRow reports whether a value is a transposed vector.
func (v *Value) IsRow() bool {
	rows, _ := v.Dims()
	return v.Transposed && rows == 1
}

// LineNames returns the names of a line's entries.
func (v *Value) LineNames() []string {
	if _, cols := v.Dims(); cols == 1 {
		return v.RowNames
	}
	return v.ColNames
}

// String says what a value is, for a message.
func (v Value) String() string {
	rows, cols := v.Dims()
	switch {
	case v.Kind == Text:
		return "a text"
	case v.Kind == NameList:
		return "a list of " + syntax.Plural(rows, "name", "names")
	case v.Kind == Contents:
		return describeContent(v.Content)
	case v.Kind == Number, v.Kind == Varying && rows*cols == 1:
		return "a number"
	case v.IsRow():
		return "a row of " + syntax.Plural(cols, "entry", "entries")
	case v.Acting() == Matrix:
		return fmt.Sprintf("a %d x %d matrix", rows, cols)
	}
	return "a vector of " + syntax.Plural(rows, "entry", "entries")
}

// Shown returns a constant as it leaves the compiler, where a list of names or a file's problem is a text.
func (v Value) Shown() Plain {
	switch v.Kind {
	case NameList:
		return OfText(strings.Join(v.RowNames, ", ")).Plain
	case Contents:
		return OfText(v.String()).Plain
	}
	return v.Plain
}

func describeContent(content data.Content) string {
	switch content.(type) {
	case *data.Mixed:
		return "a table with words or gaps"
	case *data.Polytope:
		return "a polytope (for inscribed_ball)"
	case *data.Program:
		return "a linear program (for linear_program)"
	}
	return "a game tree (for game)"
}

// SmallEntries is the most entries of a matrix whose copy costs next to nothing.
const SmallEntries = 1 << 12

// IsSmall reports whether a copy of a matrix costs next to nothing.
func (v *Value) IsSmall() bool { return v.Count() <= SmallEntries }

// IsLarge reports whether a matrix is worth a tile of its own, so that it is not copied.
func IsLarge(a matrix.Matrix) bool {
	rows, cols := a.Dims()
	return min(rows, cols) > 1 && a.Stored() > SmallEntries
}

// Names returns the names of the rows, or else of the columns.
func (v *Value) Names(ofRows bool) []string {
	if ofRows {
		return v.RowNames
	}
	return v.ColNames
}

// Either returns the first of two lists of names that there is.
func Either(names, others []string) []string {
	if names != nil {
		return names
	}
	return others
}

// Footprint returns the most bytes that a value keeps in use.
func (v *Value) Footprint() float64 {
	switch v.Kind {
	case Matrix:
		return storageBytes(matrix.Storage(v.Matrix))
	case Varying:
		return v.Form.Footprint()
	}
	return 8 * float64(len(v.Vector))
}

func storageBytes(a matrix.Matrix) float64 {
	switch a := a.(type) {
	case *matrix.Sparse:
		return SparseBytes(a.Rows, float64(a.Stored()))
	case *spread.Matrix:
		return 12 * float64(a.Stored()) / float64(spread.Ranks(a))
	case *formula.Matrix:
		own, indexed := a.Footprint()
		return own + indexed
	}
	return 8 * float64(a.Stored())
}

// SparseBytes returns the size of a sparse matrix.
func SparseBytes(rows int, stored float64) float64 { return 8*float64(rows+1) + 12*stored }

// IsFinite reports whether a number is neither infinite nor NaN.
func IsFinite(number float64) bool { return math.Abs(number) <= math.MaxFloat64 }

// IsFlawed is the opposite of IsFinite.
func IsFlawed(number float64) bool { return !IsFinite(number) }
