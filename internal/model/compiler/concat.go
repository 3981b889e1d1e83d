package compiler

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A tile is one part of a joined matrix, with the place of its corner.
type tile struct {
	value
	top, left int
}

func (c *compiler) hcat(a arguments) value { return c.join(a.at, a.values, false) }

func (c *compiler) vcat(a arguments) value {
	if slices.ContainsFunc(a.values, func(v value) bool { return v.Kind == varying }) {
		return c.stackForms(a.at, a.values)
	}
	wide := slices.IndexFunc(a.values, func(v value) bool { _, cols := v.dims(); return cols > 1 })
	if wide < 0 {
		return c.joinVectors(a.at, a.values)
	}
	for k, v := range a.values {
		if v.Kind == Vector && v.count() > 0 { // such as A[2, :], which is a row here
			a.values[k] = flipped(c.asMatrix(v))
		}
	}
	return c.join(a.at, a.values, true)
}

func (c *compiler) joinVectors(at syntax.Span, parts []value) value {
	total := 0.0
	for _, v := range parts {
		total += float64(v.count())
	}
	result := vectorValue(c.newVector(at, c.dimension(at, total))[:0])
	for _, v := range parts {
		c.poll()
		result.Vector = append(result.Vector, c.vector(v)...)
	}
	result.rowNames = joinNames(parts, true)
	return result
}

// join sets matrices side by side, or one above another. The result is sparse if that takes less room.
func (c *compiler) join(at syntax.Span, parts []value, vertical bool) value {
	tiles, rows, cols := c.layOut(at, parts, vertical)
	stored, sparse, implicit := 0.0, false, false
	for _, t := range tiles {
		stored, sparse, implicit = stored+float64(t.Matrix.Stored()), sparse || t.isSparse(), implicit || t.isFormula()
	}
	var result value
	switch {
	case implicit:
		result = c.joinFormula(at, tiles, rows, cols)
	case sparse && 1.5*stored <= float64(rows)*float64(cols):
		result = matrixValue(c.joinSparse(at, tiles, rows, cols))
	default:
		dense := c.newDense(at, rows, cols)
		for _, t := range tiles {
			c.copyInto(dense, t.top, t.left, t.value)
		}
		result = matrixValue(dense)
	}
	if !slices.ContainsFunc(tiles, func(t tile) bool { return t.peak == 0 }) {
		for _, t := range tiles {
			result.peak = max(result.peak, t.peak)
		}
	}
	along, across := &result.colNames, &result.rowNames
	if vertical {
		along, across = across, along
	}
	*along = joinNames(parts, vertical)
	for _, t := range tiles {
		*across = either(*across, t.names(!vertical))
	}
	return result
}

func (c *compiler) layOut(at syntax.Span, parts []value, vertical bool) (tiles []tile, rows, cols int) {
	for _, v := range parts {
		if v.Kind == Vector && v.count() == 0 {
			continue
		}
		t := tile{value: c.asMatrix(v)}
		m, n := v.dims()
		switch {
		case tiles == nil:
			rows, cols = m, n
		case vertical && n == cols:
			t.top, rows = rows, c.dimension(at, float64(rows+m))
		case !vertical && m == rows:
			t.left, cols = cols, c.dimension(at, float64(cols+n))
		case v.Kind == Number || parts[0].Kind == Number:
			c.fail(v.at, "%s; to repeat a number, multiply it by ones(n)", c.disagreement(parts[0], v))
		default:
			c.failSizes(parts[0], v)
		}
		tiles = append(tiles, t)
	}
	c.expect(tiles != nil, "a matrix", parts[0])
	return tiles, rows, cols
}

func (v *value) names(ofRows bool) []string {
	if ofRows {
		return v.rowNames
	}
	return v.colNames
}

// joinNames leaves the rows or columns of a part without names blank, unless no part has any.
func joinNames(parts []value, ofRows bool) (names []string) {
	if !slices.ContainsFunc(parts, func(v value) bool { return v.names(ofRows) != nil }) {
		return nil
	}
	for _, v := range parts {
		rows, count := v.dims()
		if ofRows || rows == 0 {
			count = rows
		}
		names = append(names, either(v.names(ofRows), make([]string, count))...)
	}
	return names
}

func (c *compiler) joinSparse(at syntax.Span, tiles []tile, rows, cols int) *matrix.Sparse {
	c.reserve(at, 8*float64(rows))
	filled, parts := make([]int, rows), make([]*matrix.Sparse, len(tiles))
	for k, t := range tiles {
		parts[k] = c.sparse(at, t.Matrix)
		for i := range parts[k].Rows {
			filled[t.top+i] += len(parts[k].RowView(i).Index)
		}
	}
	result := c.newSparse(at, rows, cols, func(i int) int { return filled[i] })
	copy(filled, result.Start)
	for k, t := range tiles {
		c.spread(parts[k].Rows, perRow(parts[k]), func(lo, hi int) {
			for i := lo; i < hi; i++ {
				row, next := parts[k].RowView(i), filled[t.top+i]
				for n, j := range row.Index {
					result.Index[next+n] = j + int32(t.left)
				}
				filled[t.top+i] += copy(result.Value[next:], row.Value)
			}
		})
	}
	return result
}
