package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A core is a product as it was written: weight * of' * middle * of.
type core struct {
	weight    float64
	middle    matrix.Matrix
	of        lines
	lost      lostOffsets
	isRounded bool
}

// coreOf returns the core of a term, if it has the same linear lines on both sides of a matrix.
func (s *side) coreOf(written *expr.Term) *core {
	if written.Count > 1 {
		return nil
	}
	for _, way := range written.Sandwiches {
		left, right := s.read(written.At, way.Left), s.read(written.At, way.Right)
		if !s.holdsStandIns(left) && !left.isConstant() && s.areSame(left, right) {
			s.slipUnless(expr.IsPowerOfTwo(way.Factor), inWeights)
			middle := way.Middle[0]
			for _, next := range way.Middle[1:] {
				middle = *s.expander.MatrixProduct(written.At, middle, next)
				s.slip(inFactors)
			}
			return &core{way.Factor, middle.Matrix, left, lostOffsets{way.Left.Lost(), way.Right.Lost()}, way.Left.IsRounded()}
		}
	}
	return nil
}

func (w *lowering) areSame(a, b lines) bool {
	isSame := func(t, u problem.Tile) bool {
		return areMultiples(t, u) && matrix.Unview(t.Matrix).Scale == matrix.Unview(u.Matrix).Scale
	}
	if !slices.Equal(a.offset, b.offset) || a.stored() != b.stored() {
		return false
	} else if !slices.EqualFunc(a.tiles, b.tiles, isSame) {
		a, b = w.flat(a), w.flat(b)
	}
	return slices.Equal(a.cells, b.cells)
}

func (l lines) stored() int64 {
	count := int64(len(l.cells))
	for _, t := range l.tiles {
		count += t.Stored()
	}
	return count
}

func (w *lowering) cellsOf(a matrix.Matrix) []cell {
	return tidied(w.appendTile(nil, problem.Tile{Matrix: a}))
}

func (p *product) coreWeight() float64 {
	if p.core == nil {
		return 1
	}
	return p.core.weight
}

// withCore returns a product of even weights with its core, or as weighed squares if that is diagonal.
func (s *side) withCore(p *product, c core) *product {
	c.weight = s.product(c.weight, p.weights[0], inWeights)
	p.core, p.isRounded = &c, c.isRounded
	weights, isDiagonal := make([]float64, c.of.count()), true
	var buf matrix.Buffer
	view := matrix.Unview(c.middle)
	for i := 0; i < len(weights) && isDiagonal; i++ {
		row := view.Base.Row(i, &buf)
		for k, entry := range row.Value {
			if row.Position(k) == i {
				weights[i] = view.Scale * entry
			} else if entry != 0 {
				isDiagonal = false
			}
		}
	}
	if !isDiagonal {
		return p
	}
	for i, weight := range weights {
		weights[i] = s.product(c.weight, weight, inWeights)
	}
	p = square(p.origin, c.of, weights)
	p.isRounded, p.lost = c.isRounded, c.lost
	return p
}

// factoredCore writes e' Q e as the squares of L' e, if Q is L L'. So no digit of e is lost in multiplying it out.
func (s *side) factoredCore(p *product) (sum quadratic, ok bool) {
	c := p.core
	if sum.rest.offset = []float64{0}; value.IsFlawed(c.weight) {
		s.failRange(p.at)
	}
	root, weights, ok := s.rootOfCore(p.origin, matrix.Scale(c.middle, math.Copysign(1, c.weight)))
	if !ok || len(weights) == 0 || c.weight == 0 {
		return sum, ok
	}
	for i, weight := range weights {
		weights[i] = s.product(weight, math.Abs(c.weight), inWeights)
	}
	of := c.of
	if lost := c.lost[0]; lost != nil { // further lines, which the root takes as it takes those that lost them
		for _, entry := range root.cells {
			root.cells = append(root.cells, cell{entry.row, entry.col + int32(len(lost)), entry.entry})
		}
		root.cells, of = tidied(root.cells), stacked(of, lines{offset: lost})
	}
	sum.squares = []*product{square(p.origin, s.tiledIfDense(s.mapped(p.at, root, of)), weights)}
	return sum, true
}

