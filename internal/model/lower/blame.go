package lower

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Conflict is what cannot be met together.
type Conflict struct {
	// Constraints have a value above 0 for each entry that takes part.
	Constraints []Constraint
	// Domains names the variables whose domains do.
	Domains []string
}

func rider(point problem.Point) seat {
	if point.RayOfY {
		return maximiser
	}
	return minimiser
}

// Conflict reads a ray that proves the model infeasible. It returns nil if none of the user's constraints has a part in that.
func (r *Result) Conflict(point problem.Point) *Conflict {
	var conflict Conflict
	owner := rider(point).other()
	for _, c := range r.constraints {
		if point.Ray == nil || c.owner != owner {
			continue
		}
		shares := make([]float64, c.size)
		for k, m := range c.multipliers {
			shares[m.entry] += math.Abs(point.Ray[c.first+k])
		}
		if kernel.MaxAbs(shares) > 0 {
			conflict.Constraints = append(conflict.Constraints, c.holding(shares))
		}
	}
	if conflict.Constraints == nil {
		return nil
	}
	conflict.Domains = r.pressed(owner, point.Ray)
	return &conflict
}

// pressed names the variables that do not cancel from the ray's sum of constraints, so that only their domains hold them back.
func (r *Result) pressed(owner seat, ray []float64) (names []string) {
	const cancelled = 1e-9
	a := r.Lowering.Stated.A
	if owner == minimiser {
		a = matrix.Transpose(a)
	}
	var product outward.Product
	sums := product.Multiply(a, ray, 0)
	for _, v := range r.variables {
		for span, k := r.span(v), 0; v.seat == owner && k < span.Hi-span.Lo; k++ {
			if math.Abs(sums.Middle[span.Lo+k]) > cancelled*sums.Size[span.Lo+k] {
				names = append(names, v.name)
				break
			}
		}
	}
	return names
}

// Runaway reads a ray that proves the model unbounded. It returns the direction of each variable that moves.
func (r *Result) Runaway(point problem.Point) []Variable {
	var along problem.Point
	*along.Vector(int(rider(point))) = point.Ray
	return slices.DeleteFunc(r.Variables(along), func(v Variable) bool { return kernel.MaxAbs(v.Values) == 0 })
}

// span returns the entries of its seat's vector that a variable stands for.
func (r *Result) span(v variable) problem.Span {
	if v.show != nil {
		return problem.Span{Hi: r.player(v.seat).Chosen()}
	}
	return problem.Span{Lo: v.first, Hi: v.first + v.size}
}

// Describe names an entry of a seat's vector, which is 0 for the minimiser's: by its variable, its constraint or its term.
func (r *Result) Describe(own, entry int) string {
	if v, found := r.variableAt(seat(own), entry); found && v.show != nil {
		return "`" + v.name + "`"
	} else if found {
		return at("`"+v.name+"`", v.holding(nil).Place(entry-v.first))
	}
	if c, found := r.constraintAt(seat(own), entry); found {
		return at(c.quoted(), c.holding(nil).Place(c.multipliers[entry-c.first].entry))
	}
	for span, b := range r.player(seat(own)).All() {
		if entry < span.Hi && b.Name != "" {
			return b.Name
		}
	}
	return "a term"
}

func at(whole, place string) string {
	if place == "" {
		return whole
	}
	return whole + " at " + place
}

func (c constraint) quoted() string {
	if c.name != "" {
		return "`" + c.name + "`"
	}
	return "the constraint of " + c.holding(nil).Title()
}

func (r *Result) variableAt(own seat, entry int) (variable, bool) {
	for _, v := range r.variables {
		if span := r.span(v); v.seat == own && span.Lo <= entry && entry < span.Hi {
			return v, true
		}
	}
	return variable{}, false
}

func (r *Result) constraintAt(own seat, entry int) (constraint, bool) {
	for _, c := range r.constraints {
		if c.owner != own && c.first <= entry && entry < c.first+len(c.multipliers) {
			return c, true
		}
	}
	return constraint{}, false
}

// Stray says which part of a point lies outside its set, in the user's terms, or returns nil.
func (r *Result) Stray(point problem.Point) error {
	for own, player := range r.Lowering.Stated.Players() {
		z := *point.Vector(own)
		for span, b := range player.All() {
			if z == nil {
				break
			}
			if err := problem.In(b.Set).Admit(span.Of(z)); err != nil {
				return fmt.Errorf("%s %w", r.describeBlock(seat(own), span), err)
			}
		}
	}
	return nil
}

func (r *Result) describeBlock(own seat, span problem.Span) string {
	if v, found := r.variableAt(own, span.Lo); found && v.cols > 0 && span.Hi-span.Lo < v.size {
		return fmt.Sprintf("row %d of the variable `%s`", (span.Lo-v.first)/v.cols+1, v.name)
	} else if found {
		return "the variable `" + v.name + "`"
	}
	if c, found := r.constraintAt(own, span.Lo); found {
		return "the multiplier of " + c.quoted()
	}
	return "the auxiliary part for " + r.Describe(int(own), span.Lo)
}
