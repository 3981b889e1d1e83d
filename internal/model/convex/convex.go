// Package convex turns an objective and constraints with convex terms into the one form, y' A x and simple terms over
// a product of sets. It checks each term's curvature, and gives its maximum or its multiplier to the other player.
//
// A term that only constants weigh in the objective becomes a block of the other player, or its own block's term.
// Any other becomes a variable t >= term of its own player. Terms are taken from the outermost in, so that all
// uses of one are known when its turn comes.
package convex

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A Variable is one of the user's, with the blocks of its domain.
type Variable struct {
	*expr.Variable
	Blocks []problem.Block
}

// A Model is what the user wrote, evaluated.
type Model struct {
	Variables   []Variable
	Objective   value.Value
	Constraints []Constraint
}

// Stated is a model in the one form.
type Stated struct {
	Problem *problem.Problem
	// Coupling is A with its names and its peak. In a grid it has the peak alone.
	Coupling value.Value
	// Multipliers has an item for each constraint.
	Multipliers []Multipliers
	// Lines say what each term and constraint became, for explain.
	Lines []string
}

// A lowering is the work on one model. Its methods abandon the run's step at a mistake.
type lowering struct {
	run      *pass.Run
	calc     *constant.Calculator
	expander *expr.Expander
	at       syntax.Span // the objective's
	sides    [2]*side
	constant outward.Sum
	// depth is how deeply the variables t nest.
	depth int32
	// shared has the storage of the large tiles that were read, and peak bounds their entries.
	shared map[matrix.Matrix]bool
	peak   float64
	// signed has the origins of the tiles that are another matrix but for the signs of its rows.
	signed     map[matrix.Matrix]*value.SignedRows
	notes      []note
	hasSlipped [stages]bool
}

// Lower states a model.
func Lower(run *pass.Run, calc *constant.Calculator, expander *expr.Expander, m Model) Stated {
	w := &lowering{run: run, calc: calc, expander: expander, at: m.Objective.At, shared: map[matrix.Matrix]bool{},
		signed: map[matrix.Matrix]*value.SignedRows{}}
	mark, objective := run.Charged(), expander.Saddle(m.Objective)
	for seat := range w.sides {
		w.sides[seat] = w.newSide(seat == 1, m.Variables)
	}
	run.Collect()
	weighed := w.readObjective(objective)
	stated := Stated{Multipliers: make([]Multipliers, len(m.Constraints))}
	run.Each(len(w.sides)+len(m.Constraints), func(k int) {
		if c := k - len(w.sides); c >= 0 {
			stated.Multipliers[c] = w.constrain(m.Constraints[c])
		} else {
			w.sides[k].takeObjective(weighed[k])
		}
	})
	run.Each(len(w.sides), func(seat int) {
		for _, t := range slices.Backward(w.sides[seat].pool.Terms) {
			w.sides[seat].lowerTerm(t)
		}
	})
	w.assemble(&stated, objective)
	run.Settle(mark, w.keptBy(stated.Problem))
	return stated
}

func (w *lowering) sideOf(v *expr.Variable) *side {
	if v.Maximises {
		return w.sides[1]
	}
	return w.sides[0]
}

// lowerTerm states the entries of a term that are in use.
func (s *side) lowerTerm(written *expr.Term) {
	s.run.Tick()
	var priced, defined []int32
	var weights []float64
	for k := range written.Count {
		if col := s.chosen + written.First + k; s.depths[written.First+k] > 0 {
			defined = append(defined, int32(k))
		} else if weight := s.takePrice(col); weight != 0 {
			priced, weights = append(priced, int32(k)), append(weights, weight)
		}
	}
	if priced != nil {
		s.giveMaximum(s.open(written).part(s, priced), weights)
	}
	if defined != nil {
		s.define(s.open(written), defined)
	}
	delete(s.opened, written)
	for _, f := range written.Args {
		s.run.Discard(value.SparseBytes(0, float64(f.Cells())))
	}
	written.Args = nil // the terms that remain hold only earlier ones
}
