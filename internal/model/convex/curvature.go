package convex

import (
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A place is what holds some lines. The zero value is the objective.
type place struct {
	at   syntax.Span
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
		s.run.Fail(t.At, "%s is unsupported with this weight; write the terms of second degree as one, x' * Q * x or sqnorm(e), with a weight that is never negative", s.run.Quote(t.At))
	}
	s.failCurvature(t.At, s.nameIn(t), in)
}

func (s *side) failCurvature(at syntax.Span, variable string, in place) {
	switch in.kind {
	case inConstraint:
		s.run.Fail(at, "with %s on this side, the constraint is not convex; a convex expression may be at most a concave one, as in norm(e) <= 1", s.run.Quote(at))
	case inTerm:
		s.run.Fail(at, "with this sign, %s curves against %s, which is then not convex, nor concave; max takes convex arguments, and min concave ones",
			s.run.Quote(at), s.run.Quote(in.at))
	default:
	}
	is, role := "concave", "minimises"
	if s.maximises {
		is, role = "convex", "maximises"
	}
	s.run.Fail(at, "with this sign, %s makes the objective %s in `%s`, which %s and so needs it %s", s.run.Quote(at), is, variable, role, s.needs())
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
			s.run.Fail(in.at, "%s is not convex by the rules: what it takes must be linear, or else convex and never negative, as max(e, 0) is", s.run.Quote(in.at))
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
