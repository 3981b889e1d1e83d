package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// define makes some of a term's stand-ins variables t, and gives the opponent the multipliers of t >= term.
func (s *side) define(whole *term, entries []int32) {
	t, in := whole.part(s, entries), whole.inside()
	cols, floors := make([]int32, len(entries)), make([]float64, len(entries))
	for k, entry := range entries {
		cols[k] = int32(whole.first) + entry
		in.depth = max(in.depth, s.depths[int(cols[k])-s.chosen])
	}
	s.depth = max(s.depth, in.depth)
	switch t.kind {
	case expr.Abs, expr.LargestAbs:
		l, each := s.magnitudes(t.args[0], in), cols
		if t.kind == expr.LargestAbs {
			each = slices.Repeat(cols, l.count())
		}
		s.keepAbove(t.at, each, l)
		s.keepAbove(t.at, each, l.times(-1))
	case expr.Max:
		s.calc.Fill(floors, math.Inf(-1))
		varies := slices.ContainsFunc(t.args, func(arg lines) bool { return !arg.isConstant() })
		for _, arg := range t.args {
			if !arg.isConstant() || !varies { // some line must define t
				s.keepAbove(t.at, cols, s.rising(arg, in))
				continue
			}
			for k, floor := range arg.offset {
				floors[k] = max(floors[k], floor)
			}
		}
	case expr.Largest:
		floors[0] = math.Inf(-1)
		s.defineLargest(t, cols, in)
	case expr.Square, expr.Norm:
		s.keepInCones(t.at, cols, s.magnitudes(t.args[0], in), t.starts, t.kind == expr.Norm)
	case expr.Product:
		s.calc.Fill(floors, math.Inf(-1))
		s.keepAbove(t.at, cols, s.rising(lines{cells: diagonal(cols, 1), offset: make([]float64, len(cols))}, in))
	case expr.Huber:
		s.defineHuber(t, cols, in)
	default:
		s.failUnsupported(t)
	}
	for k, col := range cols {
		if floors[k] < 0 && s.least(whole, int(entries[k])) >= 0 {
			floors[k] = 0
		}
		s.adopt(t.at, above, col, floors[k])
	}
}

// diagonal returns cells that put a factor of a column in each line.
func diagonal(cols []int32, factor float64) []cell {
	cells := make([]cell, len(cols))
	for i, col := range cols {
		cells[i] = cell{int32(i), col, factor}
	}
	return cells
}

// keepAbove states that each of some columns is at least its line.
func (s *side) keepAbove(at syntax.Span, cols []int32, l lines) {
	a := s.additionFor(at, multiplying)
	for range cols {
		a.bound(0, math.Inf(1))
	}
	s.earn(a, l.plus(diagonal(cols, -1)), cols)
}

// keepInCones states that each of some columns is at least the norm of a run of lines, or else its square.
func (s *side) keepInCones(at syntax.Span, cols []int32, l lines, starts []int, isNorm bool) {
	a := s.additionFor(at, inCone)
	if len(cols) > 1 {
		l = s.flat(l)
	}
	for k, col := range cols {
		s.run.Tick()
		head, defines := lines{cells: []cell{{0, col, -1}}, offset: []float64{0, -0.5}}, []int32{col, -1}
		if isNorm {
			head.cells, head.offset[1], defines[1] = append(head.cells, cell{1, col, -0.5}), 0, col
		}
		body := lines{cells: slices.Clone(l.between(starts[k], starts[k+1])), tiles: l.tiles, offset: l.offset[starts[k]:starts[k+1]]}
		for n := range body.cells {
			body.cells[n].row -= int32(starts[k])
		}
		a.blocks = append(a.blocks, problem.Block{Set: problem.Cone{N: 2 + body.count()}})
		s.earn(a, head, defines)
		s.earn(a, body, nil)
	}
}

// defineLargest takes the sum of the k largest lines as the least of k level + sum(max(e - level, 0)).
func (s *side) defineLargest(t term, cols []int32, in place) {
	n, k := t.args[0].count(), t.numbers[0]
	if k == 1 {
		s.keepAbove(t.at, slices.Repeat(cols, n), s.rising(t.args[0], in))
		return
	}
	in.depth++
	s.depth = max(s.depth, in.depth)
	level, excesses := s.newColumns(t.at, helping, 1, math.Inf(-1)), s.newColumns(t.at, helping, n, 0)
	s.keepAbove(t.at, excesses, s.rising(t.args[0], in).plus(diagonal(slices.Repeat(level, n), -1)))
	sum := lines{cells: []cell{{0, level[0], k}}, offset: []float64{0}}
	for _, col := range excesses {
		sum.cells = append(sum.cells, cell{0, col, 1})
	}
	s.keepAbove(t.at, cols, sum)
}

// defineHuber takes huber(e, delta) as the least of v^2 / 2 + delta abs(e - v).
func (s *side) defineHuber(t term, cols []int32, in place) {
	n := len(cols)
	s.depth = max(s.depth, in.depth+1)
	cores, squares := s.newColumns(t.at, helping, n, math.Inf(-1)), s.newColumns(t.at, helping, n, 0)
	s.keepInCones(t.at, squares, lines{cells: diagonal(cores, 1), offset: make([]float64, n)}, t.starts, false)
	beyond := s.picked(s.magnitudes(t.args[0], in).plus(diagonal(cores, -1)), nil, t.numbers)
	s.keepAbove(t.at, cols, beyond.plus(diagonal(squares, 0.5)))
	s.keepAbove(t.at, cols, beyond.times(-1).plus(diagonal(squares, 0.5)))
}

// withSquaresJoined gives each line one t for all its terms of second degree, since only their sum need be convex,
// and one cone solves faster than many. Squares that other lines hold too keep their own. It leaves the cells that
// it may not join; a nil test allows all.
func (s *side) withSquaresJoined(l lines, in place, mayJoin func(c cell) bool) lines {
	uses := map[int32]int{}
	for _, c := range l.cells {
		if s.isQuadraticAt(c.col) {
			uses[c.col]++
		}
	}
	if len(uses) == 0 {
		return l
	}
	result := lines{tiles: l.tiles, offset: slices.Clone(l.offset)}
	var quadratic []cell
	l.eachRow(func(i int, row []cell) {
		quadratic = quadratic[:0]
		isShared, isPlain := false, true
		for _, c := range row {
			if uses[c.col] == 0 || mayJoin != nil && !mayJoin(c) {
				result.cells = append(result.cells, c)
				continue
			}
			quadratic, isShared, isPlain = append(quadratic, c), isShared || uses[c.col] > 1, isPlain && c.entry > 0 && !s.isProductAt(c.col)
		}
		if isPlain && (isShared || len(quadratic) < 2) {
			result.cells = append(result.cells, quadratic...)
			return
		}
		sum := s.sumOfSquares(s.productsOf(quadratic), in)
		result.offset[i] = s.sum(result.offset[i], sum.rest.offset[0])
		for _, c := range sum.rest.cells {
			result.cells = append(result.cells, cell{int32(i), c.col, c.entry})
		}
		if len(sum.squares) > 0 {
			at, inside := sum.squares[0].at, sum.squares[0].inside()
			inside.depth = in.depth + 1
			col, all := s.newColumns(at, above, 1, 0), s.magnitudes(s.joined(sum.squares), inside)
			s.keepInCones(at, col, all, []int{0, all.count()}, false)
			result.cells, s.depth = append(result.cells, cell{int32(i), col[0], 1}), max(s.depth, in.depth+1)
		}
	})
	result.cells = s.added(result.cells)
	return result
}
