package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// gather adds tiles up to a matrix of that size. One that fills it alone, or in several multiples, is not copied.
func (x *Expander) gather(at syntax.Span, tiles []tile, rows, cols int) value.Value {
	tiles = x.combined(tiles)
	if len(tiles) == 1 && tiles[0].rows.isAll(rows) && tiles[0].cols.isAll(cols) {
		return x.explicit(at, tiles[0])
	}
	rowNames, colNames := gatherNames(tiles, rows, true), gatherNames(tiles, cols, false)
	var parts []value.Value
	stored := 0.0
	tiles = slices.DeleteFunc(tiles, func(t tile) bool {
		if t.isFormula() {
			parts = append(parts, x.padded(at, t, rows, cols))
			return true
		}
		stored += t.stored()
		return false
	})
	if 1.5*stored > float64(rows)*float64(cols) {
		parts = append(parts, value.OfMatrix(x.addDense(at, tiles, rows, cols)))
	} else if len(tiles) > 0 || parts == nil {
		parts = append(parts, value.OfMatrix(x.addSparse(at, tiles, rows, cols)))
	}
	sum := parts[0]
	for _, part := range parts[1:] {
		sum = x.calc.Entrywise(formula.Add, at, sum, part)
		x.slips++
	}
	sum.RowNames, sum.ColNames = rowNames, colNames
	return sum.Placed(at)
}

// combined makes one tile of the multiples of one matrix in one place. It reuses the slice.
func (x *Expander) combined(tiles []tile) []tile {
	type key struct {
		base            matrix.Matrix
		transposed      bool
		top, left, rows int
	}
	type multiple struct {
		place int
		total
	}
	if len(tiles) == 1 {
		return tiles
	}
	kept, multiples := tiles[:0], map[key]*multiple{}
	for _, t := range tiles {
		if t.rows.list != nil || t.cols.list != nil || t.rows.count == 1 && t.cols.count == 1 && len(tiles) > fewTiles {
			kept = append(kept, t)
			continue
		}
		view := matrix.View{Scale: t.scale}
		if t.matrix != nil {
			view = matrix.Unview(t.matrix.Matrix)
		}
		k := key{view.Base, view.Transposed, t.rows.first, t.cols.first, t.rows.count}
		m := multiples[k]
		if m == nil {
			multiples[k], kept = &multiple{len(kept), total{sum: view.Scale}}, append(kept, t)
			continue
		}
		m.add(view.Scale)
		x.slipUnless(view.Base == nil || ScalesExactly(view.Base, m.value()))
		kept[m.place].rescale(x.rounded(m.total))
	}
	return kept
}

// fewTiles is how many single entries are worth a search for their multiples, which only a form that is one tile needs.
const fewTiles = 64

// rescale replaces the factor of a tile's identity, or of its matrix's storage.
func (t *tile) rescale(scale float64) {
	if t.matrix == nil {
		t.scale = scale
		return
	}
	scaled, view := *t.matrix, matrix.Unview(t.matrix.Matrix)
	if scaled.Matrix = matrix.Scale(view.Base, scale); view.Transposed {
		scaled.Matrix = matrix.Transpose(scaled.Matrix)
	}
	if scaled.Peak != 0 {
		scaled = scaled.Bounded(scaled.Peak * math.Abs(scale/view.Scale))
	}
	if view.Scale == 0 {
		scaled.Peak = 0
	}
	t.matrix = &scaled
}

// gatherNames leaves the rows or columns that no tile names blank, unless none names any.
func gatherNames(tiles []tile, size int, ofRows bool) (names []string) {
	for _, t := range tiles {
		if t.matrix == nil || t.matrix.Names(ofRows) == nil {
			continue
		}
		if names == nil {
			names = make([]string, size)
		}
		along := t.cols
		if ofRows {
			along = t.rows
		}
		for k, name := range t.matrix.Names(ofRows) {
			names[along.at(k)] = cmp.Or(names[along.at(k)], name)
		}
		if along.isAll(size) {
			break
		}
	}
	return names
}

// padded sets a formula in its place among zeros.
func (x *Expander) padded(at syntax.Span, t tile, rows, cols int) value.Value {
	v := *t.matrix
	if t.rows.list != nil || t.cols.list != nil {
		x.calc.ExpectStored(v, "a product of matrices with")
	}
	pad := func(run places, size int, vertical bool, zeros func(count int) value.Value) {
		parts := []value.Value{v}
		if run.first > 0 {
			parts = slices.Insert(parts, 0, zeros(run.first))
		}
		if rest := size - run.first - run.count; rest > 0 {
			parts = append(parts, zeros(rest))
		}
		if len(parts) > 1 {
			v = x.calc.Join(at, parts, vertical).Placed(at)
		}
	}
	pad(t.cols, cols, false, func(count int) value.Value { return x.calc.ZeroMatrix(at, t.rows.count, count) })
	pad(t.rows, rows, true, func(count int) value.Value { return x.calc.ZeroMatrix(at, count, cols) })
	return v
}

func (x *Expander) addDense(at syntax.Span, tiles []tile, rows, cols int) *matrix.Dense {
	result := x.run.NewDense(at, rows, cols)
	mark := x.run.Charged()
	var lost []float64 // two numbers add up as well as they can without it
	if len(tiles) > 2 || slices.ContainsFunc(tiles, func(t tile) bool { return t.rows.list != nil || t.cols.list != nil }) {
		lost = x.run.NewVector(at, rows*cols)
	}
	for k := range tiles {
		x.visit(&tiles[k], func(i, j int, entry float64) {
			t := total{sum: result.Data[i*cols+j]}
			if t.add(entry); lost != nil {
				lost[i*cols+j] += t.lost
			} else {
				x.slipUnless(t.lost == 0)
			}
			result.Data[i*cols+j] = t.sum
		})
	}
	for k, part := range kernel.Nonzeros(lost) {
		result.Data[k] = x.rounded(total{result.Data[k], part})
	}
	x.run.Settle(mark, 0)
	return result
}

func (x *Expander) addSparse(at syntax.Span, tiles []tile, rows, cols int) *matrix.Sparse {
	x.run.Reserve(at, 8*float64(rows))
	next := make([]int, rows)
	for k := range tiles {
		x.visit(&tiles[k], func(i, _ int, _ float64) { next[i]++ })
	}
	result := x.run.NewSparse(at, rows, cols, func(i int) int { return next[i] })
	copy(next, result.Start)
	for k := range tiles {
		x.visit(&tiles[k], func(i, j int, entry float64) {
			result.Index[next[i]], result.Value[next[i]] = int32(j), entry
			next[i]++
		})
	}
	x.addRepeats(result)
	return result
}

// addRepeats is matrix.Sparse.Canonicalize, but counts the sums that it has to round.
func (x *Expander) addRepeats(s *matrix.Sparse) {
	type cell struct {
		col   int32
		entry float64
	}
	var row []cell
	kept := 0
	for i := range s.Rows {
		x.run.Tick()
		row = row[:0]
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			row = append(row, cell{s.Index[k], s.Value[k]})
		}
		slices.SortFunc(row, func(a, b cell) int { return cmp.Compare(a.col, b.col) })
		s.Start[i] = kept
		for k := 0; k < len(row); kept++ {
			var t total
			for s.Index[kept] = row[k].col; k < len(row) && row[k].col == s.Index[kept]; k++ {
				t.add(row[k].entry)
			}
			s.Value[kept] = x.rounded(t)
		}
	}
	s.Start[s.Rows], s.Index, s.Value = kept, s.Index[:kept], s.Value[:kept]
}
