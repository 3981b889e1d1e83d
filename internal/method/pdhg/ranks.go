package pdhg

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// The copy of a spread matrix is spread too: each rank has a Single or a Sliced of its own rows, and rank 0's stands for all.

// Dims implements spread.Part.
func (s *Single) Dims() (rows, cols int) { return s.rows, s.cols }

// Dims implements spread.Part.
func (s *Sliced) Dims() (rows, cols int) { return s.height, s.width }

func (s *Single) fillRanks(a matrix.Matrix, rows, cols []int32) {
	s.ranks.Close()
	s.rows, s.cols, s.ColSums = len(rows), len(cols), make([]float64, len(cols))
	var rowSums []spread.Packet
	s.ranks, rowSums = filling.From(a, spread.Call{Whole: spread.Vectors{spread.PacketOf(rows), spread.PacketOf(cols)}, Sums: spread.Vectors{s.ColSums}, Asks: true})
	s.RowSums = slices.Concat(rowSums...)
}

var filling = spread.NewMaker(func(a matrix.Matrix, c *spread.Call) spread.Part {
	rows, own := c.Listed(c.Whole[0], a), new(Single)
	if clear(c.Sums[0]); len(rows) == 0 {
		return nil
	}
	own.fill(a, rows, spread.ListIn[int32](c.Whole[1]))
	c.Reply = own.RowSums
	copy(c.Sums[0], own.ColSums)
	return own
})

var squaring = spread.NewPass(func(s *Single, c *spread.Call) {
	copy(c.Sums[0], s.squares(c.Rows[0], c.Whole[0], c.ByRow[0]))
})

var slicing = spread.NewMaker(func(a matrix.Matrix, _ *spread.Call) spread.Part { return newSliced(a) })

var weighingSlices = spread.NewPass(func(s *Sliced, c *spread.Call) {
	s.rows.multiply(c.Rows[0], c.Whole[0], true)
	s.cols.multiply(c.Sums[0], c.ByRow[0], true)
})
