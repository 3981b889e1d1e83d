package certify

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Program is the goal of a linear program: a form without terms whose sets are all problem.Separable. It is to
// minimise X.Linear'x + Constant, where row i of A x is at most Y.Linear_i if y_i lies in [0, inf), at least that
// for (-inf, 0], and equal to it for a free y_i. A side's objective is a bound only if its vector is feasible.
type Program struct {
	// Maximize says that the user maximises the negative of that. The value and the bounds are reported negated.
	Maximize bool
}

// OnRows implements problem.Goal.
func (g Program) OnRows([]int32) problem.Goal { return g }

func (Program) traits() traits { return traits{attained: true} }

// lines are the opponent's gains against one side's vector: a row's excess for X, and minus a reduced cost for Y.
type lines struct {
	outward.Vector
	within problem.Box
	// a and constants make up the lines, and prices are those of the vector's own entries.
	a                 matrix.Matrix
	constants, prices []float64
	// A constant under this may be the rounding error of a 0.
	leastConstant float64
}

// linesOf multiplies. Each line's size takes in its constant, which for a ray is left out.
func (j *Judge) linesOf(z []float64, ofY, ray bool) lines {
	x, y := j.intervals()
	l := lines{a: j.problem.A, within: y, constants: j.problem.Y.Linear, prices: j.problem.X.Linear}
	if ofY {
		l = lines{a: matrix.Scale(matrix.Transpose(l.a), -1), within: x, constants: l.prices, prices: l.constants}
	}
	if l.Vector = j.product.Multiply(l.a, z, 0); ray {
		l.constants = nil
	}
	l.Subtract(l.constants)
	kernel.AddAbs(l.Size, l.constants)
	l.leastConstant = unsettled * kernel.MaxAbs(l.constants)
	return l
}

// pushed returns the bound towards which line k pushes its entry. If that is infinite, the line is broken.
func (l lines) pushed(k int) float64 {
	if l.Middle[k] > 0 {
		return l.within.Upper[k]
	}
	return l.within.Lower[k]
}

// breach returns the share of its own terms by which line k is broken. Terms that are
// vastly more than the line's constant do not excuse missing that by a real share of itself.
func (l lines) breach(k int) float64 {
	const vastly, share = 1e6, 1e-5
	if l.Middle[k] == 0 || !math.IsInf(l.pushed(k), 0) {
		return 0
	}
	miss, size := math.Abs(l.Middle[k]), l.Size[k]
	if l.constants != nil {
		if own := math.Abs(l.constants[k]); own > l.leastConstant && size > vastly*own && miss > share*own {
			size = max(own, miss)
		}
	}
	return miss / size
}

// drowned reports whether line k is broken by a real share of its constant. If that passes for rounding
// error, the vector has grown until its terms drown the line, and the opponent's price for it cannot be trusted.
func (l lines) drowned(k int) bool {
	const share = 1e-7
	return l.constants != nil && l.constants[k] != 0 && math.Abs(l.Middle[k]) > share*math.Abs(l.constants[k])
}

// cheapestRepair returns the least that mending line k by one unit would cost, by an entry that has a price.
func (l lines) cheapestRepair(k int) float64 {
	var buf matrix.Buffer
	line, least := l.a.Row(k, &buf), math.Inf(1)
	for n, v := range line.Value {
		if at := line.Position(n); v != 0 && l.prices != nil && l.prices[at] != 0 {
			least = min(least, math.Abs(l.prices[at]/v))
		}
	}
	return positiveOr(least, 0)
}

// usualSize returns the geometric mean of the sizes that are not 0, roughly.
func (l lines) usualSize() float64 {
	exponents, count := 0, 0
	for _, size := range kernel.Nonzeros(l.Size) {
		exponents, count = exponents+int(math.Float64bits(size)>>52)-1023, count+1
	}
	return math.Ldexp(1, exponents/max(count, 1))
}

// side is what one vector of a program attains.
type side struct {
	// paid is its cost and the opponent's best reply, where that is finite.
	paid outward.Sum
	// doubt prices what the lines are broken by, at the opponent's own vector.
	doubt float64
	// breach is the worst line's, and distance is that with a floor under the lines' sizes.
	breach, distance float64
	worst            int
	bilinear         float64 // the magnitudes of the products with the opponent's vector
}

