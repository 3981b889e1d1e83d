package ldl

import (
	"math"
	"math/rand/v2"
)

// system is a symmetric matrix as the package takes it.
type system struct {
	Pattern
	values   []float64
	negative []bool
}

func (s *system) size() int { return len(s.Start) - 1 }

// each visits the entries of the lower triangle.
func (s *system) each(visit func(i, j int, value *float64)) {
	for j := range s.size() {
		for e := s.Start[j]; e < s.Start[j+1]; e++ {
			visit(int(s.Index[e]), j, &s.values[e])
		}
	}
}

// dominant puts random values on the edges, and a diagonal that outweighs them. Edges may repeat.
func dominant(rng *rand.Rand, n int, edges func(join func(i, j int))) *system {
	below := make([][]int32, n)
	edges(func(i, j int) { below[min(i, j)] = append(below[min(i, j)], int32(max(i, j))) })
	s, seen := &system{Pattern: Pattern{Start: []int{0}}}, filled(n, none)
	for j := range int32(n) {
		for _, i := range append([]int32{j}, below[j]...) {
			if seen[i] != j {
				seen[i], s.Index = j, append(s.Index, i)
			}
		}
		s.Start = append(s.Start, len(s.Index))
	}
	s.values = make([]float64, len(s.Index))
	s.each(func(i, j int, value *float64) {
		if i == j {
			*value += 0.1
			return
		}
		*value = rng.NormFloat64()
		s.values[s.Start[i]] += math.Abs(*value)
		s.values[s.Start[j]] += math.Abs(*value)
	})
	return s
}

// grid joins each point of a square or a cube to its nearest neighbours.
func grid(rng *rand.Rand, side, dimensions int) *system {
	n := int(math.Pow(float64(side), float64(dimensions)))
	return dominant(rng, n, func(join func(i, j int)) {
		for i := range n {
			for step := 1; step < n; step *= side {
				if i/step%side > 0 {
					join(i, i-step)
				}
			}
		}
	})
}

// banded has some full rows at its top.
func banded(rng *rand.Rand, n, band, full int) *system {
	return dominant(rng, n, func(join func(i, j int)) {
		for i := range n {
			for j := max(i-band, 0); j < i; j++ {
				join(i, j)
			}
			for j := range min(full, n) {
				join(i, j)
			}
		}
	})
}

// cliques has the pattern of A A', where A has that many columns of up to that many entries.
func cliques(rng *rand.Rand, n, columns, entries int) *system {
	return dominant(rng, n, func(join func(i, j int)) {
		for range columns {
			rows := make([]int, 1+rng.IntN(entries))
			for k := range rows {
				rows[k] = rng.IntN(n)
				for _, j := range rows[:k] {
					join(rows[k], j)
				}
			}
		}
	})
}

// anyShape draws a matrix of up to about n rows from one of the families.
func anyShape(rng *rand.Rand, n int) *system {
	n = 1 + rng.IntN(n)
	switch rng.IntN(6) {
	case 0:
		return grid(rng, int(math.Sqrt(float64(n))), 2)
	case 1:
		return grid(rng, int(math.Cbrt(float64(n))), 3)
	case 2:
		return banded(rng, n, rng.IntN(12), rng.IntN(3))
	case 3:
		return cliques(rng, n, rng.IntN(12), n)
	}
	return cliques(rng, n, rng.IntN(2*n), 2+rng.IntN(5))
}

// negate makes some of the pivots negative, which leaves the matrix quasi-definite.
func (s *system) negate(rng *rand.Rand) {
	s.negative = make([]bool, s.size())
	for j := range s.negative {
		if s.negative[j] = rng.IntN(3) == 0; s.negative[j] {
			s.values[s.Start[j]] *= -1
		}
	}
}

func (s *system) times(x []float64) []float64 {
	product := make([]float64, len(x))
	s.each(func(i, j int, value *float64) {
		if product[i] += *value * x[j]; i != j {
			product[j] += *value * x[i]
		}
	})
	return product
}

func normal(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = rng.NormFloat64()
	}
	return v
}
