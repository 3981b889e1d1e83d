// Package certify has the goals: how each kind of problem's bounds follow from a point's vectors alone, and when
// they are good enough. The host and the plugin share it, so they agree on when to stop.
package certify

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
)

// Proof names what a point's certificate shows, if there is no optimum.
type Proof int

// The proofs.
const (
	NoProof Proof = iota
	Infeasible
	Unbounded
)

// Score is what a point proves.
type Score struct {
	// Lower and Upper enclose the value. A bound that is not proved is infinite.
	Lower, Upper float64
	Value        float64
	// Unit is the size that a relative tolerance on the gap multiplies, or 0 for goals that have none.
	Unit float64
	// Residual is the relative error of least squares or a linear program, and infinite for other goals.
	Residual float64
	// Distance ranks points that have a Residual. It only steers, so unlike that it overlooks lines whose terms are all dust.
	Distance float64
	// Rounding is the gap that float64 cannot tell from 0.
	Rounding float64
	Proof    Proof
	// Estimate marks bounds that a method worked out in plain float64. They have no Unit and no Rounding.
	Estimate bool
}

// Nothing returns the score of no point at all.
func Nothing() Score {
	return Score{Lower: math.Inf(-1), Upper: math.Inf(1), Value: math.NaN(), Residual: math.Inf(1), Distance: math.Inf(1)}
}

// Between returns the estimate of a saddle problem's point with those bounds.
func Between(lower, upper float64) Score {
	s := Nothing()
	s.Lower, s.Upper, s.Value, s.Estimate = lower, upper, lower/2+upper/2, true
	return s
}

// Gap returns the distance between the bounds.
func (s Score) Gap() float64 { return max(0, s.Upper-s.Lower) }

// Shortfall is the quantity that a method drives to 0: the Distance where there is a residual, or else the gap.
func (s Score) Shortfall() float64 {
	if !math.IsInf(s.Residual, 1) {
		return min(s.Distance, s.Residual)
	}
	return s.Gap()
}

// withoutOverflow drops whatever overflowed or is not a number: it proves nothing.
func (s Score) withoutOverflow() Score {
	or := func(v, fallback float64) float64 {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fallback
		}
		return v
	}
	s.Lower, s.Upper = or(s.Lower, math.Inf(-1)), or(s.Upper, math.Inf(1))
	s.Value, s.Residual, s.Distance = or(s.Value, math.NaN()), or(s.Residual, math.Inf(1)), or(s.Distance, math.Inf(1))
	s.Unit, s.Rounding = or(s.Unit, 0), or(s.Rounding, 0)
	return s
}

// Target says when to stop: at a relative tolerance, or at an absolute gap. The zero Target asks for rounding error.
type Target struct {
	Tol, Gap float64
	// Cap, if it is not 0, is the largest gap that Tol may allow. Judge.Resolve sets it.
	Cap float64
}

// GapAt returns the gap that meets the target where a score has that unit.
func (t Target) GapAt(unit float64) float64 {
	if t.Cap > 0 {
		return max(t.Gap, min(t.Tol*unit, t.Cap))
	}
	return max(t.Gap, t.Tol*unit)
}

// Met reports whether a score ends the solve.
func (t Target) Met(s Score) bool {
	if s.Proof != NoProof || s.Residual <= t.Tol {
		return true
	}
	return !math.IsInf(s.Gap(), 1) && s.Gap() <= max(t.GapAt(s.Unit), s.Rounding)
}

// Times returns the target with its tolerance and gaps multiplied.
func (t Target) Times(factor float64) Target {
	return Target{t.Tol * factor, t.Gap * factor, t.Cap * factor}
}

// roundoff is the share of n terms by which the nearest float64 vectors may miss their optimum. It grows with the
// root of n, as independent errors do. It decides when to stop, and no bound rests on it.
func roundoff(n int) float64 { return outward.Unit * (8 + math.Sqrt(float64(n))) }

// worstRoundoff bounds the error of a plain sum of n products, as a share of their magnitudes (Higham, Section 3.1).
func worstRoundoff(n int) float64 { return 2 * outward.Unit * float64(n+4) }

// unsettled is the share of an answer that its rounding error may reach before float64 has failed to settle it.
const unsettled = 1e-9
