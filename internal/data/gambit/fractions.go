package gambit

import (
	"maps"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/rational"
)

// exactPath is a node, and all that the way to it contributes. The last three fields say what its children add.
type exactPath struct {
	sequences      [2]int
	chance, payoff *big.Rat

	player, next int
	actions      []*big.Rat // the chances of the children still to come, which are nil at a player's node
}

func (p *exactPath) child() exactPath {
	c := exactPath{sequences: p.sequences, chance: p.chance, payoff: p.payoff}
	if chance := p.actions[0]; chance != nil {
		c.chance = new(big.Rat).Mul(p.chance, chance)
	} else {
		c.sequences[p.player] = p.next
	}
	p.actions, p.next = p.actions[1:], p.next+1
	return c
}

// ExactPayoff returns the sequence form of a text that ReadTree has accepted, with the products and sums along the paths made in fractions.
func ExactPayoff(src *source.Source) (rational.Matrix, error) {
	r := &treeReader{scanner: newScanner(src), outcomes: newNumbered[payoffs](src.Bytes)}
	for k, name := range r.prologue("EFG", 2) {
		r.players[k] = sets{Player: content.Player{Name: name}, number: k + 1, known: newNumbered[set](src.Bytes)}
	}
	r.optionalLabel()
	lotteries, entries, numbers := map[int][]*big.Rat{}, map[int]map[int]*big.Rat{}, rational.Reader{}
	open := []exactPath{{chance: big.NewRat(1, 1), payoff: new(big.Rat), actions: make([]*big.Rat, 1)}}
	for len(open) > 0 && r.err == nil {
		last := &open[len(open)-1]
		if len(last.actions) == 0 {
			open = open[:len(open)-1]
			continue
		}
		node, kind := last.child(), r.peek()
		r.accept(kind)
		r.label("the node's name")
		switch kind {
		case 'c':
			node.actions = r.exactChances(lotteries, numbers)
		case 'p':
			node.player = min(max(r.whole("a player's number")-1, 0), 1)
			found := r.players[node.player].read(r.scanner, node.sequences[node.player])
			node.next, node.actions = found.first, make([]*big.Rat, found.size)
		}
		node.payoff = new(big.Rat).Add(node.payoff, numbers.Of(r.readOutcome()[0]))
		if open = append(open, node); kind == 't' {
			i, j, share := node.sequences[0], node.sequences[1], node.payoff.Mul(node.payoff, node.chance)
			if entries[i] == nil {
				entries[i] = map[int]*big.Rat{}
			} else if earlier := entries[i][j]; earlier != nil {
				share.Add(share, earlier)
			}
			entries[i][j] = share
		}
	}
	if r.err != nil {
		return rational.Matrix{}, r.err
	}
	payoff := rational.Matrix{Rows: make([]rational.Line, 1+len(r.players[0].finish().ActionNames)), Cols: 1 + len(r.players[1].finish().ActionNames)}
	payoff.Rounded = numbers.Rounded()
	for i, row := range entries {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			payoff.Rows[i].Add(j, row[j])
		}
	}
	return payoff, nil
}

// exactChances scales rounded probabilities to add up to 1, as readChances does.
func (r *treeReader) exactChances(lotteries map[int][]*big.Rat, numbers rational.Reader) (chances []*big.Rat) {
	id := r.whole("an information set's number")
	if r.optionalLabel(); r.peek() != '{' {
		return lotteries[id]
	}
	sum := new(big.Rat)
	for r.open("the actions"); r.more(); {
		r.label("an action's name")
		chances = append(chances, numbers.Of(r.number("the action's probability")))
		sum.Add(sum, chances[len(chances)-1])
	}
	for k := 0; k < len(chances) && sum.Sign() > 0; k++ {
		chances[k] = new(big.Rat).Quo(chances[k], sum)
	}
	lotteries[id] = chances
	return chances
}
