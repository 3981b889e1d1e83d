package ldl

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// scoring says which vertex a greedy order takes next.
type scoring uint8

const (
	leastDegree scoring = iota // approximate minimum degree (Amestoy, Davis and Duff 1996)
	leastFill                  // approximate minimum fill (Rothberg and Eisenstat 1998), over the root of the weight
)

// node is a variable of the quotient graph, or the element that it became as a pivot.
type node struct {
	start    int   // of its list: in lists for a variable, in cliques for an element
	stamp    int   // an element's weight outside the newest one, over the clock; 0 once absorbed
	length   int32 // of its list
	elements int32 // how many elements lead a variable's list
	weight   int32 // the vertices that a variable stands for; negated within the newest element
	degree   int32 // a bound on a variable's outer degree; an element's weight
}

// quotient is a graph under elimination, whose cliques are kept as elements.
type quotient struct {
	nodes    []node
	lists    []int32
	cliques  []int32
	pivots   []int32
	leader   []int32 // the variable or pivot into which a vertex was merged
	held     []bool  // vertices that count as neighbours but are never eliminated
	queue    buckets
	hashHead []int32
	hashNext []int32
	hash     []uint32
	scoring  scoring
	clock    int
	left     int32
}

// greedyOrder returns the vertices that are not held, in an order of elimination. Held may be nil.
func greedyOrder(g *graph, held []bool, by scoring, h *halt) []int32 {
	n := g.size()
	if held == nil {
		held = make([]bool, n)
	}
	q := quotient{
		nodes: makeAll[node](n), lists: memory.Make[int32](len(g.next)), cliques: memory.Make[int32](len(g.next)/4 + 2*n)[:0],
		pivots: memory.Make[int32](n)[:0], leader: filled(n, none), held: held, queue: newBuckets(n, fillSteps*n+1),
		hashHead: filled(2*n, none), hashNext: memory.Make[int32](n), hash: memory.Make[uint32](n),
		scoring: by, clock: 2, left: int32(n),
	}
	copy(q.lists, g.next)
	for v := range int32(n) {
		degree := int32(g.degree(v))
		q.nodes[v] = node{start: g.start[v], stamp: 1, length: degree, weight: 1, degree: degree}
		q.enqueue(v, 0)
	}
	for p := q.queue.pop(); p != none; p = q.queue.pop() {
		if h.Load() {
			return nil
		}
		q.eliminate(p)
	}
	return q.order()
}

// fillSteps is how finely the root of the fill is told apart.
const fillSteps = 2

// enqueue scores a variable, that many of whose neighbours are known to form a clique.
func (q *quotient) enqueue(v, clique int32) {
	if q.held[v] {
		return
	}
	score := q.nodes[v].degree
	if q.scoring == leastFill {
		d, c := float64(score), float64(clique)
		score = int32(fillSteps * math.Sqrt(max(d*(d-1)-c*(c-1), 0)/math.Sqrt(float64(q.nodes[v].weight))))
	}
	q.queue.push(v, score)
}

func (q *quotient) eliminate(p int32) {
	q.left -= q.nodes[p].weight
	members := q.formElement(p)
	q.weighOutside(members)
	for _, v := range members {
		q.prune(v, p)
	}
	q.clock += len(q.nodes) + 1
	q.mergeTwins(members)

	size, kept := int32(0), members[:0]
	for _, v := range members {
		if it := &q.nodes[v]; it.weight != 0 {
			it.weight = -it.weight
			size += it.weight
			kept = append(kept, v)
		}
	}
	for _, v := range kept {
		it := &q.nodes[v]
		it.degree = min(it.degree+size, q.left) - it.weight
		q.enqueue(v, size-it.weight)
	}
	pivot := &q.nodes[p]
	pivot.length, pivot.degree = int32(len(kept)), size
	q.cliques = q.cliques[:pivot.start+len(kept)]
	q.pivots = append(q.pivots, p)
}

// formElement turns the pivot into an element, which absorbs those that it lay in, and returns its variables.
func (q *quotient) formElement(p int32) []int32 {
	pivot := &q.nodes[p]
	if cap(q.cliques)-len(q.cliques) < int(pivot.degree) {
		q.compact()
	}
	list, first := q.lists[pivot.start:][:pivot.length], len(q.cliques)
	pivot.weight = 0
	for _, e := range list[:pivot.elements] {
		if element := &q.nodes[e]; element.stamp != 0 {
			q.enlist(q.cliques[element.start:][:element.length])
			element.stamp = 0
		}
	}
	q.enlist(list[pivot.elements:])
	pivot.start, pivot.stamp = first, 1
	return q.cliques[first:]
}

func (q *quotient) enlist(variables []int32) {
	for _, v := range variables {
		if it := &q.nodes[v]; it.weight > 0 {
			it.weight = -it.weight
			q.cliques = append(q.cliques, v)
			q.queue.remove(v)
		}
	}
}

