package certify

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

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
func (j *Judge) linesOf(z []float64, doubt float64, ofY, ray bool) lines {
	x, y := j.intervals(ray)
	l := lines{a: j.problem.A, within: y, constants: j.problem.Y.Linear, prices: j.problem.X.Linear}
	if ofY {
		l = lines{a: matrix.Scale(matrix.Transpose(l.a), -1), within: x, constants: l.prices, prices: l.constants}
	}
	if l.Vector = j.product.Multiply(l.a, z, doubt); ray {
		l.constants = nil
	}
	l.Subtract(l.constants)
	l.Blur(j.problem.Doubt, l.constants)
	kernel.AddAbs(l.Size, l.constants)
	l.leastConstant = unsettled * kernel.MaxAbs(l.constants)
	return l
}

// isLined reports whether a block's entries are judged line by line: each needs a sign if its interval has no end.
// A term makes every reply finite, but does nothing against a ray.
func isLined(b problem.Block, ray bool) bool {
	_, separable := b.Set.(problem.Separable)
	return separable && (b.Term == nil || ray) && (!b.Auxiliary || !problem.IsBounded(b.Set))
}

// linedIntervals returns the intervals of a player's lined blocks, and 0 to 0 for the other entries.
func linedIntervals(p problem.Player, ray bool) problem.Box {
	box := problem.BoxOf(p.Dim(), 0, 0)
	for span, b := range p.All() {
		if isLined(b, ray) {
			set := b.Set.(problem.Separable)
			for k := span.Lo; k < span.Hi; k++ {
				box.Lower[k], box.Upper[k] = set.Interval(k - span.Lo)
			}
		}
	}
	return box
}

// LinedIntervals returns the intervals of the entries whose lines may need a sign, and 0 to 0 for the others.
func LinedIntervals(p problem.Player) problem.Box { return linedIntervals(p, false) }

func (j *Judge) intervals(ray bool) (x, y problem.Box) {
	if ray {
		return j.rayIntervals()
	}
	return j.pointIntervals()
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

// slip returns what a ray might gain by rounding alone on a cone's edge, across which it can stray by the root of that error.
func (l lines) slip(cone problem.Conic, span problem.Span) float64 {
	const margin = 16
	size, price := kernel.Norm(span.Of(l.Size)[2:]), 0.0
	if cone.Excess(span.Of(l.Middle), -1) < -margin*OwnRounding*size {
		return 0
	}
	for k := span.Lo + 2; k < span.Hi; k++ {
		price = max(price, l.cheapestRepair(k))
	}
	return margin * math.Sqrt(OwnRounding) * size * price
}
