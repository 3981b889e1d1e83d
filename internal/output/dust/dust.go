// Package dust finds the entries of a point that stand for 0, so that text and pictures need not show 3e-14.
//
// Size alone does not make dust, and neither does a large entry elsewhere. A small entry is kept if it has a real share
// in its own set, or in any row or column of the problem beside something that is known to be real.
package dust

import (
	"iter"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Largest is the size above which an entry is never dust.
const Largest = 1e-6

// A sieve holds both seats' vectors. Each entry of one has a line: its gain against the other.
type sieve struct {
	*problem.Problem
	share float64
	// given is the point, and kept is that without the entries which are still suspect.
	given, kept [2][]float64
	// terms has the magnitudes of the kept terms in each entry's line.
	terms [2][]float64
}

// Removed returns a point with 0 for each entry that has no more than that share in anything, and whose own
// price comes to no more than the slight amount. It reports whether there was one.
func Removed(p *problem.Problem, point problem.Point, share, slight float64) (problem.Point, bool) {
	const rounds = 12
	s := sieve{Problem: p, share: share, given: [2][]float64{point.X, point.Y}}
	for seat, z := range s.given {
		s.kept[seat] = slices.Clone(z)
		for span, b := range p.Players()[seat].All() {
			suspect(b, span.Of(s.kept[seat]), share)
		}
		for k, price := range kernel.Nonzeros(p.Players()[seat].Linear) {
			if math.Abs(price*z[k]) > slight {
				s.kept[seat][k] = z[k]
			}
		}
	}
	for range rounds {
		if slices.Equal(s.kept[0], point.X) && slices.Equal(s.kept[1], point.Y) {
			break
		}
		if s.measure(); !s.rescue() {
			return problem.Point{X: s.kept[0], Y: s.kept[1]}, true
		}
	}
	return point, false // a long chain of small entries may be real to its end
}

// suspect clears the small entries of a block, but for those that its set shows to be real.
func suspect(b problem.Block, z []float64, share float64) {
	if b.Term != nil && !b.Term.Pull().Smooth {
		return // under a logarithm no entry is 0, however small
	}
	box, separable := b.Set.(problem.Separable)
	_, conic := b.Set.(problem.Conic)
	size := kernel.MaxAbs(z)
	if set, round := b.Set.(problem.Round); round {
		_, size = set.Sphere()
	}
	for k, v := range kernel.Nonzeros(z) {
		if separable {
			size = nearestEnd(box.Interval(k))
		}
		if math.Abs(v) <= Largest && (conic || math.Abs(v) <= share*size) {
			z[k] = 0
		}
	}
}

// nearestEnd returns how far from 0 an interval's nearest other end is, or 0 if it does not hold 0.
func nearestEnd(lower, upper float64) float64 {
	switch {
	case lower > 0 || upper < 0:
		return 0
	case lower == 0 || upper == 0:
		return upper - lower
	}
	return min(-lower, upper)
}

func (s *sieve) eachNonzero(visit func(row, col int, size float64)) {
	var buf matrix.Buffer
	for t := range problem.GridOf(s.A).Tiles() {
		view := matrix.Unview(t.Matrix)
		rows, _ := view.Base.Dims()
		for i := range rows {
			line := view.Base.Row(i, &buf)
			for k, v := range kernel.Nonzeros(line.Value) {
				row, col := i, line.Position(k)
				if view.Transposed {
					row, col = col, row
				}
				visit(t.Top+row, t.Left+col, math.Abs(view.Scale*v))
			}
		}
	}
}

func (s *sieve) measure() {
	for seat, player := range s.Players() {
		s.terms[seat] = make([]float64, player.Dim())
		kernel.AddAbs(s.terms[seat], player.Linear)
		for k, pull := range pulls(player) {
			s.terms[seat][k] += pull.weight * (math.Abs(pull.anchor) + math.Abs(s.kept[seat][k]))
		}
	}
	s.eachNonzero(func(row, col int, size float64) {
		s.terms[0][col] += size * math.Abs(s.kept[1][row])
		s.terms[1][row] += size * math.Abs(s.kept[0][col])
	})
}

// rescue keeps each suspect that has a real share beside a line's kept terms, and reports whether any had.
func (s *sieve) rescue() (found bool) {
	weigh := func(seat, k int, factor, terms float64) {
		if v := s.given[seat][k]; v != s.kept[seat][k] && terms > 0 && factor*math.Abs(v) > s.share*terms {
			s.kept[seat][k], found = v, true
		}
	}
	for seat, player := range s.Players() {
		for k, pull := range pulls(player) {
			weigh(seat, k, pull.weight, s.terms[seat][k])
		}
	}
	s.eachNonzero(func(row, col int, size float64) {
		weigh(0, col, size, s.terms[1][row])
		weigh(1, row, size, s.terms[0][col])
	})
	return found
}

// A pull is a square's part in its entry's own line: weight (z - anchor).
type pull struct{ weight, anchor float64 }

func pulls(player *problem.Player) iter.Seq2[int, pull] {
	return func(yield func(int, pull) bool) {
		for span, b := range player.All() {
			if b.Term == nil {
				continue
			}
			for own, k := b.Term.Pull(), span.Lo; own.Smooth && k < span.Hi; k++ {
				if !yield(k, pull{own.Weight, own.At(k - span.Lo)}) {
					return
				}
			}
		}
	}
}
