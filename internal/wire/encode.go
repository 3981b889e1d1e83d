package wire

import (
	"fmt"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// inlineBytes is the size up to which a copy in the message is quicker than a shared file.
const inlineBytes = 128 << 10

// Encoder turns problems into messages, which share storage with them. Its first error stays in Err.
type Encoder struct {
	// Lend shares a large array with the plugin. If it is nil, all arrays go inline.
	Lend func([]byte) (*pb.Array, error)
	Err  error
}

// side takes a lowered player, which has one block.
func (e *Encoder) side(p problem.Player) *pb.Side {
	var term problem.TermSpelling
	if p.Blocks[0].Term != nil {
		term = p.Blocks[0].Term.Spelling()
	}
	return &pb.Side{Domain: e.Domain(p.Blocks[0]), Linear: e.floats(p.Linear), Penalty: term.Number, Weight: term.Weight, Anchor: e.floats(term.Anchor)}
}

func (e *Encoder) call(c problem.Call) *pb.Call { return &pb.Call{Name: c.Name, Args: e.args(c.Args)} }

func (e *Encoder) args(args saddle.Args) *pb.Args {
	encoded := &pb.Args{Values: map[string]*pb.Array{}}
	for name, values := range args {
		encoded.Values[name] = e.array(memory.Bytes(values))
	}
	return encoded
}

func (e *Encoder) matrix(a matrix.Matrix) *pb.Matrix {
	var m pb.Matrix
	switch a := a.(type) {
	case *matrix.Dense:
		m.Form = &pb.Matrix_Dense{Dense: &pb.Dense{Rows: int64(a.Rows), Cols: int64(a.Cols), Data: e.floats(a.Data)}}
	case *matrix.Dense32:
		m.Form = &pb.Matrix_Dense32{Dense32: &pb.Dense{Rows: int64(a.Rows), Cols: int64(a.Cols), Data: e.array(memory.Bytes(a.Data))}}
	case *matrix.Sparse:
		m.Form = &pb.Matrix_Sparse{Sparse: &pb.Sparse{Rows: int64(a.Rows), Cols: int64(a.Cols),
			Start: e.array(memory.Bytes(a.Start)), Index: e.array(memory.Bytes(a.Index)), Value: e.floats(a.Value)}}
	case *matrix.View:
		m.Form = &pb.Matrix_View{View: &pb.View{Base: e.matrix(a.Base), Scale: a.Scale, Transposed: a.Transposed}}
	case *matrix.Mirror:
		m.Form = &pb.Matrix_Mirror{Mirror: e.matrix(a.Base)}
	case *formula.Matrix:
		program, err := a.MarshalBinary()
		e.fail(err)
		m.Form = &pb.Matrix_Formula{Formula: e.array(program)}
	default:
		e.fail(fmt.Errorf("a matrix of type %T cannot be sent to a plugin", a))
	}
	return &m
}

func (e *Encoder) floats(values []float64) *pb.Array {
	if values == nil {
		return nil
	}
	return e.array(memory.Bytes(values))
}

func (e *Encoder) array(b []byte) *pb.Array {
	if len(b) <= inlineBytes || e.Lend == nil || e.Err != nil {
		return &pb.Array{Inline: b}
	}
	lent, err := e.Lend(b)
	e.fail(err)
	return lent
}

func (e *Encoder) fail(err error) {
	if e.Err == nil {
		e.Err = err
	}
}
