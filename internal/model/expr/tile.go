package expr

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// places are positions in a vector, from 0: a run of them, or a list, which may repeat some.
type places struct {
	first, count int
	list         []int32 // nil for a run
}

func upTo(count int) places { return places{count: count} }

func listed(list []int32) places { return places{count: len(list), list: list} }

func (p places) at(k int) int {
	if p.list == nil {
		return p.first + k
	}
	return int(p.list[k])
}

// isAll reports whether the places are all of a vector's, in order.
func (p places) isAll(size int) bool { return p.list == nil && p.count == size }

// part returns count of the places, from the k-th on.
func (p places) part(k, count int) places {
	if p.list == nil || count == 1 {
		return places{first: p.at(k), count: count}
	}
	return listed(p.list[k : k+count])
}

// overlap returns the places that two runs share. Its count is at most 0 if there are none.
func (p places) overlap(q places) places {
	first := max(p.first, q.first)
	return places{first: first, count: min(p.first+p.count, q.first+q.count) - first}
}

// A tile is a part of a larger matrix: a matrix, or a multiple of the identity, with the places of its rows and
// columns in that. So x[i] is a tile of one entry, and A * x[2..n] has A itself.
type tile struct {
	rows, cols places
	scale      float64      // of the identity
	matrix     *value.Value // nil for the identity
}

func (t *tile) footprint() float64 {
	bytes := 4 * float64(len(t.rows.list)+len(t.cols.list))
	if t.matrix != nil {
		bytes += itemBytes + t.matrix.Footprint()
	}
	return bytes
}

func (t *tile) stored() float64 {
	if t.matrix == nil {
		return float64(t.rows.count)
	}
	return float64(t.matrix.Matrix.Stored())
}

func (t *tile) isFormula() bool { return t.matrix != nil && t.matrix.IsFormula() }

func (t *tile) isLarge() bool { return t.matrix != nil && value.IsLarge(t.matrix.Matrix) }

func (t tile) flipped() tile {
	if t.rows, t.cols = t.cols, t.rows; t.matrix != nil {
		t.matrix = new(value.Flipped(*t.matrix))
	}
	return t
}

// explicit returns a tile's own entries as a matrix.
func (x *Expander) explicit(at syntax.Span, t tile) value.Value {
	if t.matrix != nil {
		return *t.matrix
	}
	identity := x.calc.Identity(at, t.rows.count)
	x.calc.Fill(identity.Matrix.(*matrix.Sparse).Value, t.scale)
	return identity.Bounded(math.Abs(t.scale))
}

// compose multiplies two tiles, of which the first has a column for each row of the second.
func (x *Expander) compose(at syntax.Span, outer, inner tile) tile {
	result := tile{rows: outer.rows, cols: inner.cols}
	switch {
	case outer.matrix == nil && inner.matrix == nil:
		result.scale = outer.scale * inner.scale
		x.slipUnless(IsExactProduct(outer.scale, inner.scale))
	case inner.matrix == nil:
		result.matrix = x.multipleOf(at, *outer.matrix, inner.scale, 1)
	case outer.matrix == nil:
		result.matrix = x.multipleOf(at, *inner.matrix, outer.scale, 1)
	default:
		result.matrix = x.MatrixProduct(at, *outer.matrix, *inner.matrix)
	}
	return result
}

// cut returns the rows of a tile that lie in a run, which must be part of its own.
func (x *Expander) cut(at syntax.Span, t tile, run places) tile {
	skipped := run.first - t.rows.first
	switch {
	case run.count == t.rows.count:
		return t
	case t.matrix == nil:
		return tile{rows: run, cols: t.cols.part(skipped, run.count), scale: t.scale}
	}
	return x.narrowed(at, tile{rows: run, cols: t.cols, matrix: new(x.calc.RowRun(at, *t.matrix, skipped, run.count).Placed(at))})
}

// narrowed drops the empty columns of a wide sparse tile, so that what is done to it does not cost its width.
func (x *Expander) narrowed(at syntax.Span, t tile) tile {
	view := matrix.Unview(t.matrix.Matrix)
	s, sparse := view.Base.(*matrix.Sparse)
	if !sparse || view.Transposed || t.matrix.ColNames != nil || len(s.Index) == 0 || fewTiles*len(s.Index) > s.Cols {
		return t
	}
	x.run.Reserve(at, 2*4*float64(len(s.Index)))
	touched := slices.Compact(slices.Sorted(slices.Values(s.Index)))
	narrow := &matrix.Sparse{Rows: s.Rows, Cols: len(touched), Start: s.Start, Index: make([]int32, len(s.Index)), Value: s.Value}
	for k, j := range s.Index {
		rank, _ := slices.BinarySearch(touched, j)
		narrow.Index[k] = int32(rank)
	}
	for k, j := range touched {
		touched[k] = int32(t.cols.at(int(j)))
	}
	t.cols, t.matrix.Matrix = listed(touched), matrix.Scale(narrow, view.Scale)
	return t
}

// visit calls f for each entry of a stored tile that is not 0, with its place in the larger matrix.
func (x *Expander) visit(t *tile, f func(i, j int, entry float64)) {
	x.run.Tick()
	if t.matrix == nil {
		for k := 0; k < t.rows.count && t.scale != 0; k++ {
			f(t.rows.at(k), t.cols.at(k), t.scale)
		}
		return
	}
	x.calc.Fetch(t.matrix.At, t.matrix.Matrix, 1)
	view, lines, within := matrix.Unview(t.matrix.Matrix), t.rows, t.cols
	if view.Transposed {
		lines, within = within, lines
	}
	var buf matrix.Buffer
	for k := range lines.count {
		x.run.Tick()
		line, i := view.Base.Row(k, &buf), lines.at(k)
		for n, entry := range line.Value {
			switch j := within.at(line.Position(n)); {
			case entry == 0:
			case view.Transposed:
				f(j, i, view.Scale*entry)
			default:
				f(i, j, view.Scale*entry)
			}
		}
	}
}
