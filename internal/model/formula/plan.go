package formula

import "slices"

// An axis is the rows or the columns.
type axis int

const (
	rowAxis axis = iota
	colAxis
)

func (a axis) other() axis { return 1 - a }

// A routine computes one result for a stretch of entries. Its operands lie in a machine's slots, one for each node.
type routine struct {
	steps     []step
	registers int
}

type step struct {
	node
	slot     Ref
	register int // where the result goes; the last step writes to the caller's storage instead
}

// A plan splits a program by what its nodes depend on.
type plan struct {
	// hoisted are the results that depend on one axis alone and that the inner routine reads.
	hoisted [2][]Ref
	outer   [2][]routine // one for each hoisted result
	inner   routine
}

// The sets of axes on which a node can depend.
const (
	onRows = 1 << rowAxis
	onCols = 1 << colAxis
	onBoth = onRows | onCols
)

// newPlan plans a program. Hoisting gains nothing in a single line, where it would only cost memory.
func newPlan(program []node, singleLine bool) plan {
	nodes, root := withoutScopes(program)
	depends := make([]uint8, len(nodes))
	for at, n := range nodes {
		switch n.op {
		case opConstant:
		case opRow:
			depends[at] = onRows
		case opCol:
			depends[at] = onCols
		default:
			for _, operand := range n.operands[:n.op.Arity()] {
				depends[at] |= depends[operand]
			}
			if depends[at] == 0 || singleLine {
				depends[at] = onBoth
			}
		}
	}
	var p plan
	p.inner = schedule(nodes, root, func(at Ref) bool { return depends[at] == onBoth })
	for _, s := range p.inner.steps {
		for _, operand := range s.operands[:s.op.Arity()] {
			for a := range p.hoisted {
				if depends[operand] == 1<<a && !slices.Contains(p.hoisted[a], operand) {
					p.hoisted[a] = append(p.hoisted[a], operand)
					p.outer[a] = append(p.outer[a], schedule(nodes, operand, func(at Ref) bool { return nodes[at].op.Arity() > 0 }))
				}
			}
		}
	}
	return p
}

// withoutScopes makes every node read past the scopes, which compute nothing.
func withoutScopes(program []node) (nodes []node, root Ref) {
	nodes = make([]node, len(program))
	moved := make([]Ref, len(program))
	for at, n := range program {
		if nodes[at], moved[at] = n.renumbered(moved), Ref(at); n.op == opScope {
			moved[at] = nodes[at].operands[0]
		}
	}
	return nodes, moved[len(moved)-1]
}

// schedule lists the steps to a result, as far as computes says that they are this routine's, and gives each a
// register that is free again after its last use, so that a stretch's work stays in the first cache.
func schedule(nodes []node, result Ref, computes func(Ref) bool) routine {
	if !computes(result) {
		return routine{steps: []step{{node: node{op: opCopy, operands: [3]Ref{result}}, slot: Ref(len(nodes))}}}
	}
	var r routine
	var free []int
	registers := map[Ref]int{result: -1}
	for at := result; at >= 0; at-- { // backwards, so a result's last use is met first
		register, needed := registers[at]
		if !needed {
			continue
		}
		n := nodes[at]
		for _, operand := range n.operands[:n.op.Arity()] {
			if _, placed := registers[operand]; placed || !computes(operand) {
				continue
			}
			if len(free) == 0 {
				free, r.registers = append(free, r.registers), r.registers+1
			}
			registers[operand], free = free[len(free)-1], free[:len(free)-1]
		}
		if r.steps = append(r.steps, step{n, at, register}); at != result {
			free = append(free, register)
		}
	}
	slices.Reverse(r.steps)
	return r
}

func (p *plan) registers() int {
	most := p.inner.registers
	for _, r := range slices.Concat(p.outer[:]...) {
		most = max(most, r.registers)
	}
	return most
}
