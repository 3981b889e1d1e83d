package lower

import (
	"github.com/mgsolve/mgsolve/internal/model/convex"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Comparison is an evaluated constraint.
type Comparison = convex.Constraint

// Constrain takes a constraint. All must come before the problem is stated.
func (l *Lowerer) Constrain(c Comparison) { l.comparisons = pass.Appended(l.comparisons, c) }

// priced returns the way from a constraint's multipliers to its prices.
func (l *Lowerer) priced(c Comparison, m convex.Multipliers) constraint {
	line, _ := l.run.Source.Position(c.At)
	shown := constraint{name: c.Name, text: c.Text, line: line, first: m.First, label: c.Label,
		size: m.Shape.Count(), number: m.Shape.Acting() == value.Number, multipliers: make([]multiplier, len(m.Entries))}
	if m.OfMaximiser {
		shown.owner = maximiser
	}
	if m.Shape.Acting() != value.Matrix || m.Shape.IsRow() {
		shown.names = m.Shape.LineNames()
	} else {
		_, shown.cols = m.Shape.Dims()
		shown.names, shown.colNames = m.Shape.RowNames, m.Shape.ColNames
	}
	for k, entry := range m.Entries {
		shown.multipliers[k] = multiplier{int(entry), m.Factors[k]}
	}
	return shown
}
