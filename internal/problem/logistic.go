package problem

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Logistic is Weight sum z log(z / c) + (c - z) log(1 - z / c) on the box from 0 to c, where Weight and the Caps c
// are positive. Its conjugate is Weight sum c softplus(g / Weight).
type Logistic struct {
	Weight float64
	Caps   []float64
}

const logisticNumber = 3

// Spelling implements Term.
func (l Logistic) Spelling() TermSpelling { return TermSpelling{logisticNumber, l.Weight, l.Caps} }

// Pull implements Term.
func (l Logistic) Pull() Pull {
	return Pull{Weight: l.Weight, Mirrors: func(saddle.Setup) bool { return false }}
}

// Times implements Term.
func (l Logistic) Times(factor float64) Term { return Logistic{l.Weight * factor, l.Caps} }

// share returns an entry's part of the sum, whose two terms have one sign.
func (l Logistic) share(k int, v float64) float64 {
	c := l.Caps[k]
	if v = min(v, c-v); !(v/c > 0) {
		return 0
	}
	return v*logOf(v/c) + (c-v)*math.Log1p(-v/c)
}

// Value implements Term.
func (l Logistic) Value(z []float64) (sum float64) {
	for k, v := range z {
		sum += l.Weight * l.share(k, v)
	}
	return sum
}

// Derivatives implements Term. An entry that rounds to its cap is taken to be one rounding below it.
func (l Logistic) Derivatives(k int, v float64) (slope, curvature float64) {
	rest := max(l.Caps[k]-v, outward.Unit*l.Caps[k])
	return l.Weight * logOf(v/rest), l.Weight * (1/v + 1/rest)
}

// Enclose implements Term. A move by the share d of a cap changes an entry's part by at most d (1 - log d) of that cap.
func (l Logistic) Enclose(sum *outward.Sum, z []float64, doubt float64) {
	moved := 0.0
	if doubt > 0 {
		moved = 2 * doubt * (1 + math.Abs(logOf(doubt)))
	}
	for k, v := range z {
		own := l.share(k, v)
		sum.AddProduct(l.Weight, own)
		sum.Blur(l.Weight * (elementary*math.Abs(own) + (moved+0x1p-1000)*l.Caps[k]))
	}
}

// softplus is log(1 + exp(v)), without overflow.
func softplus(v float64) float64 { return max(v, 0) + math.Log1p(math.Exp(-math.Abs(v))) }

// Conjugate implements Term.
func (l Logistic) Conjugate(_ Set, g []float64) (sum float64) {
	for k, v := range g {
		sum += l.Caps[k] * softplus(v/l.Weight)
	}
	return l.Weight * sum
}

// ConjugateAbove implements Term. The conjugate rises with every entry.
func (l Logistic) ConjugateAbove(_ Set, g outward.Vector) float64 {
	var sum outward.Sum
	for k, c := range l.Caps {
		sum.AddProduct(c, softplus(max(-600, outward.DivUp(g.Above(k), l.Weight))))
	}
	return outward.MulUp(l.Weight, outward.MulUp(sum.Above(), 1+elementary))
}

// prox solves z + a logit(z / c) = v for each entry, with a = step scale Weight.
func (l Logistic) prox(p *Prox, dst, v, scale []float64, step float64) float64 {
	p.threads.Sum(len(dst), 200*int64(len(dst)), Operands{Dst: dst, U: v, V: scale, W: l.Caps, T: step * l.Weight},
		func(o *Operands, lo, hi int) (_, _ float64) {
			for k := lo; k < hi; k++ {
				if c, a := o.W[k], o.T*o.V[k]; o.U[k] > c/2 {
					o.Dst[k] = c - c*lowerLogistic(1-o.U[k]/c, a/c)
				} else {
					o.Dst[k] = c * lowerLogistic(o.U[k]/c, a/c)
				}
			}
			return
		})
	return 0
}

// lowerLogistic solves p + a logit(p) = v for a v of at most a half. Newton's method on the logit starts
// from the answer for the logarithm alone, and the equation is convex on that side.
func lowerLogistic(v, a float64) float64 {
	p := a * omega(v/a-math.Log(a))
	if p < 0x1p-53 {
		return p
	}
	logit := min(math.Log(p), 0)
	for range mostLevels {
		p = 1 / (1 + math.Exp(-logit))
		change := (v - p - a*logit) / (p*(1-p) + a)
		if math.Abs(change) < 1e-8 {
			return p + p*(1-p)*change
		}
		logit = min(logit+change, 0)
	}
	return p
}
