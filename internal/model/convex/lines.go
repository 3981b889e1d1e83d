package convex

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A cell is one coefficient.
type cell struct {
	row, col int32
	entry    float64
}

const cellBytes = 16

// lines are affine functions of one side's columns: the sum of cells, of large tiles and of an offset for each line.
// The cells are in order, with no zeros or repeats. Tiles cover only the user's variables. Lines share storage, so
// nothing but append changes them.
type lines struct {
	cells  []cell
	tiles  []problem.Tile
	offset []float64
}

func (l lines) count() int { return len(l.offset) }

func (l lines) isConstant() bool { return len(l.cells)+len(l.tiles) == 0 }

// steepness returns the largest cell, or factor of a tile.
func (l lines) steepness() (most float64) {
	for _, c := range l.cells {
		most = max(most, math.Abs(c.entry))
	}
	for _, t := range l.tiles {
		most = max(most, math.Abs(matrix.Unview(t.Matrix).Scale))
	}
	return most
}

// between returns the cells of a run of lines.
func (l lines) between(lo, hi int) []cell {
	first := func(row int) int {
		k, _ := slices.BinarySearchFunc(l.cells, int32(row), func(c cell, row int32) int { return cmp.Compare(c.row, row) })
		return k
	}
	return l.cells[first(lo):first(hi)]
}

// eachRow calls f for every line, with its cells.
func (l lines) eachRow(f func(i int, row []cell)) {
	rest := l.cells
	for i := range l.count() {
		n := 0
		for n < len(rest) && int(rest[n].row) == i {
			n++
		}
		f(i, rest[:n:n])
		rest = rest[n:]
	}
}

// append sets more lines beneath those of a value that began empty.
func (l *lines) append(more lines) {
	top := l.count()
	if top == 0 {
		*l = lines{slices.Clip(more.cells), slices.Clip(more.tiles), slices.Clip(more.offset)}
		return
	}
	l.cells = pass.Grown(l.cells, len(more.cells))
	for _, c := range more.cells {
		l.cells = append(l.cells, cell{c.row + int32(top), c.col, c.entry})
	}
	for _, t := range more.tiles {
		l.tiles = append(l.tiles, problem.Tile{Matrix: t.Matrix, Top: t.Top + top, Left: t.Left})
	}
	l.offset = pass.Appended(l.offset, more.offset...)
}

func stacked(parts ...lines) (all lines) {
	for _, part := range parts {
		all.append(part)
	}
	return all
}

// plus returns the lines with more cells, in any order.
func (l lines) plus(more []cell) lines {
	l.cells = tidied(slices.Concat(l.cells, more))
	return l
}

func (l lines) times(factor float64) lines {
	if factor == 1 {
		return l
	}
	l = lines{slices.Clone(l.cells), slices.Clone(l.tiles), slices.Clone(l.offset)}
	for k := range l.cells {
		l.cells[k].entry *= factor
	}
	for k := range l.tiles {
		l.tiles[k].Matrix = matrix.Scale(l.tiles[k].Matrix, factor)
	}
	kernel.Affine(l.offset, l.offset, 0, factor)
	return l
}

func inOrder(a, b cell) int {
	if a.row != b.row {
		return cmp.Compare(a.row, b.row)
	}
	return cmp.Compare(a.col, b.col)
}

// tidied sorts cells and adds up their repeats, with compensation for the rounding. It reuses the slice.
func tidied(cells []cell) []cell {
	cells, _ = addedUp(cells)
	return cells
}

func addedUp(cells []cell) (kept []cell, isExact bool) {
	if !slices.IsSortedFunc(cells, inOrder) {
		sortCells(cells)
	}
	kept, isExact = cells[:0], true
	for k := 0; k < len(cells); {
		c := cells[k]
		if k++; k < len(cells) && inOrder(c, cells[k]) == 0 {
			var sum outward.Sum
			for sum.Add(c.entry); k < len(cells) && inOrder(c, cells[k]) == 0; k++ {
				sum.Add(cells[k].entry)
			}
			c.entry, isExact = sum.Value(), isExact && sum.IsExact()
		}
		if c.entry != 0 {
			kept = append(kept, c)
		}
	}
	return kept, isExact
}

