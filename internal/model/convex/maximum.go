package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// giveMaximum states a weighed sum of a term's entries as the most that the opponent can earn in a set.
func (s *side) giveMaximum(t term, weights []float64) {
	in := t.inside()
	switch t.kind {
	case expr.Abs:
		s.giveBox(t.at, inBox, s.magnitudes(t.args[0], in), -1, weights)
	case expr.Softplus:
		s.giveBox(t.at, logistic, s.rising(t.args[0], in), 0, weights)
	case expr.Max:
		if !s.giveHinge(t, weights) {
			s.giveSimplices(s.sideBySide(t), weights)
		}
	case expr.Largest, expr.LogSumExp:
		s.giveSimplices(t, weights)
	case expr.Huber:
		s.giveSquares(t.at, s.magnitudes(t.args[0], in), scaledBy(weights, 0.5), scaledBy(t.numbers, -1), t.numbers)
	case expr.Norm:
		a := s.additionFor(t.at, inBall)
		for k, weight := range weights {
			a.blocks = append(a.blocks, problem.Block{Set: problem.Ball{N: t.starts[k+1] - t.starts[k], Radius: weight}})
		}
		s.earn(a, s.magnitudes(t.args[0], in), nil)
	case expr.LargestAbs:
		a := s.additionFor(t.at, inL1Ball)
		a.blocks = append(a.blocks, problem.Block{Set: s.builtIn(t.at, "l1ball", saddle.Args{"n": {float64(t.starts[1])}, "radius": weights})})
		s.earn(a, s.magnitudes(t.args[0], in), nil)
	default:
		s.failUnsupported(t)
	}
}

func scaledBy(numbers []float64, factor float64) []float64 {
	return lines{offset: numbers}.times(factor).offset
}

func (s *side) builtIn(at syntax.Span, name string, args saddle.Args) problem.Set {
	kind, _ := problem.KindNamed(name)
	set, err := kind.New(args)
	if err != nil {
		s.run.Fail(at, "%s: %w", s.run.Quote(at), err)
	}
	return set
}

// giveBox gives the opponent an entry for each line, from a share of its weight up to all of it.
func (s *side) giveBox(at syntax.Span, r role, gains lines, share float64, weights []float64) {
	a := s.additionFor(at, r)
	var signs []float64
	if r == inBox {
		gains, signs = s.unsigned(gains)
	}
	for i, weight := range weights {
		if signs != nil && signs[i] < 0 {
			a.bound(-weight, 0-share*weight)
		} else {
			a.bound(share*weight, weight)
		}
	}
	s.earn(a, gains, nil)
}

// unsigned takes the signs out of lines such as 1 - s .* (X * w), so that X itself is their tile and its copy can go.
// It returns nil signs for any other lines.
func (s *side) unsigned(l lines) (_ lines, signs []float64) {
	if len(l.tiles) != 1 {
		return l, nil
	}
	view := matrix.Unview(l.tiles[0].Matrix)
	made := s.signed[view.Base]
	if made == nil || view.Transposed || len(made.Signs) != l.count() {
		return l, nil
	}
	plain := s.picked(lines{cells: l.cells, offset: l.offset}, nil, made.Signs)
	plain.tiles = []problem.Tile{{Matrix: matrix.Scale(made.Of, view.Scale), Left: l.tiles[0].Left}}
	s.shared[matrix.Storage(made.Of)] = true
	s.run.Discard(8 * float64(view.Stored()))
	return plain, made.Signs
}

// giveHinge takes max(e, base) as base + max(e - base, 0), if there is a linear base that does not drown e.
func (s *side) giveHinge(t term, weights []float64) bool {
	const farOff = 1e6
	if len(t.args) != 2 {
		return false
	}
	order := []int{1, 0}
	if t.args[0].steepness() < t.args[1].steepness() {
		order = []int{0, 1}
	}
	for _, k := range order {
		base, other := t.args[k], t.args[1-k]
		isNear := !s.holdsStandIns(base)
		for i, offset := range base.offset {
			isNear = isNear && math.Abs(offset) <= farOff*max(1, math.Abs(other.offset[i]))
		}
		if isNear {
			s.pay(base, weights)
			s.giveBox(t.at, inBox, s.rising(s.minus(other, base), t.inside()), 0, weights)
			return true
		}
	}
	return false
}

