package wire

import (
	"fmt"

	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/model/formula"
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

// Problem encodes a lowered problem.
func (e *Encoder) Problem(p *minimax.Problem) *pb.Problem {
	return &pb.Problem{Kind: int32(p.Kind), A: e.matrix(p.A), X: e.side(p.X), Y: e.side(p.Y),
		Constant: p.Constant, Maximize: p.Maximize, B: e.floats(p.B), Ridge: p.Ridge}
}

func (e *Encoder) side(s minimax.Side) *pb.Side {
	if s.Domain == nil {
		return nil
	}
	return &pb.Side{Domain: e.Domain(s), Linear: e.floats(s.Linear),
		Penalty: int32(s.Penalty.Kind), Weight: s.Penalty.Weight, Anchor: e.floats(s.Penalty.Anchor)}
}

// Domain encodes a side's domain, by its Call if it has one.
func (e *Encoder) Domain(s minimax.Side) *pb.Domain {
	if s.Call != nil {
		return &pb.Domain{Form: &pb.Domain_Call{Call: &pb.Call{Name: s.Call.Name, Args: e.args(s.Call.Args)}}}
	}
	switch d := s.Domain.(type) {
	case saddle.Simplex:
		return &pb.Domain{Form: &pb.Domain_Simplex{Simplex: int64(d.N)}}
	case saddle.Ball:
		return &pb.Domain{Form: &pb.Domain_Ball{Ball: &pb.Ball{Size: int64(d.N), Radius: d.Radius, Middle: e.floats(d.Middle)}}}
	}
	e.fail(fmt.Errorf("a domain of type %T cannot be sent to a plugin", s.Domain))
	return nil
}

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
