package formula

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// stretch is how many entries a routine computes at a time: a few registers of them fit the first cache.
	stretch = 512
	// registerSize keeps registers from lying a multiple of 4 KiB apart, where loads wait for unrelated stores.
	registerSize = stretch + 40
)

// A machine is the room in which one goroutine runs a program's routines.
type machine struct {
	slots     [][]float64 // each node's result: a stretch, or one number for all its entries
	registers []float64
	spare     []float64 // a stretch for the caller
	numbers   []float64 // each node's result for a single entry
}

func newMachine(nodes []node, registers int) *machine {
	room := memory.Make[float64]((registers + 1) * registerSize)
	mc := &machine{slots: make([][]float64, len(nodes)+1), spare: room[:stretch], registers: room[registerSize:],
		numbers: make([]float64, len(nodes))}
	for at, n := range nodes {
		if n.op == opConstant {
			mc.slots[at] = []float64{n.number}
		}
	}
	return mc
}

// run sets dst, which is at most a stretch, to a routine's result. Its inputs are in their slots.
func (mc *machine) run(r *routine, dst []float64) {
	slots := mc.slots
	for k := range r.steps {
		s, out := &r.steps[k], dst
		if k < len(r.steps)-1 {
			out = mc.registers[s.register*registerSize:][:len(dst)]
			slots[s.slot] = out
		}
		var operands [3][]float64
		for k, operand := range s.operands[:s.op.Arity()] {
			operands[k] = slots[operand]
		}
		s.compute(out, operands[0], operands[1], operands[2])
	}
}

// entry computes every node for one entry, and returns their results.
func (mc *machine) entry(nodes []node, i, j int) []float64 {
	numbers := mc.numbers
	for at := range nodes {
		switch n := &nodes[at]; n.op {
		case opConstant:
			numbers[at] = n.number
		case opRow:
			numbers[at] = float64(i + 1)
		case opCol:
			numbers[at] = float64(j + 1)
		case opScope:
			numbers[at] = numbers[n.operands[0]]
		default:
			a, b, c := n.operands[0], n.operands[1], n.operands[2]
			n.compute(numbers[at:at+1], numbers[a:a+1], numbers[b:b+1], numbers[c:c+1])
		}
	}
	return numbers
}

// compute is Apply, and also the operations that index. A bad index gives NaN, which a branch may yet discard.
func (n *node) compute(dst, a, b, c []float64) {
	switch n.op {
	case opItem:
		items(dst, n.table.(*matrix.Dense).Data, a)
	case opEntry:
		entries(dst, n.table, a, b)
	case opWithin:
		each1(dst, a, mask(a), func(index float64) float64 {
			if _, ok := position(index, int(n.number)); ok {
				return index
			}
			return math.NaN()
		})
	default:
		Apply(n.op, dst, a, b, c)
	}
}

// position turns an index, which counts from 1, into a place among size entries.
func position(index float64, size int) (int, bool) {
	k := int(index) - 1
	return k, uint(k) < uint(size) && float64(k+1) == index
}

func items(dst, vector, indices []float64) {
	each1(dst, indices, mask(indices), func(index float64) float64 {
		if k, ok := position(index, len(vector)); ok {
			return vector[k]
		}
		return math.NaN()
	})
}

func entries(dst []float64, table matrix.Matrix, rowIndices, colIndices []float64) {
	if sparseStretch(dst, table, rowIndices, colIndices) {
		return
	}
	rows, cols := table.Dims()
	dense, isDense := table.(*matrix.Dense)
	rowMask, colMask := mask(rowIndices), mask(colIndices)
	for k := range dst {
		i, rowOK := position(rowIndices[k&rowMask], rows)
		j, colOK := position(colIndices[k&colMask], cols)
		switch {
		case !rowOK || !colOK:
			dst[k] = math.NaN()
		case isDense:
			dst[k] = dense.At(i, j)
		default:
			dst[k] = table.At(i, j)
		}
	}
}

// sparseStretch reads neighbouring entries of one line of a sparse table with a single search.
// It reports whether the indices are such a stretch.
func sparseStretch(dst []float64, table matrix.Matrix, one, along []float64) bool {
	if len(dst) == 1 {
		return false
	}
	view := matrix.Unview(table)
	isColumn := len(along) == 1
	if isColumn {
		one, along = along, one
	}
	sparse, ok := view.Base.(*matrix.Sparse)
	if !ok || len(one) != 1 || len(along) < len(dst) {
		return false
	}
	next := along[0]
	for _, index := range along[:len(dst)] {
		if index != next {
			return false
		}
		next++
	}
	if isColumn != view.Transposed {
		sparse = sparse.Flipped()
	}
	i, lineOK := position(one[0], sparse.Rows)
	first, firstOK := position(along[0], sparse.Cols-len(dst)+1)
	if !lineOK || !firstOK || len(dst) > sparse.Cols {
		return false
	}
	clear(dst)
	line := sparse.RowView(i)
	k, _ := slices.BinarySearch(line.Index, int32(first))
	for ; k < len(line.Index) && int(line.Index[k]) < first+len(dst); k++ {
		dst[int(line.Index[k])-first] = view.Scale * line.Value[k]
	}
	return true
}
