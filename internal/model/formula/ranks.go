package formula

import (
	"context"

	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Deal lets the ranks share every product from now on. Each has the whole program, so it computes a stretch of the result
// whichever lines the vector picks. Single lines and blocks are still computed here.
func (m *Matrix) Deal(w *spread.World) error {
	program, err := m.MarshalBinary()
	for a := 0; a < len(m.dealt) && err == nil; a++ {
		m.dealt[a], _ = dealing.On(w, spread.Call{Numbers: [4]float64{float64(a)}, Whole: spread.Vectors{spread.PacketOf(program)}})
	}
	return err
}

// Dealt returns the matrix, or its transpose, with its rows spread. It returns nil before Deal.
func (m *Matrix) Dealt(transposed bool) *spread.Matrix {
	if transposed {
		return m.dealt[colAxis]
	}
	return m.dealt[rowAxis]
}

// stripOf returns a rank's share of the lines along an axis, or nil if that has none.
func stripOf(c *spread.Call, along axis) *strip {
	m, err := Decode(spread.ListIn[byte](c.Whole[0]))
	if err != nil {
		panic(err) // rank 0 has encoded it
	}
	if lo, hi := c.Share(m.size[along]); lo < hi {
		return &strip{m, along, lo, hi}
	}
	return nil
}

var dealing = spread.NewSource(func(c *spread.Call) spread.Part {
	if s := stripOf(c, axis(c.Numbers[0])); s != nil {
		return s
	}
	return nil
})

// StoreOn is Store for a matrix of which each rank keeps some rows.
func (m *Matrix) StoreOn(w *spread.World) (*spread.Matrix, error) {
	program, err := m.MarshalBinary()
	if err != nil {
		return nil, err
	}
	stored, failures := storing.On(w, spread.Call{Whole: spread.Vectors{spread.PacketOf(program)}, Asks: true})
	m.repeat(failures)
	return stored, m.Err()
}

var storing = spread.NewSource(func(c *spread.Call) spread.Part {
	s := stripOf(c, rowAxis)
	if s == nil {
		return nil
	}
	rows := matrix.NewDense(s.Dims())
	_ = s.whole.storeRows(context.Background(), rows.Data, s.lo, s.hi)
	s.report(c)
	return rows
})

var reporting = spread.NewPass((*strip).report)

// report replies with the place of the first bad entry, if there is one.
func (s *strip) report(c *spread.Call) {
	if failure := s.whole.failure.Load(); failure != nil {
		c.Reply.Put(float64(failure.Row), float64(failure.Col))
	}
}

// repeat computes here the entries at which other ranks have failed, and so fails as they did.
func (m *Matrix) repeat(failures []spread.Packet) {
	for _, place := range failures {
		i, j := place.Int(), place.Int()
		mc := m.machines.Get().(*machine)
		m.fail(mc, i, j)
		m.machines.Put(mc)
	}
}

// strip is a run of a formula's rows or columns, as the rows of a matrix.Implicit.
type strip struct {
	whole  *Matrix
	along  axis
	lo, hi int
}

func (s *strip) Dims() (rows, cols int) { return s.hi - s.lo, s.whole.size[s.along.other()] }
func (s *strip) Stored() int64          { return int64(s.hi-s.lo) * int64(s.whole.size[s.along.other()]) }
func (s *strip) Err() error             { return s.whole.Err() }
func (s *strip) At(i, j int) float64    { return s.oriented().At(s.lo+i, j) }

func (s *strip) oriented() matrix.Matrix {
	if s.along == colAxis {
		return matrix.Transpose(s.whole)
	}
	return s.whole
}

func (s *strip) Row(i int, buf *matrix.Buffer) matrix.Line { return s.whole.line(s.along, s.lo+i, buf) }

func (s *strip) Col(j int, buf *matrix.Buffer) matrix.Line {
	return matrix.Line{Value: s.whole.line(s.along.other(), j, buf).Value[s.lo:s.hi]}
}

func (s *strip) Mul(dst, x []float64) { s.whole.combine(s.along.other(), dst, s.lo, x) }

func (s *strip) MulT(dst, y []float64) {
	s.whole.combine(s.along, dst, 0, append(make([]float64, s.lo, s.hi), y...))
}

func (s *strip) Gather(dst *matrix.Dense, rows, cols []int32) {
	moved := make([]int32, len(rows))
	for k, i := range rows {
		moved[k] = int32(s.lo) + i
	}
	s.oriented().(matrix.Gatherer).Gather(dst, moved, cols)
}

// ReplaceTables puts equal matrices in the place of those that the formula indexes. It must come before any entry is read.
func (m *Matrix) ReplaceTables(equal func(matrix.Matrix) matrix.Matrix) {
	for k := range m.nodes {
		if n := &m.nodes[k]; n.table != nil && spread.Holds(n.table) {
			n.table = equal(n.table)
		}
	}
}