// A longRoot is lines whose cells have a second, far smaller part in lost, or none.
type longRoot struct {
	lines
	lost []cell
}

// rootOfCore returns lines whose weighed squares add up to z' Q z. High precision serves a small Q, and one of modest
// size that is near to singular.
func (s *side) rootOfCore(o origin, q matrix.Matrix) (root longRoot, weights []float64, ok bool) {
	const firmness = 0x1p-12
	s.slip(inFactors)
	n := first(q.Dims())
	if n <= fewCoupled || n <= mostPrecise && !s.exceeds(o.at, q, scaledBy(diagonalOf(q), firmness)) {
		each := lines{cells: diagonal(kernel.UpTo(n), 1), offset: make([]float64, n)}
		e := expansion{[]product{{origin: o, left: each, right: each, core: &core{weight: 1, middle: q}}}, kernel.UpTo(n)}
		pivots, ok := s.gramOf(e, s.surveyOf(e)).factored(s.run.Tick)
		if ok || !hasLong(s.cellsOf(q), n) {
			root, weights = s.longRootOf(pivots)
			return root, weights, ok
		}
	}
	s.slip(inPlainFactors)
	root.lines, ok = s.semidefiniteRoot(o.at, q)
	return root, slices.Repeat([]float64{1}, root.count()), ok
}

func (w *lowering) longRootOf(pivots []pivot) (root longRoot, weights []float64) {
	root.offset = make([]float64, len(pivots))
	for i, p := range pivots {
		weights = append(weights, w.roundedLong(p.weight))
		for _, c := range p.line {
			parts := w.halved(c.entry)
			if root.cells = append(root.cells, cell{int32(i), int32(c.col), parts[0]}); parts[1] != 0 {
				root.lost = append(root.lost, cell{int32(i), int32(c.col), parts[1]})
			}
		}
	}
	return root, weights
}

func diagonalOf(q matrix.Matrix) []float64 {
	entries := make([]float64, first(q.Dims()))
	for j := range entries {
		entries[j] = q.At(j, j)
	}
	return entries
}

// exceeds reports whether a square matrix stays semidefinite when some margins are taken from its diagonal.
func (w *lowering) exceeds(at syntax.Span, q matrix.Matrix, margins []float64) bool {
	cells := w.appendTile(nil, problem.Tile{Matrix: q})
	for j, margin := range margins {
		cells = append(cells, cell{int32(j), int32(j), -margin})
	}
	_, ok := w.semidefiniteRoot(at, w.compact(tidied(cells), len(margins), len(margins)))
	return ok
}

// mapped returns a root's lines, with other lines in place of their columns.
func (s *side) mapped(at syntax.Span, root longRoot, l lines) (result lines) {
	l = s.flat(l)
	cols, cells := renumber(&l), root.cells
	if root.lost != nil {
		for _, c := range root.lost {
			cells = append(cells, cell{c.row, c.col + int32(l.count()), c.entry})
		}
		cells, l = tidied(cells), stacked(l, l)
	}
	outer := value.OfMatrix(s.compact(cells, root.count(), l.count())).Placed(at)
	inner := value.OfMatrix(s.compact(slices.Concat(withOffsets(l, nil, len(cols))...), l.count(), len(cols)+1)).Placed(at)
	all := s.cellsOf(s.expander.MatrixProduct(at, outer, inner).Matrix)
	result = lines{cells: all[:0], offset: make([]float64, root.count())}
	for _, c := range all {
		switch {
		case value.IsFlawed(c.entry):
			s.failRange(at)
		case int(c.col) == len(cols):
			result.offset[c.row] = c.entry
		default:
			result.cells = append(result.cells, cell{c.row, cols[c.col], c.entry})
		}
	}
	return result
}
