package wire

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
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
	// lent has the arrays so far, since several tiles may view one matrix.
	lent map[stretch]*pb.Array
}

type stretch struct {
	first *byte
	size  int
}

// side gives a player of one block the fields that every release reads.
func (e *Encoder) side(p problem.Player) *pb.Side {
	side := &pb.Side{Linear: e.floats(p.Linear)}
	for k, b := range p.Blocks {
		if k > 0 && reflect.DeepEqual(&p.Blocks[k-1], &p.Blocks[k]) {
			side.Blocks[len(side.Blocks)-1].Repeats++
			continue
		}
		var term problem.TermSpelling
		if b.Term != nil {
			term = b.Term.Spelling()
		}
		side.Blocks = append(side.Blocks, &pb.Block{Domain: e.Domain(b), Penalty: term.Number, Weight: term.Weight, Anchor: e.floats(term.Anchor),
			Name: strings.ToValidUTF8(b.Name, "?"), Auxiliary: b.Auxiliary})
	}
	if b := side.Blocks[0]; len(p.Blocks) == 1 && !b.Auxiliary {
		side.Domain, side.Penalty, side.Weight, side.Anchor, side.Blocks = b.Domain, b.Penalty, b.Weight, b.Anchor, nil
	}
	return side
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
	case *problem.Grid:
		grid := &pb.Grid{Rows: int64(a.Rows), Cols: int64(a.Cols)}
		for _, t := range a.Parts {
			grid.Tiles = append(grid.Tiles, &pb.Tile{Matrix: e.matrix(t.Matrix), Top: int64(t.Top), Left: int64(t.Left)})
		}
		m.Form = &pb.Matrix_Grid{Grid: grid}
	case *spread.Matrix:
		m.Form = &pb.Matrix_Ticket{Ticket: spread.Shelve(a)}
	case *formula.Matrix:
		if a.Dealt(false) != nil {
			m.Form = &pb.Matrix_Ticket{Ticket: spread.Shelve(a)}
			break
		}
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
	if e.lent == nil {
		e.lent = map[stretch]*pb.Array{}
	}
	key := stretch{&b[0], len(b)}
	if e.lent[key] == nil {
		lent, err := e.Lend(b)
		e.lent[key] = lent
		e.fail(err)
	}
	return e.lent[key]
}

func (e *Encoder) fail(err error) {
	if e.Err == nil {
		e.Err = err
	}
}
