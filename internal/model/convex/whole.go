package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// keptWhole takes the objective's squares, or its entropies, if each can be a different block's own term as it stands.
// That spares sqnorm(x) and entropy(x) all work on single entries. Otherwise it takes none.
func (s *side) keptWhole(cells []cell, noun string) bool {
	if len(cells) > len(s.blocks) {
		return false
	}
	terms := make(map[*userBlock]problem.Term, len(cells))
	blocks := make([]*userBlock, len(cells))
	for k, c := range cells {
		written, _ := s.termAt(c.col)
		b, own := s.ownTerm(written, c.entry)
		if own == nil || terms[b] != nil {
			return false
		}
		blocks[k], terms[b] = b, own
	}
	for k, b := range blocks {
		written, _ := s.termAt(cells[k].col)
		b.Term = terms[b]
		s.noteOwnTerm(written.At, b.Name, noun)
	}
	return true
}

// ownTerm returns a weighed term as that of the block which is its whole argument, or nil if it cannot be one.
func (s *side) ownTerm(t *expr.Term, weight float64) (*userBlock, problem.Term) {
	of, factor, offset := s.expander.AsWhole(t.At, t.Args[0])
	if weight = s.product(weight, s.product(factor, factor, inWeights), inWeights); of == nil || of == &s.pool.Variable || t.Count > 1 || weight <= 0 || value.IsFlawed(weight) {
		return nil, nil
	}
	b := s.blockAt(int32(s.first[of]))
	switch {
	case b.Set.Dim() != of.Size || b.Term != nil:
	case t.Kind == expr.Entropic && factor == 1 && offset == nil && problem.IsDistribution(b.Set):
		return b, problem.Entropic{Weight: weight, Anchor: nilIfOnes(t.Numbers)}
	case t.Kind == expr.Square && !isMirrored(b.Set):
		centres := slices.Clone(expr.NilIfZero(offset))
		for k, entry := range kernel.Nonzeros(centres) {
			if centres[k] = -entry / factor; math.Abs(centres[k]) > nearCentre && (t.Args[0].IsRounded() || math.FMA(centres[k], factor, entry) != 0) {
				return nil, nil
			}
			s.slipUnless(math.FMA(centres[k], factor, entry) == 0, inScales)
		}
		return b, problem.Quadratic{Weight: 2 * weight, Anchor: centres}
	}
	return nil, nil
}
