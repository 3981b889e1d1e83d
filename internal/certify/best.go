package certify

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Best keeps the best answer so far, in storage of its own. Where each vector proves one bound,
// it keeps the best X and the best Y apart.
type Best struct {
	judge *Judge
	tol   float64
	Point problem.Point
	Score Score

	// A pair's Unit and Rounding belong to both its vectors. While the two have not been scored together, the
	// Score has only what its bounds vouch for, and hoped is the last score that had more.
	unscored bool
	hoped    Score
	// lower and upper are the best bounds that any whole point has proved.
	lower, upper float64
}

// NewBest returns an empty Best. Among points whose residual meets the target, it prefers the least proved gap.
func NewBest(judge *Judge, target Target) *Best {
	return &Best{judge: judge, tol: target.Tol, Score: Nothing(), hoped: Nothing(), lower: math.Inf(-1), upper: math.Inf(1)}
}

// Block says that a point's Y lists only some rows, of so many in all. It spares a second vector where rows come by the million.
type Block struct {
	Rows []int32
	Of   int
}

// Consider takes whatever is better in a scored point, and reports whether it took anything. The block
// is nil for a point of the whole problem. A block's score has no proof and no residual.
func (b *Best) Consider(point problem.Point, block *Block, s Score) bool {
	traits := b.judge.goal.traits()
	if b.Score.Proof != NoProof {
		return false
	}
	if s.Proof != NoProof || !traits.apart {
		return b.considerWhole(point, s)
	}
	gainX, gainY := compare(b.Score.Upper, s.Upper), compare(s.Lower, b.Score.Lower)
	boundOfX, boundOfY, newOfX, newOfY := &b.Score.Upper, &b.Score.Lower, s.Upper, s.Lower
	if traits.reversed {
		gainX, gainY, boundOfX, boundOfY, newOfX, newOfY = gainY, gainX, boundOfY, boundOfX, newOfY, newOfX
	}
	takeX := point.X != nil && (gainX > 0 || b.Point.X == nil)
	takeY := point.Y != nil && (gainY > 0 || b.Point.Y == nil)
	if point.X != nil && point.Y != nil && min(gainX, gainY) >= 0 && (takeX || takeY) {
		takeX, takeY = true, true
	}
	if takeX {
		keep(&b.Point.X, point.X)
		*boundOfX, b.Score.Value = newOfX, s.Value
	}
	if takeY {
		block.keep(&b.Point.Y, point.Y)
		*boundOfY = newOfY
	}
	if takeX || takeY {
		b.rate(s, takeX && takeY)
	}
	return takeX || takeY
}

// compare is 0 for equal infinities too, and -1 for what is not a number.
func compare(larger, smaller float64) int {
	switch {
	case larger > smaller:
		return 1
	case larger == smaller:
		return 0
	}
	return -1
}

// rate gives the kept pair its value, unit and rounding error, after some or all of it came from a point with that score.
func (b *Best) rate(s Score, all bool) {
	if !s.Estimate && !math.IsInf(s.Gap(), 1) {
		b.hoped = s
	}
	if b.unscored = s.Estimate || !all; !b.unscored {
		b.Score = s
		return
	}
	b.Score.Rounding, b.Score.Unit, b.Score.Estimate = 0, max(b.Score.Lower, 0), b.Score.Estimate || s.Estimate
	if constant := b.judge.problem.Constant; !b.judge.goal.traits().attained {
		b.Score.Value, b.Score.Unit = Between(b.Score.Lower, b.Score.Upper).Value, max(b.Score.Lower-constant, constant-b.Score.Upper, 0)
	}
}

// HopedUnit returns the unit that the answer is likely to have.
func (b *Best) HopedUnit() float64 { return max(b.Score.Unit, b.hoped.Unit) }

// Confirm scores the two vectors together, if that might show them to meet a target.
func (b *Best) Confirm(t Target) {
	const nearRounding = 1e-10
	gap := b.Score.Gap()
	if !b.unscored || math.IsInf(gap, 1) || t.Met(b.Score) {
		return
	}
	// What was hoped may be out of date, or there may be no hope yet.
	due := gap < b.hoped.Gap()/4 && gap <= max(t.Cap, nearRounding*math.Abs(b.Score.Value))
	if due || gap <= max(t.GapAt(b.hoped.Unit), b.hoped.Rounding) {
		if s := b.judge.Score(b.Point); !math.IsInf(s.Gap(), 1) {
			b.rate(s, true)
		}
	}
}

func (b *Best) considerWhole(point problem.Point, s Score) bool {
	const meaningful = 0.1 // a larger residual may be that of a line of dust
	b.lower, b.upper = max(b.lower, s.Lower), min(b.upper, s.Upper)
	b.Score, s = b.refute(b.Score), b.refute(s)
	old := b.Score
	better := s.Residual < old.Residual || s.Residual == old.Residual && s.Gap() < old.Gap()
	if min(s.Residual, old.Residual) > meaningful {
		better = s.Distance < old.Distance
	}
	if max(s.Residual, old.Residual) <= b.tol && s.Gap() != old.Gap() {
		better = s.Gap() < old.Gap()
	}
	if !better && s.Proof == NoProof && b.Point.X != nil {
		return false
	}
	keep(&b.Point.X, point.X)
	keep(&b.Point.Y, point.Y)
	b.Point.Ray, b.Point.RayOfY, b.Score, b.unscored = nil, false, s, false
	if s.Proof != NoProof {
		b.Point.Ray, b.Point.RayOfY = slices.Clone(point.Ray), point.RayOfY
	}
	return true
}

// refute raises the residual of a point whose value lies beyond another's bound. Where lines nearly
// depend on one another, each may be right to many digits and the value to none.
func (b *Best) refute(s Score) Score {
	if beyond := max(b.lower-s.Value, s.Value-b.upper); s.Unit > 0 && beyond > s.Rounding && math.IsInf(s.Gap(), 1) {
		s.Residual, s.Distance = max(s.Residual, beyond/s.Unit), max(s.Distance, beyond/s.Unit)
	}
	return s
}

func keep(dst *[]float64, z []float64) {
	if *dst == nil && z != nil {
		*dst = memory.Make[float64](len(z))
	}
	copy(*dst, z)
}

func (b *Block) keep(dst *[]float64, y []float64) {
	if b == nil {
		keep(dst, y)
		return
	}
	if clear(*dst); *dst == nil {
		*dst = memory.Make[float64](b.Of)
	}
	for k, i := range b.Rows {
		(*dst)[i] = y[k]
	}
}
