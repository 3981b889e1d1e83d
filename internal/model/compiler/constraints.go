package compiler

import (
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/lower"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// constraints evaluates some constraints, and hands them to the lowerer.
func (c *compilation) constraints(written []*syntax.Constraint) {
	for _, w := range written {
		if c.run.IsOver() {
			return
		}
		used, text := slices.Clone(w.Sides), w.Span
		for _, l := range w.Loops {
			used = append(used, l.Over, l.Filter)
			if text = text.To(l.Over.Extent()); l.Filter != nil {
				text = text.To(l.Filter.Extent())
			}
		}
		comparison := lower.Comparison{At: w.Span, Text: c.closed(text), Relation: w.Relation}
		if w.Name != nil {
			comparison.Name = w.Name.Text
		}
		c.expand(func() {
			if w.Loops == nil {
				comparison.Sides = make([]value.Value, len(w.Sides))
				c.compare(w, comparison.Sides)
			} else {
				comparison.Sides, comparison.Label = c.family(w)
			}
			c.lowerer.Constrain(comparison)
		}, used...)
	}
}

// closed returns a constraint's text with the round brackets that the span of its last expression leaves out.
func (c *compilation) closed(at syntax.Span) string {
	text := c.run.Source.Text(syntax.Span{Start: at.Start, End: max(at.End, c.file.Statements[len(c.file.Statements)-1].End)})
	rest := strings.TrimLeft(text[at.End-at.Start:], ") \t\n")
	return strings.TrimSpace(text[:len(text)-len(rest)])
}

// compare evaluates the sides of a constraint, or of a family's present member, and returns the shape in which
// they meet. That of a side with no entries is an empty vector.
func (c *compilation) compare(w *syntax.Constraint, sides []value.Value) value.Value {
	c.run.Each(len(sides), func(k int) {
		sides[k] = c.evaluator.Eval(w.Sides[k])
		c.calc.Expect(sides[k].Kind == value.Varying || sides[k].IsNumeric(), "a number, a vector or a matrix", sides[k])
	})
	if !slices.ContainsFunc(sides, func(v value.Value) bool { return v.Count() > 1 }) &&
		slices.ContainsFunc(sides, func(v value.Value) bool { return v.Count() == 0 }) {
		for k := range sides {
			sides[k] = value.OfVector(nil).Placed(sides[k].At)
		}
		return sides[0]
	}
	return c.expander.CommonShape(sides)
}

// family evaluates a family's members, and returns each side with all of their entries.
func (c *compilation) family(w *syntax.Constraint) (sides []value.Value, label func(k int) string) {
	sides = make([]value.Value, len(w.Sides))
	columns, members := make([]side, len(sides)), &roster{loops: w.Loops}
	mark := c.run.Charged()
	c.evaluator.Members(w.Loops, func(indices []*value.Value, lastTurn int) {
		members.innerTurns = lastTurn + 1
		shape := c.compare(w, sides)
		c.run.Reserve(w.Span, memberBytes*float64(len(indices)))
		members.add(indices, &shape)
		kept := memberBytes * float64(len(indices)*len(members.ends))
		for k := range columns {
			c.extend(&columns[k], w.Sides[k].Extent(), sides[k], shape.Count())
			kept += columns[k].footprint()
		}
		c.run.Settle(mark, kept)
	})
	for k := range columns {
		sides[k] = members.shaped(columns[k].value()).Placed(w.Sides[k].Extent())
	}
	return sides, members.label
}

// memberBytes is about what a roster keeps for each loop of a member.
const memberBytes = 48

// A side collects one side of a family. It stays a constant for as long as it can, since a bound may be infinite.
type side struct {
	constants []float64
	pile      *expr.Pile
}

func (c *compilation) extend(s *side, at syntax.Span, v value.Value, size int) {
	if v.Kind == value.Varying && s.pile == nil {
		s.pile = c.expander.NewPile(at)
		s.pile.Add(value.OfVector(s.constants).Placed(at), len(s.constants))
		s.constants = nil
	}
	if s.pile != nil {
		s.pile.Add(v, size)
		return
	}
	c.calc.Dimension(at, float64(len(s.constants))+float64(size))
	c.run.Reserve(at, 2*8*float64(size))
	entries := c.calc.Flatten(v, "a constraint on")
	for end := len(s.constants) + size; len(s.constants) < end; {
		s.constants = append(s.constants, entries...)
	}
}

func (s *side) footprint() float64 {
	if s.pile != nil {
		return s.pile.Footprint()
	}
	return 2 * 8 * float64(len(s.constants))
}

func (s *side) value() value.Value {
	if s.pile != nil {
		return s.pile.Vector()
	}
	return value.OfVector(s.constants)
}
