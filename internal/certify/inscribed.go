package certify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Inscribed is the goal of max over x of min_i (b_i - A_i x) / norm(A_i), where b is Y's linear term. A zero
// row says nothing, or with b_i < 0 that the set is empty. X's distance to the nearest face bounds the radius below.
// Weights Y under which the unit rows cancel bound it above, by their mean of the distances from any point.
type Inscribed struct{}

// NewInscribed returns the problem of the largest ball within A x <= b.
func NewInscribed(a matrix.Matrix, b []float64) *problem.Problem {
	rows, cols := a.Dims()
	return &problem.Problem{A: a, X: problem.In(problem.Reals{N: cols}), Y: problem.In(problem.Simplex{N: rows}).Priced(b), Goal: Inscribed{}}
}

// OnRows implements problem.Goal.
func (g Inscribed) OnRows([]int32) problem.Goal { return g }

func (Inscribed) traits() traits { return traits{apart: true, reversed: true, attained: true} }

func (g Inscribed) score(j *Judge, point problem.Point) Score {
	if point.X != nil {
		return g.Measure(j, point, j.rowScratch(0))
	}
	point.X = make([]float64, j.cols)
	s := g.Measure(j, point, j.rowScratch(0))
	s.Lower, s.Value, s.Unit = math.Inf(-1), math.NaN(), 0
	return s
}

// Measure scores a point, and sets distances to X's FaceDistances.
func (Inscribed) Measure(j *Judge, point problem.Point, distances []float64) Score {
	s, x, norms, b := Nothing(), point.X, j.RowNorms(), j.problem.Y.Linear
	j.FaceDistances(distances, x)
	for i, norm := range norms {
		if norm == 0 && b[i] < 0 { // that needs no weights
			s.Proof = Infeasible
			return s
		}
	}
	var buf matrix.Buffer
	share, length := 2*worstRoundoff(j.cols), kernel.Norm(x)
	s.Lower = leastOf(distances, func(i int) float64 { return share * (math.Abs(distances[i]) + length) }, func(i int) float64 {
		if norms[i] == 0 {
			return math.Inf(1)
		}
		row := j.problem.A.Row(i, &buf)
		beyond := outward.Dot(row, x)
		beyond.Add(-b[i])
		shortest, longest := outward.Norm(row.Value)
		return min(outward.DivDown(-beyond.Above(), shortest), outward.DivDown(-beyond.Above(), longest))
	})
	s.Value, s.Unit = s.Lower, max(s.Lower, 0)
	if point.Ray != nil && !point.RayOfY && j.recedes(point.Ray) {
		s.Proof = Unbounded
	}
	if point.Y != nil {
		s.Upper, s.Rounding = j.meanDistance(point.Y, x)
	}
	if s.Upper < -s.Rounding {
		s.Proof = Infeasible
	}
	if math.Abs(s.Value) <= s.Rounding && s.Upper <= s.Rounding {
		s.Value, s.Lower, s.Upper = 0, min(s.Lower, 0), max(s.Upper, 0) // a flat set
	}
	return s.withoutOverflow()
}

// FaceDistances sets dst to x's signed distance from each face of the polytope. A zero row's is infinite.
func (j *Judge) FaceDistances(dst, x []float64) []float64 {
	j.problem.A.Mul(dst, x)
	for i, norm := range j.RowNorms() {
		if offset := j.problem.Y.Linear[i]; norm == 0 && offset == 0 {
			dst[i] = math.Inf(1)
		} else {
			dst[i] = (offset - dst[i]) / norm
		}
	}
	return dst
}

// meanDistance also returns the rounding error of its terms. A centre that has strayed farther than the faces' offsets explain does not enlarge that.
func (j *Judge) meanDistance(weights, x []float64) (upper, rounding float64) {
	const strayed = 1e3
	rest, cancels := j.imbalance(weights)
	if !cancels {
		return math.Inf(1), 0
	}
	var buf matrix.Buffer
	var room, length outward.Sum
	defer spread.ForeseeSupport(j.problem.A, weights)()
	room.Blur(2 * kernel.AbsDot(rest, x))
	size, offsets := 0.0, 0.0
	for i, weight := range kernel.Nonzeros(weights) {
		row, multiplier := j.problem.A.Row(i, &buf), weight/j.RowNorms()[i]
		beyond := outward.Dot(row, x)
		beyond.Add(-j.problem.Y.Linear[i])
		shortest, longest := outward.Norm(row.Value)
		room.AddProduct(multiplier, -beyond.Below())
		length.AddProduct(multiplier, shortest)
		length.Blur(multiplier * (longest - shortest))
		size, offsets = size+multiplier*beyond.Size(), offsets+multiplier*math.Abs(j.problem.Y.Linear[i])
	}
	if offsets > 0 {
		size = min(size, strayed*offsets)
	}
	return max(outward.DivUp(room.Above(), length.Below()), outward.DivUp(room.Above(), length.Above())), roundoff(j.cols) * size
}

// Cancels reports whether the weighted unit rows add up to 0, each column to the rounding error of its own terms.
func (j *Judge) Cancels(weights []float64) bool {
	_, cancels := j.imbalance(weights)
	return cancels
}

func (j *Judge) imbalance(weights []float64) (sum []float64, cancels bool) {
	multipliers := j.rowScratch(1)
	clear(multipliers)
	for i, weight := range kernel.Nonzeros(weights) {
		if multipliers[i] = weight / j.RowNorms()[i]; math.IsInf(multipliers[i], 0) {
			return nil, false
		}
	}
	rest := j.product.Multiply(matrix.Transpose(j.problem.A), multipliers, 0)
	for k, v := range rest.Middle {
		if !(math.Abs(v) <= j.Allowed*rest.Size[k]) {
			return nil, false
		}
	}
	return rest.Middle, true
}

// recedes reports whether moving along the ray leaves every face behind, by more than the rounding error of its own terms.
func (j *Judge) recedes(ray []float64) bool {
	slopes := j.product.Multiply(j.problem.A, ray, 0)
	for i, norm := range j.RowNorms() {
		if norm > 0 && !(slopes.Above(i) < -8*outward.Unit*slopes.Size[i]) {
			return false
		}
	}
	return true
}

// Balance repairs rough weights of an inscribed ball in place, so that the unit rows cancel and the weights prove
// a bound. It reports false, and leaves y spoilt, if they do not. It factors a dense copy of the weighted rows.
func (j *Judge) Balance(y []float64) bool {
	const dust = 0x1p-48
	rough := slices.Clone(y)
	if j.reweigh(y) {
		return true
	}
	// Dust in the data, such as the cosine of a right angle, can only be cancelled by dust on other faces.
	if j.rows > 2*(j.cols+16) && j.rows*j.cols > 1<<16 {
		return false
	}
	for i, weight := range rough {
		y[i] = weight + dust
	}
	return j.reweigh(y)
}

// reweigh multiplies y_i by 1 - a_i u, for the u that minimises the sum of y_i (1 - a_i u)^2.
func (j *Judge) reweigh(y []float64) bool {
	const rounds, dropped = 8, 1e-9
	norms := j.RowNorms()
	for range rounds {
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
		for k, rest := range linalg.Residual(rows, roots) {
			if y[used[k]] = roots[k] * rest; rest < dropped*roots[k] {
				y[used[k]] = 0
			}
		}
		sum := floats.SumCompensated(y)
		if !(sum > 1e-8) {
			return false
		}
		if floats.Scale(1/sum, y); j.Cancels(y) {
			return true
		}
	}
	return false
}