// sortCells deals many cells out to their rows first, since rows are short or in order as a rule.
func sortCells(cells []cell) {
	rows := int(slices.MaxFunc(cells, inOrder).row) + 1
	if len(cells) < 1<<8 || rows > 4*len(cells) {
		slices.SortFunc(cells, inOrder)
		return
	}
	next := make([]int, rows+1)
	for _, c := range cells {
		next[c.row+1]++
	}
	for i := range rows {
		next[i+1] += next[i]
	}
	for _, c := range slices.Clone(cells) {
		cells[next[c.row]] = c
		next[c.row]++
	}
	start := 0
	for _, end := range next[:rows] {
		slices.SortFunc(cells[start:end], inOrder)
		start = end
	}
}

// appendTile appends the cells of a tile.
func (w *lowering) appendTile(cells []cell, t problem.Tile) []cell {
	w.calc.Fetch(w.at, t.Matrix, 1)
	w.run.Reserve(w.at, 2*cellBytes*float64(t.Stored()))
	cells = slices.Grow(cells, int(t.Stored()))
	view := matrix.Unview(t.Matrix)
	var buf matrix.Buffer
	for i := range first(view.Base.Dims()) {
		w.run.Tick()
		row := view.Base.Row(i, &buf)
		for k, entry := range row.Value {
			i, j := i, row.Position(k)
			if view.Transposed {
				i, j = j, i
			}
			if entry != 0 {
				cells = append(cells, cell{int32(t.Top + i), int32(t.Left + j), view.Scale * entry})
			}
		}
	}
	return cells
}

// flat returns the same lines without tiles.
func (w *lowering) flat(l lines) lines {
	if len(l.tiles) == 0 {
		return l
	}
	cells := slices.Clone(l.cells)
	for _, t := range l.tiles {
		cells = w.appendTile(cells, t)
	}
	return lines{cells: w.added(cells), offset: l.offset}
}

// large notes a matrix that becomes a tile.
func (w *lowering) large(a value.Value, top, left int) problem.Tile {
	w.peak, w.shared[matrix.Storage(a.Matrix)] = max(w.peak, a.Peak), true
	if a.Signed != nil {
		w.signed[a.Signed.Result] = a.Signed
	}
	return problem.Tile{Matrix: a.Matrix, Top: top, Left: left}
}

// minus subtracts as many lines. Multiples of one matrix in one place stay one tile.
func (w *lowering) minus(a, b lines) lines {
	b = b.times(-1)
	result := lines{cells: w.added(slices.Concat(a.cells, b.cells)), tiles: slices.Clone(a.tiles), offset: b.offset}
	for i, offset := range a.offset {
		result.offset[i] = w.sum(result.offset[i], offset)
	}
	for _, t := range b.tiles {
		k := slices.IndexFunc(result.tiles, func(u problem.Tile) bool { return areMultiples(t, u) })
		if k < 0 {
			result.tiles = append(result.tiles, t)
			continue
		}
		view := matrix.Unview(t.Matrix)
		scale := w.sum(view.Scale, matrix.Unview(result.tiles[k].Matrix).Scale)
		w.slipUnless(expr.IsPowerOfTwo(scale), inScales)
		if t.Matrix = matrix.Scale(view.Base, scale); view.Transposed {
			t.Matrix = matrix.Transpose(t.Matrix)
		}
		result.tiles[k] = t
	}
	return result
}

func areMultiples(a, b problem.Tile) bool {
	u, v := matrix.Unview(a.Matrix), matrix.Unview(b.Matrix)
	return u.Base == v.Base && u.Transposed == v.Transposed && a.Top == b.Top && a.Left == b.Left
}
