package convex

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Constraint is an evaluated one.
type Constraint struct {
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

// Multipliers say where the prices of a constraint are.
type Multipliers struct {
	// Shape has the sizes and the names of its entries.
	Shape value.Value
	// OfMaximiser says whose variables it holds. Its multipliers lie in the other's vector, from First on.
	OfMaximiser bool
	First       int
	// Multiplier k earns Factors[k] (LEFT - RIGHT) at the entry Entries[k]. In lo <= e <= hi, e is LEFT.
	Entries []int32
	Factors []float64

	addition *addition
}

// constrain gives the opponent a multiplier for each entry and end of a constraint, unless that holds in any case.
func (w *lowering) constrain(c Constraint) (m Multipliers) {
	if c.Sides[0].Count() == 0 && c.Sides[1].Count() == 0 {
		return Multipliers{Shape: c.Sides[0]}
	}
	sides, ends := w.finiteSides(c)
	gaps, shape := w.expander.Gaps(c.At, sides)
	var ofMinimiser bool
	for _, gap := range gaps {
		x, y := w.expander.Holds(gap)
		ofMinimiser, m.OfMaximiser = ofMinimiser || x, m.OfMaximiser || y
	}
	s := w.sides[0]
	if m.Shape = shape; ofMinimiser && m.OfMaximiser {
		w.run.Fail(c.At, "%s holds both players' variables, but a constraint limits one player only; put what couples them in the objective", w.run.Quote(c.At))
	} else if m.OfMaximiser {
		s = w.sides[1]
	}
	sign, lower := 1.0, 0.0
	switch c.Relation {
	case ">=":
		sign = -1
	case "==":
		lower = math.Inf(-1)
	}
	a := &addition{additionKey: additionKey{c.At, multiplying}, name: cmp.Or(c.Name, w.run.Quote(c.At))}
	for k, gap := range gaps {
		l := s.read(c.At, gap).times(sign)
		entries := s.binding(c, l, func(i int) float64 { return sign * (ends[k](i) - ends[k+1](i)) }, ofMinimiser || m.OfMaximiser)
		if entries == nil {
			continue
		}
		factor := sign
		if len(gaps) == 2 && k == 0 {
			factor = -sign
		}
		for range entries {
			a.bound(lower, math.Inf(1))
			m.Factors = append(m.Factors, factor)
		}
		m.Entries = append(m.Entries, entries...)
		s.earn(a, s.checked(c, s.picked(l, entries, nil)), nil)
	}
	if m.Entries == nil {
		w.notes = append(w.notes, note{c.At, a.name + " always holds, and is left out"})
		return m
	}
	m.addition, s.given = a, pass.Appended(s.given, a)
	return m
}

// finiteSides puts 0 for each infinity of a constant side. Its functions return the infinities, and 0 elsewhere.
func (w *lowering) finiteSides(c Constraint) (sides []value.Value, ends []func(i int) float64) {
	isInfinite := func(v float64) bool { return math.IsInf(v, 0) }
	sides, ends = c.Sides, make([]func(int) float64, len(c.Sides))
	for k, v := range c.Sides {
		ends[k] = func(int) float64 { return 0 }
		if !v.IsNumeric() || v.IsFormula() {
			continue
		}
		entries := w.calc.Flatten(v, "a constraint with")
		if !slices.ContainsFunc(entries, isInfinite) {
			continue
		}
		sides = slices.Clone(sides)
		sizes := w.calc.Entrywise(formula.Abs, v.At, v)
		sides[k] = w.calc.Entrywise(formula.If, v.At, w.calc.Entrywise(formula.Greater, v.At, sizes, value.OfNumber(math.MaxFloat64)), value.OfNumber(0), v).Placed(v.At)
		ends[k] = func(i int) float64 {
			if end := entries[i%len(entries)]; isInfinite(end) {
				return end
			}
			return 0
		}
	}
	return sides, ends
}

// binding returns the lines of a constraint that may fail. Each must be at most 0, or 0, with its infinity added.
func (s *side) binding(c Constraint, l lines, infinity func(i int) float64, holdsVariables bool) (entries []int32) {
	varies := make([]bool, l.count())
	for _, c := range l.cells {
		varies[c.row] = true
	}
	for _, t := range l.tiles {
		for i := range first(t.Dims()) {
			varies[t.Top+i] = true
		}
	}
	for i, offset := range l.offset {
		excess, isSettled := offset, !varies[i]
		if end := infinity(i); end != 0 {
			excess, isSettled = end, true
		}
		switch {
		case isSettled && (excess == 0 || excess < 0 && c.Relation != "=="):
		case isSettled && !holdsVariables && math.Abs(excess) <= cancelled*s.magnitudeAt(c, i):
		case isSettled && (!holdsVariables || value.IsFlawed(excess)):
			s.run.Fail(c.At, "%s can never hold%s", s.run.Quote(c.At), whichEntry(c, i, l.count()))
		default:
			entries = append(entries, int32(i))
		}
	}
	return entries
}

// magnitudeAt returns the largest finite number that a side has at an entry, if that side is a line of constants.
func (s *side) magnitudeAt(c Constraint, i int) (most float64) {
	for _, v := range c.Sides {
		if v.IsLine() {
			if size := math.Abs(s.calc.Vector(v)[i%v.Count()]); value.IsFinite(size) {
				most = max(most, size)
			}
		}
	}
	return most
}

func whichEntry(c Constraint, i, count int) string {
	if c.Label != nil {
		return ", at " + c.Label(i)
	} else if count > 1 {
		return fmt.Sprintf(", at entry %d", i+1)
	}
	return ""
}

// checked returns a constraint's lines fit for use, if they curve as its relation needs.
func (s *side) checked(c Constraint, l lines) lines {
	if c.Relation != "==" {
		return s.rising(l, place{origin: origin{at: c.At}, kind: inConstraint})
	}
	if k := slices.IndexFunc(l.cells, func(c cell) bool { return s.isStandIn(c.col) }); k >= 0 {
		t, _ := s.termAt(l.cells[k].col)
		s.fail(originOf(t), "`==` takes linear sides, and with %s the constraint is not convex; a convex term may be held at or below a limit, with `<=`")
	}
	return l
}
