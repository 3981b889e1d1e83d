package minimax

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// PenaltyKind names a convex regulariser. The numbers are part of the plugin protocol.
type PenaltyKind int

const (
	// NoPenalty is zero.
	NoPenalty PenaltyKind = iota
	// Quadratic is Weight/2 sqnorm(z - Anchor). A nil Anchor is the origin.
	Quadratic
	// Entropic is Weight sum z log(z / Anchor), on a Simplex. The Anchor is positive but need
	// not add up to 1; nil is all ones, which gives the negative entropy.
	Entropic
)

// Penalty is a convex term that a player pays. Its Weight is positive.
type Penalty struct {
	Kind   PenaltyKind
	Weight float64
	Anchor []float64
}

// AnchorAt returns entry k of the anchor, also where that is nil.
func (p Penalty) AnchorAt(k int) float64 {
	switch {
	case p.Anchor != nil:
		return p.Anchor[k]
	case p.Kind == Entropic:
		return 1
	}
	return 0
}

// Value returns the penalty at z.
func (p Penalty) Value(z []float64) float64 {
	sum := 0.0
	switch p.Kind {
	case Quadratic:
		for k, v := range z {
			offset := v - p.AnchorAt(k)
			sum += p.Weight * offset * offset / 2
		}
	case Entropic:
		for k, v := range z {
			if v > 0 {
				sum += p.Weight * v * math.Log(v/p.AnchorAt(k))
			}
		}
	}
	return sum
}

// Cost returns what the player pays at z beside the bilinear term.
func (s Side) Cost(z []float64) float64 { return kernel.Dot(s.Linear, z) + s.Penalty.Value(z) }

// BestReply returns the least of sign * g'z + Cost(z) over the domain: what the player pays for
// the best reply to an opponent whose product is g. The sign is 1 for X and -1 for Y.
// Scratch has the domain's length.
func (s Side) BestReply(sign float64, g, scratch []float64) float64 {
	price := func(k int) float64 {
		if s.Linear == nil {
			return sign * g[k]
		}
		return sign*g[k] + s.Linear[k]
	}
	switch p := s.Penalty; p.Kind {
	case Quadratic:
		for k := range scratch {
			scratch[k] = p.AnchorAt(k) - price(k)/p.Weight
		}
		s.Domain.Project(scratch)
		return sign*kernel.Dot(g, scratch) + s.Cost(scratch)
	case Entropic:
		for k := range scratch {
			scratch[k] = p.Weight*math.Log(p.AnchorAt(k)) - price(k)
		}
		peak, sum := floats.Max(scratch), 0.0
		for _, v := range scratch {
			sum += math.Exp((v - peak) / p.Weight)
		}
		return -peak - p.Weight*math.Log(sum)
	}
	floats.ScaleTo(scratch, -sign, g)
	kernel.Axpy(scratch, -1, s.Linear)
	return -s.Domain.Support(scratch)
}
