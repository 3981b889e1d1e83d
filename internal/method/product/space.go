// Package product carries the methods of package paper to players of many blocks. A Space is the weighted sum of the
// blocks' local norm setups, and its maintainer and estimator take a sampled step without visiting the other blocks.
//
// The weights are a change of units: the methods see each entry over its unit, and the matrix times the units of both players.
package product

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// small is the size up to which writing a block out costs less than a data structure for it.
const small = 16

// kind says how a block is maintained.
type kind uint8

const (
	// entrywise is a box, each of whose entries is worked out alone.
	entrywise kind = iota
	// written is worked out whole, whenever one of its entries is needed.
	written
	// round is a large ball, whose norm follows from inner products.
	round
	// mixed is a large simplex, in the paper's ApproxExpMaintainer.
	mixed
	// guest is a plugin's domain, with the plugin's own parts.
	guest
)

type block struct {
	problem.Span
	name  string
	kind  kind
	set   problem.Set
	term  problem.Term
	setup saddle.Setup
	// entropic says that the setup is a simplex's, whose iterates must stay positive.
	entropic bool
	// A term is the setup's own divergence times pull, or has its steps taken by prox, or else is part of the gradient.
	pull float64
	prox problem.Entrywise
	box  problem.Separable
}

// Space is a player's sets and terms, in units. It is a saddle.Setup.
type Space struct {
	// Units are powers of two, so that they change no digit. Only in a box do they differ within a block.
	Units []float64
	// Linear is the player's prices, in units. Those of a term that is part of the gradient are included.
	Linear []float64
	// Curvature is nil unless a term is part of the gradient, which it then adds to as Curvature times the iterate.
	Curvature []float64

	player  problem.Player
	blocks  []block
	anchor  []float64 // the mirror image of the pulls' anchors
	theta   float64
	spread  float64
	peaks   float64
	scratch [2][]float64
}

// newSpace returns a space that has no units yet. SetupOf is asked only about a plugin's own domains.
func newSpace(player problem.Player, setupOf func(saddle.Domain) saddle.Setup) *Space {
	n := player.Dim()
	s := &Space{player: player, blocks: make([]block, 0, len(player.Blocks)), anchor: make([]float64, n),
		scratch: [2][]float64{make([]float64, n), make([]float64, n)}}
	for span, stated := range player.All() {
		b := newBlock(span, stated, setupOf)
		if b.pull > 0 {
			pull, anchor := b.term.Pull(), span.Of(s.anchor)
			for k := range anchor {
				anchor[k] = pull.At(k)
			}
			b.setup.Mirror(anchor, anchor)
		}
		if s.blocks = append(s.blocks, b); b.entropic {
			s.peaks++
		} else {
			s.peaks += float64(b.size())
		}
	}
	return s
}

func newBlock(span problem.Span, stated problem.Block, setupOf func(saddle.Domain) saddle.Setup) block {
	domain := problem.DomainOf(stated.Set)
	b := block{Span: span, name: stated.Name, kind: written, set: stated.Set, term: stated.Term, setup: saddle.StockSetup(domain)}
	box, separable := b.set.(problem.Separable)
	_, spherical := b.set.(problem.Round)
	switch {
	case stated.Call != nil:
		b.kind, b.setup = guest, setupOf(domain)
	case separable:
		b.kind, b.box = entrywise, box
	case b.size() > small && spherical:
		b.kind = round
	case b.size() > small && problem.IsDistribution(domain):
		b.kind = mixed
	case b.term != nil && b.term.Pull().Smooth: // on a small simplex, a projection takes a square's step exactly
		b.setup = saddle.Euclidean{Domain: domain}
	}
	_, b.entropic = b.setup.(saddle.Entropy)
	if b.term != nil {
		if pull := b.term.Pull(); pull.Mirrors(b.setup) {
			b.pull = pull.Weight
		} else if b.kind == entrywise {
			b.prox, _ = b.term.(problem.Entrywise)
		}
	}
	return b
}

func (b *block) size() int { return b.Hi - b.Lo }

// stepped reports whether the block has a term that is part of every mirror step.
func (b *block) stepped() bool { return b.pull > 0 || b.prox != nil }

// reply replaces w, which includes the pull of the anchor, by the point that it mirrors when the term counts charge times.
func (b *block) reply(w []float64, charge float64) {
	if b.pull > 0 {
		floats.Scale(1/(1+charge*b.pull), w)
	}
	if b.entropic && len(w) <= small {
		softmax(w)
	} else {
		b.setup.Unmirror(w)
	}
}

// softmax is Entropy's Unmirror for a small block. Padding puts all its exponentials on vector instructions.
func softmax(w []float64) {
	var room [small]float64
	top, sum := w[0], 0.0
	for _, v := range w[1:] {
		top = max(top, v)
	}
	for k, v := range w {
		room[k] = v - top
	}
	padded := room[:(len(w)+7)&^7]
	kernel.Exp(padded, padded)
	for _, v := range room[:len(w)] {
		sum += v
	}
	for k := range w {
		w[k] = room[k] / sum
	}
}

