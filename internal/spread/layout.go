package spread

import (
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Tile is a matrix with the place of its corner in a larger one.
type Tile struct {
	matrix.Matrix
	Top, Left int
}

// Tiled is a matrix that is the sum of its tiles.
type Tiled interface{ Tiles() iter.Seq[Tile] }

// Scaled is the matrix of rows[i] cols[j] (base[i, j] - middle[j]). Any of the vectors may be nil.
type Scaled interface {
	Scaling() (base matrix.Matrix, rows, cols, middle []float64)
}

// Ranks returns over how many the spread matrices within an operator lie, or 1 if it has none.
func Ranks(a matrix.Matrix) int {
	if w := worldOf(a); w != nil {
		return w.Ranks()
	}
	return 1
}

// Holds reports whether an operator is built on a spread matrix. No rank may copy the whole of such an operator.
func Holds(a matrix.Matrix) bool { return worldOf(a) != nil }

func worldOf(a matrix.Matrix) *World {
	if !anySpread.Load() {
		return nil
	}
	switch a := matrix.Storage(a).(type) {
	case *Matrix:
		return a.world
	case Tiled:
		for t := range a.Tiles() {
			if w := worldOf(t.Matrix); w != nil {
				return w
			}
		}
	}
	return nil
}

// Along reports whether an operator's own rows are spread, so that a Pass runs where they are. Its transpose's are not.
func Along(a matrix.Matrix) bool {
	_, ok := layOut(a)
	return ok
}

// Across reports whether an operator's columns are spread, so that a Pass should run on its transpose.
func Across(a matrix.Matrix) bool { return Holds(a) && !Along(a) && Along(matrix.Transpose(a)) }

// Even reports whether an operator is Along the ranks, with one stretch of rows on each, as a Maker needs.
func Even(a matrix.Matrix) bool {
	l, ok := layOut(a)
	return ok && len(l.bands) == 1
}

// leaf is a stored matrix in its place within an operator: rows[i] cols[j] (scale base[i, j] - middle[j]).
type leaf struct {
	base               matrix.Matrix
	top, left          int
	scale              float64
	rows, cols, middle []float64
}

// layout is an operator taken apart.
type layout struct {
	cols int
	// sparse says in which form every rank reads its rows.
	sparse bool
	leaves []leaf
	bands  []band
}

// band is a run of rows that the same spread leaves cover, with each rank's stretch of it, or that none does.
type band struct {
	world *World
	cuts  []int
	// top is where those leaves begin, which may be above the operator's first row.
	top int
	of  *Matrix
}

func layOut(a matrix.Matrix) (l layout, ok bool) {
	if !Holds(a) {
		return l, false
	}
	rows, cols := a.Dims()
	if l.leaves, ok = leavesOf(a, false); !ok {
		return l, false
	}
	slices.SortStableFunc(l.leaves, func(a, b leaf) int { return a.top - b.top })
	l.cols, l.sparse = cols, matrix.IsSparse(a) || 3*float64(a.Stored()) < float64(rows)*float64(cols)
	done := 0
	for _, f := range l.leaves {
		m, isSpread := f.base.(*Matrix)
		if !isSpread || f.top >= rows || f.top+m.rows() <= 0 {
			continue
		}
		if last := len(l.bands) - 1; last >= 0 && max(f.top, 0) < done {
			if l.bands[last].top != f.top || !slices.Equal(l.bands[last].of.cuts, m.cuts) {
				return l, false
			}
			continue
		}
		if f.top > done {
			l.bands = append(l.bands, band{cuts: []int{done, f.top}})
		}
		b := band{world: m.world, top: f.top, of: m}
		for _, cut := range m.cuts {
			done = min(max(f.top+cut, 0), rows)
			b.cuts = append(b.cuts, done)
		}
		l.bands = append(l.bands, b)
	}
	if done < rows {
		l.bands = append(l.bands, band{cuts: []int{done, rows}})
	}
	return l, done > 0
}

// leavesOf reports false if a spread leaf is transposed, or the scalings do not combine.
func leavesOf(a matrix.Matrix, transposed bool) (leaves []leaf, ok bool) {
	var tiles []Tile
	switch a := a.(type) {
	case *Matrix:
		return []leaf{{base: a, scale: 1}}, !transposed
	case *matrix.View:
		if Holds(a) {
			leaves, ok = leavesOf(a.Base, transposed != a.Transposed)
			for k := range leaves {
				leaves[k].scale, leaves[k].middle = a.Scale*leaves[k].scale, times(leaves[k].middle, a.Scale)
			}
			return leaves, ok
		}
	case *matrix.Mirror:
		_, half := a.Base.Dims()
		tiles = []Tile{{Matrix: a.Base}, {Matrix: matrix.Scale(a.Base, -1), Left: half}}
	case Tiled:
		tiles = slices.Collect(a.Tiles())
	case Scaled:
		return scaledLeaves(a, transposed)
	}
	if tiles == nil && transposed {
		a = matrix.Transpose(a)
	}
	if tiles == nil {
		return []leaf{{base: a, scale: 1}}, true
	}
	for _, t := range tiles {
		own, ok := leavesOf(t.Matrix, transposed)
		if !ok {
			return nil, false
		}
		if transposed {
			t.Top, t.Left = t.Left, t.Top
		}
		for _, f := range own {
			f.top, f.left = f.top+t.Top, f.left+t.Left
			leaves = append(leaves, f)
		}
	}
	return leaves, true
}

func scaledLeaves(a Scaled, transposed bool) ([]leaf, bool) {
	base, rows, cols, middle := a.Scaling()
	leaves, ok := leavesOf(base, transposed)
	if !ok {
		return nil, false
	}
	if transposed {
		rows, cols = cols, rows
	}
	_, isTiled := matrix.Storage(base).(Tiled)
	for k := range leaves {
		f := &leaves[k]
		height, width := f.base.Dims()
		if middle != nil {
			ok = ok && !transposed && !isTiled && f.rows == nil && f.cols == nil && f.middle == nil
			f.middle = stretch(middle, f.left, f.left+width)
		}
		f.rows, f.cols = product(f.rows, stretch(rows, f.top, f.top+height)), product(f.cols, stretch(cols, f.left, f.left+width))
	}
	return leaves, ok
}

func stretch(v []float64, lo, hi int) []float64 {
	if v == nil {
		return nil
	}
	return v[lo:hi]
}

func times(v []float64, factor float64) []float64 {
	if v == nil {
		return nil
	}
	return floats.ScaleTo(make([]float64, len(v)), factor, v)
}

func product(a, b []float64) []float64 {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return floats.MulTo(make([]float64, len(a)), a, b)
}

// task describes a band to each rank. A spread leaf goes by its number, and of any other go the rows themselves.
func (l layout) task(routine int, b band) task {
	t := task{routine: routine, cuts: make([]int, len(b.cuts))}
	for rank := range b.world.Ranks() {
		lo, hi := b.cuts[rank], b.cuts[rank+1]
		t.cuts[rank+1] = hi - b.cuts[0]
		p := Packet{float64(t.cuts[rank]), float64(hi - lo), float64(l.cols), bit(l.sparse)}
		for _, f := range l.leaves {
			height, _ := f.base.Dims()
			first, end := max(lo-f.top, 0), min(hi-f.top, height)
			if first >= end {
				continue
			}
			if m, isSpread := f.base.(*Matrix); isSpread {
				p.Put(float64(m.id), float64(first-m.cuts[rank]))
			} else {
				p.Put(0, 0)
				p.putRows(f.base, kernel.Run(first, end))
			}
			p.Put(float64(f.top+first-lo), float64(end-first), float64(f.left), f.scale)
			PutList(&p, stretch(f.rows, first, end))
			PutList(&p, f.cols)
			PutList(&p, f.middle)
		}
		t.layouts = append(t.layouts, p)
	}
	t.kept = l.leaves
	return t
}

// unpack is the other end of task.
func (r *rank) unpack(p Packet) placed {
	at, cols, sparse := placed{first: p.Int(), rows: p.Int()}, p.Int(), p.Int() == 1
	var pieces []piece
	for len(p) > 0 {
		var f piece
		id := p.Int()
		if f.skip = p.Int(); id == 0 {
			f.base = p.takeRows()
		} else {
			f.base = r.parts[id].part.(matrix.Matrix)
		}
		f.top, f.height, f.left, f.scale = p.Int(), p.Int(), p.Int(), p.Number()
		f.rows, f.cols, f.middle = TakeList[float64](&p), TakeList[float64](&p), TakeList[float64](&p)
		pieces = append(pieces, f)
	}
	if at.rows > 0 {
		at.part = newWindow(at.rows, cols, sparse, pieces)
	}
	return at
}

// window returns rows that no spread leaf covers.
func (l layout) window(lo, hi int) matrix.Matrix {
	var pieces []piece
	for _, f := range l.leaves {
		height, _ := f.base.Dims()
		if first, end := max(lo-f.top, 0), min(hi-f.top, height); first < end {
			f.top, f.rows = f.top+first-lo, stretch(f.rows, first, end)
			pieces = append(pieces, piece{f, first, end - first})
		}
	}
	return newWindow(hi-lo, l.cols, l.sparse, pieces)
}
