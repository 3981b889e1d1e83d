package certify

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// balance is how nearly the weighted unit rows must cancel. A residual as small as 7e-10 has given a false bound.
const balance = 1e-14

// inscribed bounds the radius below by X's distance to the nearest face. Weights under which
// the unit rows cancel bound it above, by their mean of the distances from any point.
func (j *Judge) inscribed(point minimax.Point) Score {
	if point.X == nil {
		point.X = make([]float64, j.cols)
		s := j.inscribed(point)
		s.Lower, s.Value, s.Unit = math.Inf(-1), math.NaN(), 0
		return s
	}
	return j.FromDistances(point, j.FaceDistances(j.rowScratch(0), point.X))
}

// FromDistances scores an inscribed ball's point for a method that already has X's FaceDistances.
func (j *Judge) FromDistances(point minimax.Point, distances []float64) Score {
	s, x, nearest := Nothing(), point.X, floats.Min(distances)
	s.Lower, s.Value, s.Unit = nearest, nearest, max(nearest, 0)
	if math.IsInf(nearest, -1) { // a zero row with a negative offset needs no weights
		s.Proof = Infeasible
		return s
	}
	if point.Ray != nil && !point.RayOfY && j.recedes(point.Ray) {
		s.Proof = Unbounded
	}
	if point.Y != nil {
		s.Upper, s.Rounding = j.meanDistance(point.Y, x, distances)
	}
	if s.Upper < -s.Rounding {
		s.Proof = Infeasible
	}
	if math.Abs(s.Value) <= s.Rounding && s.Upper <= s.Rounding {
		s.Value = 0 // a flat set
	}
	return s.withoutOverflow()
}

// FaceDistances sets dst to x's signed distance from each face of the polytope. A zero row's is infinite.
func (j *Judge) FaceDistances(dst, x []float64) []float64 {
	j.problem.A.Mul(dst, x)
	for i, norm := range j.RowNorms() {
		if offset := j.problem.B[i]; norm == 0 && offset == 0 {
			dst[i] = math.Inf(1)
		} else {
			dst[i] = (offset - dst[i]) / norm
		}
	}
	return dst
}

func (j *Judge) meanDistance(weights, x, distances []float64) (upper, rounding float64) {
	var buf matrix.Buffer
	residual, norms, size := j.colScratch(0), j.RowNorms(), 0.0
	clear(residual)
	for i, weight := range kernel.Nonzeros(weights) {
		if norms[i] == 0 {
			return math.Inf(1), 0
		}
		row := j.problem.A.Row(i, &buf)
		row.AddTo(residual, weight/norms[i])
		upper += weight * distances[i]
		size += weight * (math.Abs(j.problem.B[i]) + absDot(row, x)) / norms[i]
	}
	if !(kernel.Norm(residual) <= balance) {
		return math.Inf(1), 0
	}
	return upper, roundoff(j.cols) * size
}

// recedes reports whether moving along the ray leaves every face behind.
func (j *Judge) recedes(ray []float64) bool {
	slopes := j.rowScratch(1)
	j.problem.A.Mul(slopes, ray)
	noise := roundoff(j.cols) * kernel.Norm(ray)
	for i, norm := range j.RowNorms() {
		if norm > 0 && !(slopes[i]/norm < -noise) {
			return false
		}
	}
	return true
}

// Balance repairs rough weights of an inscribed ball in place, so that the unit rows cancel and
// the weights prove a bound. It multiplies y_i by 1 - a_i u, for the u that minimises the sum of
// y_i (1 - a_i u)^2. It reports false, and leaves y spoilt, if no weight survives. It factors a
// dense copy of the weighted rows.
func (j *Judge) Balance(y []float64) bool {
	norms := j.RowNorms()
	for round, clean := 0, 0; round < 6 && clean < 2; round++ {
		var used []int32
		for i := range kernel.Nonzeros(y) {
			if norms[i] == 0 {
				y[i] = 0
			} else {
				used = append(used, int32(i))
			}
		}
		if used == nil {
			return false
		}
		rows, roots := matrix.Block(j.problem.A, used, nil), make([]float64, len(used))
		for k, i := range used {
			roots[k] = math.Sqrt(y[i])
			floats.Scale(roots[k]/norms[i], rows.RowView(k))
		}
		rest := linalg.Residual(rows, roots)
		clean++
		for k, i := range used {
			if y[i] = max(0, roots[k]*rest[k]); rest[k] < 0 {
				clean = 0
			}
		}
		sum := floats.Sum(y)
		if !(sum > 1e-8) {
			return false
		}
		floats.Scale(1/sum, y)
	}
	return true
}
