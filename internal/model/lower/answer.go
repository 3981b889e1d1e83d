package lower

import (
	"fmt"
	"slices"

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

func (s seat) vector(point *problem.Point) *[]float64 {
	if s == minimiser {
		return &point.X
	}
	return &point.Y
}

// A variable shows one vector of a point to the user.
type variable struct {
	name    string
	seat    seat
	size    int // as it is shown
	names   []string
	chances bool
	// show turns the point's vector into the user's, and hide turns it back. Both are nil if the two are the same.
	show func([]float64) []float64
	hide func([]float64) ([]float64, error)
}

// Variables returns a point in the user's terms, without the vectors that it lacks. They may share its storage.
func (r *Result) Variables(point problem.Point) []Variable {
	var shown []Variable
	for _, v := range r.variables {
		values := *v.seat.vector(&point)
		if values == nil {
			continue
		}
		if v.show != nil {
			values = v.show(values)
		}
		shown = append(shown, Variable{Name: v.name, Values: values, Names: v.names, Chances: v.chances})
	}
	return shown
}

// Point is the way back from Variables. It checks their lengths, and leaves their domains to certify.Judge.Admit.
func (r *Result) Point(values map[string][]float64) (problem.Point, error) {
	var point problem.Point
	for _, v := range r.variables {
		given, found := values[v.name]
		switch {
		case !found:
			return problem.Point{}, fmt.Errorf("the variable `%s` is missing", v.name)
		case len(given) != v.size:
			return problem.Point{}, fmt.Errorf("the variable `%s` has %s, but the model's has %d", v.name, syntax.Plural(len(given), "entry", "entries"), v.size)
		case v.hide == nil:
			*v.seat.vector(&point) = slices.Clone(given)
			continue
		}
		hidden, err := v.hide(given)
		if err != nil {
			return problem.Point{}, fmt.Errorf("the variable `%s` lies outside its domain: %w", v.name, err)
		}
		*v.seat.vector(&point) = hidden
	}
	return point, nil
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

// A Shape is what is known of a variable before the solve.
type Shape struct {
	Name  string
	Size  int
	Names []string
}

// Shapes lists the variables of an answer.
func (r *Result) Shapes() (shapes []Shape) {
	for _, v := range r.variables {
		shapes = append(shapes, Shape{v.name, v.size, v.names})
	}
	return shapes
}
