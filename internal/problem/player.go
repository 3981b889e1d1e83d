package problem

import (
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Player is where one side may move, and what it pays beside the bilinear term. It is a saddle.Domain.
type Player struct {
	Blocks []Block
	// Linear is the price of each entry, over all the blocks; nil is zero.
	Linear []float64
}

// Block is a stretch of a player's vector.
type Block struct {
	Set Set
	// Term may be nil, for none.
	Term Term
	// Name is the user's, for explain.
	Name string
	// Auxiliary marks a block that the compiler has added, for a term or a constraint. Such blocks follow the user's.
	Auxiliary bool
	// Call names a set that a plugin declares. It is nil for a built-in one.
	Call *Call
}

// Call is a declared set with its arguments: the form in which it crosses to a plugin.
type Call struct {
	Name string
	Args saddle.Args
}

// In returns a player of one block, which pays nothing.
func In(set Set) Player { return Player{Blocks: []Block{{Set: set}}} }

// Priced returns the player with another linear term.
func (p Player) Priced(linear []float64) Player { return Player{p.Blocks, linear} }

// Paying returns a player of one block with another term.
func (p Player) Paying(term Term) Player {
	block := p.Blocks[0]
	block.Term = term
	return Player{[]Block{block}, p.Linear}
}

// Span is the half-open stretch of a player's vector that one block has.
type Span struct{ Lo, Hi int }

// Of returns that stretch of a vector, and nil for nil.
func (s Span) Of(z []float64) []float64 {
	if z == nil {
		return nil
	}
	return z[s.Lo:s.Hi]
}

// All yields the blocks with their stretches.
func (p Player) All() iter.Seq2[Span, Block] {
	return func(yield func(Span, Block) bool) {
		var span Span
		for _, b := range p.Blocks {
			if span = (Span{span.Hi, span.Hi + b.Set.Dim()}); !yield(span, b) {
				return
			}
		}
	}
}

// Dim implements saddle.Domain.
func (p Player) Dim() (n int) {
	for _, b := range p.Blocks {
		n += b.Set.Dim()
	}
	return n
}

// Center implements saddle.Domain.
func (p Player) Center(dst []float64) {
	for span, b := range p.All() {
		b.Set.Center(span.Of(dst))
	}
}

// Project implements saddle.Domain.
func (p Player) Project(z []float64) {
	for span, b := range p.All() {
		b.Set.Project(span.Of(z))
	}
}

// Support implements saddle.Domain.
func (p Player) Support(g []float64) (sum float64) {
	for span, b := range p.All() {
		sum += b.Set.Support(span.Of(g))
	}
	return sum
}

// Domain returns the player's set as a geometry knows it.
func (p Player) Domain() saddle.Domain {
	if len(p.Blocks) == 1 {
		return DomainOf(p.Blocks[0].Set)
	}
	return p
}

// Settle puts a rough vector in the sets, in place, and returns it. It keeps zeros where a set can.
func (p Player) Settle(z []float64) []float64 {
	for span, b := range p.All() {
		settle(b.Set, span.Of(z))
	}
	return z
}

// Cost returns what the player pays at z.
func (p Player) Cost(z []float64) float64 { return kernel.Dot(p.Linear, z) + p.Terms(z) }

// Terms returns what the player pays at z beside its linear term.
func (p Player) Terms(z []float64) (sum float64) {
	for span, b := range p.All() {
		if b.Term != nil {
			sum += b.Term.Value(span.Of(z))
		}
	}
	return sum
}

// BestReply estimates the least of sign g'z + Cost(z): what the player pays for the best reply to an
// opponent whose product is g. The sign is 1 for X and -1 for Y. Scratch is as long as g.
func (p Player) BestReply(sign float64, g, scratch []float64) (paid float64) {
	kernel.Affine(scratch, g, 0, -sign)
	kernel.Axpy(scratch, -1, p.Linear)
	for span, b := range p.All() {
		if b.Term == nil {
			paid -= b.Set.Support(span.Of(scratch))
		} else {
			paid -= b.Term.Conjugate(b.Set, span.Of(scratch))
		}
	}
	return paid
}

// IsLinear reports whether no block has a term.
func (p Player) IsLinear() bool {
	return !slices.ContainsFunc(p.Blocks, func(b Block) bool { return b.Term != nil })
}

// IsDistribution reports whether the player's vectors are all the probability vectors.
func (p Player) IsDistribution() bool { return len(p.Blocks) == 1 && IsDistribution(p.Blocks[0].Set) }

// IsPlain reports whether the player mixes pure strategies at a linear price, so that unused ones can be left out.
func (p Player) IsPlain() bool { return p.IsDistribution() && p.IsLinear() }

// On confines a plain player to some of its entries. Any other's are all of them.
func (p Player) On(entries []int32) Player {
	if len(entries) == p.Dim() {
		return p
	}
	return In(Simplex{len(entries)}).Priced(Pick(p.Linear, entries))
}

// Peak returns the largest price, or weight of a term.
func (p Player) Peak() float64 {
	peak := kernel.MaxAbs(p.Linear)
	for _, b := range p.Blocks {
		if b.Term != nil {
			peak = max(peak, b.Term.Pull().Weight)
		}
	}
	return peak
}

// Times returns the player with all that it pays multiplied by a positive factor.
func (p Player) Times(factor float64) Player {
	p = Player{slices.Clone(p.Blocks), slices.Clone(p.Linear)}
	floats.Scale(factor, p.Linear)
	for k, b := range p.Blocks {
		if b.Term != nil {
			p.Blocks[k].Term = b.Term.Times(factor)
		}
	}
	return p
}

// Chosen returns how many of the entries are the user's own.
func (p Player) Chosen() (n int) {
	for _, b := range p.Blocks {
		if !b.Auxiliary {
			n += b.Set.Dim()
		}
	}
	return n
}

// IsBounded reports whether a set has an end in every direction. A plugin's must, unless it is a box.
func IsBounded(set Set) bool {
	if _, conic := set.(Conic); conic {
		return false
	}
	if box, ok := set.(Separable); ok {
		for k := range set.Dim() {
			if lower, upper := box.Interval(k); !kernel.IsFinite(lower) || !kernel.IsFinite(upper) {
				return false
			}
		}
	}
	return true
}

// Recedes reports whether the block can go on in a direction for ever, at no more than a linear price.
func (b Block) Recedes(way []float64) bool {
	if b.Term != nil {
		return kernel.MaxAbs(way) == 0
	}
	switch set := b.Set.(type) {
	case Conic:
		return way[0] >= 0 && way[1] >= 0 && set.Excess(way, 1) <= 4*outward.Unit*kernel.Norm(way[2:])
	case Separable:
		for k, v := range way {
			if lower, upper := set.Interval(k); v > 0 && kernel.IsFinite(upper) || v < 0 && kernel.IsFinite(lower) {
				return false
			}
		}
		return true
	}
	return kernel.MaxAbs(way) == 0
}

// Bounds returns the intervals of a player whose sets are all Separable, in slices of their own.
func (p Player) Bounds() Box {
	box := Box{make([]float64, p.Dim()), make([]float64, p.Dim())}
	for span, b := range p.All() {
		set := b.Set.(Separable)
		for k := span.Lo; k < span.Hi; k++ {
			box.Lower[k], box.Upper[k] = set.Interval(k - span.Lo)
		}
	}
	return box
}
