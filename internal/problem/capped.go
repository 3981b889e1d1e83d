package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// capped is the set of vectors whose entries lie between 0 and their caps, and add up to a total.
type capped struct {
	n     int
	total float64
	caps  []float64 // one for all, or one each
}

func cappedKind() Kind {
	return Kind{Name: "simplex", New: newCapped, Params: []saddle.Param{sizeParam(),
		{Name: "total", Kind: saddle.Number, Optional: true, Default: 1}, {Name: "cap", Kind: saddle.PerEntry, Optional: true, Default: math.Inf(1)}}}
}

// newCapped returns the plain Simplex where that is the same set.
func newCapped(args saddle.Args) (Set, error) {
	c := capped{args.Size("n"), args.Number("total"), slices.Clone(args["cap"])}
	switch least := slices.Min(c.caps); {
	case !(c.total > 0 && kernel.IsFinite(c.total)):
		return nil, &ArgumentError{"total", "a total must be positive and finite"}
	case !(least >= 0):
		return nil, &ArgumentError{"cap", "a cap must be at least 0"}
	case c.total == 1 && least >= 1:
		return Simplex{c.n}, nil
	}
	for k, most := range c.caps {
		c.caps[k] = min(most, c.total)
	}
	if room := c.room(); room < c.total*(1-16*outward.Unit) {
		return nil, fmt.Errorf("the set is empty: the caps add up to %.10g, which is less than the total, %g", room, c.total)
	}
	for c.room() < c.total { // 49 caps of 1/49 fall short by rounding alone
		for k, most := range c.caps {
			c.caps[k] = outward.MulUp(most, 1+2*outward.Unit)
		}
	}
	return c, nil
}

// room returns at most the sum of the caps.
func (c capped) room() float64 {
	if len(c.caps) == 1 {
		return outward.MulDown(float64(c.n), c.caps[0])
	}
	sum := outward.Total(c.caps)
	return sum.Below()
}

func (c capped) most(k int) float64 { return c.caps[min(k, len(c.caps)-1)] }

func (c capped) Dim() int       { return c.n }
func (c capped) Total() float64 { return c.total }

func (c capped) Spelling() Call {
	return Call{"simplex", saddle.Args{"n": {float64(c.n)}, "total": {c.total}, "cap": c.caps}}
}

// Center fills every entry to the same share of its cap.
func (c capped) Center(dst []float64) {
	share := min(1, c.total/c.room())
	for k := range dst {
		dst[k] = share * c.most(k)
	}
}

func (c capped) Constraints() saddle.Constraints {
	listed := saddle.Simplex{N: c.n}.Constraints()
	for k := range listed.Upper {
		if c.most(k) < c.total {
			listed.Upper[k] = c.most(k)
		}
	}
	listed.Sums[0] = c.total
	return listed
}

func (c capped) Project(z []float64) { c.ProjectScaled(z, z, nil, nil) }

// ProjectScaled implements Scalable; a nil scale is all ones, and dst may be v. A second search, from
// the first one's level, keeps the digits that matter when v is far away.
func (c capped) ProjectScaled(dst, v, scale []float64, _ *Threads) (level float64) {
	slope := func(k int) float64 {
		if scale == nil {
			return 1
		}
		return scale[k]
	}
	copy(dst, v)
	for range 3 {
		step, exact := c.level(dst, slope)
		for k := range dst {
			dst[k] -= step * slope(k)
		}
		if level += step; exact {
			break
		}
	}
	for k, height := range dst {
		dst[k] = min(max(height, 0), c.most(k))
	}
	return level
}

