package lower

import (
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Comparison is an evaluated constraint.
type Comparison struct {
	// Name may be empty. At is the place of the sides, and Text has the loops too.
	Name, Text string
	At         syntax.Span
	// Sides are two or three, which meet entry by entry. Those of a family have its members end to end.
	Sides []value.Value
	// Relation stands between each side and the next: "<=", ">=" or "==".
	Relation syntax.Operator
	// Label says which member of a family entry k belongs to. It is nil for a single constraint.
	Label func(k int) string
}

// Constrain takes a constraint. All must come before the problem is stated.
func (l *Lowerer) Constrain(c Comparison) { l.comparisons = append(l.comparisons, c) }
