package wire

import (
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Decoder undoes Encoder. It trusts the host for what the arrays hold, so that it need not read
// them. Its first error stays in Err, and what it returns is then of no use.
type Decoder struct {
	// Borrow returns an array that the host has lent.
	Borrow func(*pb.Array) ([]byte, error)
	// Build makes a declared domain.
	Build func(problem.Call) (saddle.Domain, error)
	Err   error
}

func (d *Decoder) side(m *pb.Side) problem.Player {
	player, blocks := problem.Player{Linear: numbers[float64](d, m.GetLinear())}, m.GetBlocks()
	if blocks == nil {
		blocks = []*pb.Block{{Domain: m.GetDomain(), Penalty: m.GetPenalty(), Weight: m.GetWeight(), Anchor: m.GetAnchor()}}
	}
	for _, b := range blocks {
		block := d.Domain(b.Domain)
		block.Term = problem.TermSpelling{Number: b.Penalty, Weight: b.Weight, Anchor: numbers[float64](d, b.Anchor)}.Term()
		block.Name, block.Auxiliary = b.Name, b.Auxiliary
		for range b.Repeats + 1 {
			player.Blocks = append(player.Blocks, block)
		}
	}
	return player
}

func (d *Decoder) args(m *pb.Args) saddle.Args {
	args := saddle.Args{}
	for name, values := range m.GetValues() {
		args[name] = numbers[float64](d, values)
	}
	return args
}

func (d *Decoder) matrix(m *pb.Matrix) matrix.Matrix {
	switch form := m.GetForm().(type) {
	case *pb.Matrix_Dense:
		return &matrix.Dense{Rows: int(form.Dense.Rows), Cols: int(form.Dense.Cols), Data: numbers[float64](d, form.Dense.Data)}
	case *pb.Matrix_Dense32:
		return &matrix.Dense32{Rows: int(form.Dense32.Rows), Cols: int(form.Dense32.Cols), Data: numbers[float32](d, form.Dense32.Data)}
	case *pb.Matrix_Sparse:
		return d.sparse(form.Sparse)
	case *pb.Matrix_View:
		return &matrix.View{Base: d.matrix(form.View.Base), Scale: form.View.Scale, Transposed: form.View.Transposed}
	case *pb.Matrix_Mirror:
		return &matrix.Mirror{Base: d.matrix(form.Mirror)}
	case *pb.Matrix_Grid:
		grid := &problem.Grid{Rows: int(form.Grid.Rows), Cols: int(form.Grid.Cols)}
		for _, t := range form.Grid.Tiles {
			grid.Parts = append(grid.Parts, problem.Tile{Matrix: d.matrix(t.Matrix), Top: int(t.Top), Left: int(t.Left)})
		}
		return grid
	case *pb.Matrix_Ticket:
		if a := spread.Claim(form.Ticket); a != nil {
			return a
		}
	case *pb.Matrix_Formula:
		a, err := formula.Decode(numbers[byte](d, form.Formula))
		d.fail(err)
		return a
	}
	d.fail(errors.New("a matrix is of no known form"))
	return nil
}

func (d *Decoder) sparse(m *pb.Sparse) *matrix.Sparse {
	s := &matrix.Sparse{Rows: int(m.Rows), Cols: int(m.Cols),
		Start: numbers[int](d, m.Start), Index: numbers[int32](d, m.Index), Value: numbers[float64](d, m.Value)}
	if s.Index == nil { // a Line without an Index would read as dense
		s.Index = []int32{}
	}
	return s
}

func numbers[T memory.Number](d *Decoder, m *pb.Array) []T {
	if m.GetFile() == "" {
		return memory.View[T](m.GetInline())
	}
	if d.Borrow == nil {
		d.fail(fmt.Errorf("an array lies in the file %s, which was not lent", m.File))
		return nil
	}
	b, err := d.Borrow(m)
	d.fail(err)
	return memory.View[T](b)
}

func (d *Decoder) fail(err error) {
	if d.Err == nil {
		d.Err = err
	}
}
