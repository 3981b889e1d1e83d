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

// factored multiplies products of linear lines out, and writes them as squares and a line, if their matrix is semidefinite.
// A strict look excuses no rounding in the data, and so gives up on a sum that is too large for high precision.
func (s *side) factored(products []*product, isStrict bool) (sum quadratic, ok bool) {
	var factor lines
	var weights []float64
	e := s.expansionOf(products)
	if s.lostDigits = ""; e.isModest() {
		factor, weights, sum.rest, ok = s.factoredPrecisely(e, isStrict)
	} else if !isStrict {
		factor, sum.rest, ok = s.factoredPlainly(e)
		weights = slices.Repeat([]float64{1}, factor.count())
	}
	if !ok {
		return sum, false
	}
	for _, cells := range [][]cell{factor.cells, sum.rest.cells} {
		for k := range cells {
			cells[k].col = e.cols[cells[k].col]
		}
	}
	if factor.count() > 0 {
		sum.squares = []*product{square(products[0].origin, s.tiledIfDense(factor), weights)}
	}
	return sum, true
}

// factoredPlainly is factored in float64. It gives up on a sum in which that loses too many digits.
func (s *side) factoredPlainly(e expansion) (factor, rest lines, ok bool) {
	const firmness = 0x1p-20
	var left, right lines
	at, n := e.products[0].at, len(e.cols)
	for _, p := range e.products {
		if p.core != nil {
			middle := lines{cells: s.cellsOf(p.core.middle), offset: make([]float64, p.left.count())}
			p.left = s.mapped(at, longRoot{lines: middle}, p.left)
			p.weights = slices.Repeat([]float64{p.core.weight}, len(p.weights))
		}
		left.append(s.picked(p.left, nil, p.weights))
		right.append(p.right)
	}
	if s.slip(inPlainFactors); n > 0 {
		a, b := s.compact(left.cells, left.count(), n), s.compact(right.cells, left.count(), n)
		q := s.expander.MatrixProduct(at, value.Flipped(value.OfMatrix(a).Placed(at)), value.OfMatrix(b).Placed(at)).Matrix
		if !value.IsFinite(matrix.MaxAbs(q)) {
			s.failRange(at)
		}
		if factor, ok = s.semidefiniteRoot(at, q); !ok {
			return factor, rest, false
		}
		if sizes, mayHide := hidesTerms(&product{left: left, right: right}, diagonalOf(q)); mayHide && !s.exceeds(at, q, scaledBy(sizes, firmness)) {
			s.lostDigits = "they differ too much in size, or cancel"
			return factor, rest, false
		}
	}
	if !s.centred(e, &factor, &rest) {
		if rest = crossTerms(left, right); isFarOff(&product{left: left, right: right}) {
			s.lostDigits = "their origin is too far off"
			return factor, rest, false
		}
	}
	return factor, rest, true
}

// hidesTerms returns the magnitudes that meet in each diagonal entry of a product's matrix, and whether their rounding
// may hide a line of the product, or what is left of that entry.
func hidesTerms(p *product, diagonal []float64) (sizes []float64, mayHide bool) {
	const faint, eaten = 0x1p-30, 0x1p-20
	sizes = make([]float64, len(diagonal))
	p.eachPair(func(_ int, a, b []cell) {
		for _, c := range a {
			sizes[c.col] += math.Abs(c.entry) * magnitudeIn(b, c.col)
		}
	})
	reach := func(row []cell) (most float64) {
		for _, c := range row {
			most = max(most, math.Abs(c.entry)/math.Sqrt(sizes[c.col]))
		}
		return most
	}
	p.eachPair(func(_ int, a, b []cell) { mayHide = mayHide || len(a) > 0 && len(b) > 0 && reach(a)*reach(b) < faint })
	for j, entry := range diagonal {
		mayHide = mayHide || entry < eaten*sizes[j]
	}
	return sizes, mayHide
}

// isFarOff reports whether both factors of some line are 0 only so far from the origin that their product there has few digits.
func isFarOff(p *product) (isFar bool) {
	const far = 0x1p20
	p.eachPair(func(i int, a, b []cell) {
		isFar = isFar || len(a) > 0 && len(b) > 0 &&
			math.Abs(p.left.offset[i]) > far*lines{cells: a}.steepness() && math.Abs(p.right.offset[i]) > far*lines{cells: b}.steepness()
	})
	return isFar
}

const roundedFarOff = "their factors have been rounded, and their origin is far off"

// expectDigits refuses a product if the last sum could not be multiplied out.
func (s *side) expectDigits(p *product) {
	if s.lostDigits != "" {
		s.fail(p.origin, "%s is unsupported: the terms of second degree would lose their digits if they were multiplied out, since %s; "+
			"write them as sqnorm(e), or measure the variables from a nearer origin", s.lostDigits)
	}
}

// centred gives a factor the offsets of F (z - centre), and leaves no rest, if all lines of the products are 0 at one centre.
func (s *side) centred(e expansion, factor, rest *lines) bool {
	var left, right lines
	for _, p := range e.products {
		left.append(p.left)
		right.append(p.right)
	}
	centre, isShared := sharedRoot(left, right, len(e.cols))
	if isShared {
		factor.eachRow(func(i int, row []cell) {
			shift, _ := valueAt(row, 0, centre)
			factor.offset[i] = 0 - shift
		})
		*rest = lines{offset: []float64{0}}
	}
	return isShared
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
	if len(l.cells) <= value.SmallEntries || l.count() == 1 {
		return l
	}
	byColumn := func(a, b cell) int { return int(a.col - b.col) }
	left := slices.MinFunc(l.cells, byColumn).col
	width := int(slices.MaxFunc(l.cells, byColumn).col-left) + 1
	if 3*len(l.cells) < l.count()*width {
		return l
	}
	dense := s.run.NewDense(s.at, l.count(), width)
	for _, c := range l.cells {
		dense.RowView(int(c.row))[c.col-left] = c.entry
	}
	return lines{tiles: []problem.Tile{{Matrix: dense, Left: int(left)}}, offset: l.offset}
}
