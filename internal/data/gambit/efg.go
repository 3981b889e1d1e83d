package gambit

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// path is all that the way from the root to a node contributes to the sequence form.
type path struct {
	sequences [2]int // each player's last action
	chance    float64
	payoffs   [2]source.Sum
	doubt     doubt
}

// branching is a node whose children are being read.
type branching struct {
	path
	player     int // 0 or 1, unless chances is set
	first      int // the sequence of the first action
	chances    []float64
	next, size int
}

func (b *branching) child() path {
	p := b.path
	if b.chances != nil {
		p.chance *= b.chances[b.next]
	} else {
		p.sequences[b.player] = b.first + b.next
	}
	b.next++
	return p
}

type treeReader struct {
	*scanner
	players  [2]sets
	chances  numbered[[]float64]
	outcomes numbered[payoffs]
	constant constantSum
	rescaled bool

	leaves   int
	row, col []int32
	value    []float64
}

// ReadTree reads a .efg file into the sequence form of Koller, Megiddo and von Stengel.
func ReadTree(src *source.Source) (*content.File, error) {
	// The shortest nodes take about this many times their text.
	if err := src.Borrow(16*float64(len(src.Bytes)), "the game tree"); err != nil {
		return nil, err
	}
	r := &treeReader{scanner: newScanner(src), chances: newNumbered[[]float64](src.Bytes), outcomes: newNumbered[payoffs](src.Bytes)}
	for k, name := range r.prologue("EFG", 2) {
		r.players[k] = sets{Player: content.Player{Name: name}, number: k + 1, known: newNumbered[set](src.Bytes)}
	}
	r.optionalLabel()
	if r.readNodes(); r.err != nil {
		return nil, r.err
	}
	return r.result()
}

// readNodes follows the prefix order with a stack of its own, so that a tree may be of any depth.
func (r *treeReader) readNodes() {
	var open []branching
	for p := (path{chance: 1}); r.err == nil; p = open[len(open)-1].child() {
		if node := r.readNode(p); node.size > 0 {
			open = append(open, node)
		}
		for len(open) > 0 && open[len(open)-1].next == open[len(open)-1].size {
			open = open[:len(open)-1]
		}
		if len(open) == 0 {
			break
		}
	}
	if r.peek() != 0 {
		r.expected("the end of the file, since the tree is complete")
	}
}

func (r *treeReader) readNode(p path) branching {
	node, at, kind := branching{path: p}, r.at, r.peek()
	if len(r.peekWord()) != 1 || kind != 'c' && kind != 'p' && kind != 't' {
		r.expected("a node (c, p or t)")
		return node
	}
	r.accept(kind)
	r.label("the node's name")
	switch kind {
	case 'c':
		node.chances = r.readChances()
		node.size = len(node.chances)
	case 'p':
		if node.player = r.whole("a player's number") - 1; node.player != 0 && node.player != 1 {
			r.failAt(at, "there is no player %d", node.player+1)
			return node
		}
		found := r.players[node.player].read(r.scanner, p.sequences[node.player])
		node.first, node.size = found.first, found.size
	}
	outcome := r.readOutcome()
	node.payoffs = [2]source.Sum{p.payoffs[0].Plus(outcome[0]), p.payoffs[1].Plus(outcome[1])}
	if node.doubt = p.doubt.with(outcome); kind == 't' {
		r.addLeaf(node.path, at)
	}
	return node
}

func (r *treeReader) readChances() []float64 {
	const slack = 1e-4 // old files hold a third as 0.333333
	at, id := r.at, r.whole("an information set's number")
	earlier, _ := r.chances.get(id)
	if r.optionalLabel(); r.peek() != '{' {
		if earlier == nil {
			r.failAt(at, "chance's information set %d appears before its actions are listed", id)
		}
		return earlier
	}
	var chances []float64
	sum := 0.0
	for r.open("the actions"); r.more(); {
		r.label("an action's name")
		chance := r.number("the action's probability")
		if chance < 0 {
			r.failAt(r.last, "the probability %v is negative", chance)
		}
		chances, sum = append(chances, chance), sum+chance
	}
	if math.Abs(sum-1) > slack {
		r.failAt(at, "the probabilities sum to %.12g, not to 1", sum)
	}
	if math.Abs(sum-1) > 1e-12 {
		for k := range chances {
			chances[k] /= sum
		}
		r.rescaled = true
	}
	agree := func(a, b float64) bool { return math.Abs(a-b) <= slack*max(a, b) }
	if earlier != nil && !slices.EqualFunc(earlier, chances, agree) {
		r.failAt(at, "chance's information set %d has other probabilities here than before; give this node a number of its own", id)
	}
	r.chances.set(id, chances)
	return chances
}

func (r *treeReader) readOutcome() payoffs {
	at, id := r.at, r.whole("an outcome's number")
	earlier, known := r.outcomes.get(id)
	if r.optionalLabel(); !r.accept('{') {
		if !known && id != 0 {
			r.failAt(at, "outcome %d appears before its payoffs are given", id)
		}
		return earlier
	}
	p := r.payoffs()
	switch {
	case id == 0 && p != payoffs{}:
		r.failAt(at, "outcome 0 stands for no outcome, and cannot have payoffs")
	case known && p != earlier:
		r.failAt(at, "outcome %d has the payoffs %v here, and had %v before", id, p, earlier)
	}
	r.outcomes.set(id, p)
	return p
}

func (r *treeReader) addLeaf(p path, at int) {
	paid := payoffs{p.payoffs[0].Value(), p.payoffs[1].Value()}
	r.constant.check(r.scanner, at, paid, p.doubt)
	if r.leaves++; p.chance*paid[0] != 0 {
		r.row, r.col = appendDoubling(r.row, int32(p.sequences[0])), appendDoubling(r.col, int32(p.sequences[1]))
		r.value = appendDoubling(r.value, p.chance*paid[0])
	}
}

func (r *treeReader) result() (*content.File, error) {
	tree := &content.Tree{Players: [2]content.Player{r.players[0].finish(), r.players[1].finish()}}
	rows, cols := 1+len(tree.Players[0].ActionNames), 1+len(tree.Players[1].ActionNames)
	if err := r.src.KeepSparseShape(rows, cols); err != nil {
		return nil, err
	}
	var err error
	if tree.Payoff, err = r.src.FromTriplets(rows, cols, r.row, r.col, r.value); err != nil {
		return nil, err
	}
	if r.constant.note(r.src); r.rescaled {
		r.src.Note("rounded probabilities scaled to sum to 1")
	}
	_, err = source.MaxAbs(r.src, tree.Payoff.Value)
	account := fmt.Sprintf("Gambit game tree, %s, %d and %d information sets",
		source.Plural(r.leaves, "terminal node"), len(tree.Players[0].Sizes), len(tree.Players[1].Sizes))
	return &content.File{Content: tree, Account: account}, err
}