// replyEntry is reply for entry k of a box.
func (b *block) replyEntry(k int, w, charge float64) float64 {
	if b.pull > 0 {
		w /= 1 + charge*b.pull
	} else if b.prox != nil && charge > 0 {
		w = b.prox.ProxEntry(k-b.Lo, w, charge)
	}
	lower, upper := b.box.Interval(k - b.Lo)
	return min(max(w, lower), upper)
}

// Raise sets dst to a vector in the problem's own terms, and returns it.
func (s *Space) Raise(dst, u []float64) []float64 { return floats.MulTo(dst, u, s.Units) }

// Lower undoes Raise.
func (s *Space) Lower(dst, z []float64) []float64 { return floats.DivTo(dst, z, s.Units) }

// Center sets dst to the sets' centres.
func (s *Space) Center(dst []float64) {
	s.player.Center(dst)
	s.Lower(dst, dst)
}

// Truncate moves a point that may have strayed by rounding into the sets. In each simplex it mixes in a
// share of the centre, and keeps every entry above a least share.
func (s *Space) Truncate(u []float64, blur, least float64) {
	s.Raise(u, u)
	for k := range s.blocks {
		b := &s.blocks[k]
		z := b.Of(u)
		if !b.entropic {
			b.set.Project(z)
			continue
		}
		for k, v := range z {
			z[k] = max(v+blur/float64(len(z)), least)
		}
		floats.Scale(1/floats.Sum(z), z)
	}
	s.Lower(u, u)
}

// Revive keeps every entry of a simplex above a least share, which is too small to change its sum.
func (s *Space) Revive(u []float64, least float64) {
	for k := range s.blocks {
		if b := &s.blocks[k]; b.entropic {
			for k := b.Lo; k < b.Hi; k++ {
				u[k] = max(u[k], least/s.Units[k])
			}
		}
	}
}

// Paid returns the value of the terms that are part of every mirror step, and the sum of their magnitudes.
func (s *Space) Paid(u []float64) (sum, size float64) {
	z := s.Raise(s.scratch[0], u)
	for k := range s.blocks {
		if b := &s.blocks[k]; b.stepped() {
			value := b.term.Value(b.Of(z))
			sum, size = sum+value, size+math.Abs(value)
		}
	}
	return sum, size
}

// Mirror implements saddle.Setup.
func (s *Space) Mirror(dst, u []float64) {
	z := s.Raise(s.scratch[0], u)
	for k := range s.blocks {
		b := &s.blocks[k]
		b.setup.Mirror(b.Of(dst), b.Of(z))
	}
	s.Lower(dst, dst)
}

// Unmirror implements saddle.Setup.
func (s *Space) Unmirror(w []float64) { s.Reply(w, 0) }

// Reply is Unmirror with charge times the stepped terms added to the distance generating function.
func (s *Space) Reply(w []float64, charge float64) {
	s.Raise(w, w)
	for k := range s.blocks {
		b := &s.blocks[k]
		if b.kind != entrywise {
			own := charge * square(s.Units[b.Lo])
			if b.pull > 0 {
				kernel.Axpy(b.Of(w), own*b.pull, b.Of(s.anchor))
			}
			b.reply(b.Of(w), own)
			continue
		}
		for k := b.Lo; k < b.Hi; k++ {
			own := charge * square(s.Units[k])
			w[k] = b.replyEntry(k, w[k]+own*b.pull*s.anchor[k], own)
		}
	}
	s.Lower(w, w)
}

// Divergence implements saddle.Setup.
func (s *Space) Divergence(from, to []float64) (sum float64) {
	ownFrom, ownTo := s.Raise(s.scratch[0], from), s.Raise(s.scratch[1], to)
	for k := range s.blocks {
		if b := &s.blocks[k]; b.kind == entrywise {
			sum += b.setup.Divergence(b.Of(from), b.Of(to))
		} else {
			sum += b.setup.Divergence(b.Of(ownFrom), b.Of(ownTo)) / square(s.Units[b.Lo])
		}
	}
	return sum
}

// Range implements saddle.Setup. For a set without an end it counts a guess at how far the solution lies.
func (s *Space) Range() float64 { return s.theta }

// Reach returns the factor by which an estimator's bound grows over the sets, from their centres.
func (s *Space) Reach() float64 { return math.Sqrt(2 * s.spread) }

// LocalSquare implements saddle.Setup.
func (s *Space) LocalSquare(at, g []float64) (sum float64) {
	z := s.Raise(s.scratch[0], at)
	for k := range s.blocks {
		b := &s.blocks[k]
		sum += b.setup.LocalSquare(b.Of(z), b.Of(g))
	}
	return sum
}

// Clip implements saddle.Setup. The maintainer clips each push by its own block's rule.
func (*Space) Clip() float64 { return math.Inf(1) }

// Widest returns the size of the largest block that a sampled step writes out whole, and its name. It is 0 if all
// such blocks are small. A plugin's domain counts, though the plugin may have a faster way.
func (s *Space) Widest() (entries int, name string, ofPlugin bool) {
	for _, b := range s.blocks {
		if (b.kind == written || b.kind == guest) && b.size() > max(small, entries) {
			entries, name, ofPlugin = b.size(), b.name, b.kind == guest
		}
	}
	return entries, name, ofPlugin
}

func square(v float64) float64 { return v * v }
