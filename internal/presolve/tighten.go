package presolve

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// singleton is a line with one entry: the opponent gains factor times that entry, less a limit. Its multiplier has that interval.
type singleton struct {
	line, entry          int
	factor, lower, upper float64
}

// Tighten makes a bound of each constraint on a single entry of a box, and holds its multiplier at 0. An entry that
// an equation fixes is then exactly there. On the way back the multiplier takes up the entry's reduced cost.
func Tighten(p *problem.Problem) problem.Step {
	return problem.Same(p).Then(tightening(0)).Then(tightening(1))
}

func tightening(seat int) func(*problem.Problem) problem.Step {
	return func(p *problem.Problem) problem.Step {
		own, other, lines := *p.Players()[seat], *p.Players()[1-seat], p.A
		if seat == 1 {
			lines = matrix.Scale(matrix.Transpose(p.A), -1)
		}
		box, takes := boxesOf(own, func(b problem.Block) bool { return b.Term == nil || b.Term.Pull().Smooth })
		multipliers, isLine := boxesOf(other, func(b problem.Block) bool { return b.Term == nil && !problem.IsBounded(b.Set) })
		limits := padded(other.Linear, other.Dim())
		var taken []singleton
		for _, s := range singletons(lines, multipliers, isLine) {
			level, lower, upper := limits[s.line]/s.factor, box.Lower[s.entry], box.Upper[s.entry]
			if max(s.factor*s.lower, s.factor*s.upper) > 0 {
				upper = min(upper, level)
			}
			if min(s.factor*s.lower, s.factor*s.upper) < 0 {
				lower = max(lower, level)
			}
			if takes[s.entry] && lower <= upper && !math.IsInf(level, 0) {
				box.Lower[s.entry], box.Upper[s.entry], multipliers.Lower[s.line], multipliers.Upper[s.line] = lower, upper, 0, 0
				taken = append(taken, s)
			}
		}
		if taken == nil {
			return problem.Same(p)
		}
		// Only the line that sets a bound may take the price of it.
		for k, s := range taken {
			level := limits[s.line] / s.factor
			if level != box.Upper[s.entry] {
				taken[k] = s.without(1)
			}
			if level != box.Lower[s.entry] {
				taken[k] = taken[k].without(-1)
			}
		}
		q := *p
		*q.Players()[seat], *q.Players()[1-seat] = withBoxes(own, box, takes), withBoxes(other, multipliers, isLine)
		step := problem.Same(&q)
		step.Lines = []string{"a constraint on one variable becomes its bound"}
		step.Lower = func(z problem.Point) problem.Point {
			z = z.Clone()
			z.X, z.Y = q.X.Settle(z.X), q.Y.Settle(z.Y)
			return z
		}
		step.Raise = func(z problem.Point) problem.Point {
			*z.Vector(1 - seat) = priced(taken, own, lines, *z.Vector(seat), *z.Vector(1 - seat))
			return z
		}
		return step
	}
}

// without takes away the multiplier's power to push its entry down, for 1, or up, for -1.
func (s singleton) without(way float64) singleton {
	if way*s.factor > 0 {
		s.upper = 0
	} else {
		s.lower = 0
	}
	return s
}

// boxesOf returns the intervals of a player's boxes that pass a test, and marks their entries.
func boxesOf(p problem.Player, passes func(problem.Block) bool) (box problem.Box, marked []bool) {
	box, marked = problem.BoxOf(p.Dim(), 0, 0), make([]bool, p.Dim())
	for span, b := range p.All() {
		if set, ok := b.Set.(problem.Separable); ok && passes(b) {
			for k := span.Lo; k < span.Hi; k++ {
				box.Lower[k], box.Upper[k] = set.Interval(k - span.Lo)
				marked[k] = true
			}
		}
	}
	return box, marked
}

func withBoxes(p problem.Player, box problem.Box, marked []bool) problem.Player {
	changed := problem.Player{Linear: p.Linear}
	for span, b := range p.All() {
		if marked[span.Lo] {
			b.Set, b.Call = problem.Box{Lower: span.Of(box.Lower), Upper: span.Of(box.Upper)}, nil
		}
		changed.Blocks = append(changed.Blocks, b)
	}
	return changed
}

// singletons looks at the marked lines whose multipliers have no bound but 0.
func singletons(lines matrix.Matrix, multipliers problem.Box, marked []bool) (found []singleton) {
	var buf matrix.Buffer
	for i, lower := range multipliers.Lower {
		upper := multipliers.Upper[i]
		if !marked[i] || lower == upper || lower != 0 && !math.IsInf(lower, 0) || upper != 0 && !math.IsInf(upper, 0) {
			continue
		}
		row, count := lines.Row(i, &buf), 0
		for k, v := range kernel.Nonzeros(row.Value) {
			if count++; count > 1 {
				found = found[:len(found)-1]
				break
			}
			found = append(found, singleton{i, row.Position(k), v, lower, upper})
		}
	}
	return found
}

// priced returns the opponent's vector with the singletons' multipliers.
func priced(taken []singleton, own problem.Player, lines matrix.Matrix, z, opponent []float64) []float64 {
	var product outward.Product
	costs := product.Multiply(matrix.Transpose(lines), opponent, 0).Middle
	kernel.Axpy(costs, 1, own.Linear)
	for span, b := range own.All() {
		for k := span.Lo; k < span.Hi && b.Term != nil && b.Term.Pull().Smooth; k++ {
			slope, _ := b.Term.Derivatives(k-span.Lo, z[k])
			costs[k] += slope
		}
	}
	opponent = slices.Clone(opponent)
	for _, s := range taken {
		opponent[s.line] = min(max(0-costs[s.entry]/s.factor, s.lower), s.upper)
		costs[s.entry] += s.factor * opponent[s.line]
	}
	return opponent
}
