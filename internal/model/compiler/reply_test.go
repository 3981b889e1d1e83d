package compiler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A seatView is one player's vector in a stated problem, with the entries that the compiler added for its own terms.
type seatView struct {
	p       *problem.Problem
	seat    int
	z       []float64
	defines []int32
	depth   int
}

// gains returns what each of the opponent's entries earns.
func (v seatView) gains() []float64 {
	other := v.p.Players()[1-v.seat]
	g := make([]float64, other.Dim())
	if v.seat == 0 {
		v.p.A.Mul(g, v.z)
	} else {
		v.p.A.MulT(g, v.z)
		floats.Scale(-1, g)
	}
	if other.Linear != nil {
		floats.Sub(g, other.Linear)
	}
	return g
}

// lowerEachT gives each t the least value that its lines allow.
func (v seatView) lowerEachT() {
	for _, t := range v.defines {
		if t >= 0 {
			v.z[t] = 0
		}
	}
	for range v.depth {
		g, least := v.gains(), map[int32]float64{}
		for span, b := range v.p.Players()[1-v.seat].All() {
			_, isCone := b.Set.(problem.Cone)
			for k := span.Lo; k < span.Hi && v.defines != nil; k++ {
				t := v.defines[k]
				if t < 0 || isCone && k > span.Lo {
					continue
				}
				need := v.z[t] + g[k]
				if isCone {
					if need = floats.Norm(g[k+2:span.Hi], 2); v.defines[k+1] < 0 {
						need *= need / (-2 * g[k+1])
					}
				}
				if known, ok := least[t]; !ok || need > known {
					least[t] = need
				}
			}
		}
		for span, b := range v.p.Players()[v.seat].All() {
			for k := span.Lo; k < span.Hi; k++ {
				if need, ok := least[int32(k)]; ok {
					lower, _ := b.Set.(problem.Separable).Interval(k - span.Lo)
					v.z[k] = max(need, lower)
				}
			}
		}
	}
}

// settle sets the entries of the player's own terms to their best, and its other auxiliary ones to 0. It returns which
// blocks are not of the latter sort. A helper, such as a level, is best where the sum of the terms' t is least.
func (v seatView) settle() (isOwn []bool) {
	var helpers, terms []int
	for span, b := range v.p.Players()[v.seat].All() {
		var free, defined []int
		for k := span.Lo; k < span.Hi && b.Auxiliary; k++ {
			if v.z[k] = 0; slices.Contains(v.defines, int32(k)) {
				defined = append(defined, k)
			} else {
				free = append(free, k)
			}
		}
		if isOwn = append(isOwn, !b.Auxiliary || defined != nil); free == nil {
			terms = append(terms, defined...)
		} else if defined != nil {
			helpers = append(helpers, free...)
		}
	}
	for _, k := range slices.Repeat(helpers, v.depth) {
		height := func(at float64) (sum float64) {
			v.z[k] = at
			v.lowerEachT()
			for _, t := range terms {
				sum += v.z[t]
			}
			return sum
		}
		low, high := -1e4, 1e4
		for high-low > 1e-11 {
			if a, b := low+0.49*(high-low), low+0.51*(high-low); height(a) <= height(b) {
				high = b
			} else {
				low = a
			}
		}
		v.z[k] = low
	}
	v.lowerEachT()
	return isOwn
}

// repliedValue returns the stated objective at the user's entries of a point, where every auxiliary entry is at its best
// and the constraints are left out. It also returns the most that each constraint's multipliers earn for a unit.
func repliedValue(p *problem.Problem, point problem.Point) (value float64, excess map[string]float64) {
	goal, _ := p.Goal.(certify.Model)
	point = point.Clone()
	var views [2]seatView
	var isOwn [2][]bool
	for seat := range views {
		views[seat] = seatView{p, seat, *point.Vector(seat), goal.Defines[seat], goal.Depth}
		isOwn[seat] = views[seat].settle()
	}
	product := make([]float64, len(point.Y))
	p.A.Mul(product, point.X)
	value, excess = floats.Dot(point.Y, product)+p.Constant, map[string]float64{}
	for seat, player := range p.Players() {
		sign, z, gains, k := float64(1-2*seat), views[seat].z, views[1-seat].gains(), -1
		if player.Linear != nil {
			value += sign * floats.Dot(player.Linear, z)
		}
		for span, b := range player.All() {
			switch k++; {
			case isOwn[seat][k] && b.Term != nil:
				value += sign * b.Term.Value(span.Of(z))
			case isOwn[seat][k], goal.Defines[1-seat] != nil && goal.Defines[1-seat][span.Lo] >= 0:
			case b.Term != nil:
				value -= sign * b.Term.Conjugate(b.Set, span.Of(gains))
			case problem.IsBounded(b.Set):
				value -= sign * b.Set.Support(span.Of(gains))
			default:
				excess[b.Name] = floats.Max(span.Of(gains))
				if lower, _ := b.Set.(problem.Separable).Interval(0); lower < 0 {
					excess[b.Name] = floats.Norm(span.Of(gains), math.Inf(1))
				}
			}
		}
	}
	return value, excess
}
