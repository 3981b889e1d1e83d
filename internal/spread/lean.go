package spread

import (
	"iter"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Lean returns an operator made of tiles as a sparse matrix, without a copy.
func Lean(a interface {
	matrix.Matrix
	Tiled
}) matrix.Matrix {
	return lean{a, a}
}

type lean struct {
	matrix.Matrix
	tiled Tiled
}

func (l lean) Tiles() iter.Seq[Tile] { return l.tiled.Tiles() }
func (lean) IsSparse() bool          { return true }

func (l lean) Row(i int, buf *matrix.Buffer) matrix.Line {
	j := newJoining()
	for t := range l.Tiles() {
		if rows, _ := t.Dims(); t.Top <= i && i < t.Top+rows {
			j.add(t.Row(i-t.Top, &j.buf), t.Left)
		}
	}
	return j.finish(buf)
}

func (l lean) Col(k int, buf *matrix.Buffer) matrix.Line {
	j := newJoining()
	for t := range l.Tiles() {
		if _, cols := t.Dims(); t.Left <= k && k < t.Left+cols {
			j.add(t.Col(k-t.Left, &j.buf), t.Top)
		}
	}
	return j.finish(buf)
}
