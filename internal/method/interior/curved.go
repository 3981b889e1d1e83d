package interior

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// startCurved is startBySquares for a problem with terms, balls or cones. One Newton step, with a spring in place of each
// barrier, finds the sizes of the variables and of their multipliers. It reports false if it was stopped.
func (s *solver) startCurved(center problem.Point) bool {
	const looseCurvature = 1e-6
	room := s.placeAt(center)
	home, kept := slices.Clone(s.z), s.keptInside()
	for k := range s.z {
		if !kept[k] {
			s.z[k] = min(max(0, s.lower[k]), s.upper[k])
		}
	}
	s.linearize(s.z, s.gradient, s.curvature)
	for k, own := range s.curvature {
		if k < s.split && s.isLoose[k] {
			s.curvature[k] = looseCurvature
		} else if own == 0 || !kept[k] && !math.IsInf(room[k], 1) {
			s.curvature[k]++
		}
	}
	if !s.refactor() {
		return false
	}
	copy(s.rhs, s.gradient)
	s.solve(s.step, s.rhs, math.Inf(1), 0)
	kernel.Axpy(s.z, -1, s.step)
	for _, b := range s.balls {
		s.z[b.spare] = 0
	}
	for k := range s.z {
		if kept[k] {
			s.z[k] = home[k]
		}
	}
	s.linearize(s.z, s.gradient, s.rhs)
	clear(s.curvature)
	s.moveInside(math.MaxFloat64)
	s.level(kept, room)
	return true
}

// keptInside marks the variables that may never leave their sets: those of a ball, or of a term with a logarithm.
func (s *solver) keptInside() []bool {
	kept := make([]bool, s.size())
	mark := func(span problem.Span) {
		for k := span.Lo; k < span.Hi; k++ {
			kept[k] = true
		}
	}
	for _, t := range s.terms {
		if !t.Pull().Smooth {
			mark(t.Span)
		}
	}
	for _, b := range s.balls {
		mark(b.Span)
	}
	return kept
}

// level gives all barriers one product: the largest of what each kind of them stands to gain, on average.
func (s *solver) level(kept []bool, room []float64) {
	var free, held, round, conic mean
	for _, b := range s.bounds {
		for k := range b.all {
			if c := &b.all[k]; kept[c.at] {
				held.add(room[c.at] * (math.Abs(s.gradient[c.at]) + room[c.at]*s.rhs[c.at]))
			} else {
				free.add(c.distance * c.multiplier)
			}
		}
	}
	for _, b := range s.balls {
		_, radius := b.set.Sphere()
		round.add(radius * (kernel.Norm(b.Of(s.gradient)) + radius*s.rhs[b.Lo]))
	}
	for _, c := range s.sheared {
		conic.add(c.guess(s.z, s.gradient))
	}
	mu := max(free.value(), held.value(), round.value(), conic.value())
	if !(mu > 0 && mu < math.MaxFloat64) {
		mu = 1
	}
	mu *= cmp.Or(s.Inflation, 1)
	for _, b := range s.bounds {
		for k := range b.all {
			c := &b.all[k]
			if kept[c.at] {
				c.distance = c.room(s.z)
				c.multiplier = mu / c.distance
			} else if rise := mu / free.value(); math.IsInf(s.upper[c.at]-s.lower[c.at], 1) {
				c.distance, c.multiplier = c.distance*math.Sqrt(rise), c.multiplier*math.Sqrt(rise)
			} else {
				c.multiplier *= rise
			}
		}
	}
	for _, c := range s.sheared {
		clear(c.Of(s.z))
		s.z[c.Lo], s.z[c.Lo+1] = mu/2/c.price[0], mu/2/c.price[1]
	}
	for _, b := range s.barriers[len(s.bounds):] {
		b.center(s.z, mu)
	}
}

// guess sets the price to a point on the cone's axis that is well beyond the gradient, and returns a product that is as far beyond z.
func (c *cone) guess(z, gradient []float64) float64 {
	const least = 0.01
	own, wanted := c.Of(z), c.Of(gradient)
	length := kernel.Norm(wanted[2:]) + least
	second := max(math.Abs(wanted[1]), length)
	if len(c.lines.ofQ) == 0 && wanted[1] > 0 { // a constant, so there is no doubt of it
		second = wanted[1]
	}
	c.price[0], c.price[1] = max(math.Abs(wanted[0]), length*length/second), second
	return 2*c.price[0]*(math.Abs(own[0])+least) + 2*length*kernel.Norm(own[2:])
}

type mean struct{ sum, count float64 }

func (m *mean) add(v float64)  { m.sum, m.count = m.sum+v, m.count+1 }
func (m *mean) value() float64 { return m.sum / max(m.count, 1) }