// sideBySide returns a maximum of several arguments as the largest of each run of one.
func (s *side) sideBySide(t term) term {
	count, width := t.count(), len(t.args)
	rows := make([]int32, 0, count*width)
	for k := range count {
		for arg := range width {
			rows = append(rows, int32(arg*count+k))
		}
	}
	all := stacked(t.args...)
	if count > 1 { // dealing out would make tiles overlap
		all = s.picked(s.flat(all), rows, nil)
	}
	return term{kind: expr.Largest, origin: t.origin, args: []lines{all}, numbers: []float64{1}, starts: evenStarts(count, width)}
}

func (s *side) giveSimplices(t term, weights []float64) {
	r := inSimplex
	if t.kind == expr.LogSumExp {
		r = withEntropy
	}
	a := s.additionFor(t.at, r)
	for k, weight := range weights {
		n := t.starts[k+1] - t.starts[k]
		b := problem.Block{Set: problem.Simplex{N: n}}
		if t.kind == expr.LogSumExp {
			b.Term = problem.Entropic{Weight: weight}
		} else if t.numbers[0] != 1 {
			b.Set = s.builtIn(t.at, "simplex", saddle.Args{"n": {float64(n)}, "total": t.numbers, "cap": {1}})
		}
		a.blocks = append(a.blocks, b)
	}
	s.earn(a, s.picked(s.rising(t.args[0], t.inside()), nil, t.perLine(weights)), nil)
}

// giveSquares states the sum of w e^2 as the most of u e - u^2 / 4w. Where e passes its lower or upper limit, the
// slope stays what it is there. Nil limits are infinite. Rows are scaled where that takes one w for all.
func (s *side) giveSquares(at syntax.Span, l lines, weights, lower, upper []float64) {
	r := squaredBox
	if lower == nil {
		r = squared
	}
	a := s.additionFor(at, r)
	if a.weight == 0 {
		a.weight = 1 / (2 * slices.Max(weights))
	}
	scales := make([]float64, len(weights))
	for i, weight := range weights {
		if scales[i] = 1; 1/(2*weight) != a.weight {
			scales[i] = math.Sqrt(2*weight) * math.Sqrt(a.weight)
		}
		s.slipUnless(expr.IsPowerOfTwo(weight) && expr.IsPowerOfTwo(scales[i]), inWeights)
		if slope := 2 * weight / scales[i]; lower == nil {
			a.bound(math.Inf(-1), math.Inf(1))
		} else {
			a.bound(slope*lower[i], slope*upper[i])
		}
	}
	s.earn(a, s.picked(l, nil, scales), nil)
}

// giveSquare is giveSquares without limits, but for the square of max(e, 0), which is e's with a limit at 0.
func (s *side) giveSquare(q *product) {
	in, n := q.inside(), len(q.weights)
	if hinge, found := s.multiplesOf(expr.Max, s.signless(q.left)); found && len(hinge.args) == 2 {
		for k, arg := range hinge.args {
			if arg.isConstant() && expr.NilIfZero(arg.offset) == nil {
				s.giveSquares(q.at, s.rising(hinge.args[1-k], hinge.inside()), q.weights, make([]float64, n), slices.Repeat([]float64{math.Inf(1)}, n))
				return
			}
		}
	}
	s.giveSquares(q.at, s.magnitudes(q.left, in), q.weights, nil, nil)
}

// signless returns lines that are to be squared, with the sign that makes their first cell positive.
func (s *side) signless(l lines) lines {
	if len(l.cells) > 0 && l.cells[0].entry < 0 && s.isStandIn(l.cells[0].col) {
		return l.times(-1)
	}
	return l
}

func (s *side) failUnsupported(t term) {
	if t.kind == expr.Exp {
		s.fail(t.origin, "%s is unsupported; an exponential may stand only in log(1 + exp(e)) or log(sum(exp(e)))")
	}
	s.fail(t.origin, "%s is unsupported here; softplus, logsumexp, entropy and kl may only be summed in the objective, with constant weights")
}
