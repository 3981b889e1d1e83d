package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Entropic is Weight sum z log(z / Anchor) on a Simplex or a box of nonnegative numbers, for a positive Weight.
// The Anchor is positive but need not add up to 1; nil is all ones, which gives the negative entropy.
type Entropic struct {
	Weight float64
	Anchor []float64
}

const entropicNumber = 2

// elementary is the relative error that we allow math.Log and math.Exp, which promise one unit in the last place, with a product beside them.
const elementary = 8 * outward.Unit

// Spelling implements Term.
func (e Entropic) Spelling() TermSpelling { return TermSpelling{entropicNumber, e.Weight, e.Anchor} }

// Pull implements Term.
func (e Entropic) Pull() Pull {
	return Pull{Weight: e.Weight, Anchor: e.Anchor, Fill: 1, Mirrors: func(s saddle.Setup) bool {
		_, ok := s.(saddle.Entropy)
		return ok
	}}
}

// Times implements Term.
func (e Entropic) Times(factor float64) Term { return Entropic{e.Weight * factor, e.Anchor} }

func (e Entropic) logAnchor(k int) float64 {
	if e.Anchor == nil {
		return 0
	}
	return logOf(e.Anchor[k])
}

// logOf is math.Log for subnormal numbers too, which its assembly form gets wrong.
func logOf(v float64) float64 {
	if v < 0x1p-1022 {
		return math.Log(v*0x1p100) - 100*math.Ln2
	}
	return math.Log(v)
}

// Value implements Term.
func (e Entropic) Value(z []float64) (sum float64) {
	for k, v := range z {
		if v > 0 {
			sum += e.Weight * v * (logOf(v) - e.logAnchor(k))
		}
	}
	return sum
}

// Derivatives implements Term.
func (e Entropic) Derivatives(k int, v float64) (slope, curvature float64) {
	return e.Weight * (logOf(v) - e.logAnchor(k) + 1), e.Weight / v
}

// Enclose implements Term.
func (e Entropic) Enclose(sum *outward.Sum, z []float64, doubt float64) {
	for k, v := range kernel.Nonzeros(z) {
		own, anchor := logOf(v), e.logAnchor(k)
		sum.AddProduct(e.Weight, v*(own-anchor))
		sum.Blur(e.Weight * ((elementary+2*doubt)*v*(math.Abs(own)+math.Abs(anchor)+1) + 0x1p-1070))
	}
}

// Conjugate implements Term: on a simplex, Weight times the logarithm of the sum of Anchor exp(g / Weight).
func (e Entropic) Conjugate(set Set, g []float64) float64 {
	if box, ok := set.(Separable); ok {
		return e.conjugateOnBox(box, g)
	}
	for k := range e.Anchor {
		g[k] += e.Weight * e.logAnchor(k)
	}
	peak, sum := floats.Max(g), 0.0
	for _, v := range g {
		sum += math.Exp((v - peak) / e.Weight)
	}
	return peak + e.Weight*math.Log(sum)
}

// ConjugateAbove implements Term. The conjugate rises with every entry, so each step is rounded up.
func (e Entropic) ConjugateAbove(set Set, g outward.Vector) float64 {
	if box, ok := set.(Separable); ok {
		return e.conjugateAboveOnBox(box, g)
	}
	above := func(v float64) float64 { return outward.AddUp(v, elementary*math.Abs(v)) }
	for k := range g.Middle {
		g.Middle[k] = outward.AddUp(g.Above(k), outward.MulUp(e.Weight, above(e.logAnchor(k))))
	}
	var sum outward.Sum
	peak := floats.Max(g.Middle)
	for _, v := range g.Middle {
		sum.Add(math.Exp(max(-600, outward.DivUp(outward.AddUp(v, -peak), e.Weight))))
	}
	return outward.AddUp(peak, outward.MulUp(e.Weight, above(math.Log(above(sum.Above())))))
}

// prox finds a simplex's level. With a = step scale Weight, an entry z solves
// z + a log(z / anchor) = v - level scale, which makes z / a a value of Wright's omega function.
func (e Entropic) prox(p *Prox, dst, v, scale []float64, step float64) (level float64) {
	if _, ok := p.Set.(Separable); ok {
		e.proxOnBox(p, dst, v, scale, step)
		return 0
	}
	stiffness := step * e.Weight
	for k, moved := range v {
		a := stiffness * scale[k]
		v[k] = moved/a + e.logAnchor(k) - math.Log(a)
	}
	for range mostLevels {
		sum, slope := p.threads.Sum(len(dst), 100*int64(len(dst)), Operands{Dst: dst, U: v, V: scale, S: level / stiffness, T: stiffness},
			func(o *Operands, lo, hi int) (sum, slope float64) {
				for k := lo; k < hi; k++ {
					w := omega(o.U[k] - o.S)
					o.Dst[k] = o.T * o.V[k] * w
					sum, slope = sum+o.Dst[k], slope+o.V[k]*w/(1+w)
				}
				return sum, slope
			})
		switch {
		case math.Abs(sum-1) < 1e-13*(1+math.Abs(level)*slope):
			floats.Scale(1/sum, dst)
			return level
		case sum < 1e-3: // the slope says little here: go to where the highest entry alone is 1
			top := floats.MaxIdx(v)
			a := stiffness * scale[top]
			level = stiffness * (v[top] - 1/a + math.Log(a))
		case sum > 1 && slope*stiffness > sum/2: // the sum is nearly an exponential
			level += sum * math.Log(sum) / slope
		default:
			level += (sum - 1) / slope
		}
	}
	floats.Scale(1/floats.Sum(dst), dst)
	return level
}

// omega solves w + log w = t, by the iteration of Fritsch, Shafer and Crowley.
func omega(t float64) float64 {
	var w float64
	switch {
	case t < -37:
		return math.Exp(t)
	case t > 1e15:
		return t - math.Log(t)
	case t > 1:
		w = t - math.Log(t)*(1-1/t)
	default:
		w = math.Exp(t)
		w /= 1 + w*(1+w/2)/(1+w)
	}
	for range 3 {
		r := t - w - math.Log(w)
		q := (1 + w) * (1 + w + 2*r/3)
		w *= 1 + r/(1+w)*(q-r/2)/(q-r)
		if math.Abs(r) < 1e-4 {
			break
		}
	}
	return w
}