// compact drops the lists of absorbed elements, and leaves room enough that it is seldom called.
func (q *quotient) compact() {
	kept := q.cliques[:0]
	for _, e := range q.pivots {
		if element := &q.nodes[e]; element.stamp != 0 {
			list := q.cliques[element.start:][:element.length]
			element.start, kept = len(kept), append(kept, list...)
		}
	}
	if room := len(kept)*3/2 + len(q.nodes); room > cap(kept) {
		kept = append(memory.Make[int32](room * 3 / 2)[:0], kept...)
	}
	q.cliques = kept
}

// weighOutside finds how much of each element that meets the newest one lies outside it.
func (q *quotient) weighOutside(members []int32) {
	nodes, clock := q.nodes, q.clock
	for _, v := range members {
		it := nodes[v]
		for _, e := range q.lists[it.start:][:it.elements] {
			element := &nodes[e]
			if element.stamp >= clock {
				element.stamp += int(it.weight)
			} else if element.stamp != 0 {
				element.stamp = clock + int(element.degree+it.weight)
			}
		}
	}
}

// prune drops from a variable's list what the new element p covers, and bounds its degree outside p.
func (q *quotient) prune(v, p int32) {
	nodes, it := q.nodes, &q.nodes[v]
	list := q.lists[it.start:][:it.length]
	kept, degree, hash := 0, 0, uint32(0)
	for _, e := range list[:it.elements] {
		if outside := nodes[e].stamp - q.clock; outside > 0 {
			list[kept] = e
			kept, degree, hash = kept+1, degree+outside, hash+uint32(e)
		} else {
			nodes[e].stamp = 0
		}
	}
	elements := kept
	variables, weight, sum := liveVariables(nodes, list[it.elements:])
	if kept < int(it.elements) { // the last ones close the gap
		copy(list[kept:it.elements], variables[max(len(variables)-int(it.elements)+kept, 0):])
	}
	kept, degree, hash = kept+len(variables), degree+weight, hash+sum
	if kept == 0 && !q.held[v] { // it goes with the pivot at no cost
		q.left += it.weight
		q.leader[v], it.weight = p, 0
		return
	}
	// The list has lost the pivot or one of its elements, so p fits.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = p
	it.elements, it.length, it.degree = int32(elements+1), int32(kept+1), int32(min(degree, int(it.degree)))
	hash %= uint32(len(q.hashHead))
	q.hash[v], q.hashNext[v], q.hashHead[hash] = hash, q.hashHead[hash], v
}

// liveVariables drops those that are gone or lie in the newest element, and adds up the others' weights and numbers.
// Long lists lose few at a time, so it writes only where one is dropped. Inlined, it runs out of registers.
//
//go:noinline
func liveVariables(nodes []node, list []int32) (live []int32, weight int, sum uint32) {
	for k := len(list) - 1; k >= 0; k-- {
		if w := nodes[list[k]].weight; w > 0 {
			weight, sum = weight+int(w), sum+uint32(list[k])
		} else {
			list[k], list = list[len(list)-1], list[:len(list)-1]
		}
	}
	return list, weight, sum
}

// mergeTwins joins the variables that have come to have the same list.
func (q *quotient) mergeTwins(members []int32) {
	for _, member := range members {
		if q.nodes[member].weight == 0 {
			continue
		}
		v := q.hashHead[q.hash[member]]
		q.hashHead[q.hash[member]] = none
		for ; v != none && q.hashNext[v] != none; v = q.hashNext[v] {
			q.absorbTwins(v)
		}
	}
}

func (q *quotient) absorbTwins(v int32) {
	it := &q.nodes[v]
	for _, u := range q.lists[it.start:][1:it.length] {
		q.nodes[u].stamp = q.clock
	}
	for before, u := v, q.hashNext[v]; u != none; u = q.hashNext[u] {
		other := &q.nodes[u]
		if other.length != it.length || other.elements != it.elements || q.held[u] != q.held[v] || !q.stamped(other) {
			before = u
			continue
		}
		it.weight += other.weight
		q.leader[u], other.weight, q.hashNext[before] = v, 0, q.hashNext[u]
	}
	q.clock++
}

func (q *quotient) stamped(it *node) bool {
	for _, u := range q.lists[it.start:][1:it.length] {
		if q.nodes[u].stamp != q.clock {
			return false
		}
	}
	return true
}

// order lists each pivot, followed by the vertices that went with it.
func (q *quotient) order() []int32 {
	head, next := q.hashHead, q.hashNext // every chain is empty by now
	for v, leader := range q.leader {
		if leader != none {
			next[v], head[leader] = head[leader], int32(v)
		}
	}
	order := memory.Make[int32](len(q.nodes))[:0]
	for _, p := range q.pivots {
		k := len(order)
		for order = append(order, p); k < len(order); k++ {
			for v := head[order[k]]; v != none; v = next[v] {
				order = append(order, v)
			}
		}
	}
	return order
}
