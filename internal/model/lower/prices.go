package lower

import "github.com/mgsolve/mgsolve/internal/problem"

// Constraint is one of the user's constraints, with a number for each of its entries. Its Name may be empty.
type Constraint struct {
	Variable
	Text string
	Line int
	// Label says which member of a family an entry belongs to. It is nil where the entries' names or places do.
	Label func(k int) string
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
