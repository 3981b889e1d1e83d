package convex

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// An entropy is the sum of weight z log(z / anchor) over the lines z.
type entropy struct {
	origin
	lines
	weights, anchors []float64
}

// takeEntropies states the objective's entropies. Those of the user's entries themselves are added up first.
func (s *side) takeEntropies(cells []cell) {
	var plain []entropy
	s.eachTerm(cells, func(t *term, _ []int32, weights []float64) {
		e := entropy{t.origin, s.flat(t.args[0]), t.perLine(weights), t.numbers}
		if e.anchors == nil {
			e.anchors = slices.Repeat([]float64{1}, e.count())
		}
		if s.holdsStandIns(e.lines) {
			s.fail(t.origin, "%s is unsupported; entropy and kl take a variable, a part of one, or another linear expression")
		} else if slices.Min(s.lows(e.lines, 1)) < 0 {
			s.fail(t.origin, "%s needs entries that their domain keeps nonnegative, as nonneg and simplex do")
		}
		isPlain := true
		e.eachRow(func(i int, row []cell) { isPlain = isPlain && len(row) == 1 && row[0].entry == 1 && e.offset[i] == 0 })
		switch {
		case isPlain:
			plain = append(plain, e)
		case e.isConstant():
			for i, z := range kernel.Nonzeros(e.offset) {
				s.slip(inScales)
				s.constant.AddProduct(s.sign()*weights[0]*z, math.Log(z/e.anchors[i]))
			}
		case weights[0] < 0:
			s.failCurvature(t.origin, s.blockAt(e.cells[0].col).Name, place{})
		default:
			s.copyEntropy(e)
		}
	})
	if plain != nil {
		s.keepEntropies(plain)
	}
}

// keepEntropies makes entropies their block's own term where it can. Each entry's are moved to the first one's
// anchor, at the price of a linear term.
func (s *side) keepEntropies(plain []entropy) {
	s.run.Reserve(s.at, (tallyBytes+4)*float64(s.chosen))
	tallies, sources := make([]kernel.Tally, s.chosen), make([]int32, s.chosen)
	weights, anchors := s.run.NewVector(s.at, s.chosen), s.run.NewVector(s.at, s.chosen)
	for k, e := range plain {
		for i, c := range e.cells {
			if tallies[c.col] = tallies[c.col].Plus(e.weights[i], 1); anchors[c.col] == 0 {
				anchors[c.col], sources[c.col] = e.anchors[i], int32(k)
			} else if anchors[c.col] != e.anchors[i] {
				s.slip(inScales)
				s.charge(int(c.col), e.weights[i]*(math.Log(anchors[c.col])-math.Log(e.anchors[i])))
			}
		}
	}
	for col, t := range tallies {
		weights[col] = net(t)
	}
	for _, e := range plain {
		if k := slices.IndexFunc(e.cells, func(c cell) bool { return weights[c.col] < 0 }); k >= 0 && e.weights[0] < 0 {
			s.failCurvature(e.origin, s.blockAt(e.cells[k].col).Name, place{})
		}
	}
	for k := range s.blocks {
		b := &s.blocks[k]
		_, isBox := b.Set.(problem.Box)
		if own := b.Of(weights); own[0] > 0 && floats.Max(own)-floats.Min(own) <= cancelled*own[0] && (isBox || problem.IsDistribution(b.Set)) {
			b.Term = problem.Entropic{Weight: own[0], Anchor: nilIfOnes(b.Of(anchors))}
			clear(own)
			s.noteOwnTerm(plain[sources[b.Lo]].at, b.Name, "entropy")
		}
	}
	copies := map[int32]entropy{}
	for col, weight := range kernel.Nonzeros(weights) {
		e := copies[sources[col]]
		e.origin, e.cells = plain[sources[col]].origin, append(e.cells, cell{int32(e.count()), int32(col), 1})
		e.offset, e.weights, e.anchors = append(e.offset, 0), append(e.weights, weight), append(e.anchors, anchors[col])
		copies[sources[col]] = e
	}
	for _, source := range slices.Sorted(maps.Keys(copies)) {
		s.copyEntropy(copies[source])
	}
}

// copyEntropy gives the side a copy of the lines to carry the term, and the opponent the multipliers that hold it to
// them. A copy is scaled where that takes one weight for all.
func (s *side) copyEntropy(e entropy) {
	copies, multipliers := s.additionFor(e.at, copying), s.additionFor(e.at, multiplying)
	if copies.weight == 0 {
		copies.weight = slices.Max(e.weights)
	}
	scales := make([]float64, e.count())
	for i, weight := range e.weights {
		scales[i] = weight / copies.weight
		s.slipUnless(weight == copies.weight, inWeights)
		copies.anchor = append(copies.anchor, scales[i]*e.anchors[i])
		multipliers.bound(math.Inf(-1), math.Inf(1))
	}
	cols := s.newColumns(e.at, copying, e.count(), 0)
	s.earn(multipliers, s.picked(e.lines, nil, scales).plus(diagonal(cols, -1)), cols)
	s.depth = max(s.depth, 1)
}
