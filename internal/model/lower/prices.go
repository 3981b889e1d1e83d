package lower

import (
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// Constraint is one of the user's constraints, with a number for each of its entries. Its Name may be empty.
type Constraint struct {
	Variable
	Text string
	Line int
	// Label says which member of a family an entry belongs to. It is nil where the entries' names or places do.
	Label func(k int) string
}

// Place is a Variable's, or the Label.
func (c Constraint) Place(k int) string {
	if c.Label != nil {
		return c.Label(k)
	}
	return c.Variable.Place(k)
}

// Title is the constraint's name, or else its line and its Excerpt.
func (c Constraint) Title() string {
	if c.Name != "" {
		return c.Name
	}
	return fmt.Sprintf("line %d: %s", c.Line, c.Excerpt())
}

// Excerpt is the constraint's text on one line, cut short if it is long.
func (c Constraint) Excerpt() string {
	const longest = 80
	text := []rune(strings.Join(strings.Fields(c.Text), " "))
	if len(text) > longest {
		text = append(text[:longest-1], '…')
	}
	return string(text)
}

func (c constraint) holding(values []float64) Constraint {
	return Constraint{Variable{Name: c.name, Values: values, Number: c.number, Cols: c.cols, Names: c.names, ColNames: c.colNames}, c.text, c.line, c.label}
}

// Prices returns the constraints with the value's slope in each right-hand side, without those whose multipliers the point lacks.
func (r *Result) Prices(point problem.Point) (priced []Constraint) {
	for _, c := range r.constraints {
		z := *point.Vector(int(c.owner.other()))
		if z == nil {
			continue
		}
		slopes, sign := make([]float64, c.size), [...]float64{minimiser: -1, maximiser: 1}[c.owner]
		for k, m := range c.multipliers {
			slopes[m.entry] += sign * m.factor * z[c.first+k]
		}
		priced = append(priced, c.holding(slopes))
	}
	return priced
}

// Constraints lists the constraints, with zeros for their values.
func (r *Result) Constraints() (shapes []Constraint) {
	for _, c := range r.constraints {
		shapes = append(shapes, c.holding(make([]float64, c.size)))
	}
	return shapes
}
