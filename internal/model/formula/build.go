// Package formula computes matrices from comprehensions. A formula is a small program over the numbers of a row
// and a column. It fills a stretch of a line at a time on vector kernels, and computes what depends on one index
// alone only once.
package formula

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// MaxOperations bounds a program, and with it the cost of an entry.
const MaxOperations = 1 << 12

// Ref names a result in a Builder's program.
type Ref int32

// A node is one operation. Its operands come before it in the program.
type node struct {
	op       Op
	operands [3]Ref
	number   float64
	table    matrix.Matrix
	loops    [2]string // the names of a scope's loops; the second is empty in a vector
	site     *Site
}

// Builder writes a program. Equal operations are computed once, and those on constants at once.
// The zero value is ready.
type Builder struct {
	nodes []node
	known map[node]Ref
	full  bool
}

func (b *Builder) add(n node) Ref {
	key := n
	if !math.IsInf(n.number, 0) && !(n.number == 0 && math.Signbit(n.number)) {
		key.site = nil // an infinity keeps its own place, and -0 stays apart from 0
	}
	if ref, ok := b.known[key]; ok {
		return ref
	}
	if b.full = len(b.nodes) == MaxOperations; b.full {
		return 0
	}
	if b.known == nil {
		b.known = map[node]Ref{}
	}
	b.known[key], b.nodes = Ref(len(b.nodes)), append(b.nodes, n)
	return Ref(len(b.nodes) - 1)
}

// Full reports whether the program has outgrown MaxOperations. Every Ref is meaningless from then on.
func (b *Builder) Full() bool { return b.full }

// Constant returns a number.
func (b *Builder) Constant(number float64, site *Site) Ref {
	return b.add(node{op: opConstant, number: number, site: site})
}

// Row returns the number of the entry's row, from 1.
func (b *Builder) Row() Ref { return b.add(node{op: opRow}) }

// Col returns the number of the entry's column, from 1.
func (b *Builder) Col() Ref { return b.add(node{op: opCol}) }

// Apply returns op's result for as many operands as its arity.
func (b *Builder) Apply(op Op, site *Site, operands ...Ref) Ref {
	n := node{op: op, site: site}
	var numbers [3]float64
	constant := true
	for k, operand := range operands {
		n.operands[k], numbers[k] = operand, b.nodes[operand].number
		constant = constant && b.isConstant(operand)
	}
	switch {
	case constant:
		return b.Constant(Scalar(op, numbers[0], numbers[1], numbers[2]), site)
	case op == If && b.isConstant(operands[0]) && numbers[0] == 0:
		return operands[2]
	case op == If && b.isConstant(operands[0]) && !math.IsNaN(numbers[0]):
		return operands[1]
	case op == Pow && b.isConstant(operands[1]):
		return b.constantPower(n, numbers[1])
	}
	return b.add(n)
}

func (b *Builder) isConstant(ref Ref) bool { return b.nodes[ref].op == opConstant }

// constantPower turns the usual powers into products and roots, which have vector kernels.
func (b *Builder) constantPower(n node, exponent float64) Ref {
	base, size := n.operands[0], math.Abs(exponent)
	if size == 0 || size > 64 || math.Mod(size, 0.5) != 0 {
		return b.add(n)
	}
	var factors []Ref
	if size != math.Floor(size) {
		factors = append(factors, b.Apply(Sqrt, n.site, base))
	}
	for bits := int(size); bits > 0; bits >>= 1 {
		if bits&1 == 1 {
			factors = append(factors, base)
		}
		base = b.Apply(Mul, n.site, base, base)
	}
	product := factors[0]
	for _, factor := range factors[1:] {
		product = b.Apply(Mul, n.site, product, factor)
	}
	if exponent < 0 {
		return b.Apply(Div, n.site, b.Constant(1, n.site), product)
	}
	return product
}

// Item returns entry k of a vector, from 1.
func (b *Builder) Item(vector []float64, site *Site, k Ref) Ref {
	table := &matrix.Dense{Rows: len(vector), Cols: 1, Data: vector}
	for _, n := range b.nodes { // a vector that is indexed twice is sent once
		if known, ok := n.table.(*matrix.Dense); ok && n.op == opItem && sameSlice(known.Data, vector) {
			table = known
		}
	}
	return b.add(node{op: opItem, operands: [3]Ref{k}, table: table, site: site})
}