// level finds where the clamped entries add up to the total, by Newton's method within a bracket.
func (c capped) level(v []float64, slope func(k int) float64) (level float64, exact bool) {
	low, high := math.Inf(-1), math.Inf(1)
	for range 4 * mostLevels {
		// Below and above are the nearest levels at which another entry begins to move.
		sum, rate, below, above := 0.0, 0.0, math.Inf(-1), math.Inf(1)
		for k, start := range v {
			switch height := start - level*slope(k); {
			case c.most(k) == 0:
			case height <= 0:
				below = max(below, (start-c.most(k)/2)/slope(k))
			case height >= c.most(k):
				sum, above = sum+c.most(k), min(above, (start-c.most(k)/2)/slope(k))
			default:
				sum, rate = sum+height, rate+slope(k)
			}
		}
		next := level + (sum-c.total)/rate
		switch {
		case math.Abs(sum-c.total) <= (4+math.Sqrt(float64(c.n)))*outward.Unit*c.total:
			return level, true
		case sum > c.total:
			if low = level; rate == 0 {
				next = above
			}
		default:
			if high = level; rate == 0 {
				next = below
			}
		}
		if !(low < next && next < high) {
			next = low/2 + high/2
		}
		if !(low < next && next < high) {
			break
		}
		level = next
	}
	return level, false
}

// threshold returns the price of the last entry that filling the dearest ones first would reach.
func (c capped) threshold(g []float64) float64 {
	low, high := math.Inf(-1), math.Inf(1) // the threshold lies above low, and below high
	for found := slices.Min(g); ; {
		pivot, count := 0.0, uint32(0)
		for _, v := range g {
			if low < v && v < high { // a pseudo-random choice among those that are left, without storing them
				if count++; (count*2654435761)>>8%count == 0 {
					pivot = v
				}
			}
		}
		if count == 0 {
			return found
		}
		filled := 0.0
		for k, v := range g {
			if v >= pivot {
				filled += c.most(k)
			}
		}
		if filled >= c.total {
			low, found = pivot, pivot
		} else {
			high = pivot
		}
	}
}

// Support is the least, over a threshold t, of t total + the sum of cap max(g - t, 0).
func (c capped) Support(g []float64) float64 {
	t := c.threshold(g)
	sum := t * c.total
	for k, v := range g {
		sum += c.most(k) * max(v-t, 0)
	}
	return sum
}

// SupportAbove implements Set. Any threshold gives a bound, so only its sum needs care.
func (c capped) SupportAbove(g outward.Vector) float64 {
	var sum outward.Sum
	t := c.threshold(g.Middle)
	sum.AddProduct(t, c.total)
	for k := range g.Middle {
		if above := g.Above(k); !(above <= t) {
			sum.AddProduct(c.most(k), above)
			sum.AddProduct(c.most(k), -t)
		}
	}
	return sum.Above()
}

// Settle keeps the entries at 0 and at their caps, if the others can make up the total.
func (c capped) Settle(z []float64) {
	var full, loose outward.Sum
	for k, v := range z {
		if z[k] = min(max(v, 0), c.most(k)); z[k] == c.most(k) {
			full.Add(z[k])
		} else {
			loose.Add(z[k])
		}
	}
	if factor := (c.total - full.Value()) / loose.Value(); factor > 0.5 && factor < 2 {
		for k, v := range z {
			if v < c.most(k) {
				z[k] = min(v*factor, c.most(k))
			}
		}
	}
	if !(mismatch(z, c.total) <= 16*outward.Unit) {
		c.Project(z)
	}
}

// Member implements Set. Too much can be scaled down, and too little is made up by the largest entries with room.
func (c capped) Member(z []float64) ([]float64, float64) {
	near, order := make([]float64, len(z)), make([]int, len(z))
	for k, v := range z {
		near[k], order[k] = min(max(v, 0), c.most(k)), k
	}
	excess := outward.Total(near)
	if excess.Add(-c.total); excess.Below() < 0 {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(near[j], near[i]) })
	}
	for _, k := range order {
		if short := -excess.Below(); short > 0 {
			excess.Add(-near[k])
			near[k] = min(outward.AddUp(near[k], 2*short), c.most(k))
			excess.Add(near[k])
		}
	}
	return near, mismatch(near, c.total)
}
