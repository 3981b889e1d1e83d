package spread

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// piece is height rows of a leaf, from its row skip on. Its scales of rows begin there too.
type piece struct {
	leaf
	skip, height int
}

// window is one rank's rows of an operator, for a pass to read row by row. It copies nothing.
type window struct {
	rows, cols int
	pieces     []piece
	stored     int64
	sparse     bool
	// isOne says that one piece fills it.
	isOne bool
}

// newWindow returns a stored matrix itself, or a view of it, where that is all there is.
func newWindow(rows, cols int, sparse bool, pieces []piece) matrix.Matrix {
	w := &window{rows: rows, cols: cols, sparse: sparse, pieces: pieces}
	slices.SortStableFunc(pieces, func(a, b piece) int { return a.left - b.left })
	for _, f := range pieces {
		height, width := f.base.Dims()
		w.stored += int64(float64(f.base.Stored()) * float64(f.height) / float64(height))
		w.isOne = len(pieces) == 1 && f.height == rows && width == cols && matrix.IsSparse(f.base) == sparse
		if w.isOne && height == rows && f.rows == nil && f.cols == nil && f.middle == nil {
			return matrix.Scale(f.base, f.scale)
		}
	}
	return w
}

func (w *window) Dims() (rows, cols int) { return w.rows, w.cols }
func (w *window) Stored() int64          { return w.stored }
func (w *window) IsSparse() bool         { return w.sparse }

// row returns the piece's part of one of the window's rows.
func (f *piece) row(i int, buf *matrix.Buffer) matrix.Line {
	line, factor := f.base.Row(i-f.top+f.skip, buf), 1.0
	if f.rows != nil {
		factor = f.rows[i-f.top]
	}
	from := line.Value
	line.Value = buf.Floats(len(from))
	kernel.Affine(line.Value, from, 0, f.scale)
	if line.Index == nil {
		kernel.Axpy(line.Value, -1, f.middle)
	}
	for k := 0; k < len(line.Index) && f.middle != nil; k++ {
		line.Value[k] -= f.middle[line.Index[k]]
	}
	if kernel.Affine(line.Value, line.Value, 0, factor); line.Index == nil && f.cols != nil {
		floats.Mul(line.Value, f.cols)
	}
	for k := 0; k < len(line.Index) && f.cols != nil; k++ {
		line.Value[k] *= f.cols[line.Index[k]]
	}
	return line
}

func (w *window) Row(i int, buf *matrix.Buffer) matrix.Line {
	if w.isOne {
		return w.pieces[0].row(i, buf)
	}
	j := newJoining()
	var whole []float64
	if !w.sparse {
		whole = buf.Floats(w.cols)
		clear(whole)
	}
	for n := range w.pieces {
		switch f := &w.pieces[n]; {
		case i < f.top || i >= f.top+f.height:
		case w.sparse:
			j.add(f.row(i, &j.buf), f.left)
		default:
			f.row(i, &j.buf).AddTo(whole[f.left:], 1)
		}
	}
	if w.sparse {
		return j.finish(buf)
	}
	joinings.Put(j)
	return matrix.Line{Value: whole}
}

func (w *window) At(i, j int) float64 { return entryOf(w.Row(i, new(matrix.Buffer)), j) }

func entryOf(line matrix.Line, j int) float64 {
	if line.Index == nil {
		return line.Value[j]
	}
	if k, listed := slices.BinarySearch(line.Index, int32(j)); listed {
		return line.Value[k]
	}
	return 0
}

func (w *window) Col(j int, buf *matrix.Buffer) matrix.Line {
	col := buf.Floats(w.rows)
	matrix.EachRow(w, func(i int, row matrix.Line) { col[i] = entryOf(row, j) })
	return matrix.Line{Value: col}
}

func (w *window) Mul(dst, x []float64) {
	matrix.EachRow(w, func(i int, row matrix.Line) { dst[i] = row.Dot(x) })
}

func (w *window) MulT(dst, y []float64) {
	var buf matrix.Buffer
	clear(dst)
	for i, weight := range kernel.Nonzeros(y) {
		w.Row(i, &buf).AddTo(dst, weight)
	}
}
