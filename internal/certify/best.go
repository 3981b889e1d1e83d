package certify

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Best keeps the best answer so far, in storage of its own. Where each vector proves one bound,
// it keeps the best X and the best Y apart.
type Best struct {
	kind  minimax.Kind
	Point minimax.Point
	Score Score
}

// NewBest returns an empty Best.
func NewBest(kind minimax.Kind) *Best { return &Best{kind: kind, Score: Nothing()} }

// Consider takes whatever is better in a scored point, and reports whether it took anything.
func (b *Best) Consider(point minimax.Point, s Score) bool { return b.ConsiderBlock(point, nil, s) }

// Block says that a point's Y lists only some rows, of so many in all. It spares a second vector where rows come by the million.
type Block struct {
	Rows []int32
	Of   int
}

// ConsiderBlock is Consider for the point of a block, or if that is nil, of the whole. A block's score has no proof and no residual.
func (b *Best) ConsiderBlock(point minimax.Point, block *Block, s Score) bool {
	if b.Score.Proof != NoProof {
		return false
	}
	if s.Proof != NoProof || b.kind == minimax.LeastSquares || b.kind == minimax.LinearProgram {
		return b.considerWhole(point, s)
	}
	betterX, betterY := s.Upper < b.Score.Upper, s.Lower > b.Score.Lower
	boundOfX, boundOfY := &b.Score.Upper, &b.Score.Lower
	newOfX, newOfY := s.Upper, s.Lower
	if b.kind == minimax.MaxMargin || b.kind == minimax.InscribedBall { // here X maximises
		betterX, betterY, boundOfX, boundOfY, newOfX, newOfY = betterY, betterX, boundOfY, boundOfX, newOfY, newOfX
	}
	takeX := point.X != nil && (betterX || b.Point.X == nil)
	takeY := point.Y != nil && (betterY || b.Point.Y == nil)
	if takeX {
		keep(&b.Point.X, point.X)
		*boundOfX, b.Score.Value, b.Score.Unit = newOfX, s.Value, s.Unit
	}
	if takeY {
		if block == nil {
			keep(&b.Point.Y, point.Y)
		} else {
			block.spread(&b.Point.Y, point.Y)
		}
		*boundOfY = newOfY
	}
	if (takeX || takeY) && s.Rounding > 0 {
		b.Score.Rounding = s.Rounding
	}
	if b.kind == minimax.Saddle {
		b.Score.Value = Between(b.Score.Lower, b.Score.Upper).Value
	}
	return takeX || takeY
}

func (b *Best) considerWhole(point minimax.Point, s Score) bool {
	better := s.Residual < b.Score.Residual || s.Residual == b.Score.Residual && s.Gap() < b.Score.Gap()
	if !better && s.Proof == NoProof && b.Point.X != nil {
		return false
	}
	keep(&b.Point.X, point.X)
	keep(&b.Point.Y, point.Y)
	b.Point.Ray, b.Point.RayOfY, b.Score = nil, false, s
	if s.Proof != NoProof {
		b.Point.Ray, b.Point.RayOfY = slices.Clone(point.Ray), point.RayOfY
	}
	return true
}

func keep(dst *[]float64, z []float64) {
	if *dst == nil && z != nil {
		*dst = memory.Make[float64](len(z))
	}
	copy(*dst, z)
}

func (b *Block) spread(dst *[]float64, y []float64) {
	if clear(*dst); *dst == nil {
		*dst = memory.Make[float64](b.Of)
	}
	for k, i := range b.Rows {
		(*dst)[i] = y[k]
	}
}
