package convex

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func isRunFrom(top int, rows []int32) bool {
	for k, row := range rows {
		if int(row) != top+k {
			return false
		}
	}
	return true
}

func isEven(numbers []float64) bool {
	return !slices.ContainsFunc(numbers, func(v float64) bool { return v != numbers[0] })
}

// picked returns some of the lines, each times its scale. Nil rows are all, and nil scales are ones.
func (w *lowering) picked(l lines, rows []int32, scales []float64) lines {
	if rows == nil || len(rows) == l.count() && isRunFrom(0, rows) {
		if len(scales) == 0 {
			return l
		} else if rows = kernel.UpTo(l.count()); isEven(scales) {
			w.noteScaling(l, scales[0])
			return l.times(scales[0])
		}
	}
	scale := func(k int) float64 {
		if scales == nil {
			return 1
		}
		return scales[k]
	}
	result := lines{offset: make([]float64, len(rows))}
	for k, i := range rows {
		w.run.Tick()
		result.offset[k] = w.product(scale(k), l.offset[i], inScales)
		for _, c := range l.between(int(i), int(i)+1) {
			if entry := w.product(scale(k), c.entry, inScales); entry != 0 {
				result.cells = append(result.cells, cell{int32(k), c.col, entry})
			}
		}
	}
	w.run.Reserve(w.at, cellBytes*float64(len(result.cells)+len(rows)))
	for _, t := range l.tiles {
		w.slipUnless(!slices.ContainsFunc(scales, func(v float64) bool { return !expr.IsPowerOfTwo(v) }), inScales)
		if part, found := w.pickedTile(t, rows, scale); found && value.IsLarge(part.Matrix) {
			w.peak = max(w.peak, matrix.MaxAbs(part.Matrix))
			result.tiles = append(result.tiles, part)
		} else if found {
			result.cells = w.added(w.appendTile(result.cells, part))
		}
	}
	return result
}

// pickedTile is picked for one tile. The result spans the picked rows that lie in it.
func (w *lowering) pickedTile(t problem.Tile, rows []int32, scale func(k int) float64) (part problem.Tile, found bool) {
	height, width := t.Dims()
	isInside := func(i int32) bool { return int(i) >= t.Top && int(i) < t.Top+height }
	top, bottom := slices.IndexFunc(rows, isInside), len(rows)
	if top < 0 {
		return part, false
	}
	for !isInside(rows[bottom-1]) {
		bottom--
	}
	if bottom-top == height && isRunFrom(t.Top, rows[top:bottom]) {
		factors := make([]float64, height)
		for k := range factors {
			factors[k] = scale(top + k)
		}
		return problem.Tile{Matrix: w.calc.ScaledRows(w.at, factors, t.Matrix), Top: top, Left: t.Left}, true
	}
	w.calc.Fetch(w.at, t.Matrix, float64(bottom-top)/float64(height))
	var buf matrix.Buffer
	view := matrix.Unview(t.Matrix)
	source := view.Base
	if view.Transposed {
		source = matrix.Transpose(source)
	}
	line := func(k int) matrix.Line {
		if w.run.Tick(); !isInside(rows[top+k]) {
			return matrix.Line{Index: []int32{}}
		}
		return source.Row(int(rows[top+k])-t.Top, &buf)
	}
	if !matrix.IsSparse(source) {
		dense := w.run.NewDense(w.at, bottom-top, width)
		for k := range dense.Rows {
			line(k).AddTo(dense.RowView(k), view.Scale*scale(top+k))
		}
		return problem.Tile{Matrix: dense, Top: top, Left: t.Left}, true
	}
	sparse := w.run.NewSparse(w.at, bottom-top, width, func(k int) int { return len(line(k).Value) })
	for k := range sparse.Rows {
		from, to := line(k), sparse.RowView(k)
		copy(to.Index, from.Index)
		kernel.Axpy(to.Value, view.Scale*scale(top+k), from.Value)
	}
	return problem.Tile{Matrix: sparse, Top: top, Left: t.Left}, true
}
