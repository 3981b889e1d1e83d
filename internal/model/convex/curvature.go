package convex

import (
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// An origin is a place in the text, and the turn of the loops around it.
type origin struct {
	at       syntax.Span
	progress pass.Progress
}

func originOf(t *expr.Term) origin { return origin{t.At, t.Progress} }

// fail refuses a term. The message's first argument is the term's text.
func (w *lowering) fail(o origin, format string, args ...any) {
	w.run.FailSince(o.progress, o.at, format, append([]any{w.run.Quote(o.at)}, args...)...)
}

// inside returns the place of a term's arguments.
func (o origin) inside() place { return place{origin: o, kind: inTerm} }

// A place is what holds some lines. The zero value is the objective.
type place struct {
	origin
	kind placeKind
	// depth is that of the t which the lines define, and 0 if they define none.
	depth int32
}

type placeKind int

const (
	inObjective placeKind = iota
	inConstraint
	inTerm
)

// needs names the curvature that the side's objective must have.
func (s *side) needs() string {
	if s.maximises {
		return "concave"
	}
	return "convex"
}

// nameIn returns the name of one of the variables in a term.
func (s *side) nameIn(t *expr.Term) string {
	for _, f := range t.Args {
		switch l := s.read(t.At, f); {
		case len(l.tiles) > 0:
			return s.blockAt(int32(l.tiles[0].Left)).Name
		case len(l.cells) == 0:
		case s.isStandIn(l.cells[0].col):
			inner, _ := s.termAt(l.cells[0].col)
			return s.nameIn(inner)
		default:
			return s.blockAt(l.cells[0].col).Name
		}
	}
	if len(s.blocks) == 0 {
		return ""
	}
	return s.blocks[0].Name
}

// failSign refuses a convex term with a negative weight.
func (s *side) failSign(t *expr.Term, in place) {
	if s.open(t).kind == expr.Product {
		s.fail(originOf(t), "%s is unsupported with this weight; write the terms of second degree as one, x' * Q * x or sqnorm(e), with a weight that is never negative")
	}
	s.failCurvature(originOf(t), s.nameIn(t), in)
}

func (s *side) failCurvature(o origin, variable string, in place) {
	switch in.kind {
	case inConstraint:
		s.fail(o, "with %s on this side, the constraint is not convex; a convex expression may be at most a concave one, as in norm(e) <= 1")
	case inTerm:
		s.fail(o, "with this sign, %s curves against %s, which is then not convex, nor concave; max takes convex arguments, and min concave ones", s.run.Quote(in.at))
	default:
	}
	is, role := "concave", "minimises"
	if s.maximises {
		is, role = "convex", "maximises"
	}
	s.fail(o, "with this sign, %s makes the objective %s in `%s`, which %s and so needs it %s", is, variable, role, s.needs())
}

// rising checks lines that count for more as they rise, and so must be convex. It returns them fit for use.
func (s *side) rising(l lines, in place) lines {
	l = s.withSquaresJoined(l, in, nil)
	for _, c := range l.cells {
		if c.entry < 0 && s.isStandIn(c.col) {
			t, _ := s.termAt(c.col)
			s.failSign(t, in)
		}
	}
	s.use(l, in.depth)
	return l
}

// magnitudes is rising for lines that count by their distance from 0. One with terms must curve away from that.
func (s *side) magnitudes(l lines, in place) lines {
	if !s.holdsStandIns(l) {
		return l
	}
	l = s.withSquaresJoined(l, in, func(c cell) bool { return c.entry > 0 || s.isProductAt(c.col) })
	lows, negatedHighs := s.lows(l, 1), s.lows(l, -1)
	for _, c := range l.cells {
		if int(c.col) >= s.chosen && lows[c.row] < 0 && negatedHighs[c.row] < 0 {
			s.fail(in.origin, "%s is not convex by the rules: what it takes must be linear, or else convex and never negative, as max(e, 0) is")
		}
	}
	s.use(l, in.depth)
	return l
}

// use gives each stand-in of some lines a variable t, beneath that depth.
func (s *side) use(l lines, depth int32) {
	for _, c := range l.cells {
		if s.isStandIn(c.col) {
			s.depths[int(c.col)-s.chosen] = max(s.depths[int(c.col)-s.chosen], depth+1)
		}
	}
}
