// Package treeplex is the geometry of game trees in sequence form. Its domain holds a player's
// realisation plans: the chance that the player makes each sequence of its own moves.
package treeplex

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Geometry declares treeplex(n, parents, sizes), over n sequences. Entry 0 is the empty sequence,
// and is 1. Information set k has sizes[k] actions, whose sequences follow one another in order
// of k from entry 1 on and add up to entry parents[k], which comes before them.
func Geometry() geometry.Geometry {
	return geometry.Geometry{
		Name: "treeplex",
		Doc:  "game trees in sequence form",
		Domains: []saddle.DomainType{{
			Name: "treeplex",
			Doc:  "realisation plans: information set k has sizes[k] actions after sequence parents[k], counted from the empty sequence 0",
			Params: []saddle.Param{
				{Name: "n", Kind: saddle.Size},
				{Name: "parents", Kind: saddle.List},
				{Name: "sizes", Kind: saddle.List},
			},
			Examples: []saddle.Args{{"n": {14}, "parents": {0, 0, 1, 1, 4, 6}, "sizes": {2, 3, 2, 2, 3, 1}}},
			New:      newTreeplex,
		}},
		Samplings: estimator.Stock(nil),
	}
}

// infoSet is a decision among the sequences from lo up to hi, reached by the parent sequence.
type infoSet struct{ parent, lo, hi int }

type treeplex struct {
	sets   []infoSet
	values []float64 // scratch, an entry a sequence
	*projector
}

func newTreeplex(args saddle.Args) (saddle.Domain, error) {
	n := args.Size("n")
	sets, err := infoSets(n, args["parents"], args["sizes"])
	if err != nil {
		return nil, err
	}
	return &treeplex{sets: sets, values: make([]float64, n), projector: newProjector(n, sets)}, nil
}

func infoSets(n int, parents, sizes []float64) ([]infoSet, error) {
	if len(parents) != len(sizes) {
		return nil, fmt.Errorf("parents has %d entries and sizes has %d; each needs one for every information set", len(parents), len(sizes))
	}
	total := 1.0
	for k, size := range sizes {
		if size < 1 || size != math.Floor(size) {
			return nil, fmt.Errorf("sizes[%d] is %v, not a whole number of at least 1", k+1, size)
		}
		if parent := parents[k]; parent < 0 || parent >= total || parent != math.Floor(parent) {
			return nil, fmt.Errorf("parents[%d] is %v, not one of the earlier sequences 0 to %v", k+1, parent, total-1)
		}
		total += size
	}
	if total != float64(n) {
		return nil, fmt.Errorf("n is %d, but the empty sequence and the sizes add up to %v", n, total)
	}
	sets, next := make([]infoSet, len(sizes)), 1
	for k, size := range sizes {
		sets[k] = infoSet{parent: int(parents[k]), lo: next, hi: next + int(size)}
		next = sets[k].hi
	}
	return sets, nil
}

// Dim implements saddle.Domain.
func (t *treeplex) Dim() int { return len(t.values) }

// Center implements saddle.Domain: every action of a set is as likely as the others.
func (t *treeplex) Center(dst []float64) {
	dst[0] = 1
	for _, set := range t.sets {
		for a := set.lo; a < set.hi; a++ {
			dst[a] = dst[set.parent] / float64(set.hi-set.lo)
		}
	}
}

// Support implements saddle.Domain, by backward induction.
func (t *treeplex) Support(g []float64) float64 {
	copy(t.values, g)
	for _, set := range slices.Backward(t.sets) {
		t.values[set.parent] += slices.Max(t.values[set.lo:set.hi])
	}
	return t.values[0]
}

// Decisions implements problem.Branching. The empty sequence is a decision of one action.
func (t *treeplex) Decisions() []problem.Decision {
	decisions := append(make([]problem.Decision, 0, 1+len(t.sets)), problem.Decision{Parent: problem.Root, Hi: 1})
	for _, set := range t.sets {
		decisions = append(decisions, problem.Decision{Parent: int32(set.parent), Lo: int32(set.lo), Hi: int32(set.hi)})
	}
	return decisions
}

// Constraints implements saddle.Polyhedron: a row for the empty sequence, then one for each set.
func (t *treeplex) Constraints() saddle.Constraints {
	n, rows := t.Dim(), len(t.sets)+1
	equations := &matrix.Sparse{Rows: rows, Cols: n, Start: []int{0, 1}, Index: []int32{0}, Value: []float64{1}}
	for _, set := range t.sets {
		equations.Index, equations.Value = append(equations.Index, int32(set.parent)), append(equations.Value, -1)
		for a := set.lo; a < set.hi; a++ {
			equations.Index, equations.Value = append(equations.Index, int32(a)), append(equations.Value, 1)
		}
		equations.Start = append(equations.Start, len(equations.Index))
	}
	sums := make([]float64, rows)
	sums[0] = 1
	return saddle.Constraints{Lower: make([]float64, n), Upper: slices.Repeat([]float64{math.Inf(1)}, n), Equations: equations, Sums: sums}
}
