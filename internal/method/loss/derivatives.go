package loss

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
)

// differentiate sets the losses' gradient, and if asked their Hessian's diagonal, in one read of a matrix that is here.
func (n *Newton) differentiate(withDiagonal bool) {
	if n.ranks != nil {
		n.replyTo(n.gains, 0)
		if n.ranks.MulT(n.gradient, n.reply); withDiagonal {
			linalg.Weigh(n.ranks, 2, n.scratchRows(), n.z, n.diagonal, n.rate)
		}
		return
	}
	var diagonal []float64
	if withDiagonal {
		diagonal = n.diagonal
	}
	n.pass(n.gradient, diagonal, func(s *shard, lo, hi int) {
		n.replyTo(n.gains[lo:hi], lo)
		if n.addRows(s.sum, n.reply[lo:hi], lo, s.scratch); withDiagonal {
			n.addSquares(s.squares, n.rate[lo:hi], lo)
		}
	})
}

// bend sets bent to the losses' Hessian times a direction, and product to the matrix times it.
func (n *Newton) bend(bent, product, direction []float64) {
	if n.ranks != nil {
		n.ranks.Mul(product, direction)
		n.ranks.MulT(bent, floats.MulTo(n.scratchRows(), product, n.rate))
		return
	}
	n.pass(bent, nil, func(s *shard, lo, hi int) {
		var weighed [stretch]float64
		n.multiply(product[lo:hi], direction, lo, s.scratch)
		n.addRows(s.sum, floats.MulTo(weighed[:hi-lo], product[lo:hi], n.rate[lo:hi]), lo, s.scratch)
	})
}

func (n *Newton) scratchRows() []float64 {
	if n.scratch == nil {
		n.scratch = make([]float64, n.rows)
	}
	return n.scratch
}
