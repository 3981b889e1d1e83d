package certify

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// rayTolerance is the share of a row's or column's terms by which a ray may miss its cone.
const rayTolerance = 1e-11

// reply is the best reply, within bounds, to a vector of prices.
type reply struct {
	paid     float64 // the least of price'z, leaving out the entries that would pay without end
	size     float64 // the sum of the magnitudes of paid's terms
	breach   float64 // the norm of the prices that were left out: the opponent's infeasibility
	terms    float64 // the norm of the magnitudes that make up the prices
	relative float64 // the largest share that a price left out has of its own terms
}

// bestReply answers the prices sign * A z + linear, entry by entry.
func bestReply(a matrix.Matrix, z []float64, sign float64, linear []float64, within saddle.Constraints, prices, terms []float64) reply {
	a.Mul(prices, z)
	absProduct(terms, a, z)
	var r reply
	for k := range prices {
		price := sign * prices[k]
		if linear != nil {
			price += linear[k]
			terms[k] += math.Abs(linear[k])
		}
		bound := within.Lower[k]
		if price < 0 {
			bound = within.Upper[k]
		}
		if prices[k] = 0; !math.IsInf(bound, 0) {
			r.paid += price * bound
			r.size += terms[k] * math.Abs(bound)
		} else if price != 0 {
			prices[k], r.relative = price, max(r.relative, math.Abs(price)/terms[k])
		}
	}
	r.breach, r.terms = kernel.Norm(prices), kernel.Norm(terms)
	return r
}

func (j *Judge) replyToX(x, linear []float64) reply {
	_, within := j.constraint()
	return bestReply(j.problem.A, x, -1, linear, within, j.rowScratch(0), j.rowScratch(1))
}

func (j *Judge) replyToY(y, linear []float64) reply {
	within, _ := j.constraint()
	return bestReply(matrix.Transpose(j.problem.A), y, 1, linear, within, j.colScratch(0), j.colScratch(1))
}

// program scores a linear program by its relative residuals. Each objective value is
// a bound only if its vector is feasible to rounding error.
func (j *Judge) program(point minimax.Point) Score {
	p, s := j.problem, Nothing()
	b, c := p.Y.Linear, p.X.Linear
	rows, cols := j.replyToX(point.X, b), j.replyToY(point.Y, c)
	primal, dual := kernel.Dot(c, point.X)-rows.paid, cols.paid-kernel.Dot(b, point.Y)
	allowed := 4 * roundoff(j.rows+j.cols)

	// Residuals are measured against the data; data that is all zero lends the matrix's size.
	relative := func(r reply, data []float64) float64 {
		if r.breach <= allowed*r.terms {
			return 0
		}
		return r.breach / positiveOr(kernel.Norm(data), min(1, j.Frobenius()))
	}
	primalError, dualError := relative(rows, b), relative(cols, c)
	s.Rounding = allowed * (costSize(p.X, point.X) + costSize(p.Y, point.Y) + rows.size + cols.size)
	gapError := 0.0
	if gap := math.Abs(primal - dual); gap > s.Rounding {
		usual := positiveOr(kernel.MaxAbs(c), 1) * positiveOr(kernel.MaxAbs(b)/j.Frobenius(), 1)
		gapError = gap / (min(1, usual) + math.Abs(primal) + math.Abs(dual))
	}
	s.Value, s.Residual = primal+p.Constant, max(primalError, dualError, gapError)
	if primalError == 0 {
		s.Upper = primal + p.Constant
	}
	if dualError == 0 {
		s.Lower = min(dual+p.Constant, s.Upper)
	}
	if point.Ray != nil {
		s.Proof = j.rayProof(point, primalError)
	}
	if p.Maximize {
		s.Lower, s.Upper, s.Value = 0-s.Upper, 0-s.Lower, 0-s.Value
	}
	return s
}

func positiveOr(v, fallback float64) float64 {
	if v > 0 && !math.IsInf(v, 1) {
		return v
	}
	return fallback
}

// rayProof checks Farkas's lemma: along the ray one player gains without end, whatever the other does.
func (j *Judge) rayProof(point minimax.Point, primalError float64) Proof {
	cone, coneOfY := j.constraint()
	proof, side, answer := Unbounded, j.problem.X, j.replyToX
	if point.RayOfY {
		proof, side, answer, cone = Infeasible, j.problem.Y, j.replyToY, coneOfY
	} else if primalError > slack {
		return NoProof // only a feasible program can be unbounded
	}
	for k, v := range point.Ray {
		if v > 0 && !math.IsInf(cone.Upper[k], 1) || v < 0 && !math.IsInf(cone.Lower[k], -1) {
			return NoProof
		}
	}
	r := answer(point.Ray, nil)
	gain := r.paid - side.Cost(point.Ray)
	if r.relative <= rayTolerance && gain > 100*rayTolerance*(r.size+costSize(side, point.Ray)) {
		return proof
	}
	return NoProof
}
