package matrix

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// Gatherer is a matrix with a quicker way to a block than reading its rows whole.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
type Gatherer interface {
	// Gather sets dst, of len(rows) by len(cols), to the entries where those rows and columns cross.
	Gather(dst *Dense, rows, cols []int32)
}

// Block copies the entries where the given rows and columns cross. Nil stands for all of them.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
func Block(a Matrix, rows, cols []int32) *Dense {
	m, n := a.Dims()
	if rows == nil {
		rows = kernel.UpTo(m)
	}
	if cols == nil {
		cols = kernel.UpTo(n)
	}
	block := NewDense(len(rows), len(cols))
	gather(block, a, rows, cols)
	return block
}

func gather(dst *Dense, a Matrix, rows, cols []int32) {
	if quick, ok := a.(Gatherer); ok {
		quick.Gather(dst, rows, cols)
		return
	}
	parallel.For(len(rows), 8*dst.Stored(), func(lo, hi int) {
		for r := lo; r < hi; r++ {
			row := dst.RowView(r)
			for c, j := range cols {
				row[c] = a.At(int(rows[r]), int(j))
			}
		}
	})
}

// Gather implements Gatherer.
func (d *Dense) Gather(dst *Dense, rows, cols []int32) {
	parallel.For(len(rows), 4*dst.Stored(), func(lo, hi int) {
		for r := lo; r < hi; r++ {
			to, from := dst.RowView(r), d.RowView(int(rows[r]))
			for c, j := range cols {
				to[c] = from[j]
			}
		}
	})
}

// Gather implements Gatherer.
func (s *Sparse) Gather(dst *Dense, rows, cols []int32) {
	parallel.For(len(rows), 4*dst.Stored(), func(lo, hi int) {
		spread := make([]float64, s.Cols)
		for r := lo; r < hi; r++ {
			to, from := dst.RowView(r), s.RowView(int(rows[r]))
			from.AddTo(spread, 1)
			for c, j := range cols {
				to[c] = spread[j]
			}
			for _, j := range from.Index {
				spread[j] = 0
			}
		}
	})
}

// Gather implements Gatherer.
func (v *View) Gather(dst *Dense, rows, cols []int32) {
	if v.Transposed {
		flipped := NewDense(len(cols), len(rows))
		gather(flipped, v.Base, cols, rows)
		flip(dst, flipped)
	} else {
		gather(dst, v.Base, rows, cols)
	}
	floats.Scale(v.Scale, dst.Data)
}

// flip sets dst to src's transpose, in tiles that keep both in cache.
func flip(dst, src *Dense) {
	const tile = 32
	parallel.For(dst.Rows, 4*dst.Stored(), func(lo, hi int) {
		for top := lo; top < hi; top += tile {
			for left := 0; left < dst.Cols; left += tile {
				for i := top; i < min(top+tile, hi); i++ {
					strided(src.Data[left*src.Cols+i:], src.Cols, dst.RowView(i)[left:min(left+tile, dst.Cols)])
				}
			}
		}
	})
}

// ToDense returns a itself if it is Dense, and otherwise a copy.
func ToDense(a Matrix) *Dense {
	if d, ok := a.(*Dense); ok {
		return d
	}
	dst, v := NewDense(a.Dims()), Unview(a)
	if base, ok := v.Base.(*Dense); ok && v.Transposed {
		flip(dst, base)
		floats.Scale(v.Scale, dst.Data)
		return dst
	}
	EachRow(a, func(i int, row Line) { row.AddTo(dst.RowView(i), 1) })
	return dst
}

// ToSparse returns a itself if it is Sparse, and otherwise a copy of its nonzeros.
func ToSparse(a Matrix) *Sparse {
	v := Unview(a)
	if base, ok := v.Base.(*Sparse); ok && v.Scale == 1 {
		if v.Transposed {
			return base.Flipped()
		}
		return base
	}
	rows, cols := a.Dims()
	s := &Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1)}
	EachRow(a, func(i int, row Line) { s.Start[i+1] = nonzeros(row.Value) })
	accumulate(s.Start)
	s.Index, s.Value = memory.Make[int32](s.Start[rows]), memory.Make[float64](s.Start[rows])
	EachRow(a, func(i int, row Line) {
		next := s.Start[i]
		for k, value := range row.Value {
			if value != 0 {
				s.Index[next], s.Value[next] = int32(row.Position(k)), value
				next++
			}
		}
	})
	return s
}

// IsSparse reports whether a, or the matrix that it views, is Sparse.
func IsSparse(a Matrix) bool {
	switch a := Storage(a).(type) {
	case *Sparse:
		return true
	case interface{ IsSparse() bool }: // its rows are, wherever they are stored
		return a.IsSparse()
	}
	return false
}
