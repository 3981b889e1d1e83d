package problem

import (
	"iter"
	"slices"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Tile is a stored matrix with the place of its corner in a Grid.
type Tile = spread.Tile

// Grid is an operator made of tiles, which do not overlap, and zeros elsewhere. It copies none of them.
type Grid struct {
	Rows, Cols int
	Parts      []Tile
}

// Tiles implements spread.Tiled.
func (g *Grid) Tiles() iter.Seq[Tile] { return slices.Values(g.Parts) }

// Dims implements matrix.Matrix.
func (g *Grid) Dims() (rows, cols int) { return g.Rows, g.Cols }

// Stored implements matrix.Matrix.
func (g *Grid) Stored() (count int64) {
	for _, t := range g.Parts {
		count += t.Stored()
	}
	return count
}

// At implements matrix.Matrix.
func (g *Grid) At(i, j int) float64 {
	for _, t := range g.Parts {
		if rows, cols := t.Dims(); i >= t.Top && i < t.Top+rows && j >= t.Left && j < t.Left+cols {
			return t.At(i-t.Top, j-t.Left)
		}
	}
	return 0
}

// Row implements matrix.Matrix. It lists every entry, so loops over all rows of a grid that is mostly empty should take Sparse's.
func (g *Grid) Row(i int, buf *matrix.Buffer) matrix.Line {
	row := buf.Floats(g.Cols)
	clear(row)
	for _, t := range g.Parts {
		addLine(row[t.Left:], matrix.Unview(t.Matrix), i-t.Top)
	}
	return matrix.Line{Value: row}
}

// Col implements matrix.Matrix.
func (g *Grid) Col(j int, buf *matrix.Buffer) matrix.Line {
	col := buf.Floats(g.Rows)
	clear(col)
	for _, t := range g.Parts {
		view := matrix.Unview(t.Matrix)
		view.Transposed = !view.Transposed
		addLine(col[t.Top:], view, j-t.Left)
	}
	return matrix.Line{Value: col}
}

// addLine adds a view's row, if it has one of that number.
func addLine(dst []float64, view matrix.View, k int) {
	if rows, _ := view.Dims(); k < 0 || k >= rows {
		return
	}
	buf := lineBuffers.Get().(*matrix.Buffer)
	if view.Transposed {
		view.Base.Col(k, buf).AddTo(dst, view.Scale)
	} else {
		view.Base.Row(k, buf).AddTo(dst, view.Scale)
	}
	lineBuffers.Put(buf)
}

var lineBuffers = sync.Pool{New: func() any { return new(matrix.Buffer) }}

// Mul implements matrix.Matrix.
func (g *Grid) Mul(dst, x []float64) { g.multiply(dst, x, false) }

// MulT implements matrix.Matrix.
func (g *Grid) MulT(dst, y []float64) { g.multiply(dst, y, true) }

func (g *Grid) multiply(dst, z []float64, transposed bool) {
	clear(dst)
	buf := lineBuffers.Get().(*matrix.Buffer)
	for _, t := range g.Parts {
		if rows, cols := t.Dims(); transposed {
			t.MulT(buf.Floats(cols), z[t.Top:][:rows])
			kernel.Axpy(dst[t.Left:], 1, buf.Floats(cols))
		} else {
			t.Mul(buf.Floats(rows), z[t.Left:][:cols])
			kernel.Axpy(dst[t.Top:], 1, buf.Floats(rows))
		}
	}
	lineBuffers.Put(buf)
}

// Times returns a view of the grid times a factor, transposed if asked.
func (g *Grid) Times(factor float64, transposed bool) *Grid {
	view := &Grid{g.Rows, g.Cols, slices.Clone(g.Parts)}
	for k, t := range view.Parts {
		if t.Matrix = matrix.Scale(t.Matrix, factor); transposed {
			t = Tile{Matrix: matrix.Transpose(t.Matrix), Top: t.Left, Left: t.Top}
		}
		view.Parts[k] = t
	}
	if transposed {
		view.Rows, view.Cols = g.Cols, g.Rows
	}
	return view
}

// GridOf returns an operator as a grid, which for a plain matrix has one tile.
func GridOf(a matrix.Matrix) *Grid {
	view := matrix.Unview(a)
	if g, ok := view.Base.(*Grid); ok {
		return g.Times(view.Scale, view.Transposed)
	}
	rows, cols := a.Dims()
	return &Grid{rows, cols, []Tile{{Matrix: a}}}
}

// Sparse copies the nonzeros into one matrix.
func (g *Grid) Sparse() *matrix.Sparse {
	s := &matrix.Sparse{Rows: g.Rows, Cols: g.Cols, Start: make([]int, g.Rows+1)}
	parts := slices.SortedFunc(g.Tiles(), func(a, b Tile) int { return a.Left - b.Left })
	var buf matrix.Buffer
	room := int64(0)
	for _, t := range parts {
		if matrix.IsSparse(t.Matrix) {
			room += t.Stored()
		}
	}
	s.Index, s.Value = make([]int32, 0, room), make([]float64, 0, room)
	for i := range g.Rows {
		for _, t := range parts {
			if rows, _ := t.Dims(); i < t.Top || i >= t.Top+rows {
				continue
			}
			row := t.Row(i-t.Top, &buf)
			for k, v := range row.Value {
				if v != 0 {
					s.Index, s.Value = append(s.Index, int32(t.Left+row.Position(k))), append(s.Value, v)
				}
			}
		}
		s.Start[i+1] = len(s.Value)
	}
	return s
}

// Dense copies the tiles into one matrix.
func (g *Grid) Dense() *matrix.Dense {
	dense := matrix.NewDense(g.Rows, g.Cols)
	for _, t := range g.Parts {
		matrix.EachRow(t.Matrix, func(i int, row matrix.Line) { row.AddTo(dense.RowView(t.Top + i)[t.Left:], 1) })
	}
	return dense
}

// IsMostlyEmpty reports whether an operator is best read as a sparse matrix.
func IsMostlyEmpty(a matrix.Matrix) bool {
	rows, cols := a.Dims()
	return matrix.IsSparse(a) || 3*float64(a.Stored()) < float64(rows)*float64(cols)
}
