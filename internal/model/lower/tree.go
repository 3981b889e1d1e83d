package lower

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// gameTree states a game in sequence form. The user sees behaviour strategies instead.
func (l *Lowerer) gameTree(at syntax.Span, tree *data.Tree) formulation {
	treeplex := l.declaredDomain(at, "treeplex")
	side := func(p data.Player) problem.Player {
		return problem.Player{Blocks: []problem.Block{l.instantiate(at, treeplex, saddle.Args{
			"n": {float64(1 + len(p.ActionNames))}, "parents": asNumbers(p.Parents), "sizes": asNumbers(p.Sizes)})}}
	}
	return formulation{
		problem:  &problem.Problem{A: tree.Payoff, X: side(tree.Players[1]), Y: side(tree.Players[0])},
		geometry: treeplex.Geometry,
		steps: []string{
			"game: in sequence form, min over x, max over y of y' A x, where x and y give each sequence of a player's own actions its chance",
			"an action's chance at its information set is its sequence's share of all the set's sequences",
		},
		variables: []variable{behaviour(tree.Players[0]).variable("row", maximiser), behaviour(tree.Players[1]).variable("column", minimiser)},
	}
}

func asNumbers(counts []int) []float64 {
	numbers := make([]float64, len(counts))
	for k, count := range counts {
		numbers[k] = float64(count)
	}
	return numbers
}

// behaviour converts between a player's sequences, of which the first is the empty one, and the actions that end the others.
type behaviour data.Player

func (b behaviour) variable(name string, own seat) variable {
	names := make([]string, 0, len(b.ActionNames))
	for set, size := range b.Sizes {
		for _, action := range b.ActionNames[len(names):][:size] {
			names = append(names, b.SetNames[set]+": "+action)
		}
	}
	return variable{name: name, seat: own, size: len(names), names: names, chances: true, show: b.chances, hide: b.sequences}
}

// chances plays evenly at a set that the player's own actions never lead to.
func (b behaviour) chances(sequences []float64) []float64 {
	chances := slices.Clone(sequences[1:])
	for set, rest := 0, chances; set < len(b.Sizes); set++ {
		actions := rest[:b.Sizes[set]]
		for k := range actions {
			actions[k] = max(actions[k], 0)
		}
		total := floats.Sum(actions)
		for k := range actions {
			if actions[k] /= total; total == 0 {
				actions[k] = 1 / float64(len(actions))
			}
		}
		rest = rest[len(actions):]
	}
	return chances
}

func (b behaviour) sequences(chances []float64) ([]float64, error) {
	sequences := append(make([]float64, 0, 1+len(chances)), 1)
	for set, size := range b.Sizes {
		actions := chances[len(sequences)-1:][:size]
		total := floats.Sum(actions)
		if !(floats.Min(actions) >= 0 && math.Abs(total-1) <= 1e-9) {
			return nil, fmt.Errorf("the chances at the information set %q are not probabilities that add up to 1", b.SetNames[set])
		}
		for _, chance := range actions {
			sequences = append(sequences, sequences[b.Parents[set]]*chance/total)
		}
	}
	return sequences, nil
}
