package problem

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Quadratic is Weight/2 sqnorm(z - Anchor), for a positive Weight. A nil Anchor is the origin.
type Quadratic struct {
	Weight float64
	Anchor []float64
}

const quadraticNumber = 1

// Spelling implements Term.
func (q Quadratic) Spelling() TermSpelling { return TermSpelling{quadraticNumber, q.Weight, q.Anchor} }

// Pull implements Term.
func (q Quadratic) Pull() Pull {
	return Pull{Weight: q.Weight, Anchor: q.Anchor, Smooth: true, Mirrors: func(s saddle.Setup) bool {
		_, ok := s.(saddle.Euclidean)
		return ok
	}}
}

// Times implements Term.
func (q Quadratic) Times(factor float64) Term { return Quadratic{q.Weight * factor, q.Anchor} }

// Substituted implements Movable.
func (q Quadratic) Substituted(origin []float64, unit float64) Term {
	anchor := make([]float64, max(len(q.Anchor), len(origin)))
	copy(anchor, q.Anchor)
	kernel.Axpy(anchor, -1, origin)
	for k := range anchor {
		anchor[k] /= unit
	}
	if kernel.MaxAbs(anchor) == 0 {
		anchor = nil
	}
	return Quadratic{q.Weight * unit * unit, anchor}
}

func (q Quadratic) at(k int) float64 {
	if q.Anchor == nil {
		return 0
	}
	return q.Anchor[k]
}

// Value implements Term.
func (q Quadratic) Value(z []float64) (sum float64) {
	for k, v := range z {
		offset := v - q.at(k)
		sum += q.Weight * offset * offset / 2
	}
	return sum
}

// Derivatives implements Term.
func (q Quadratic) Derivatives(k int, v float64) (slope, curvature float64) {
	return q.Weight * (v - q.at(k)), q.Weight
}

// Enclose implements Term.
func (q Quadratic) Enclose(sum *outward.Sum, z []float64, doubt float64) {
	for k, v := range z {
		q.addEntry(sum, 1, k, v, doubt*math.Abs(v))
	}
}

// addEntry adds sign times entry k's share, at any number within blur of v.
func (q Quadratic) addEntry(sum *outward.Sum, sign float64, k int, v, blur float64) {
	offset, lost := kernel.TwoSum(v, -q.at(k))
	half, blur := sign*q.Weight*offset/2, blur+math.Abs(lost)
	sum.AddProduct(half, offset)
	sum.Blur(math.Abs(offset)*(outward.MulUp(outward.MulUp(q.Weight, offset), 0.5)-outward.MulDown(outward.MulDown(q.Weight, offset), 0.5)) +
		q.Weight*blur*(math.Abs(offset)+blur))
}

// best returns the point of the set that attains the conjugate.
func (q Quadratic) best(set Set, g []float64) []float64 {
	z := make([]float64, len(g))
	for k, v := range g {
		z[k] = q.at(k) + v/q.Weight
	}
	set.Project(z)
	return z
}

// Conjugate implements Term.
func (q Quadratic) Conjugate(set Set, g []float64) float64 {
	if set, ok := set.(Separable); ok {
		sum := 0.0
		for k, v := range g {
			lower, upper := set.Interval(k)
			z := min(max(q.at(k)+v/q.Weight, lower), upper)
			sum += v*z - q.Weight*(z-q.at(k))*(z-q.at(k))/2
		}
		return sum
	}
	z := q.best(set, g)
	return kernel.Dot(g, z) - q.Value(z)
}

// ConjugateAbove implements Term. About any point z, with the slope r = g - Weight (z - Anchor), the gain at
// another point v is the gain at z, plus r'(v - z) - Weight/2 sqnorm(v - z). That rest is at most sqnorm(r) / (2 Weight),
// and also at most r's support less r'z.
func (q Quadratic) ConjugateAbove(set Set, g outward.Vector) float64 {
	z := q.best(set, g.Middle)
	var gain outward.Sum
	for k, v := range z {
		gain.AddProduct(g.Middle[k], v)
		gain.Blur(g.Radius[k] * math.Abs(v))
		q.addEntry(&gain, -1, k, v, 0)
		var slope outward.Sum
		offset, lost := kernel.TwoSum(v, -q.at(k))
		slope.Add(g.Middle[k])
		slope.AddProduct(-q.Weight, offset)
		slope.AddProduct(-q.Weight, lost)
		g.Middle[k] = slope.Value()
		g.Radius[k] = outward.AddUp(g.Radius[k], outward.AddUp(slope.Above(), -slope.Below()))
	}
	gain.Add(q.rest(set, g, z))
	return gain.Above()
}

func (q Quadratic) rest(set Set, slope outward.Vector, z []float64) float64 {
	open := slices.Clone(z) // the slopes along which there is room to move
	intervals, separable := set.(Separable)
	for k, v := range z {
		if open[k] = slope.Magnitude(k); separable {
			if lower, upper := intervals.Interval(k); (v >= upper || slope.Above(k) <= 0) && (v <= lower || slope.Below(k) >= 0) {
				open[k] = 0
			}
		}
	}
	_, length := outward.Norm(open)
	curved := outward.MulUp(outward.DivUp(length, q.Weight), outward.MulUp(length, 0.5))
	if separable {
		return curved
	}
	var straight outward.Sum
	for k, v := range z {
		straight.AddProduct(-slope.Middle[k], v)
		straight.Blur(slope.Radius[k] * math.Abs(v))
	}
	straight.Add(set.SupportAbove(slope))
	return min(curved, straight.Above())
}

// prox takes the term into the point and the scales of a projection.
func (q Quadratic) prox(p *Prox, dst, v, scale []float64, step float64) float64 {
	if p.damped == nil {
		p.damped = make([]float64, len(dst))
	}
	for k, moved := range v {
		pull := step * scale[k] * q.Weight
		share := 1 / (1 + pull)
		v[k], p.damped[k] = (moved+pull*q.at(k))*share, scale[k]*share
	}
	return p.project(dst, v, p.damped)
}