// sideOf scores a vector, or with a nil opponent a ray.
func (j *Judge) sideOf(z, opponent []float64, ofY bool) (s side) {
	const floorShare, slight, farOff = 1e-3, 1e-5, 1e3
	l, player := j.linesOf(z, ofY, opponent == nil), j.problem.X
	if ofY {
		player = j.problem.Y
	}
	s.paid.AddDot(player.Linear, z)
	floor := floorShare * l.usualSize()
	for k, gain := range l.Middle {
		bound, own := l.pushed(k), 0.0
		if opponent != nil {
			own = math.Abs(opponent[k])
		}
		s.bilinear += own * l.Size[k]
		s.doubt += own * l.Radius[k]
		switch breach := l.breach(k); {
		case !(breach <= 0):
			s.distance = max(s.distance, math.Abs(gain)/(l.Size[k]+floor))
			if breach <= slight && l.drowned(k) {
				own = max(own, l.cheapestRepair(k))
			} else if opponent == nil && breach <= j.Allowed { // a ray rules out only vectors too short to gain by its breaches
				own = farOff * l.cheapestRepair(k)
			}
			if s.doubt += math.Abs(gain) * own; !(breach <= s.breach) {
				s.breach, s.worst = breach, k
			}
		case math.Abs(gain) <= j.Allowed*l.Size[k] && math.Abs(bound) > own: // a far bound must not magnify rounding error
			s.doubt += math.Abs(gain) * own
		case gain != 0:
			s.paid.AddProduct(gain, bound)
			s.doubt += l.Radius[k] * math.Abs(bound)
		}
	}
	s.doubt += min(s.breach, j.Allowed) * s.paid.Size()
	return s
}

// most returns at least what the side pays, given a constant.
func (s side) most(constant float64) float64 {
	s.paid.Add(constant)
	s.paid.Blur(s.doubt)
	return s.paid.Above()
}

func (g Program) score(j *Judge, point problem.Point) Score {
	const floor, mostLarger, underflow = 0.001, 100, 1e-280
	p, s := j.problem, Nothing()
	primal, dual := j.sideOf(point.X, point.Y, false), j.sideOf(point.Y, point.X, true)
	terms, apart := primal.paid.Size(), primal.paid.Value()+dual.paid.Value()
	noise := j.Allowed*(terms+dual.paid.Size()+primal.bilinear+dual.bilinear+math.Abs(p.Constant)) + underflow
	// An X that has run off along a ray of no cost has terms that say nothing of the answer. Y's then give it away.
	trusted := min(terms, mostLarger*max(dual.paid.Size(), 1))
	s.Value, s.Rounding = primal.paid.Value()+p.Constant, min(noise, unsettled*max(trusted+math.Abs(p.Constant), 1))
	s.Unit, s.Residual, s.Distance = max(trusted, floor), 0, 0
	if gap := max(math.Abs(apart), apart+primal.doubt+dual.doubt); !(gap <= s.Rounding) {
		s.Residual = gap / s.Unit
		s.Distance = gap / max(trusted+dual.paid.Size(), floor)
	}
	if primal.breach <= j.Allowed {
		s.Upper = primal.most(p.Constant)
	} else {
		s.Residual, s.Distance = max(s.Residual, primal.breach), max(s.Distance, primal.distance)
	}
	if dual.breach <= j.Allowed {
		s.Lower = 0 - dual.most(-p.Constant)
	} else {
		s.Residual, s.Distance = max(s.Residual, dual.breach), max(s.Distance, dual.distance)
	}
	if s.Lower-s.Upper > s.Rounding { // rounding error decides this program, so one of the two is false
		s.Lower, s.Upper = math.Inf(-1), math.Inf(1)
	} else if !math.IsInf(s.Upper, 1) {
		s.Lower = min(s.Lower, s.Value)
	}
	if point.Ray != nil && (point.RayOfY || primal.breach <= j.Allowed) { // only a feasible program can be unbounded
		s.Proof = j.rayProof(point)
	}
	if g.Maximize {
		s.Lower, s.Upper, s.Value = 0-s.Upper, 0-s.Lower, 0-s.Value
	}
	return s
}

// rayProof checks Farkas's lemma: along the ray one player gains without end, whatever the other does.
func (j *Judge) rayProof(point problem.Point) Proof {
	const clearly = 16
	proof := Unbounded
	within, withinY := j.intervals()
	if point.RayOfY {
		proof, within = Infeasible, withinY
	}
	for k, v := range point.Ray {
		if v > 0 && !math.IsInf(within.Upper[k], 1) || v < 0 && !math.IsInf(within.Lower[k], -1) {
			return NoProof
		}
	}
	if s := j.sideOf(point.Ray, nil, point.RayOfY); s.breach <= j.Allowed && s.most(0) < -clearly*OwnRounding*s.paid.Size() {
		return proof
	}
	return NoProof
}

func (Program) hardship(j *Judge, point problem.Point) string {
	primal, dual := j.sideOf(point.X, point.Y, false), j.sideOf(point.Y, point.X, true)
	switch cancelled := primal.bilinear / max(primal.paid.Size(), 1); {
	case cancelled*OwnRounding > unsettled:
		return fmt.Sprintf("The rows' terms are %.0e times the objective's, and cancel. Measure columns of large, nearly equal numbers from their middle.", cancelled)
	case primal.breach > max(j.Allowed, dual.breach):
		return fmt.Sprintf("Row %d still fails by %.0e of its own terms.", primal.worst+1, primal.breach)
	case dual.breach > j.Allowed:
		return fmt.Sprintf("The reduced cost of column %d is still wrong by %.0e of its own terms.", dual.worst+1, dual.breach)
	}
	return ""
}
