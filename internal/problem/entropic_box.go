package problem

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
)

// On a box the entries of an Entropic term are independent.

// best returns the entry within an interval that gains most from g, and the gain.
func (e Entropic) best(k int, g, lower, upper float64) (z, gain float64) {
	if z = math.Exp(g/e.Weight - 1 + e.logAnchor(k)); lower <= z && z <= upper {
		return z, e.Weight * z
	}
	z = min(max(z, lower), upper)
	if z == 0 {
		return 0, 0
	}
	return z, z * (g - e.Weight*(logOf(z)-e.logAnchor(k)))
}

func (e Entropic) conjugateOnBox(set Separable, g []float64) (sum float64) {
	for k, v := range g {
		lower, upper := set.Interval(k)
		_, gain := e.best(k, v, lower, upper)
		sum += gain
	}
	return sum
}

// conjugateAboveOnBox takes for each entry the lesser of two bounds: the gain without the interval, and that under the tangent at its end.
func (e Entropic) conjugateAboveOnBox(set Separable, g outward.Vector) float64 {
	var sum outward.Sum
	for k := range g.Middle {
		price, anchor := g.Above(k), e.logAnchor(k)
		exponent := outward.AddUp(outward.AddUp(outward.DivUp(price, e.Weight), -1), anchor+elementary*math.Abs(anchor))
		most := outward.MulUp(e.Weight, math.Exp(max(-600, exponent))*(1+elementary))
		lower, upper := set.Interval(k)
		switch z, gain := e.best(k, price, lower, upper); {
		case upper == 0:
			most = 0
		case z > 0 && (z == lower || z == upper):
			slope, _ := e.Derivatives(k, z)
			blur := elementary * (math.Abs(price) + e.Weight*(math.Abs(logOf(z))+math.Abs(anchor)+1))
			rest := max(outward.MulUp(price-slope+blur, upper-z), outward.MulUp(price-slope-blur, lower-z))
			most = min(most, outward.AddUp(gain, blur*z+rest*(1+elementary)))
		}
		sum.Add(most)
	}
	return sum.Above()
}

// proxOnBox solves z + a (log(z / anchor) + 1) = v for each entry, with a = step scale Weight.
func (e Entropic) proxOnBox(p *Prox, dst, v, scale []float64, step float64) {
	for k, moved := range v {
		a := step * e.Weight * scale[k]
		dst[k] = a * omega(moved/a-1+e.logAnchor(k)-math.Log(a))
	}
	p.Set.Project(dst)
}
