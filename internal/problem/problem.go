// Package problem declares the one form that every model takes, and in which methods solve it and the host scores it:
//
//	min over x, max over y of  y'A x + X.Cost(x) - Y.Cost(y) + Constant
//
// Each player is a list of blocks, and a block is a set with perhaps a convex term. Each set and each term has a file
// of its own. Other packages never ask which one they have, only what it can do.
package problem

import (
	"slices"

	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Problem has finite numbers, bounds of sets aside, and at least one row and one column.
type Problem struct {
	// A has a column for each of X's entries, and a row for each of Y's. It may be a Grid of tiles.
	A matrix.Matrix
	// X minimises, and Y maximises.
	X, Y     Player
	Constant float64
	// Doubt is the share of itself by which each entry of A, each price, each term's weight and the constant may differ from what
	// the user wrote, where the compiler has had to round. The bounds allow for it.
	Doubt float64
	// Goal is what the user wants to know. Nil asks for the value of the form itself.
	Goal Goal
}

// Goal says how a point is scored in the user's units, and when that is enough. Package certify has the goals.
type Goal interface {
	// OnRows returns the goal of the problem that has only those rows.
	OnRows(rows []int32) Goal
}

// Players returns X and Y.
func (p *Problem) Players() [2]*Player { return [2]*Player{&p.X, &p.Y} }

// IsComposite reports whether a problem has more than one matrix between two of the user's sets.
func (p *Problem) IsComposite() bool {
	_, tiled := matrix.Unview(p.A).Base.(*Grid)
	return tiled || len(p.X.Blocks)+len(p.Y.Blocks) > 2 || p.X.Blocks[0].Auxiliary || p.Y.Blocks[0].Auxiliary
}

// Point is an answer, or a candidate for one.
type Point struct {
	X, Y []float64
	// Ray is usually nil. Otherwise it proves that there is no optimum: it is a direction in which X,
	// or with RayOfY set Y, gains without end.
	Ray    []float64
	RayOfY bool
}

// Clone returns a point with vectors of its own.
func (z Point) Clone() Point {
	return Point{slices.Clone(z.X), slices.Clone(z.Y), slices.Clone(z.Ray), z.RayOfY}
}

// Vector returns the place of X's vector for seat 0, and of Y's for seat 1.
func (z *Point) Vector(seat int) *[]float64 { return [2]*[]float64{&z.X, &z.Y}[seat] }

// Seats returns both players' views of a problem, as a geometry takes them. It reads the matrix once.
func Seats(p *Problem) (x, y saddle.Seat) {
	rows, cols := matrix.Norms(p.A)
	return saddle.Seat{Domain: p.X.Domain(), Opponent: p.Y.Domain(), Lines: matrix.Transpose(p.A), Rows: cols, Cols: rows},
		saddle.Seat{Domain: p.Y.Domain(), Opponent: p.X.Domain(), Lines: p.A, Rows: rows, Cols: cols}
}

// Pick copies the entries at the given places. For a nil z it returns nil.
func Pick(z []float64, places []int32) []float64 {
	if z == nil {
		return nil
	}
	picked := make([]float64, len(places))
	for k, at := range places {
		picked[k] = z[at]
	}
	return picked
}
