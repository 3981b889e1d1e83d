package lower

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A seat is a player's place in a problem.Problem.
type seat int

const (
	minimiser seat = iota // X, over the columns
	maximiser             // Y, over the rows
)

func (s seat) other() seat { return 1 - s }

// A variable shows a stretch of one seat's vector to the user.
type variable struct {
	name string
	seat seat
	// first is the place of its first entry in the seat's vector, and size counts its entries as they are shown.
	first, size int
	// number marks one number. A matrix has cols above 0, and lies row after row. Anything else is a vector.
	number bool
	cols   int
	// names are those of a vector's entries or of a matrix's rows. Either list may be nil.
	names, colNames []string
	// chances says that the entries, or those of each row, are probabilities.
	chances bool
	// show turns all of the seat's entries that are not auxiliary into the user's, and hide turns them back.
	// Both are nil if the two are the same.
	show func([]float64) []float64
	hide func([]float64) ([]float64, error)
}

// A constraint is one that the user wrote: a whole family, with both ends of lo <= e <= hi.
type constraint struct {
	// name may be empty. text is the constraint as it was written, without its name.
	name, text string
	line       int
	// owner is the seat whose variables it holds. Its multipliers lie in the vector of the other seat, from first on.
	owner       seat
	first       int
	multipliers []multiplier
	// size counts its entries, those of a family member after member. number, cols and the names are as a variable's.
	size            int
	number          bool
	cols            int
	names, colNames []string
	// label says which entry k is, as in "t = 5" or "i = 2, entry 3". If it is nil, the names or the places do.
	label func(k int) string
}

// A multiplier earns its player factor (LEFT - RIGHT) for each unit, at one entry of a constraint. So the factor is 1
// for <= and -1 for >=, unless the line is scaled. In lo <= e <= hi, e is LEFT and each end is RIGHT.
// An entry may have any number of multipliers.
type multiplier struct {
	entry  int
	factor float64
}

// Variable is a number, a vector or a matrix of an answer, in the user's terms.
type Variable struct {
	Name string
	// Values has a matrix row after row.
	Values []float64
	// Number marks one number, and Cols is above 0 for a matrix.
	Number bool
	Cols   int
	// Names has a name for each entry of a vector or each row of a matrix, and ColNames for each column. Either may be nil.
	// Names come from files, and may hold any characters.
	Names, ColNames []string
	// Chances says that the entries, or those of each row, are probabilities, as in a strategy or in weights.
	Chances bool
}

// Dims are those of its Shape.
func (v Variable) Dims() []int { return Shape{v, len(v.Values)}.Dims() }

// Nonzeros returns the places of the entries that are not 0.
func (v Variable) Nonzeros() (places []int) {
	for k := range kernel.Nonzeros(v.Values) {
		places = append(places, k)
	}
	return places
}

// Place names entry k, or else counts it from 1. It is empty for a number.
func (v Variable) Place(k int) string {
	switch {
	case v.Number:
		return ""
	case v.Cols > 0:
		return v.Row(k/v.Cols) + ", " + v.Column(k%v.Cols)
	}
	return v.Row(k)
}

// Row names a row of a matrix or an entry of a vector, or else counts it from 1.
func (v Variable) Row(i int) string { return nameOrCount(v.Names, i) }

// Column does so for a column.
func (v Variable) Column(j int) string { return nameOrCount(v.ColNames, j) }

func nameOrCount(names []string, k int) string {
	if names == nil || names[k] == "" {
		return strconv.Itoa(k + 1)
	}
	return names[k]
}

func (v variable) holding(values []float64) Variable {
	return Variable{Name: v.name, Values: values, Number: v.number, Cols: v.cols, Names: v.names, ColNames: v.colNames, Chances: v.chances}
}

func (r *Result) player(own seat) *problem.Player { return r.Lowering.Stated.Players()[own] }

// Variables returns a point in the user's terms, without the vectors that it lacks. They may share its storage.
func (r *Result) Variables(point problem.Point) []Variable {
	var shown []Variable
	for _, v := range r.variables {
		switch z := *point.Vector(int(v.seat)); {
		case z == nil:
		case v.show != nil:
			shown = append(shown, v.holding(v.show(z[:r.player(v.seat).Chosen()])))
		default:
			shown = append(shown, v.holding(slices.Clip(z[v.first:][:v.size])))
		}
	}
	return shown
}

// Point is the way back from Variables, with the auxiliary entries at their sets' centres. It checks the
// lengths, and leaves the domains to certify.Judge.Admit.
func (r *Result) Point(values map[string][]float64) (problem.Point, error) {
	point := problem.Point{X: r.blank(minimiser), Y: r.blank(maximiser)}
	for _, v := range r.variables {
		given, found := values[v.name]
		switch {
		case !found:
			return problem.Point{}, fmt.Errorf("the variable `%s` is missing", v.name)
		case len(given) != v.size:
			return problem.Point{}, fmt.Errorf("the variable `%s` has %s, but the model's has %d", v.name, syntax.Plural(len(given), "entry", "entries"), v.size)
		case v.hide != nil:
			var err error
			if given, err = v.hide(given); err != nil {
				return problem.Point{}, fmt.Errorf("the variable `%s` lies outside its domain: %w", v.name, err)
			}
		}
		copy((*point.Vector(int(v.seat)))[v.first:], given)
	}
	return point, nil
}

// blank returns a seat's vector with only its auxiliary entries set, or nil if answers have none for it.
func (r *Result) blank(own seat) []float64 {
	p := r.player(own)
	if p.Chosen() == p.Dim() && !slices.ContainsFunc(r.variables, func(v variable) bool { return v.seat == own }) {
		return nil
	}
	z := make([]float64, p.Dim())
	for span, b := range p.All() {
		if b.Auxiliary {
			b.Set.Center(span.Of(z))
		}
	}
	return z
}

// A Shape is what is known of a variable before the solve.
type Shape struct {
	// Variable has no Values.
	Variable
	Size int
}

// Dims returns nothing for a number, a vector's length, or a matrix's rows and columns.
func (s Shape) Dims() []int {
	switch {
	case s.Number:
		return nil
	case s.Cols > 0:
		return []int{s.Size / s.Cols, s.Cols}
	}
	return []int{s.Size}
}

// Shapes lists the variables of an answer.
func (r *Result) Shapes() (shapes []Shape) {
	for _, v := range r.variables {
		shapes = append(shapes, Shape{v.holding(nil), v.size})
	}
	return shapes
}
