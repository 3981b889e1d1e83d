package spread

import (
	"slices"
	"sort"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Pick copies some rows and columns of an Even operator, each on the rank that has it. The rows are in rising order.
// Nil stands for all. If factors is not nil, it multiplies each of the operator's rows.
func Pick(a matrix.Matrix, rows, cols []int32, factors []float64) *Matrix {
	picked, _ := picking.From(a, Call{Whole: Vectors{PacketOf(rows), PacketOf(cols)}, ByRow: Vectors{factors}})
	return picked
}

var picking = NewMaker(func(own matrix.Matrix, c *Call) Part {
	return pick(own, c.Listed(c.Whole[0], own), ListIn[int32](c.Whole[1]), c.ByRow[0])
})

// Copy returns a copy of one rank's rows, and its stored entries.
func Copy(own matrix.Matrix) (copied Part, entries []float64) {
	rows, _ := own.Dims()
	copied = pick(own, kernel.Run(0, rows), nil, nil)
	if s, sparse := copied.(*matrix.Sparse); sparse {
		return s, s.Value
	}
	return copied, copied.(*matrix.Dense).Data
}

// SparseRows copies some of one rank's rows of a sparse operator.
func SparseRows(own matrix.Matrix, rows []int32) *matrix.Sparse {
	return pickSparse(own, rows, nil, nil)
}

func pick(own matrix.Matrix, rows, cols []int32, factors []float64) Part {
	if len(rows) == 0 {
		return nil
	}
	if matrix.IsSparse(own) {
		return pickSparse(own, rows, cols, factors)
	}
	_, width := own.Dims()
	if cols != nil {
		width = len(cols)
	}
	picked := matrix.NewDense(len(rows), width)
	parallel.For(len(rows), 4*picked.Stored(), func(lo, hi int) {
		var buf matrix.Buffer
		for r := lo; r < hi; r++ {
			from, to := own.Row(int(rows[r]), &buf).Value, picked.RowView(r)
			if cols == nil {
				copy(to, from)
			}
			for k, j := range cols {
				to[k] = from[j]
			}
			if factors != nil {
				kernel.Affine(to, to, 0, factors[rows[r]])
			}
		}
	})
	return picked
}

// Listed returns this rank's among the packed list of an operator's rows, by their numbers here. A nil list stands for all.
func (c *Call) Listed(list Packet, own Part) []int32 {
	if rows := ListIn[int32](list); rows != nil {
		return c.ownOf(rows, own)
	}
	height, _ := own.Dims()
	return kernel.Run(0, height)
}

// pickSparse is Pick on one rank. The columns may repeat, in any order.
func pickSparse(a matrix.Matrix, rows, cols []int32, factors []float64) *matrix.Sparse {
	height, width := a.Dims()
	var places [][]int32
	if cols != nil {
		places, width = make([][]int32, width), len(cols)
	}
	for k, j := range cols {
		places[j] = append(places[j], int32(k))
	}
	room := int(float64(a.Stored()) * float64(len(rows)) / float64(height))
	s := &matrix.Sparse{Rows: len(rows), Cols: width, Start: make([]int, len(rows)+1), Index: make([]int32, 0, room), Value: make([]float64, 0, room)}
	var buf matrix.Buffer
	for r, i := range rows {
		row := a.Row(int(i), &buf)
		if cols == nil {
			s.Index, s.Value = append(s.Index, row.Index...), append(s.Value, row.Value...)
		}
		for k := 0; k < len(row.Index) && cols != nil; k++ {
			for _, place := range places[row.Index[k]] {
				s.Index, s.Value = append(s.Index, place), append(s.Value, row.Value[k])
			}
		}
		s.Start[r+1] = len(s.Index)
		own := s.RowView(r)
		if factors != nil {
			kernel.Affine(own.Value, own.Value, 0, factors[i])
		}
		if !slices.IsSorted(own.Index) {
			sort.Sort(&joining{Line: own})
		}
	}
	return s
}
