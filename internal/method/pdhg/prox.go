package pdhg

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
)

// prox sets dst to the minimiser over the domain of price'v + penalty(v) + sum (v - z)^2 / (2 step scale).
func (p *player) prox(dst, z, price []float64, step float64) {
	n, moved := p.n, dst
	kernel.Descend(dst[n:], z[n:], p.scale[n:], price[n:], 0, step)
	if p.shape == simplex {
		moved = p.moved
	}
	p.threaded(n, operands{dst: moved, u: z, v: p.scale, w: price, s: p.level, t: step}, func(o *operands, lo, hi int) (_, _ float64) {
		kernel.Descend(o.dst[lo:hi], o.u[lo:], o.v[lo:], o.w[lo:], o.s, o.t)
		return
	})
	dst, moved = dst[:n], moved[:n]
	scale := p.scale[:n]
	if p.Penalty.Kind == minimax.Quadratic {
		scale = p.damp(moved, step)
	}
	switch {
	case p.Penalty.Kind == minimax.Entropic:
		p.level -= p.soften(dst, moved, step) / step
	case p.shape == simplex:
		p.level -= p.flood(dst, moved, scale) / step
	case p.shape == round:
		p.Domain.Project(dst)
	case p.bounds.Lower != nil:
		kernel.Clamp(dst, p.bounds.Lower, p.bounds.Upper)
	}
}

// damp takes a quadratic penalty into the point and the scales of a projection.
func (p *player) damp(moved []float64, step float64) []float64 {
	if p.damped == nil {
		p.damped = make([]float64, p.n)
	}
	for k, v := range moved {
		pull := step * p.scale[k] * p.Penalty.Weight
		share := 1 / (1 + pull)
		moved[k], p.damped[k] = (v+pull*p.Penalty.AnchorAt(k))*share, p.scale[k]*share
	}
	return p.damped
}

const mostLevels = 100

// flood sets dst to max(0, moved - level scale), adding up to 1, and returns that level. The last
// level is already in moved, so Newton's method from 0 takes two or three tries, and no sort.
func (p *player) flood(dst, moved, scale []float64) (level float64) {
	last := -1.0
	for range mostLevels {
		sum, slope := p.threaded(len(dst), operands{dst: dst, u: moved, v: scale, s: level}, func(o *operands, lo, hi int) (float64, float64) {
			return kernel.Flood(o.dst[lo:hi], o.u[lo:], o.v[lo:], o.s)
		})
		switch {
		case math.Abs(sum-1) < 1e-14:
			return level
		case slope == 0: // all dry: start again below the highest entry
			top := 0
			for k, v := range moved {
				if v*scale[top] > moved[top]*scale[k] {
					top = k
				}
			}
			if last == 0 { // the entries are too large for a 1 to register
				dst[top] = 1
				return level
			}
			level = (moved[top] - 1) / scale[top]
		case slope == last: // the same entries are wet, so the rest is rounding
			floats.Scale(1/sum, dst)
			return level
		default:
			level += (sum - 1) / slope
		}
		last = slope
	}
	return level
}

// soften is flood under an entropic penalty. With a = step scale weight, an entry solves
// v + a log(v / anchor) = moved - level scale, which makes v / a a value of Wright's omega function.
func (p *player) soften(dst, moved []float64, step float64) (level float64) {
	stiffness := step * p.Penalty.Weight
	for k, v := range moved {
		a := stiffness * p.scale[k]
		moved[k] = v/a + math.Log(p.Penalty.AnchorAt(k)/a)
	}
	for range mostLevels {
		sum, slope := p.loop.Sum(len(dst), 100*int64(len(dst)), operands{dst: dst, u: moved, v: p.scale, s: level / stiffness, t: stiffness},
			func(o *operands, lo, hi int) (sum, slope float64) {
				for k := lo; k < hi; k++ {
					w := omega(o.u[k] - o.s)
					o.dst[k] = o.t * o.v[k] * w
					sum, slope = sum+o.dst[k], slope+o.v[k]*w/(1+w)
				}
				return sum, slope
			})
		switch {
		case math.Abs(sum-1) < 1e-13*(1+math.Abs(level)*slope):
			floats.Scale(1/sum, dst)
			return level
		case sum < 1e-3: // the slope says little here: go to where the highest entry alone is 1
			top := floats.MaxIdx(moved)
			a := stiffness * p.scale[top]
			level = stiffness * (moved[top] - 1/a + math.Log(a))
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
