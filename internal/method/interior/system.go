package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// The two sides. Newton's equations eliminate the long one, which is Y, and factor the short one.
const (
	short = iota
	long
)

// system lays a problem whose sets are boxes, balls and cones out in one vector: X's entries, and then Y's. Each
// side ends with a spare variable for each of the other's balls, whose line of the matrix carries that ball's curvature.
type system struct {
	// matrix has a row for each variable of the long side.
	matrix matrix.Matrix
	// split is where the long side begins, and own is how many variables each side has before its spare ones.
	split int
	own   [2]int

	linear, lower, upper []float64
	terms                []placedTerm
	balls                []placedBall
	cones                []placedCone

	pass    linalg.Pass
	entries int64
}

type placedTerm struct {
	problem.Span
	problem.Term
}

type placedBall struct {
	problem.Span
	set   problem.Round
	seat  int
	spare int
	line  []cell
}

func newSystem(p *problem.Problem, sparse bool) *system {
	s := &system{own: [2]int{p.X.Dim(), p.Y.Dim()}}
	sizes := [2]int{s.own[short] + countBalls(p.Y), s.own[long] + countBalls(p.X)}
	first, size := [2]int{0, sizes[short]}, sizes[short]+sizes[long]
	free := problem.BoxOf(size, math.Inf(-1), math.Inf(1))
	s.split, s.linear, s.lower, s.upper = sizes[short], make([]float64, size), free.Lower, free.Upper
	grid, used := problem.GridOf(p.A), s.own
	grid.Rows, grid.Cols = sizes[long], sizes[short]
	for side, player := range p.Players() {
		copy(s.linear[first[side]:], player.Linear)
		for span, b := range player.All() {
			placed := problem.Span{Lo: first[side] + span.Lo, Hi: first[side] + span.Hi}
			if b.Term != nil {
				s.terms = append(s.terms, placedTerm{placed, b.Term})
			}
			if round, ok := b.Set.(problem.Round); ok {
				s.balls = append(s.balls, placedBall{Span: placed, set: round, seat: side, spare: first[1-side] + used[1-side]})
				used[1-side]++
				continue
			}
			if _, ok := b.Set.(problem.Conic); ok {
				s.cones = append(s.cones, placedCone{Span: placed, seat: side})
				continue
			}
			set := b.Set.(problem.Separable)
			for k := placed.Lo; k < placed.Hi; k++ {
				s.lower[k], s.upper[k] = set.Interval(k - placed.Lo)
			}
		}
	}
	s.addSpareLines(grid)
	switch {
	case spread.Holds(grid):
		s.matrix = grid
	case sparse:
		s.matrix = grid.Sparse()
	default:
		s.matrix = grid.Dense()
	}
	s.findConeLines()
	for k := range s.balls {
		s.balls[k].line = s.cells(s.spareLine(s.balls[k]))
	}
	return s
}

func countBalls(p problem.Player) (count int) {
	for _, b := range p.Blocks {
		if _, ok := b.Set.(problem.Round); ok {
			count++
		}
	}
	return count
}

// spareLine returns where a ball's line lies.
func (s *system) spareLine(b placedBall) []position {
	line := make([]position, 0, b.Hi-b.Lo)
	for k := b.Lo; k < b.Hi; k++ {
		line = append(line, position{int32(max(k, b.spare) - s.split), int32(min(k, b.spare))})
	}
	return line
}

// addSpareLines holds those places with ones, in a tile of the spare rows and one of the spare columns.
func (s *system) addSpareLines(grid *problem.Grid) {
	for side, corner := range [2]problem.Tile{{Top: s.own[long]}, {Left: s.own[short]}} {
		var rows, cols []int32
		for _, b := range s.balls {
			if b.seat != side {
				continue
			}
			for _, at := range s.spareLine(b) {
				rows, cols = append(rows, at[0]-int32(corner.Top)), append(cols, at[1]-int32(corner.Left))
			}
		}
		if rows != nil {
			corner.Matrix = matrix.FromTriplets(int(slices.Max(rows))+1, int(slices.Max(cols))+1, rows, cols, slices.Repeat([]float64{1}, len(rows)))
			grid.Parts = append(grid.Parts, corner)
		}
	}
}

func (s *system) size() int { return len(s.linear) }

// side returns one side's part of a vector.
func (s *system) side(side int, z []float64) []float64 {
	if side == short {
		return z[:s.split]
	}
	return z[s.split:]
}

// point returns a copy of the problem's own variables.
func (s *system) point(z []float64) problem.Point {
	return problem.Point{X: slices.Clone(z[:s.own[short]]), Y: slices.Clone(z[s.split:][:s.own[long]])}
}

// isCurved reports whether the problem is more than a linear program.
func (s *system) isCurved() bool { return len(s.terms)+len(s.balls)+len(s.cones) > 0 }

// loose returns, for each variable, whether nothing curves it: no bound, no ball, no cone and no term.
func (s *system) loose() []bool {
	loose := make([]bool, s.size())
	for k := range loose {
		loose[k] = math.IsInf(s.lower[k], -1) && math.IsInf(s.upper[k], 1)
	}
	for _, t := range s.terms {
		clear(loose[t.Lo:t.Hi])
	}
	for _, c := range s.balls {
		clear(loose[c.Lo:c.Hi])
		loose[c.spare] = false
	}
	for _, c := range s.cones {
		clear(loose[c.Lo:c.Hi])
	}
	return loose
}

// linearize finds what each variable pays for a small rise at z, and the diagonal of the terms' second derivatives.
// Infinity on that diagonal holds a variable still.
func (s *system) linearize(z, gradient, curvature []float64) {
	for k := range s.cones {
		s.cones[k].lines.restore()
	}
	s.pass.Both(s.matrix, gradient[s.split:], z[:s.split], gradient[:s.split], z[s.split:])
	s.entries += s.matrix.Stored()
	floats.Scale(-1, gradient[s.split:])
	floats.Add(gradient, s.linear)
	clear(curvature)
	for _, t := range s.terms {
		for k := t.Lo; k < t.Hi; k++ {
			slope, second := t.Derivatives(k-t.Lo, z[k])
			gradient[k], curvature[k] = gradient[k]+slope, second
		}
	}
	for _, c := range s.balls {
		gradient[c.spare], curvature[c.spare] = 0, 1
	}
	for k, lower := range s.lower {
		if lower == s.upper[k] {
			gradient[k], curvature[k] = 0, math.Inf(1)
		}
	}
}
