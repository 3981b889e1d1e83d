package formula

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// An encoding is the version, the size, the tables, then the nodes. Counts are varints; a slice is its length
// in bytes and then those bytes.
const version = 1

// How a table is stored.
const (
	denseTable = iota
	sparseTable
)

var errMalformed = errors.New("the formula's encoding is malformed, or is of another version")

// tables lists the matrices that the program indexes, each once, and gives their places in that list.
func (m *Matrix) tables() ([]matrix.Matrix, map[matrix.Matrix]int) {
	var tables []matrix.Matrix
	places := map[matrix.Matrix]int{}
	for _, n := range m.nodes {
		if _, known := places[n.table]; n.table != nil && !known {
			places[n.table], tables = len(tables), append(tables, n.table)
		}
	}
	return tables, places
}

// MarshalBinary returns the program, with the vectors and matrices that it indexes.
func (m *Matrix) MarshalBinary() ([]byte, error) {
	var e encoder
	tables, places := m.tables()
	e.counts(version, m.size[rowAxis], m.size[colAxis], len(tables))
	for _, table := range tables {
		e.table(table)
	}
	e.counts(len(m.nodes))
	for _, n := range m.nodes {
		site := n.site
		if site == nil {
			site = new(Site)
		}
		e.counts(int(n.op), int(n.operands[0]), int(n.operands[1]), int(n.operands[2]), places[n.table], site.Line, site.Column)
		e.slice(memory.Bytes([]float64{n.number}))
		for _, text := range []string{n.loops[0], n.loops[1], site.File, site.Quote, site.Excerpt} {
			e.slice([]byte(text))
		}
	}
	return e.bytes, nil
}

type encoder struct{ bytes []byte }

func (e *encoder) counts(counts ...int) {
	for _, count := range counts {
		e.bytes = binary.AppendUvarint(e.bytes, uint64(count))
	}
}

func (e *encoder) slice(content []byte) {
	e.counts(len(content))
	e.bytes = append(e.bytes, content...)
}

func (e *encoder) table(table matrix.Matrix) {
	rows, cols := table.Dims()
	if !matrix.IsSparse(table) {
		e.counts(denseTable, rows, cols)
		e.slice(memory.Bytes(matrix.ToDense(table).Data))
		return
	}
	sparse := matrix.ToSparse(table)
	e.counts(sparseTable, rows, cols)
	e.slice(memory.Bytes(sparse.Value))
	e.slice(memory.Bytes(sparse.Index))
	e.slice(memory.Bytes(sparse.Start))
}

// Decode reads what MarshalBinary wrote, and checks that the program is safe to run. It keeps no part of encoded.
func Decode(encoded []byte) (*Matrix, error) {
	d := decoder{rest: encoded}
	d.count(version, version)
	rows, cols := d.count(1, matrix.MaxDim), d.count(1, matrix.MaxDim)
	tables := make([]matrix.Matrix, d.count(0, MaxOperations))
	for k := range tables {
		tables[k] = d.table()
	}
	nodes := make([]node, d.count(1, MaxOperations))
	for at := range nodes {
		nodes[at] = d.node(at, tables)
	}
	if d.broken || len(d.rest) > 0 {
		return nil, errMalformed
	}
	return newMatrix(rows, cols, nodes), nil
}

// A decoder that is broken goes on giving harmless values, so that only its end need be checked.
type decoder struct {
	rest   []byte
	broken bool
}

func (d *decoder) require(holds bool) bool {
	d.broken = d.broken || !holds
	return !d.broken
}

func (d *decoder) count(least, most int) int {
	count, size := binary.Uvarint(d.rest)
	if !d.require(size > 0 && count >= uint64(least) && count <= uint64(most)) {
		return least
	}
	d.rest = d.rest[size:]
	return int(count)
}

func (d *decoder) slice() []byte {
	size := d.count(0, math.MaxInt)
	if !d.require(size <= len(d.rest)) {
		return nil
	}
	content := d.rest[:size]
	d.rest = d.rest[size:]
	return content
}

func decodeNumbers[T memory.Number](d *decoder) []T {
	content := d.slice()
	numbers := make([]T, len(content)/len(memory.Bytes(make([]T, 1))))
	d.require(copy(memory.Bytes(numbers), content) == len(content))
	return numbers
}

func (d *decoder) table() matrix.Matrix {
	form, rows, cols := d.count(denseTable, sparseTable), d.count(0, matrix.MaxDim), d.count(1, matrix.MaxDim)
	values := decodeNumbers[float64](d)
	if form == denseTable {
		d.require(len(values) == rows*cols)
		return &matrix.Dense{Rows: rows, Cols: cols, Data: values}
	}
	s := &matrix.Sparse{Rows: rows, Cols: cols, Value: values, Index: decodeNumbers[int32](d), Start: decodeNumbers[int](d)}
	d.require(len(s.Index) == len(values) && len(s.Start) == rows+1 && s.Start[0] == 0 && s.Start[rows] == len(values) &&
		slices.IsSorted(s.Start))
	for i := 0; i < rows && !d.broken; i++ {
		previous := int32(-1)
		for _, j := range s.RowView(i).Index {
			d.require(previous < j && int(j) < cols)
			previous = j
		}
	}
	return s
}

func (d *decoder) node(at int, tables []matrix.Matrix) node {
	n := node{op: Op(d.count(0, int(opCount)-1))}
	d.require(n.op != divByInverse && (at > 0 || n.op.Arity() == 0))
	for k := range n.operands {
		n.operands[k] = Ref(d.count(0, max(at-1, 0)))
	}
	if place := d.count(0, MaxOperations); (n.op == opItem || n.op == opEntry) && d.require(place < len(tables)) {
		n.table = tables[place]
		dense, isDense := n.table.(*matrix.Dense)
		d.require(n.op == opEntry || isDense && dense.Cols == 1)
	}
	site := Site{Line: d.count(0, math.MaxInt), Column: d.count(0, math.MaxInt)}
	if number := decodeNumbers[float64](d); d.require(len(number) == 1) {
		n.number = number[0]
	}
	for _, text := range []*string{&n.loops[0], &n.loops[1], &site.File, &site.Quote, &site.Excerpt} {
		*text = string(d.slice())
	}
	if site != (Site{}) {
		n.site = &site
	}
	return n
}
