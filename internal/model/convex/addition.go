package convex

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A role says what the entries of an addition are for. Its text is what explain calls them.
type role string

// The roles of the opponent's entries.
const (
	inBox       role = "in a box"
	squared     role = "with a sqnorm"
	squaredBox  role = "in a box, with a sqnorm"
	logistic    role = "in a box, with the entropy of p and 1 - p"
	inBall      role = "in a ball"
	inL1Ball    role = "in an l1ball"
	inSimplex   role = "in a simplex"
	withEntropy role = "in a simplex, with an entropy"
	multiplying role = "as multipliers"
	inCone      role = "as multipliers in a second-order cone"
)

// The roles of a side's own entries.
const (
	above   role = "that stay at or above the term"
	helping role = "that help to state it"
	copying role = "that copy its argument and carry the entropy"
)

// An addition is the entries that one player gains in one role for one place in the text, however often a loop
// passes it. They lie in one box, or in a list of other sets.
type addition struct {
	additionKey
	name   string
	box    problem.Box
	blocks []problem.Block
	// weight is that of the box's term, which the first entries settle. The anchor is an entropy's.
	weight float64
	anchor []float64
	// gains are what the opponent's entries earn, in parts that have earners lines in all. defines has the column
	// of the t that each defines, or -1.
	gains   []lines
	earners int
	defines []int32
	// columns are those of a side's own entries.
	columns []int32
	// first is the place of the first entry in its player's vector, once that is laid out.
	first int
}

type additionKey struct {
	at   syntax.Span
	role role
}

func (s *side) additionFor(at syntax.Span, r role) *addition {
	key := additionKey{at, r}
	a := s.additions[key]
	if a != nil {
		return a
	}
	a = &addition{additionKey: key, name: s.run.Quote(at)}
	if s.additions[key] = a; r == above || r == helping || r == copying {
		s.own = append(s.own, a)
	} else {
		s.given = append(s.given, a)
	}
	return a
}

func (a *addition) size() int { return a.earners + len(a.columns) }

func (a *addition) bound(lower, upper float64) {
	a.box.Lower, a.box.Upper = pass.Appended(a.box.Lower, lower), pass.Appended(a.box.Upper, upper)
}

// earn adds the gains of entries whose sets are added separately. Defines may be nil.
func (s *side) earn(a *addition, gains lines, defines []int32) {
	s.run.Reserve(a.at, cellBytes*float64(len(gains.cells))+3*8*float64(gains.count()))
	s.calc.Dimension(a.at, float64(a.earners+gains.count()))
	if defines != nil {
		for len(a.defines) < a.earners {
			a.defines = append(a.defines, -1)
		}
		a.defines = append(a.defines, defines...)
	}
	a.gains, a.earners = pass.Appended(a.gains, gains), a.earners+gains.count()
}

// adopt makes a column one of the side's variables.
func (s *side) adopt(at syntax.Span, r role, col int32, lower float64) {
	a := s.additionFor(at, r)
	a.columns = append(a.columns, col)
	a.bound(lower, math.Inf(1))
}

// newColumns returns further variables of the side.
func (s *side) newColumns(at syntax.Span, r role, count int, lower float64) []int32 {
	s.run.Reserve(at, 3*8*float64(count))
	first := s.columns
	s.columns = s.calc.Dimension(at, float64(first+count))
	cols := make([]int32, count)
	for k := range cols {
		cols[k] = int32(first + k)
		s.adopt(at, r, cols[k], lower)
	}
	return cols
}

// finished returns an addition's blocks.
func (a *addition) finished() []problem.Block {
	blocks := a.blocks
	if n := len(a.box.Lower); n > 0 {
		b := problem.Block{Set: a.box}
		switch a.role {
		case squared:
			b = problem.Block{Set: problem.Reals{N: n}, Term: problem.Quadratic{Weight: a.weight}}
		case squaredBox:
			b.Term = problem.Quadratic{Weight: a.weight}
		case logistic:
			b.Term = problem.Logistic{Weight: 1, Caps: a.box.Upper}
		case copying:
			b.Term = problem.Entropic{Weight: a.weight, Anchor: nilIfOnes(a.anchor)}
		default:
		}
		blocks = []problem.Block{b}
	}
	for k := range blocks {
		blocks[k].Name, blocks[k].Auxiliary = a.name, true
	}
	return blocks
}

func nilIfOnes(anchor []float64) []float64 {
	if anchor == nil || anchor[0] == 1 && isEven(anchor) {
		return nil
	}
	return anchor
}
