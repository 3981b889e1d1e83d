package constant

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A tile is one part of a joined matrix, with the place of its corner.
type tile struct {
	part      value.Value
	top, left int
}

func (c *Calculator) hcat(a value.Arguments) value.Value { return c.Join(a.At, a.Values, false) }

func (c *Calculator) vcat(a value.Arguments) value.Value {
	wide := slices.IndexFunc(a.Values, func(v value.Value) bool { _, cols := v.Dims(); return cols > 1 })
	if wide < 0 {
		return c.JoinVectors(a.At, a.Values)
	}
	for k, v := range a.Values {
		if v.Kind == value.Vector && v.Count() > 0 { // such as A[2, :], which is a row here
			a.Values[k] = value.Flipped(c.AsMatrix(v))
		}
	}
	return c.Join(a.At, a.Values, true)
}

// JoinVectors sets vectors and numbers end to end.
func (c *Calculator) JoinVectors(at syntax.Span, parts []value.Value) value.Value {
	total := 0.0
	for _, v := range parts {
		c.Expect(v.IsLine(), "a vector", v)
		total += float64(v.Count())
	}
	result := value.OfVector(c.run.NewVector(at, c.Dimension(at, total))[:0])
	for _, v := range parts {
		c.run.Poll()
		result.Vector = append(result.Vector, c.Vector(v)...)
	}
	result.RowNames = JoinNames(parts, true)
	return result
}

// Join sets matrices side by side, or one above another. The result is sparse if that takes less room.
func (c *Calculator) Join(at syntax.Span, parts []value.Value, vertical bool) value.Value {
	tiles, rows, cols := c.layOut(at, parts, vertical)
	stored, sparse, implicit := 0.0, false, false
	for _, t := range tiles {
		stored, sparse, implicit = stored+float64(t.part.Matrix.Stored()), sparse || t.part.IsSparse(), implicit || t.part.IsFormula()
	}
	var result value.Value
	var joined matrix.Matrix
	if slices.ContainsFunc(parts, isSpread) {
		if joined = c.joinSpread(at, tiles, rows, cols); joined == nil {
			return c.Join(at, c.wholes(at, parts), vertical)
		}
	}
	switch {
	case joined != nil:
		result = value.OfMatrix(joined)
	case implicit:
		result = c.joinFormula(at, tiles, rows, cols)
	case sparse && 1.5*stored <= float64(rows)*float64(cols):
		result = value.OfMatrix(c.joinSparse(at, tiles, rows, cols))
	default:
		dense := c.run.NewDense(at, rows, cols)
		for _, t := range tiles {
			c.copyInto(dense, t.top, t.left, t.part)
		}
		result = value.OfMatrix(dense)
	}
	if !slices.ContainsFunc(tiles, func(t tile) bool { return t.part.Peak == 0 }) {
		for _, t := range tiles {
			result.Peak = max(result.Peak, t.part.Peak)
		}
	}
	result.RowNames, result.ColNames = c.tileNames(parts, tiles, vertical)
	return result
}

// JoinedShape checks the parts of a Join, some of which may vary, and returns the sizes and the names of the result.
func (c *Calculator) JoinedShape(at syntax.Span, parts []value.Value, vertical bool) (rows, cols int, rowNames, colNames []string) {
	tiles, rows, cols := c.layOut(at, parts, vertical)
	rowNames, colNames = c.tileNames(parts, tiles, vertical)
	return rows, cols, rowNames, colNames
}

func (c *Calculator) tileNames(parts []value.Value, tiles []tile, vertical bool) (rowNames, colNames []string) {
	along, across := &colNames, &rowNames
	if vertical {
		along, across = across, along
	}
	*along = JoinNames(parts, vertical)
	for _, t := range tiles {
		c.CheckOrder(tiles[0].part, t.part, !vertical, !vertical)
		*across = value.Either(*across, t.part.Names(!vertical))
	}
	return rowNames, colNames
}

func (c *Calculator) layOut(at syntax.Span, parts []value.Value, vertical bool) (tiles []tile, rows, cols int) {
	for _, v := range parts {
		if v.Kind == value.Vector && v.Count() == 0 {
			continue
		}
		t := tile{part: v}
		if v.Kind != value.Varying {
			t.part = c.AsMatrix(v)
		}
		m, n := v.Dims()
		switch {
		case tiles == nil:
			rows, cols = m, n
		case vertical && n == cols:
			t.top, rows = rows, c.Dimension(at, float64(rows+m))
		case !vertical && m == rows:
			t.left, cols = cols, c.Dimension(at, float64(cols+n))
		case v.Acting() == value.Number || parts[0].Acting() == value.Number:
			c.run.Fail(v.At, "%s; to repeat a number, multiply it by ones(n)", c.disagreement(parts[0], v))
		default:
			c.FailSizes(parts[0], v)
		}
		tiles = append(tiles, t)
	}
	c.Expect(tiles != nil, "a matrix", parts[0])
	return tiles, rows, cols
}

// JoinNames leaves the rows or columns of a part without names blank, unless no part has any.
func JoinNames(parts []value.Value, ofRows bool) (names []string) {
	if !slices.ContainsFunc(parts, func(v value.Value) bool { return v.Names(ofRows) != nil }) {
		return nil
	}
	for _, v := range parts {
		rows, count := v.Dims()
		if ofRows || rows == 0 {
			count = rows
		}
		names = append(names, value.Either(v.Names(ofRows), make([]string, count))...)
	}
	return names
}

func (c *Calculator) joinSparse(at syntax.Span, tiles []tile, rows, cols int) *matrix.Sparse {
	c.run.Reserve(at, 8*float64(rows))
	filled, parts := make([]int, rows), make([]*matrix.Sparse, len(tiles))
	for k, t := range tiles {
		parts[k] = c.Sparse(at, t.part.Matrix)
		for i := range parts[k].Rows {
			filled[t.top+i] += len(parts[k].RowView(i).Index)
		}
	}
	result := c.run.NewSparse(at, rows, cols, func(i int) int { return filled[i] })
	copy(filled, result.Start)
	for k, t := range tiles {
		c.run.Spread(parts[k].Rows, perRow(parts[k]), func(lo, hi int) {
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
