package problem

import (
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Term is a convex function that a block pays, and a sum over its entries.
type Term interface {
	Value(z []float64) float64
	// Enclose adds to a sum the value at any point within doubt abs(z) of z.
	Enclose(sum *outward.Sum, z []float64, doubt float64)
	// Conjugate estimates the largest g'z - Value(z) over a set. It may overwrite g.
	Conjugate(set Set, g []float64) float64
	// ConjugateAbove returns at least that, for every vector that g encloses. It may overwrite g.
	ConjugateAbove(set Set, g outward.Vector) float64
	// Derivatives returns the first and the second in entry k, where that is v.
	Derivatives(k int, v float64) (slope, curvature float64)
	// Times returns the term multiplied by a positive factor.
	Times(factor float64) Term
	// Pull describes the term as a multiple of a divergence.
	Pull() Pull
	// Spelling returns the form in which the term crosses to a plugin.
	Spelling() TermSpelling
	// prox is Scalable.ProjectScaled with step times the term added. It may overwrite v.
	prox(p *Prox, dst, v, scale []float64, step float64) (level float64)
}

// Movable is a term that may stand on a Substitutable set.
type Movable interface {
	// Substituted returns the term of u, where z = origin + unit u. A nil origin is 0.
	Substituted(origin []float64, unit float64) Term
}

// Pull says that a term is Weight times the divergence from Anchor of a distance generating function, and perhaps a constant.
type Pull struct {
	Weight float64
	// Anchor is nil if every entry is Fill.
	Anchor []float64
	Fill   float64
	// Mirrors reports whether that function is a setup's.
	Mirrors func(saddle.Setup) bool
	// Smooth says that the term's slope is Weight (z - Anchor). One that is not has an infinite slope at 0, and perhaps at a cap.
	Smooth bool
}

// At returns entry k of the anchor.
func (p Pull) At(k int) float64 {
	if p.Anchor == nil {
		return p.Fill
	}
	return p.Anchor[k]
}

// TermSpelling names a term by a number, which is part of the plugin protocol. 0 is none.
type TermSpelling struct {
	Number int32
	Weight float64
	Anchor []float64
}

// Term returns the term that is spelt, or nil.
func (s TermSpelling) Term() Term {
	switch s.Number {
	case quadraticNumber:
		return Quadratic{s.Weight, s.Anchor}
	case entropicNumber:
		return Entropic{s.Weight, s.Anchor}
	case logisticNumber:
		return Logistic{s.Weight, s.Anchor}
	}
	return nil
}