func sameSlice(a, b []float64) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// Along returns the entry of a vector at a row's or a column's number, which must lie within it.
func (b *Builder) Along(vector []float64, site *Site, position Ref) Ref {
	for k, v := range vector {
		if v != vector[0]+float64(k) {
			return b.Item(vector, site, position)
		}
	}
	if len(vector) == 0 || vector[0] != math.Floor(vector[0]) || math.Abs(vector[0]) > 0x1p52 {
		return b.Item(vector, site, position)
	}
	return b.From(vector[0], site, position)
}

// From is Along for the whole numbers from first on.
func (b *Builder) From(first float64, site *Site, position Ref) Ref {
	if first == 1 {
		return position
	}
	return b.Apply(Add, site, position, b.Constant(first-1, site))
}

// Entry returns a matrix's entry in row i and column j, from 1. The matrix may be a formula, or a view of one.
func (b *Builder) Entry(a matrix.Matrix, site *Site, i, j Ref) Ref {
	if !matrix.IsImplicit(a) {
		return b.Inside(a, site, i, j)
	}
	rows, cols := a.Dims()
	i = b.add(node{op: opWithin, operands: [3]Ref{i}, number: float64(rows), site: site})
	j = b.add(node{op: opWithin, operands: [3]Ref{j}, number: float64(cols), site: site})
	entry := b.Inside(a, site, i, j)
	return b.Apply(If, site, b.Apply(Add, site, i, j), entry, entry) // NaN for a bad index, even an unused one
}

// Inside is Entry where the result matters only for i and j within the matrix.
func (b *Builder) Inside(a matrix.Matrix, site *Site, i, j Ref) Ref {
	view := matrix.Unview(a)
	inner, ok := view.Base.(*Matrix)
	if !ok {
		return b.add(node{op: opEntry, operands: [3]Ref{i, j}, table: a, site: site})
	}
	if view.Transposed {
		i, j = j, i
	}
	entry := b.inline(inner.nodes, i, j)
	if view.Scale == 1 {
		return entry
	}
	return b.Apply(Mul, site, b.Constant(view.Scale, site), entry)
}

func (b *Builder) inline(nodes []node, i, j Ref) Ref {
	moved := make([]Ref, len(nodes))
	for at, n := range nodes {
		switch n.op {
		case opRow:
			moved[at] = i
		case opCol:
			moved[at] = j
		default:
			moved[at] = b.add(n.renumbered(moved))
		}
	}
	return moved[len(nodes)-1]
}

func (n node) renumbered(moved []Ref) node {
	for k := range n.op.Arity() {
		n.operands[k] = moved[n.operands[k]]
	}
	return n
}

// Loop is a name and its value, by which a failure says where it happened.
type Loop struct {
	Name  string
	Value Ref
}

// Finish returns the matrix whose entries are the given result. Without loops, a failure names rows and columns.
func (b *Builder) Finish(rows, cols int, result Ref, site *Site, loops ...Loop) (*Matrix, error) {
	if len(loops) == 0 {
		loops = []Loop{{"i", b.Row()}, {"j", b.Col()}}
	}
	scope := node{op: opScope, operands: [3]Ref{result, result, result}, site: site}
	for k, loop := range loops {
		scope.loops[k], scope.operands[1+k] = loop.Name, loop.Value
	}
	root := b.add(scope)
	if b.full {
		return nil, fmt.Errorf("the formula is too long: the limit is %d operations", MaxOperations)
	}
	return newMatrix(rows, cols, prune(b.nodes[:root+1])), nil
}

// prune drops what the last node does not use.
func prune(nodes []node) []node {
	used := make([]bool, len(nodes))
	used[len(nodes)-1] = true
	for at := len(nodes) - 1; at >= 0; at-- {
		for _, operand := range nodes[at].operands[:nodes[at].op.Arity()] {
			used[operand] = used[operand] || used[at]
		}
	}
	var kept []node
	moved := make([]Ref, len(nodes))
	for at, n := range nodes {
		if used[at] {
			moved[at], kept = Ref(len(kept)), append(kept, n.renumbered(moved))
		}
	}
	return kept
}
