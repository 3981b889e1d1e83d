package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// factored writes products of linear lines as sqnorm(F (z - centre)) and a line, if their matrix is semidefinite.
func (s *side) factored(products []*product) (sum quadratic, ok bool) {
	var left, right lines
	at := products[0].at
	for _, p := range products {
		left.append(s.picked(s.flat(p.left), nil, p.weights))
		right.append(s.flat(p.right))
	}
	cols := renumber(&left, &right)
	sum.rest.offset = []float64{0}
	var factor lines
	if len(cols) > 0 {
		a, b := s.compact(left.cells, left.count(), len(cols)), s.compact(right.cells, left.count(), len(cols))
		q := s.calc.MatrixProduct(at, value.Flipped(value.OfMatrix(a).Placed(at)), value.OfMatrix(b).Placed(at))
		if !value.IsFinite(matrix.MaxAbs(q.Matrix)) {
			s.failRange(at)
		}
		if factor, ok = s.semidefiniteRoot(at, q.Matrix); !ok {
			return sum, false
		}
	}
	if centre, isShared := sharedRoot(left, right, len(cols)); isShared {
		factor.eachRow(func(i int, row []cell) {
			shift, _ := valueAt(row, 0, centre)
			factor.offset[i] = 0 - shift
		})
	} else {
		sum.rest = crossTerms(left, right)
	}
	for _, cells := range [][]cell{factor.cells, sum.rest.cells} {
		for k := range cells {
			cells[k].col = cols[cells[k].col]
		}
	}
	if factor.count() > 0 {
		sum.squares = []*product{square(products[0].origin, s.tiledIfDense(factor), slices.Repeat([]float64{1}, factor.count()))}
	}
	return sum, true
}

func (w *lowering) failRange(at syntax.Span) {
	w.run.Fail(at, "the numbers of %s are not finite once they are multiplied out; scale the model towards 1", w.run.Quote(at))
}

// renumber returns the columns that some lines touch, and gives the lines cells of their own that count among those.
func renumber(all ...*lines) (cols []int32) {
	for _, l := range all {
		cols = slices.Grow(cols, len(l.cells))
		for _, c := range l.cells {
			cols = append(cols, c.col)
		}
	}
	slices.Sort(cols)
	cols = slices.Compact(cols)
	for _, l := range all {
		l.cells = slices.Clone(l.cells)
		for k := range l.cells {
			rank, _ := slices.BinarySearch(cols, l.cells[k].col)
			l.cells[k].col = int32(rank)
		}
	}
	return cols
}

// valueAt returns a line's value at a point, and the sum of its terms' magnitudes.
func valueAt(row []cell, offset float64, z []float64) (total, size float64) {
	var sum outward.Sum
	sum.Add(offset)
	for _, c := range row {
		sum.AddProduct(c.entry, z[c.col])
	}
	return sum.Value(), sum.Size()
}

// sharedRoot looks for a point at which all lines of both factors are 0, as p is in (x - p)' * Q * (x - p). Expanding
// about it keeps the digits of a distant centre.
func sharedRoot(left, right lines, size int) (root []float64, found bool) {
	root = make([]float64, size)
	for _, l := range []lines{left, right} {
		l.eachRow(func(i int, row []cell) {
			if len(row) == 1 {
				root[row[0].col] = -l.offset[i] / row[0].entry
			}
		})
	}
	found = true
	for _, l := range []lines{left, right} {
		l.eachRow(func(i int, row []cell) {
			v, size := valueAt(row, l.offset[i], root)
			found = found && math.Abs(v) <= float64(len(row)+4)*outward.Unit*size
		})
	}
	return root, found
}

// crossTerms returns the part of left' right that is not of second degree, as one line.
func crossTerms(left, right lines) lines {
	var constant outward.Sum
	constant.AddDot(left.offset, right.offset)
	var cells []cell
	for _, pair := range [][2]lines{{left, right}, {right, left}} {
		for _, c := range pair[0].cells {
			if offset := pair[1].offset[c.row]; offset != 0 {
				cells = append(cells, cell{0, c.col, c.entry * offset})
			}
		}
	}
	return lines{cells: tidied(cells), offset: []float64{constant.Value()}}
}

// tiledIfDense makes one dense tile of lines that fill a good part of their columns.
func (s *side) tiledIfDense(l lines) lines {
	byColumn := func(a, b cell) int { return int(a.col - b.col) }
	left := slices.MinFunc(l.cells, byColumn).col
	width := int(slices.MaxFunc(l.cells, byColumn).col-left) + 1
	if len(l.cells) <= value.SmallEntries || l.count() == 1 || 3*len(l.cells) < l.count()*width {
		return l
	}
	dense := s.run.NewDense(s.at, l.count(), width)
	for _, c := range l.cells {
		dense.RowView(int(c.row))[c.col-left] = c.entry
	}
	return lines{tiles: []problem.Tile{{Matrix: dense, Left: int(left)}}, offset: l.offset}
}
